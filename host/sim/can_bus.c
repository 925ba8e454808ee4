/* Each attempt to send is two events: its arbitration, which decides how it will go, and its end.
 */
#include <stdlib.h>
#include <string.h>

#include "host/base/error.h"
#include "host/sim/can_bits.h"

#define PASSIVE_ABOVE 127
#define BUS_OFF_ABOVE 255
#define TRANSMIT_PENALTY 8
#define RECEIVE_ERRORS_AFTER_SUCCESS 119 /* of a node that was passive */
#define RECOVERY_SEQUENCES 128
#define SEQUENCE_BITS 11
#define SUSPEND_BITS 8
#define ERROR_FRAME_BITS 14 /* flag and delimiter */
#define ECHO_BITS 6         /* the flags with which the others answer an error flag */
#define TO_ACK_SLOT_BITS 2
#define MILLION 1000000

enum role {
    LISTENING,
    SENDING,
    FAILED, /* it has seen a bit error, but is passive and so cannot end the frame */
};

typedef enum outcome {
    HEARD,
    LOST,
    DOUBLED,
    DESTROYED,
    NOT_ACKNOWLEDGED,
} outcome;

struct iol_can_bus {
    iol_sim *sim;
    iol_timer *timer;
    uint32_t bits_per_second;
    iol_can_node *nodes;
    iol_can_faults faults;
    iol_can_counters counters;
    iol_can_monitor *monitor;
    void *monitor_user;

    bool is_busy;
    uint64_t free_ns; /* the end of the last intermission */
    uint64_t start_ns;
    iol_can_frame frame;
    outcome outcome;
};

static uint64_t bits_ns(const iol_can_bus *bus, unsigned bits) {
    return bits * IOL_SECOND / bus->bits_per_second;
}

static bool is_passive(const iol_can_node *node) {
    return node->transmit_errors > PASSIVE_ABOVE || node->receive_errors > PASSIVE_ABOVE;
}

static bool is_off(const iol_can_node *node) {
    return node->transmit_errors > BUS_OFF_ABOVE;
}

static const iol_can_frame *top_of(const iol_can_node *node) {
    return &node->mailboxes[node->queued - 1];
}

static bool happens(iol_can_bus *bus, uint32_t ppm) {
    return ppm > 0 && iol_sim_random(bus->sim, MILLION) < ppm;
}

/* ---- Arbitration ---- */

static void fill_mailboxes(iol_can_node *node) {
    while (node->awake && node->queued < IOL_CAN_MAILBOXES) {
        uint16_t waiting = node->queued > 0 ? top_of(node)->id : IOL_CAN_NO_ID;
        iol_can_frame *frame = &node->mailboxes[node->queued];
        node->awake = node->transmit(node->user, waiting, frame);
        node->queued += node->awake;
    }
}

/* Marks the nodes with the lowest identifier, and returns one. Without any, `*next_ns` is when one
 * that must wait may try. */
static iol_can_node *arbitrate(iol_can_bus *bus, uint64_t now_ns, uint64_t *next_ns) {
    iol_can_node *winner = NULL;
    for (iol_can_node *node = bus->nodes; node; node = node->next) {
        if (node->resume_ns > now_ns) {
            *next_ns = node->resume_ns < *next_ns ? node->resume_ns : *next_ns;
            continue;
        }
        if (is_off(node)) {
            node->transmit_errors = node->receive_errors = 0;
        }
        fill_mailboxes(node);
        if (node->queued > 0 && (!winner || top_of(node)->id < top_of(winner)->id)) {
            winner = node;
        }
    }
    for (iol_can_node *node = bus->nodes; winner && node; node = node->next) {
        if (node->resume_ns <= now_ns && node->queued > 0 &&
            top_of(node)->id == top_of(winner)->id) {
            node->role = SENDING;
        }
    }
    return winner;
}

static bool is_same(const iol_can_frame *a, const iol_can_frame *b) {
    return a->length == b->length && memcmp(a->data, b->data, a->length) == 0;
}

static unsigned first_difference(const iol_can_bits *a, const iol_can_bits *b) {
    unsigned at = 0;
    while (at + 1 < a->count && at + 1 < b->count && a->levels[at] == b->levels[at]) {
        at++;
    }
    return at;
}

