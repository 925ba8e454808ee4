/* From a scope's voltages to levels. C/Q may have 24 V, or 3.3 V behind a transceiver or a divider,
 * so the threshold lies halfway between the two levels that the signal has shown. */
#ifndef IOLAB_HOST_TRACE_FORMATS_COMPARATOR_H
#define IOLAB_HOST_TRACE_FORMATS_COMPARATOR_H

#include <stdbool.h>
#include <stdint.h>

/* Zeroed at the start. */
typedef struct iol_comparator {
    bool has_begun, has_swung;
    int64_t start_ns;
    bool high;       /* once it has swung */
    double volts[2]; /* of low and high */
} iol_comparator;

/* Whether the level changes with this sample. */
bool iol_comparator_take(iol_comparator *comparator, int64_t time_ns, double volts);

#endif
