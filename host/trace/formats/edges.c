#include "host/trace/formats/edges.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "core/link/m_sequence.h"
#include "core/link/timing.h"
#include "host/trace/formats/receiver.h"
#include "host/trace/formats/times.h"

#define HELD_EDGES 16384
#define NAMES_SIZE 200
#define MESSAGE_WEIGHT 4 /* in octets */
#define CHANCE_SHARE 8   /* fewer good messages than one in this many bursts may be chance */

typedef struct channel {
    const char *name;
    bool known, high;
    int64_t start_ns; /* of what is held */
    size_t count;
    int64_t *edges_ns;
} channel;

struct iol_edges {
    iol_capture *capture;
    uint32_t sample_period_ns;
    int chosen;
    int count;
    unsigned declared;
    char names[NAMES_SIZE]; /* of all that were declared, for messages */
    channel channels[IOL_MAX_CHANNELS];
    iol_receiver receiver;
};

/* One way to read a channel, and what came of it. */
typedef struct trial {
    int channel;
    iol_polarity polarity;
    iol_rate rate;
    long score;
    size_t bursts, messages, wake_ups;
} trial;

bool iol_edges_create(iol_capture *capture, uint64_t sample_rate, iol_error *error) {
    capture->edges = iol_capture_alloc(capture, sizeof *capture->edges, error);
    if (!capture->edges) {
        return false;
    }
    capture->edges->capture = capture;
    capture->edges->chosen = IOL_NO_CHANNEL;
    if (sample_rate > 0) {
        capture->edges->sample_period_ns = (uint32_t)((IOL_SECOND + sample_rate - 1) / sample_rate);
    }
    return true;
}

bool iol_edges_declare(iol_edges *edges, const char *name, int *index, iol_error *error) {
    char number[sizeof "4294967295"];
    snprintf(number, sizeof number, "%u", edges->declared++);
    name = *name ? name : number;
    size_t used = strlen(edges->names);
    snprintf(edges->names + used, sizeof edges->names - used, "%s%s", used ? ", " : "", name);

    const char *wanted = edges->capture->options.channel;
    *index = IOL_NO_CHANNEL;
    if (edges->count == IOL_MAX_CHANNELS ||
        (wanted && strcasecmp(wanted, name) != 0 && strcmp(wanted, number) != 0)) {
        return true;
    }
    channel *added = &edges->channels[edges->count];
    added->name = iol_arena_text(&edges->capture->arena, name, strlen(name));
    added->edges_ns = iol_arena_alloc(&edges->capture->arena, HELD_EDGES, sizeof(int64_t));
    if (!added->name || !added->edges_ns) {
        return iol_fail_memory(error);
    }
    *index = edges->count++;
    return true;
}

static void replay(iol_edges *edges, const trial *way, iol_items *out) {
    const channel *held = &edges->channels[way->channel];
    iol_rate fixed_rate = edges->capture->options.rate;
    bool started_high = held->high != held->count % 2;
    iol_receiver_setup setup = {.out = out,
                                .rate = fixed_rate ? fixed_rate : way->rate,
                                .rate_is_fixed = fixed_rate != IOL_RATE_NONE,
                                .starts_high = started_high != (way->polarity == IOL_POLARITY_UART),
                                .start_ns = held->start_ns,
                                .resolution_ns = edges->sample_period_ns};
    if (setup.resolution_ns == 0) {
        setup.resolution_ns = iol_time_resolution(held->edges_ns, held->count);
    }
    iol_receiver_init(&edges->receiver, setup);
    for (size_t i = 0; i < held->count; i++) {
        iol_receiver_edge(&edges->receiver, held->edges_ns[i]);
    }
}

/* How many good messages a burst is: a master's, or a master's and its reply. */
static size_t count_messages(const uint8_t *octets, size_t length) {
    for (size_t split = IOL_HEADER_LENGTH; split < length; split++) {
        if (iol_checksum_holds(octets, split, 1) &&
            iol_checksum_holds(octets + split, length - split, length - split - 1)) {
            return 2;
        }
    }
    return length >= IOL_HEADER_LENGTH && iol_checksum_holds(octets, length, 1);
}

static bool ends_burst(const iol_item *octet, const iol_item *next) {
    return next->kind != IOL_ITEM_OCTET ||
           next->start_ns - octet->end_ns > octet->end_ns - octet->start_ns;
}

