#include "host/sim/wire.h"

#include <stdlib.h>
#include <string.h>

#include "core/link/timing.h"
#include "host/base/error.h"

static uint64_t earlier(uint64_t a, uint64_t b) {
    return a < b ? a : b;
}

static iol_wire_end *far_end(iol_wire *wire, iol_side side) {
    return &wire->ends[side == IOL_SIDE_MASTER ? IOL_SIDE_DEVICE : IOL_SIDE_MASTER];
}

static uint64_t due_ns(const iol_wire_end *end) {
    return earlier(end->alarm_ns, end->arrival_ns);
}

static void reschedule(iol_wire *wire) {
    if (!wire->firing) {
        iol_timer_set(wire->timer, earlier(due_ns(&wire->ends[0]), due_ns(&wire->ends[1])));
    }
}

static void show(const iol_wire *wire, iol_signal signal) {
    for (iol_tap *tap = wire->taps, *next; tap; tap = next) {
        next = tap->next;
        tap->see(tap->user, &signal);
    }
}

static void deliver(iol_wire *wire, iol_wire_end *end) {
    const iol_peer *peer = end->peer;
    const uint8_t *octets = end->burst.octets;
    size_t length = end->burst.length;
    bool damaged = end->collided;
    end->arrival_ns = IOL_NEVER;
    if (end->coming == IOL_COMING_PULSE) {
        if (peer->pulse) {
            peer->pulse(end->self, wire, end->pulse_ns);
        }
        return;
    }
    if (end->coming == IOL_COMING_OCTETS) {
        const iol_arrival *arrival = &end->arrivals[end->next_arrival++];
        if (end->next_arrival < end->arrival_count) {
            end->arrival_ns = arrival[1].end_ns;
        }
        octets = &arrival->octet;
        length = 1;
        damaged |= arrival->damaged;
    }
    if (end->rate == IOL_RATE_NONE) {
        return;
    }
    if (damaged || end->rate != end->heard_at) {
        if (peer->receive_error) {
            peer->receive_error(end->self, wire);
        }
    } else if (peer->receive) {
        peer->receive(end->self, wire, octets, length);
    }
}

static void process(iol_wire *wire, iol_wire_end *end) {
    if (end->peer) {
        end->alarm_ns = IOL_NEVER;
        uint64_t alarm_ns = end->peer->process(end->self, wire);
        /* Meanwhile the peer may have been polled, or pulled. */
        end->alarm_ns = end->peer ? earlier(alarm_ns, end->alarm_ns) : IOL_NEVER;
    }
}

static void fire(void *user) {
    iol_wire *wire = user;
    iol_wire_end *end = &wire->ends[due_ns(&wire->ends[1]) < due_ns(&wire->ends[0])];
    wire->firing = true;
    if (end->arrival_ns <= end->alarm_ns) {
        deliver(wire, end);
    }
    process(wire, end);
    wire->firing = false;
    reschedule(wire);
}

static void process_both(void *user) {
    iol_wire *wire = user;
    process(wire, &wire->ends[IOL_SIDE_DEVICE]);
    process(wire, &wire->ends[IOL_SIDE_MASTER]);
    reschedule(wire);
}

iol_wire *iol_wire_create(iol_sim *sim, iol_error *error) {
    iol_wire *wire = calloc(1, sizeof *wire);
    if (!wire || !(wire->timer = iol_timer_create(sim, fire, wire, error))) {
        free(wire);
        iol_fail_memory(error);
        return NULL;
    }
    wire->sim = sim;
    wire->timer->before_run = process_both;
    wire->supplied = wire->switched_on = true;
    for (size_t side = 0; side < 2; side++) {
        wire->ends[side].alarm_ns = wire->ends[side].arrival_ns = IOL_NEVER;
    }
    return wire;
}

void iol_wire_destroy(iol_wire *wire) {
    if (wire) {
        iol_timer_destroy(wire->timer);
        free(wire);
    }
}

iol_sim *iol_wire_sim(const iol_wire *wire) {
    return wire->sim;
}

void iol_wire_poll(iol_wire *wire) {
    for (size_t side = 0; side < 2; side++) {
        if (wire->ends[side].peer) {
            wire->ends[side].alarm_ns = wire->sim->now_ns;
        }
    }
    reschedule(wire);
}

void iol_wire_add_tap(iol_wire *wire, iol_tap *tap) {
    tap->next = wire->taps;
    wire->taps = tap;
}

void iol_wire_remove_tap(iol_wire *wire, iol_tap *tap) {
    for (iol_tap **link = &wire->taps; *link; link = &(*link)->next) {
        if (*link == tap) {
            *link = tap->next;
            return;
        }
    }
}

void iol_wire_set_filter(iol_wire *wire, iol_filter *filter, void *user) {
    wire->filter = filter;
    wire->filter_user = user;
}

static void show_supply(iol_wire *wire, iol_side cause, bool on) {
    show(wire,
         (iol_signal){
             .kind = IOL_SIGNAL_SUPPLY, .from = cause, .time_ns = wire->sim->now_ns, .high = on});
}

static void switch_off(iol_wire *wire, iol_side side, iol_side cause) {
    iol_wire_end *end = &wire->ends[side];
    const iol_peer *peer = end->peer;
    if (!peer) {
        return;
    }
    end->peer = NULL;
    end->rate = IOL_RATE_NONE;
    end->alarm_ns = end->arrival_ns = far_end(wire, side)->arrival_ns = IOL_NEVER;
    iol_wire_drive(wire, side, false);
    if (side == IOL_SIDE_DEVICE) {
        show_supply(wire, cause, false);
    }
    if (peer->power_off) {
        peer->power_off(end->self, wire);
    }
}

