/* A wire's insides, for the parts that are on its hot path. */
#ifndef IOLAB_HOST_SIM_WIRE_H
#define IOLAB_HOST_SIM_WIRE_H

#include "host/sim/clock.h"
#include "host/sim/uart.h"

typedef struct iol_wire_end {
    const iol_peer *peer; /* NULL while unplugged or unpowered */
    const iol_peer *plugged;
    void *self;
    iol_rate rate;
    bool drives_high;
    uint64_t alarm_ns;

    /* What is on its way to this end. It arrives whole if nothing can happen in between, and else
     * octet by octet. */
    uint64_t arrival_ns;
    enum {
        IOL_COMING_WHOLE,
        IOL_COMING_OCTETS,
        IOL_COMING_PULSE
    } coming;
    uint64_t busy_until_ns;
    uint32_t pulse_ns;
    iol_rate heard_at;
    bool collided;
    size_t next_arrival;
    size_t arrival_count;
    iol_burst burst;
    iol_arrival arrivals[IOL_MAX_BURST];
} iol_wire_end;

struct iol_wire {
    iol_sim *sim;
    iol_timer *timer;
    bool firing;
    bool switched_on;
    bool tripped;
    bool supplied; /* switched on, and not tripped */
    iol_tap *taps;
    iol_filter *filter;
    void *filter_user;
    iol_wire_end ends[2];
};

typedef struct iol_burst_shape {
    uint32_t delay_ns;
    uint32_t gap_ns;
    uint32_t bad_parity; /* 1 + the octet that has it, or 0 */
} iol_burst_shape;

void iol_wire_send_shaped(iol_wire *wire, iol_side from, iol_burst_shape shape,
                          const uint8_t *octets, size_t length);

/* The port's protection cuts L+, whatever the master has switched, or lets it through again. */
void iol_wire_trip(iol_wire *wire, bool tripped);

#endif
