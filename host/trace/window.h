/* The items that wait to be framed, and the questions that framing asks of them. */
#ifndef IOLAB_HOST_TRACE_WINDOW_H
#define IOLAB_HOST_TRACE_WINDOW_H

#include <iolab/analyzer.h>

#include "core/link/timing.h"
#include "host/trace/messages.h"

#define IOL_LOOKAHEAD 4096
#define IOL_WINDOW_SIZE (4 * IOL_LOOKAHEAD)

enum iol_mark {
    IOL_MARK_NO_OCTET = 0x01,
    IOL_MARK_DAMAGED = 0x02,
    IOL_MARK_MASTER = 0x04,
    IOL_MARK_DEVICE = 0x08,
    IOL_MARK_BEGINS = 0x10, /* the source says so, or the rate changes */
    IOL_MARK_PAUSE = 0x20,  /* no message goes on after so long a gap */
    IOL_MARK_GAP_KNOWN = 0x40,
    IOL_MARK_BREAK = IOL_MARK_NO_OCTET | IOL_MARK_BEGINS | IOL_MARK_PAUSE,
};

#define IOL_GAP_STEPS_PER_BIT 4

typedef struct iol_window {
    size_t count;
    uint8_t values[IOL_WINDOW_SIZE];
    uint8_t marks[IOL_WINDOW_SIZE];
    uint8_t gaps[IOL_WINDOW_SIZE]; /* the least that the line was idle before, in steps */
    iol_item items[IOL_WINDOW_SIZE];
    iol_item newest;
} iol_window;

/* There must be room. */
void iol_window_append(iol_window *window, const iol_item *item);
void iol_window_drop(iol_window *window, size_t count);

/* Whether that side can have sent these octets in one go, undamaged and with a right checksum. */
bool iol_window_has_octets(const iol_window *window, size_t at, size_t length, iol_side from);
bool iol_window_has_message(const iol_window *window, size_t at, iol_layout layout);
bool iol_window_has_sequence(const iol_window *window, size_t at, iol_layout layout);
bool iol_window_has_probe(const iol_window *window, size_t at);

/* Whether direction, lines or pauses mark both ends of these octets. */
bool iol_window_stands_alone(const iol_window *window, size_t at, size_t length);

/* The same for a read and a write. */
static inline size_t iol_sequence_length(iol_layout layout) {
    return iol_master_length(layout, 0) + iol_reply_length(layout, 0);
}

static inline bool iol_same_shape(iol_layout a, iol_layout b) {
    return iol_ckt_type(a) == iol_ckt_type(b) && a.od == b.od && a.pd_in == b.pd_in &&
           a.pd_out == b.pd_out;
}

/* Not rounded, since limits are compared with it. 0 for no rate. */
static inline double iol_exact_bit_ns(uint8_t rate) {
    static const double times[] = {0, 1e9 / 4800, 1e9 / 38400, 1e9 / 230400};
    return rate <= IOL_COM3 ? times[rate] : 0;
}

/* In floating point, which no pair of times in a file can overflow. */
static inline double iol_ns_between(int64_t from_ns, int64_t to_ns) {
    return to_ns >= from_ns ? (double)((uint64_t)to_ns - (uint64_t)from_ns)
                            : -(double)((uint64_t)from_ns - (uint64_t)to_ns);
}

#endif
