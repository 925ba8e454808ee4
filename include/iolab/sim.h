/* The simulator: a seeded discrete-event loop in nanoseconds, and IO-Link wires. The two ends of a
 * wire share nothing but what it carries: octets with their rate and timing, pulses, levels and the
 * supply. The same seed and the same calls give the same run. Not thread-safe. */
#ifndef IOLAB_SIM_H
#define IOLAB_SIM_H

#include <iolab/device.h>
#include <iolab/error.h>
#include <iolab/master.h>

#ifdef __cplusplus
extern "C" {
#endif

#define IOL_MICROSECOND UINT64_C(1000)
#define IOL_MILLISECOND UINT64_C(1000000)
#define IOL_SECOND UINT64_C(1000000000)
#define IOL_NEVER UINT64_MAX

/* ---- The clock ---- */

typedef struct iol_sim iol_sim;

iol_sim *iol_sim_create(uint64_t seed, iol_error *error);

/* Destroy what was created on it first. Like all destroy functions, it accepts NULL. */
void iol_sim_destroy(iol_sim *sim);

uint64_t iol_sim_now_ns(const iol_sim *sim);

/* A seeded number from 0 to `bound` - 1. */
uint32_t iol_sim_random(iol_sim *sim, uint32_t bound);

/* Runs flat out. Each run first lets all peers process, so that they notice calls made since the
 * last. Do not start a run from inside one. */
void iol_sim_run(iol_sim *sim, uint64_t duration_ns);

/* Stops as soon as `done` holds; false if it never did within the timeout. */
bool iol_sim_run_until(iol_sim *sim, bool (*done)(void *user), void *user, uint64_t timeout_ns);

/* Ends the current run after this event. */
void iol_sim_stop(iol_sim *sim);

/* When the next event is due, or IOL_NEVER: how long a loop that keeps pace with the wall clock may
 * wait. */
uint64_t iol_sim_next_ns(const iol_sim *sim);

typedef struct iol_timer iol_timer;

iol_timer *iol_timer_create(iol_sim *sim, void (*fire)(void *user), void *user, iol_error *error);
void iol_timer_destroy(iol_timer *timer);

/* Fires once, at that time or, if it has passed, next. IOL_NEVER cancels. */
void iol_timer_set(iol_timer *timer, uint64_t at_ns);

/* ---- Wires ---- */

typedef struct iol_wire iol_wire;

typedef enum iol_side {
    IOL_SIDE_MASTER = 0,
    IOL_SIDE_DEVICE = 1,
} iol_side;

iol_wire *iol_wire_create(iol_sim *sim, iol_error *error);
void iol_wire_destroy(iol_wire *wire);
iol_sim *iol_wire_sim(const iol_wire *wire);

/* Lets both ends process now. Needed only after calling a stack from inside a run, other than from
 * its own callbacks. */
void iol_wire_poll(iol_wire *wire);

#define IOL_MAX_BURST 128

/* Octets that one side sends in a row. */
typedef struct iol_burst {
    uint64_t start_ns; /* of the first start bit */
    uint32_t gap_ns;   /* from each stop bit to the next start bit */
    iol_rate rate;
    size_t length;
    uint8_t octets[IOL_MAX_BURST];
    uint8_t bad_parity[IOL_MAX_BURST / 8]; /* bit i % 8 of entry i / 8, for octet i */
} iol_burst;

uint32_t iol_bit_time_ns(iol_rate rate);

/* When the stop bit of octet `i` ends. */
uint64_t iol_burst_octet_end_ns(const iol_burst *burst, size_t i);

typedef enum iol_signal_kind {
    IOL_SIGNAL_BURST = 0,
    IOL_SIGNAL_PULSE = 1, /* against the line's level, as for a wake-up */
    IOL_SIGNAL_LEVEL = 2, /* C/Q between bursts has changed */
    IOL_SIGNAL_SUPPLY =
        3, /* the device's power: L+ was switched, or the device plugged or pulled */
} iol_signal_kind;

/* Kinds will be added, and members at the end. */
typedef struct iol_signal {
    iol_signal_kind kind;
    iol_side from;
    uint64_t time_ns; /* when it begins */
    const iol_burst *burst;
    uint32_t width_ns; /* of a pulse */
    bool high;         /* of a level or the supply */
} iol_signal;

/* A tap sees each signal as it is sent, after the filter. It is the caller's, and stays in place
 * until it is removed or the wire is destroyed. */
typedef struct iol_tap {
    void (*see)(void *user, const iol_signal *signal);
    void *user;
    struct iol_tap *next; /* private */
} iol_tap;

void iol_wire_add_tap(iol_wire *wire, iol_tap *tap);
void iol_wire_remove_tap(iol_wire *wire, iol_tap *tap);

/* The filter may change each burst before it goes out; a length of 0 drops it. NULL for none. */
typedef void iol_filter(void *user, iol_side from, iol_burst *burst);
void iol_wire_set_filter(iol_wire *wire, iol_filter *filter, void *user);

/* ---- The ends of a wire, for whatever is to talk on it ---- */

/* Only `process` is required. The wire calls it after each of the others, and at the alarm. Members
 * will be added, and NULL will be their default. */
typedef struct iol_peer {
    /* Does what is due, and returns when it wants to be called at the latest, or IOL_NEVER. */
    uint64_t (*process)(void *self, iol_wire *wire);
    /* Octets that came back to back, and end now. */
    void (*receive)(void *self, iol_wire *wire, const uint8_t *octets, size_t length);
    /* An octet ends now with a parity or framing error. */
    void (*receive_error)(void *self, iol_wire *wire);
    /* A pulse ends now. */
    void (*pulse)(void *self, iol_wire *wire, uint32_t width_ns);
    /* A device gets its supply: when it is plugged into a live port, and when L+ comes back. */
    void (*power_on)(void *self, iol_wire *wire);
    /* It has lost it, or is pulled. `process` does not follow. */
    void (*power_off)(void *self, iol_wire *wire);
} iol_peer;

/* Replaces what is at that end; NULL pulls the plug. `peer` and `self` stay in place till then. */
void iol_wire_plug(iol_wire *wire, iol_side side, const iol_peer *peer, void *self);

/* Sets the end's UART. It hears other rates as a real one would: as garbage. */
void iol_wire_listen(iol_wire *wire, iol_side side, iol_rate rate);

/* Sends 1 to IOL_MAX_BURST octets back to back, at the rate that the end listens at. Octets that
 * meet the other side's are damaged. */
void iol_wire_send(iol_wire *wire, iol_side from, uint32_t delay_ns, const uint8_t *octets,
                   size_t length);
void iol_wire_pulse(iol_wire *wire, iol_side from, uint32_t width_ns);

/* The line is high while either side drives it so. */
void iol_wire_drive(iol_wire *wire, iol_side from, bool high);
bool iol_wire_is_high(const iol_wire *wire);

/* Switches L+, which starts on. A device without it neither hears nor processes. */
void iol_wire_supply(iol_wire *wire, bool on);

/* ---- Our stacks as peers ---- */

void iol_wire_plug_master(iol_wire *wire, iol_master_port *port);

/* A device's firmware. Members will be added, and 0 will be their default. */
typedef struct iol_firmware {
    iol_device *device;
    /* Must call iol_device_init(). */
    void (*power_on)(void *user);
    /* One pass of the main loop, run after every message. Returns when it wants to run at the
     * latest, or IOL_NEVER. May be NULL. */
    uint64_t (*main_loop)(void *user, uint64_t now_ns);
    void *user;
} iol_firmware;

/* In SIO, a device that supports it drives C/Q with the lowest bit of its inputs. */
void iol_wire_plug_device(iol_wire *wire, iol_firmware *firmware);

/* ---- A master port, ready to use ---- */

/* A wire with our master on it, and memory for Data Storage. */
typedef struct iol_sim_port iol_sim_port;

/* `config` may be NULL for IOL_MODE_AUTOSTART. */
iol_sim_port *iol_sim_port_create(iol_sim *sim, const iol_port_config *config, iol_error *error);
void iol_sim_port_destroy(iol_sim_port *port);

iol_wire *iol_sim_port_wire(iol_sim_port *port);
iol_master_port *iol_sim_port_master(iol_sim_port *port);
void iol_sim_port_on_event(iol_sim_port *port, void (*on_event)(void *user, iol_event event),
                           void *user);

/* These run the simulator until they are done. */
bool iol_sim_port_await(iol_sim_port *port, iol_port_state state, uint64_t timeout_ns);

/* Reads or writes as `request` says, and leaves what was read in it. Returns an iol_isdu_error. */
uint16_t iol_sim_port_transfer(iol_sim_port *port, iol_request *request);

#ifdef __cplusplus
}
#endif
#endif