static void grade(trial *way, const iol_items *heard) {
    size_t octets_at[IOL_COM3 + 1] = {0};
    uint8_t burst[IOL_MAX_M_SEQUENCE];
    size_t length = 0;
    for (size_t i = 0; i < heard->count; i++) {
        const iol_item *item = &heard->items[i];
        int64_t width_us = (item->end_ns - item->start_ns) / (int64_t)IOL_MICROSECOND;
        way->wake_ups += item->kind == IOL_ITEM_PULSE && width_us >= IOL_WAKE_UP_MIN_US &&
                         width_us <= IOL_WAKE_UP_MAX_US;
        if (item->kind != IOL_ITEM_OCTET) {
            continue;
        }
        way->score += item->flags & IOL_ITEM_DAMAGED ? -1 : 1;
        way->rate = ++octets_at[item->rate] > octets_at[way->rate] ? item->rate : way->rate;
        burst[length++] = item->value;
        if (length == sizeof burst || i + 1 == heard->count || ends_burst(item, item + 1)) {
            way->bursts++;
            way->messages += count_messages(burst, length);
            length = 0;
        }
    }
    way->score += (long)(way->messages * MESSAGE_WEIGHT + way->wake_ups);
}

static bool shows_io_link(const trial *way) {
    return way->messages > 0 && way->messages * CHANCE_SHARE >= way->bursts && way->score > 0;
}

static bool is_better(const trial *way, const trial *best) {
    return best->channel == IOL_NO_CHANNEL || shows_io_link(way) > shows_io_link(best) ||
           (shows_io_link(way) == shows_io_link(best) && way->score > best->score);
}

static trial best_trial(iol_edges *edges, int first, int last) {
    iol_polarity wanted = edges->capture->options.polarity;
    trial best = {.channel = IOL_NO_CHANNEL};
    iol_items heard = {0};
    for (int index = first; index <= last; index++) {
        for (iol_polarity polarity = IOL_POLARITY_LINE; polarity <= IOL_POLARITY_UART; polarity++) {
            if (wanted && polarity != wanted) {
                continue;
            }
            trial way = {.channel = index, .polarity = polarity};
            heard.count = 0;
            replay(edges, &way, &heard);
            iol_receiver_drain(&edges->receiver, true);
            grade(&way, &heard);
            best = is_better(&way, &best) ? way : best;
        }
    }
    edges->capture->out.out_of_memory |= heard.out_of_memory;
    free(heard.items);
    return best;
}

static void choose(iol_edges *edges, const trial *way) {
    edges->chosen = way->channel;
    edges->capture->info.channel = edges->channels[way->channel].name;
    edges->capture->info.polarity = way->polarity;
    replay(edges, way, &edges->capture->out);
}

static bool user_has_chosen(const iol_edges *edges) {
    return edges->count == 1 && edges->capture->options.polarity;
}

/* A channel that is full and has shown no IO-Link starts afresh: it may be in SIO. */
static void judge_full_channel(iol_edges *edges, int index) {
    trial way = best_trial(edges, index, index);
    channel *full = &edges->channels[index];
    if (shows_io_link(&way) || user_has_chosen(edges)) {
        way = best_trial(edges, 0, edges->count - 1);
        choose(edges, &way);
    } else {
        size_t dropped = HELD_EDGES - HELD_EDGES / CHANCE_SHARE;
        full->start_ns = full->edges_ns[dropped - 1];
        full->count -= dropped;
        memmove(full->edges_ns, full->edges_ns + dropped, full->count * sizeof(int64_t));
    }
}

void iol_edges_set(iol_edges *edges, int index, int64_t time_ns, bool high) {
    channel *line = &edges->channels[index];
    if (!line->known) {
        line->known = true;
        line->high = high;
        line->start_ns = time_ns;
    }
    if (line->high == high) {
        return;
    }
    line->high = high;
    if (index == edges->chosen) {
        iol_receiver_edge(&edges->receiver, time_ns);
    } else if (edges->chosen == IOL_NO_CHANNEL) {
        line->edges_ns[line->count++] = time_ns;
        if (line->count == HELD_EDGES) {
            judge_full_channel(edges, index);
        }
    }
}

int iol_edges_chosen(const iol_edges *edges) {
    return edges->chosen;
}

static bool choose_at_the_end(iol_edges *edges, iol_error *error) {
    if (edges->declared == 0) {
        return iol_fail_input(error, "it has no digital channel");
    }
    if (edges->count == 0) {
        return iol_fail_input(error, "it has no channel \"%s\", only %s",
                              edges->capture->options.channel, edges->names);
    }
    trial way = best_trial(edges, 0, edges->count - 1);
    bool only_woken = way.wake_ups > 0 && way.bursts == 0;
    if (shows_io_link(&way) || only_woken || user_has_chosen(edges)) {
        choose(edges, &way);
        return true;
    }
    bool moves = false;
    for (int i = 0; i < edges->count; i++) {
        moves |= edges->channels[i].count > 0;
    }
    return iol_fail_input(error, "no IO-Link on channel %s: %s",
                          edges->count == 1 ? edges->channels[0].name : edges->names,
                          moves ? "no message fits COM1, COM2 or COM3 in either polarity (COM3 "
                                  "needs 1 million samples a second)"
                                : "the level never changes");
}

bool iol_edges_finish(iol_edges *edges, iol_error *error) {
    if (edges->chosen == IOL_NO_CHANNEL && !choose_at_the_end(edges, error)) {
        return false;
    }
    iol_receiver_drain(&edges->receiver, true);
    return true;
}