static void switch_on(iol_wire *wire, iol_side side, iol_side cause) {
    iol_wire_end *end = &wire->ends[side];
    if (!end->plugged || (side == IOL_SIDE_DEVICE && !wire->supplied)) {
        return;
    }
    end->peer = end->plugged;
    if (side == IOL_SIDE_DEVICE) {
        show_supply(wire, cause, true);
    }
    if (end->peer->power_on) {
        end->peer->power_on(end->self, wire);
    }
}

void iol_wire_plug(iol_wire *wire, iol_side side, const iol_peer *peer, void *self) {
    switch_off(wire, side, side);
    wire->ends[side].plugged = peer;
    wire->ends[side].self = self;
    switch_on(wire, side, side);
    iol_wire_poll(wire);
}

static void update_supply(iol_wire *wire) {
    bool on = wire->switched_on && !wire->tripped;
    if (on != wire->supplied) {
        wire->supplied = on;
        (on ? switch_on : switch_off)(wire, IOL_SIDE_DEVICE, IOL_SIDE_MASTER);
        iol_wire_poll(wire);
    }
}

void iol_wire_supply(iol_wire *wire, bool on) {
    wire->switched_on = on;
    update_supply(wire);
}

void iol_wire_trip(iol_wire *wire, bool tripped) {
    wire->tripped = tripped;
    update_supply(wire);
}

void iol_wire_listen(iol_wire *wire, iol_side side, iol_rate rate) {
    wire->ends[side].rate = rate;
}

static bool is_clean(const iol_burst *burst) {
    static const uint8_t none[sizeof burst->bad_parity];
    return burst->gap_ns == 0 && memcmp(burst->bad_parity, none, sizeof none) == 0;
}

static void launch(iol_wire_end *to, iol_wire_end *from) {
    const iol_burst *burst = &to->burst;
    to->busy_until_ns = iol_burst_octet_end_ns(burst, burst->length - 1);
    to->collided = burst->start_ns < from->busy_until_ns;
    from->collided |= to->collided;
    to->heard_at = to->rate;
    if (!to->peer || to->rate == IOL_RATE_NONE) {
        return;
    }
    if (to->rate == burst->rate && to->busy_until_ns <= to->alarm_ns && is_clean(burst)) {
        to->coming = IOL_COMING_WHOLE;
        to->arrival_ns = to->busy_until_ns;
        return;
    }
    to->coming = IOL_COMING_OCTETS;
    to->next_arrival = 0;
    to->arrival_count = iol_uart_hear(burst, to->rate, to->arrivals, IOL_MAX_BURST);
    to->arrival_ns = to->arrival_count > 0 ? to->arrivals[0].end_ns : IOL_NEVER;
}

void iol_wire_send_shaped(iol_wire *wire, iol_side from, iol_burst_shape shape,
                          const uint8_t *octets, size_t length) {
    iol_wire_end *to = far_end(wire, from);
    iol_burst *burst = &to->burst;
    to->arrival_ns = IOL_NEVER;
    burst->start_ns = wire->sim->now_ns + shape.delay_ns;
    burst->gap_ns = shape.gap_ns;
    burst->rate = wire->ends[from].rate;
    burst->length = length < IOL_MAX_BURST ? length : IOL_MAX_BURST;
    memcpy(burst->octets, octets, burst->length);
    memset(burst->bad_parity, 0, sizeof burst->bad_parity);
    if (shape.bad_parity > 0 && shape.bad_parity <= burst->length) {
        burst->bad_parity[(shape.bad_parity - 1) / 8] = (uint8_t)(1U << (shape.bad_parity - 1) % 8);
    }
    if (wire->filter) {
        wire->filter(wire->filter_user, from, burst);
    }
    if (burst->length > 0 && wire->ends[from].peer) {
        launch(to, &wire->ends[from]);
        if (wire->taps) {
            show(wire, (iol_signal){.kind = IOL_SIGNAL_BURST,
                                    .from = from,
                                    .time_ns = burst->start_ns,
                                    .burst = burst});
        }
    }
    reschedule(wire);
}

void iol_wire_send(iol_wire *wire, iol_side from, uint32_t delay_ns, const uint8_t *octets,
                   size_t length) {
    iol_wire_send_shaped(wire, from, (iol_burst_shape){.delay_ns = delay_ns}, octets, length);
}

void iol_wire_pulse(iol_wire *wire, iol_side from, uint32_t width_ns) {
    iol_wire_end *to = far_end(wire, from);
    uint64_t now_ns = wire->sim->now_ns;
    to->coming = IOL_COMING_PULSE;
    to->pulse_ns = width_ns;
    to->arrival_ns = to->peer ? now_ns + width_ns : IOL_NEVER;
    show(wire,
         (iol_signal){
             .kind = IOL_SIGNAL_PULSE, .from = from, .time_ns = now_ns, .width_ns = width_ns});
    reschedule(wire);
}

bool iol_wire_is_high(const iol_wire *wire) {
    return wire->ends[0].drives_high || wire->ends[1].drives_high;
}

void iol_wire_drive(iol_wire *wire, iol_side from, bool high) {
    bool before = iol_wire_is_high(wire);
    wire->ends[from].drives_high = high;
    if (iol_wire_is_high(wire) == before) {
        return;
    }
    iol_wire_end *other = far_end(wire, from);
    uint64_t now_ns = wire->sim->now_ns;
    show(wire,
         (iol_signal){.kind = IOL_SIGNAL_LEVEL, .from = from, .time_ns = now_ns, .high = high});
    other->alarm_ns = other->peer ? now_ns : IOL_NEVER;
    reschedule(wire);
}
