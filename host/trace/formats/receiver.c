#include "host/trace/formats/receiver.h"

#include <stdlib.h>
#include <string.h>

#include "core/link/timing.h"
#include "host/trace/formats/times.h"

#define LOOK_AHEAD 256 /* edges */
#define NO_EDGE (IOL_LATEST_NS + IOL_NS_PER_SECOND)
#define STOP_BIT 10
#define FRAME_MASK ((1U << IOL_OCTET_BITS) - 1)

#define SHORTEST_PULSE_NS 8000  /* below it, a glitch */
#define LONGEST_PULSE_NS 400000 /* above it, two changes of level */
#define BURST_GAP_BITS 12       /* a little more than a reply may take */
#define LATE_REPLY_BITS 200

/* How well a frame fits a rate. A burst's score is the sum over its first frames. */
enum fit {
    MISFIT = -2,
    NO_FRAME = 0,
    FLAWED = 1,
    CLEAN = 2
};
#define FRAMES_JUDGED 4
#define CONVINCING (CLEAN + FLAWED)
#define STRAYS_OF_A_GLITCH 2

typedef struct frame {
    enum fit fit;
    unsigned value;
    unsigned flags;
    unsigned edges; /* up to the middle of the stop bit */
} frame;

static int64_t edge_ns(const iol_receiver *receiver, size_t i) {
    return i < receiver->count ? receiver->edges_ns[i] : NO_EDGE;
}

/* Takes each bit from its middle, as a UART does, and counts the edges that are off the grid. */
static frame read_frame(const iol_receiver *receiver, size_t first, iol_rate rate) {
    uint32_t bit_ns = iol_bit_time_ns(rate);
    int64_t start_ns = edge_ns(receiver, first);
    int64_t width_ns = edge_ns(receiver, first + 1) - start_ns;
    if (width_ns < bit_ns / 4 || width_ns > IOL_OCTET_BITS * bit_ns + bit_ns / 2) {
        return (frame){.fit = NO_FRAME};
    }
    int64_t tolerance_ns = bit_ns / 3 + (int64_t)receiver->setup.resolution_ns;
    int64_t last_sample_ns = start_ns + STOP_BIT * bit_ns + bit_ns / 2;
    unsigned bits = 0;
    unsigned strays = 0;
    unsigned last_slot = 0;
    size_t i = first + 1;
    for (; edge_ns(receiver, i) < last_sample_ns; i++) {
        uint32_t offset_ns = (uint32_t)(receiver->edges_ns[i] - start_ns);
        unsigned slot = (offset_ns + bit_ns / 2) / bit_ns;
        strays += slot == last_slot || llabs((int64_t)offset_ns - slot * bit_ns) > tolerance_ns;
        bits ^= FRAME_MASK << slot & FRAME_MASK;
        last_slot = slot;
    }
    if (bits & 1) {
        return (frame){.fit = NO_FRAME};
    }
    frame result = {.value = (uint8_t)(bits >> 1), .edges = (unsigned)(i - first)};
    result.flags = (__builtin_parity(bits & FRAME_MASK >> 1) ? IOL_ITEM_PARITY_ERROR : 0) |
                   (bits >> STOP_BIT ? 0 : IOL_ITEM_FRAMING_ERROR);
    if (strays == 0) {
        result.fit = result.flags ? FLAWED : CLEAN;
    } else {
        result.fit = strays <= STRAYS_OF_A_GLITCH && !result.flags ? FLAWED : MISFIT;
    }
    return result;
}

static int score_burst(const iol_receiver *receiver, iol_rate rate, int frames) {
    int64_t longest_period_ns = (int64_t)(IOL_OCTET_BITS + BURST_GAP_BITS) * iol_bit_time_ns(rate);
    int score = 0;
    for (size_t at = receiver->next; frames-- > 0;) {
        frame found = read_frame(receiver, at, rate);
        if (found.fit == NO_FRAME) {
            return at == receiver->next ? MISFIT : score - FLAWED;
        }
        score += found.fit;
        size_t next = at + found.edges + found.edges % 2;
        if (edge_ns(receiver, next) - edge_ns(receiver, at) > longest_period_ns) {
            break;
        }
        at = next;
    }
    return score;
}

/* The rate that a burst at the next edge clearly has, if any. Slow octets can pass for fast ones,
 * but hardly the reverse, so the slowest comes first. */
static iol_rate convincing_rate(const iol_receiver *receiver) {
    for (iol_rate rate = IOL_COM1; rate <= IOL_COM3; rate++) {
        if ((rate == receiver->rate || !receiver->setup.rate_is_fixed) &&
            score_burst(receiver, rate, FRAMES_JUDGED) >= CONVINCING) {
            return rate;
        }
    }
    return IOL_RATE_NONE;
}

