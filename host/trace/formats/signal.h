/* From a simulated wire to a capture. */
#ifndef IOLAB_HOST_TRACE_FORMATS_SIGNAL_H
#define IOLAB_HOST_TRACE_FORMATS_SIGNAL_H

#include <iolab/capture.h>

/* What a tap saw, as items. Returns how many. */
size_t iol_signal_items(const iol_signal *signal, iol_item items[IOL_MAX_BURST]);

#endif
