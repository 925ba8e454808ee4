/* A zero changes no checksum, and on-request and process data lie side by side. So checksums give
 * the length of an M-sequence, but often not its parts: those come from what the octets mean. */
#include "host/trace/inference.h"

#include "host/base/arena.h"

#define LAST_EVENT_ADDRESS (IOL_EVENT_SLOTS * IOL_EVENT_LENGTH)
#define LONGEST_FIXED_PD 2
#define IDLE_SIGNS 2
#define STRONG_SIGN 4
#define TOLERATED_MISFITS 4

static const uint8_t od_lengths[] = {1, 2, 8, 32};

static bool is_usual(uint8_t mc, iol_layout layout) {
    unsigned address = mc & IOL_MC_ADDRESS_MASK;
    switch (mc & IOL_MC_CHANNEL_MASK) {
    case IOL_CHANNEL_PROCESS:
        return iol_same_shape(layout, (iol_layout){IOL_TYPE_1_1, IOL_INTERLEAVE_PIECE, 0, 0})
                   ? address % IOL_INTERLEAVE_PIECE == 0
                   : mc == IOL_MC_READ;
    case IOL_CHANNEL_DIAGNOSIS:
        return mc & IOL_MC_READ ? address <= LAST_EVENT_ADDRESS : address == 0;
    case IOL_CHANNEL_ISDU:
        return address <= IOL_FLOW_IDLE_2 || address == IOL_FLOW_ABORT;
    default:
        return true;
    }
}

/* A master's octets follow each other within a bit time, and the device waits at least that. */
static bool turns_round_at(const iol_window *window, size_t at, size_t reply) {
    uint8_t widest = 0;
    for (size_t i = at + 1; i < reply; i++) {
        widest = window->gaps[i] > widest ? window->gaps[i] : widest;
    }
    return window->marks[reply] & IOL_MARK_GAP_KNOWN && window->gaps[reply] > widest + 1 &&
           widest <= IOL_MASTER_GAP_MAX_BITS * IOL_GAP_STEPS_PER_BIT;
}

static bool is_zero(const uint8_t *octets, size_t length) {
    while (length > 0 && octets[length - 1] == 0) {
        length--;
    }
    return length == 0;
}

/* The ISDU request that is under way: its pieces must add up to its length. */
typedef struct request {
    size_t length;
    size_t carried;
    uint8_t flow;
    bool length_follows; /* in the second piece */
} request;

static size_t sense_of(uint8_t mc, const uint8_t *od, iol_layout layout, request *open) {
    if (mc == IOL_MC_IDLE) {
        return 1U + is_zero(od, layout.od);
    }
    if (mc == IOL_MC_COMMAND) {
        bool known = *od == IOL_MCMD_FALLBACK ||
                     (*od >= IOL_MCMD_MASTER_IDENT && *od <= IOL_MCMD_DEVICE_PREOPERATE);
        return known ? STRONG_SIGN : 0;
    }
    if (mc == IOL_MC_REQUEST) {
        bool has_length = layout.od > 1 || !iol_isdu_is_extended(*od);
        *open =
            (request){has_length ? iol_isdu_length(od) : 0, layout.od, IOL_FLOW_START, !has_length};
        return *od != IOL_ISDU_NO_SERVICE ? STRONG_SIGN : 0;
    }
    if (mc == (IOL_CHANNEL_ISDU | iol_flow_next(open->flow))) {
        open->flow = iol_flow_next(open->flow);
        open->carried += layout.od;
        open->length = open->length_follows ? *od : open->length;
        open->length_follows = false;
    } else if (mc == IOL_MC_RESPONSE) {
        bool adds_up = open->carried >= open->length && open->carried < open->length + layout.od;
        bool fits = open->length > 0 && adds_up;
        open->length = 0;
        return fits ? STRONG_SIGN : 0;
    }
    return 0;
}

static bool is_likely(const iol_window *window, size_t at, iol_layout layout) {
    return iol_window_has_sequence(window, at, layout) &&
           (window->marks[at] & IOL_MARK_MASTER || is_usual(window->values[at], layout));
}

/* Counts the good M-sequences among `limit`, and stops at the bad one after the `tolerated`. */
static iol_fit fit_with_gaps(const iol_window *window, size_t at, iol_layout layout, size_t limit,
                             size_t tolerated) {
    iol_fit fit = {.layout = layout};
    request open = {0};
    for (size_t tried = 0; tried < limit && tried - fit.sequences <= tolerated; tried++) {
        if (is_likely(window, at, layout)) {
            uint8_t mc = window->values[at];
            /* Read or written, on-request data follows the outputs. */
            const uint8_t *od = window->values + at + IOL_HEADER_LENGTH + layout.pd_out;
            fit.sequences++;
            fit.sense += sense_of(mc, od, layout, &open);
            fit.sense += turns_round_at(window, at, at + iol_master_length(layout, mc)) ? 2 : 0;
        }
        at += iol_sequence_length(layout);
    }
    return fit;
}

iol_fit iol_fit_layout(const iol_window *window, size_t at, iol_layout layout, size_t limit) {
    return fit_with_gaps(window, at, layout, limit, 0);
}

static size_t most_sequences(iol_layout layout) {
    return IOL_LOOKAHEAD / iol_sequence_length(layout);
}