/* Of senders with one identifier, the wire follows whoever is dominant where they first differ. */
static void find_dominant(iol_can_bus *bus, iol_can_bits *wire) {
    for (const iol_can_node *node = bus->nodes; node; node = node->next) {
        if (node->role == SENDING && !is_same(top_of(node), &bus->frame)) {
            iol_can_bits own;
            iol_can_encode(top_of(node), &own);
            if (own.levels[first_difference(&own, wire)] == 0) {
                *wire = own;
                bus->frame = *top_of(node);
            }
        }
    }
}

/* The others see a bit error. Returns after how many bits one of them ends the frame, or 0. */
static unsigned collide(iol_can_bus *bus, iol_can_bits *wire) {
    unsigned error_at = 0;
    bool collides = false;
    find_dominant(bus, wire);
    for (iol_can_node *node = bus->nodes; node; node = node->next) {
        if (node->role == SENDING && !is_same(top_of(node), &bus->frame)) {
            iol_can_bits own;
            iol_can_encode(top_of(node), &own);
            unsigned at = first_difference(&own, wire) + 1;
            error_at = !is_passive(node) && (error_at == 0 || at < error_at) ? at : error_at;
            node->role = FAILED;
            collides = true;
        }
    }
    bus->counters.collisions += collides;
    return error_at;
}

static bool has_listener(const iol_can_bus *bus) {
    for (const iol_can_node *node = bus->nodes; node; node = node->next) {
        if (node->role == LISTENING && !is_off(node)) {
            return true;
        }
    }
    return false;
}

/* Sets the outcome, and returns for how many bits the bus is taken. */
static unsigned decide(iol_can_bus *bus) {
    iol_can_bits wire;
    iol_can_encode(&bus->frame, &wire);
    unsigned error_at = collide(bus, &wire);
    if (error_at == 0 && happens(bus, bus->faults.destroyed_ppm)) {
        error_at = 1 + iol_sim_random(bus->sim, wire.count);
    }
    if (error_at > 0) {
        bus->outcome = DESTROYED;
        return error_at + ECHO_BITS + ERROR_FRAME_BITS;
    }
    if (!has_listener(bus)) {
        bus->outcome = NOT_ACKNOWLEDGED;
        return wire.count + TO_ACK_SLOT_BITS + ERROR_FRAME_BITS;
    }
    bus->outcome = happens(bus, bus->faults.lost_ppm)      ? LOST
                   : happens(bus, bus->faults.doubled_ppm) ? DOUBLED
                                                           : HEARD;
    return wire.count + IOL_CAN_TRAILER_BITS + (bus->outcome == DOUBLED ? ERROR_FRAME_BITS : 0);
}

static void begin_frame(iol_can_bus *bus, uint64_t now_ns) {
    uint64_t next_ns = IOL_NEVER;
    bus->is_busy = true; /* A node that is woken now must not move the timer. */
    const iol_can_node *winner = arbitrate(bus, now_ns, &next_ns);
    bus->is_busy = winner != NULL;
    if (winner) {
        bus->frame = *top_of(winner);
        bus->start_ns = now_ns;
        next_ns = now_ns + bits_ns(bus, decide(bus));
    }
    iol_timer_set(bus->timer, next_ns);
}

/* ---- The end of an attempt ---- */

static void settle_sender(iol_can_bus *bus, iol_can_node *node) {
    if (node->role == SENDING && (bus->outcome == HEARD || bus->outcome == LOST)) {
        node->transmit_errors -= node->transmit_errors > 0;
        node->queued--;
        node->awake = true;
    } else if (node->role == FAILED || bus->outcome != NOT_ACKNOWLEDGED || !is_passive(node)) {
        node->transmit_errors += TRANSMIT_PENALTY;
    }
    if (is_off(node)) {
        bus->counters.bus_offs++;
        node->resume_ns = bus->free_ns + bits_ns(bus, RECOVERY_SEQUENCES * SEQUENCE_BITS);
    } else if (is_passive(node)) {
        node->resume_ns = bus->free_ns + bits_ns(bus, SUSPEND_BITS);
    }
}

