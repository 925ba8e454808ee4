#include <iolab/capture.h>

#include "core/link/timing.h"
#include "host/trace/formats/signal.h"

static size_t burst_items(const iol_burst *burst, iol_item item, iol_item *items) {
    int64_t octet_ns = (int64_t)IOL_OCTET_BITS * iol_bit_time_ns(burst->rate);
    item.rate = (uint8_t)burst->rate;
    for (size_t i = 0; i < burst->length; i++) {
        items[i] = item;
        items[i].value = burst->octets[i];
        items[i].end_ns = (int64_t)iol_burst_octet_end_ns(burst, i);
        items[i].start_ns = items[i].end_ns - octet_ns;
        if (burst->bad_parity[i / 8] >> i % 8 & 1) {
            items[i].flags |= IOL_ITEM_PARITY_ERROR;
        }
        if (i == 0 && item.flags & IOL_ITEM_FROM_MASTER) {
            items[i].flags |= IOL_ITEM_BEGINS_SEQUENCE;
        }
    }
    return burst->length;
}

size_t iol_signal_items(const iol_signal *signal, iol_item items[IOL_MAX_BURST]) {
    iol_item item = {.start_ns = (int64_t)signal->time_ns, .end_ns = (int64_t)signal->time_ns};
    item.flags = IOL_ITEM_TIMED |
                 (signal->from == IOL_SIDE_MASTER ? IOL_ITEM_FROM_MASTER : IOL_ITEM_FROM_DEVICE);
    if (signal->kind == IOL_SIGNAL_BURST) {
        return burst_items(signal->burst, item, items);
    }
    if (signal->kind == IOL_SIGNAL_PULSE) {
        item.kind = IOL_ITEM_PULSE;
        item.end_ns += signal->width_ns;
    } else {
        item.kind = signal->kind == IOL_SIGNAL_LEVEL ? IOL_ITEM_LEVEL : IOL_ITEM_SUPPLY;
        item.value = signal->high;
    }
    items[0] = item;
    return 1;
}