static iol_layout named(uint8_t ckt_type, uint8_t od, uint8_t pd_in, uint8_t pd_out) {
    iol_layout layout = {IOL_TYPE_2_V, od, pd_in, pd_out};
    if (ckt_type != iol_ckt_type(layout)) {
        layout.type = od == 1 ? IOL_TYPE_0 : od == 2 ? IOL_TYPE_1_2 : IOL_TYPE_1_V;
    } else if (od == 1 && pd_in <= LONGEST_FIXED_PD && pd_out <= LONGEST_FIXED_PD) {
        iol_identity identity = {.revision = IOL_REVISION_1_1,
                                 .pd_in = IOL_PD_BITS(8U * pd_in),
                                 .pd_out = IOL_PD_BITS(8U * pd_out)};
        iol_operate_layout(&identity, &layout);
    }
    return layout;
}

/* For a draw: the fixed types are the most common, then devices with few outputs. Octets that stay
 * 0 in front of the inputs are more likely on-request data than not. */
static int likelihood(iol_layout layout, iol_layout favourite) {
    enum {
        PER_OUTPUT = 2 * IOL_MAX_OD,
        FIXED_TYPE = 2 * IOL_MAX_PD * PER_OUTPUT,
        FAVOURITE = 2 * FIXED_TYPE
    };
    return (iol_same_shape(layout, favourite) ? FAVOURITE : 0) +
           (layout.type != IOL_TYPE_2_V ? FIXED_TYPE : 0) - PER_OUTPUT * layout.pd_out + layout.od;
}

static int compare(const iol_fit *a, const iol_fit *b) {
    if (a->sequences != b->sequences) {
        return a->sequences > b->sequences ? 1 : -1;
    }
    return (a->sense > b->sense) - (a->sense < b->sense);
}

static void consider(const iol_window *window, size_t at, iol_layout layout, iol_layout favourite,
                     iol_fit *best) {
    iol_fit fit = iol_fit_layout(window, at, layout, most_sequences(layout));
    int order = fit.sequences > 0 ? compare(&fit, best) : -1;
    if (order > 0) {
        *best = fit;
    } else if (order == 0) {
        if (likelihood(layout, favourite) > likelihood(best->layout, favourite)) {
            *best = fit;
        }
        best->rivalled = true;
    }
}

/* Damage passes for good in one of the many ways to divide a length, now and then, and gives that
 * way the longest run. So all of them are weighed again, across a few misfits. */
static iol_fit weigh_divisions(const iol_window *window, size_t at, iol_fit longest) {
    iol_layout first = longest.layout;
    size_t limit = most_sequences(first);
    int payload = first.od + first.pd_in + first.pd_out;
    iol_fit best = fit_with_gaps(window, at, first, limit, TOLERATED_MISFITS);
    size_t needed = best.sequences > 2 * TOLERATED_MISFITS ? best.sequences - TOLERATED_MISFITS
                                                           : (best.sequences + 1) / 2;
    bool is_close = false;
    for (size_t i = 0; i < IOL_COUNT(od_lengths); i++) {
        for (uint8_t out = 0; out <= IOL_MAX_PD; out++) {
            int in = payload - od_lengths[i] - out;
            if (in < 0 || in > IOL_MAX_PD || in + out == 0) {
                continue;
            }
            iol_layout layout = named(iol_ckt_type(first), od_lengths[i], (uint8_t)in, out);
            iol_fit fit = fit_with_gaps(window, at, layout, limit, TOLERATED_MISFITS);
            if (iol_same_shape(layout, first) || fit.sequences < needed) {
                continue;
            }
            is_close |= fit.sequences < best.sequences &&
                        fit.sense + IDLE_SIGNS * (best.sequences - fit.sequences) >= best.sense;
            best = fit.sense > best.sense ? fit : best;
        }
    }
    iol_fit chosen = iol_fit_layout(window, at, best.layout, limit);
    chosen.rivalled = longest.rivalled || is_close || !iol_same_shape(best.layout, first);
    return chosen;
}

iol_fit iol_infer_layout(const iol_window *window, size_t at, iol_layout favourite) {
    iol_fit best = {0};
    if (at + 1 >= window->count) {
        return best;
    }
    uint8_t type = window->values[at + 1] & IOL_CKT_TYPE_MASK;
    bool has_pd = type == iol_ckt_type((iol_layout){.type = IOL_TYPE_2_V});
    uint8_t most = has_pd ? IOL_MAX_PD : 0;
    for (size_t i = 0; i < IOL_COUNT(od_lengths); i++) {
        for (uint8_t out = 0; out <= most; out++) {
            if (!iol_window_has_message(window, at, named(type, od_lengths[i], most, out))) {
                continue;
            }
            for (uint8_t in = has_pd && out == 0; in <= most; in++) {
                consider(window, at, named(type, od_lengths[i], in, out), favourite, &best);
            }
        }
    }
    return has_pd && best.sequences > 0 ? weigh_divisions(window, at, best) : best;
}

bool iol_fits_better_later(const iol_window *window, size_t at, const iol_fit *fit) {
    size_t length = iol_sequence_length(fit->layout);
    for (size_t shift = 1; shift <= length; shift++) {
        iol_fit later = iol_infer_layout(window, at + shift, fit->layout);
        /* Several short idle cycles may pass for a long one. */
        bool differs = shift < length || iol_sequence_length(later.layout) < length;
        if (differs && later.sequences + 1 >= fit->sequences && later.sense > fit->sense &&
            later.sequences > 1) {
            return true;
        }
    }
    return false;
}