static void settle_listener(iol_can_bus *bus, iol_can_node *node) {
    if (is_off(node)) {
        /* A frame has only one run of 11 recessive bits, at its end. */
        node->resume_ns += bus->free_ns - bus->start_ns - bits_ns(bus, SEQUENCE_BITS);
    } else if (bus->outcome == DESTROYED) {
        node->receive_errors += node->receive_errors < BUS_OFF_ABOVE;
    } else if (bus->outcome == HEARD || bus->outcome == DOUBLED) {
        node->receive_errors = node->receive_errors > PASSIVE_ABOVE
                                   ? RECEIVE_ERRORS_AFTER_SUCCESS
                                   : node->receive_errors - (node->receive_errors > 0);
        node->receive(node->user, &bus->frame);
    }
}

static void end_frame(iol_can_bus *bus, uint64_t now_ns) {
    bool is_heard = bus->outcome == HEARD || bus->outcome == DOUBLED;
    bus->free_ns = now_ns + bits_ns(bus, IOL_CAN_INTERMISSION_BITS);
    bus->counters.busy_ns += bus->free_ns - bus->start_ns;
    bus->counters.frames += is_heard;
    bus->counters.lost += bus->outcome == LOST;
    bus->counters.doubled += bus->outcome == DOUBLED;
    bus->counters.error_frames += bus->outcome != HEARD && bus->outcome != LOST;
    if (is_heard && bus->monitor) {
        bus->monitor(bus->monitor_user, now_ns, &bus->frame);
    }
    for (iol_can_node *node = bus->nodes; node; node = node->next) {
        (node->role == LISTENING ? settle_listener : settle_sender)(bus, node);
        node->role = LISTENING;
    }
    /* A passive node that is alone would repeat its frame for ever, with no further effect. */
    bool is_futile = bus->nodes && !bus->nodes->next && is_passive(bus->nodes) &&
                     bus->outcome == NOT_ACKNOWLEDGED;
    bus->is_busy = false;
    iol_timer_set(bus->timer, is_futile ? IOL_NEVER : bus->free_ns);
}

static void on_timer(void *user) {
    iol_can_bus *bus = user;
    (bus->is_busy ? end_frame : begin_frame)(bus, iol_sim_now_ns(bus->sim));
}

/* ---- The bus and its nodes ---- */

iol_can_bus *iol_can_bus_create(iol_sim *sim, uint32_t bits_per_second, iol_error *error) {
    iol_can_bus *bus = calloc(1, sizeof *bus);
    if (!bus || !(bus->timer = iol_timer_create(sim, on_timer, bus, error))) {
        free(bus);
        iol_fail_memory(error);
        return NULL;
    }
    bus->sim = sim;
    bus->bits_per_second = bits_per_second ? bits_per_second : IOL_BP_BITRATE;
    return bus;
}

void iol_can_bus_destroy(iol_can_bus *bus) {
    if (bus) {
        iol_timer_destroy(bus->timer);
        free(bus);
    }
}

iol_sim *iol_can_bus_sim(const iol_can_bus *bus) {
    return bus->sim;
}

void iol_can_bus_set_faults(iol_can_bus *bus, iol_can_faults faults) {
    bus->faults = faults;
}

const iol_can_counters *iol_can_bus_counters(const iol_can_bus *bus) {
    return &bus->counters;
}

void iol_can_bus_set_monitor(iol_can_bus *bus, iol_can_monitor *monitor, void *user) {
    bus->monitor = monitor;
    bus->monitor_user = user;
}

void iol_can_node_attach(iol_can_node *node, iol_can_bus *bus) {
    *node = (iol_can_node){.transmit = node->transmit,
                           .receive = node->receive,
                           .user = node->user,
                           .bus = bus,
                           .next = bus->nodes};
    bus->nodes = node;
    iol_can_node_wake(node);
}

void iol_can_node_detach(iol_can_node *node) {
    iol_can_bus *bus = node->bus;
    if (!bus) {
        return;
    }
    iol_can_node **link = &bus->nodes;
    while (*link != node) {
        link = &(*link)->next;
    }
    *link = node->next;
    node->bus = NULL;
    if (node->role == SENDING) {
        bus->outcome = DESTROYED;
    }
}

void iol_can_node_wake(iol_can_node *node) {
    node->awake = true;
    if (node->bus && !node->bus->is_busy) {
        iol_timer_set(node->bus->timer, node->bus->free_ns);
    }
}
