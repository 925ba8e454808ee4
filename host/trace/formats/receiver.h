/* From the edges of C/Q to octets, pulses and levels. A startup tries three rates, so each burst is
 * read at the rate that fits it. */
#ifndef IOLAB_HOST_TRACE_FORMATS_RECEIVER_H
#define IOLAB_HOST_TRACE_FORMATS_RECEIVER_H

#include "host/trace/formats/reader.h"

#define IOL_RECEIVER_WINDOW 2048
#define IOL_GLITCH_NS 1200 /* over one sample at 1 MHz, and under a third of a COM3 bit */

typedef struct iol_receiver_setup {
    iol_items *out;
    iol_rate rate; /* the likeliest, or IOL_RATE_NONE */
    bool rate_is_fixed;
    bool starts_high;
    int64_t start_ns;
    uint32_t resolution_ns;
} iol_receiver_setup;

typedef struct iol_receiver {
    iol_receiver_setup setup;
    iol_rate rate;
    bool high; /* in front of the next edge */
    int64_t last_octet_end_ns;
    size_t next, count;
    int64_t edges_ns[IOL_RECEIVER_WINDOW];
} iol_receiver;

void iol_receiver_init(iol_receiver *receiver, iol_receiver_setup setup);

/* Decodes the edges that are far enough from the newest, or with `all`, the rest. */
void iol_receiver_drain(iol_receiver *receiver, bool all);

static inline void iol_receiver_edge(iol_receiver *receiver, int64_t time_ns) {
    size_t count = receiver->count;
    if (count > 0 && time_ns - receiver->edges_ns[count - 1] < IOL_GLITCH_NS) {
        receiver->count--;
        return;
    }
    receiver->edges_ns[receiver->count++] = time_ns;
    if (receiver->count == IOL_RECEIVER_WINDOW) {
        iol_receiver_drain(receiver, false);
    }
}

#endif