static inline void emit(iol_receiver *receiver, iol_item item) {
    item.flags |= IOL_ITEM_TIMED;
    item.resolution_ns = receiver->setup.resolution_ns;
    iol_items_add(receiver->setup.out, item);
}

static void emit_level(iol_receiver *receiver, int64_t time_ns, bool high) {
    receiver->high = high;
    emit(receiver,
         (iol_item){.kind = IOL_ITEM_LEVEL, .start_ns = time_ns, .end_ns = time_ns, .value = high});
}

static void take_frame(iol_receiver *receiver, frame found) {
    int64_t octet_ns = iol_octet_time_ns(receiver->rate);
    int64_t start_ns = edge_ns(receiver, receiver->next);
    receiver->last_octet_end_ns = start_ns + octet_ns;
    emit(receiver, (iol_item){.start_ns = start_ns,
                              .end_ns = receiver->last_octet_end_ns,
                              .value = (uint8_t)found.value,
                              .flags = (uint16_t)found.flags,
                              .rate = (uint8_t)receiver->rate});
    receiver->next += found.edges;
    if (!(found.flags & IOL_ITEM_FRAMING_ERROR)) {
        return;
    }
    if (edge_ns(receiver, receiver->next) - receiver->last_octet_end_ns <= octet_ns) {
        receiver->next++;
    } else {
        emit_level(receiver, receiver->last_octet_end_ns, true);
    }
}

static void take_pulse_or_level(iol_receiver *receiver) {
    int64_t start_ns = edge_ns(receiver, receiver->next);
    int64_t end_ns = edge_ns(receiver, receiver->next + 1);
    if (end_ns - start_ns > LONGEST_PULSE_NS) {
        receiver->next++;
        emit_level(receiver, start_ns, !receiver->high);
        return;
    }
    receiver->next += 2;
    if (end_ns - start_ns >= SHORTEST_PULSE_NS) {
        emit(receiver, (iol_item){.kind = IOL_ITEM_PULSE, .start_ns = start_ns, .end_ns = end_ns});
    }
}

static void take_rise(iol_receiver *receiver) {
    frame found = {.fit = NO_FRAME};
    bool in_burst = false;
    bool reply_is_due = false;
    if (receiver->rate != IOL_RATE_NONE) {
        int64_t bit_ns = iol_bit_time_ns(receiver->rate);
        int64_t gap_ns = edge_ns(receiver, receiver->next) - receiver->last_octet_end_ns;
        in_burst = gap_ns <= BURST_GAP_BITS * bit_ns;
        reply_is_due = gap_ns <= LATE_REPLY_BITS * bit_ns;
        found = read_frame(receiver, receiver->next, receiver->rate);
    }
    if (found.fit == CLEAN && (in_burst || score_burst(receiver, receiver->rate, 2) == 2 * CLEAN)) {
        take_frame(receiver, found);
        return;
    }
    iol_rate rate = in_burst && found.fit == FLAWED ? receiver->rate : convincing_rate(receiver);
    if (rate != IOL_RATE_NONE) {
        receiver->rate = rate;
        take_frame(receiver, read_frame(receiver, receiver->next, rate));
    } else if (found.fit != NO_FRAME &&
               (in_burst || found.edges > 2 || (found.fit == CLEAN && reply_is_due))) {
        take_frame(receiver, found);
    } else {
        take_pulse_or_level(receiver);
    }
}

/* A short low is a wake-up against a high line, unless it is the idle time before a message. */
static void take_fall(iol_receiver *receiver) {
    int64_t time_ns = edge_ns(receiver, receiver->next++);
    if (convincing_rate(receiver) != IOL_RATE_NONE) {
        emit_level(receiver, time_ns, false);
    } else {
        receiver->next--;
        take_pulse_or_level(receiver);
    }
}

void iol_receiver_init(iol_receiver *receiver, iol_receiver_setup setup) {
    *receiver = (iol_receiver){.setup = setup, .rate = setup.rate, .last_octet_end_ns = -NO_EDGE};
    if (setup.starts_high) {
        emit_level(receiver, setup.start_ns, true);
    }
}

void iol_receiver_drain(iol_receiver *receiver, bool all) {
    while (receiver->next + (all ? 0 : LOOK_AHEAD) < receiver->count) {
        (receiver->high ? take_fall : take_rise)(receiver);
    }
    receiver->count -= receiver->next;
    memmove(receiver->edges_ns, receiver->edges_ns + receiver->next,
            receiver->count * sizeof *receiver->edges_ns);
    receiver->next = 0;
}
