/* Finding the M-sequence type from the traffic alone. */
#ifndef IOLAB_HOST_TRACE_INFERENCE_H
#define IOLAB_HOST_TRACE_INFERENCE_H

#include "host/trace/window.h"

/* How well a layout explains the octets from some place on. */
typedef struct iol_fit {
    iol_layout layout;
    size_t sequences; /* in a row that are good, and that a master might send */
    size_t sense;     /* signs that they were cut at the right places */
    bool rivalled;    /* another layout does as well */
} iol_fit;

/* Looks at no more than `limit` M-sequences. */
iol_fit iol_fit_layout(const iol_window *window, size_t at, iol_layout layout, size_t limit);

/* The best of all layouts; `favourite` wins a draw. It has no sequences if none fits. */
iol_fit iol_infer_layout(const iol_window *window, size_t at, iol_layout favourite);

/* Six bits of checksum also hold by chance, and then do so in every idle cycle. This tells whether
 * a start a few octets later explains the traffic better. */
bool iol_fits_better_later(const iol_window *window, size_t at, const iol_fit *fit);

#endif
