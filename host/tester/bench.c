/* The simulated board, and the protection of the port that it is plugged into. While the device has
 * its supply, the wire runs the engine. The board has a supply of its own, as from USB: so a timer
 * takes over when it has none, and does all that must not happen from inside the wire. */
#include <iolab/tester_bench.h>

#include <stdlib.h>

#include <iolab/tester_text.h>

#include "host/base/error.h"
#include "host/sim/wire.h"

#define MEMORY_SIZE (640 * (size_t)1024)
#define DEFAULT_TRACE_SIZE (1024 * (size_t)1024)
#define PINS 4

/* How often a port that has tripped tries again. */
#define RETRY_NS (100 * IOL_MILLISECOND)

static const struct {
    uint32_t default_limit_ma;
    uint16_t event;
} protections[IOL_LOADS] = {
    [IOL_LOAD_1L] = {500, IOL_PORT_EVENT_SUPPLY_OVERCURRENT},
    [IOL_LOAD_2L] = {2000, IOL_PORT_EVENT_CLASS_B_SHORT},
    [IOL_LOAD_CQ] = {200, IOL_PORT_EVENT_CQ_SHORT},
};

typedef struct fuse {
    uint32_t limit_ma;
    bool tripped;
    uint64_t tripped_ns;
} fuse;

struct iol_bench {
    iol_sim *sim;
    iol_wire *wire;
    iol_sim_port *port;
    iol_sim_port *own_port;
    iol_timer *timer;
    iol_tester *tester;
    const iol_tester_outputs *outputs;
    void *memory;
    uint8_t *trace;
    fuse fuses[IOL_LOADS];
    bool unsettled;
    bool plugged;
    bool jammed;       /* C/Q is held, so that nothing gets through */
    bool master_sends; /* since the last look at the fuses */
    bool level;
    uint8_t driven_pins;
    uint8_t pin_levels;
    iol_tester_request command; /* the last one: its answer may point into it */
};

static uint64_t now_us(const iol_bench *bench) {
    return (bench->sim->now_ns + IOL_MICROSECOND / 2) / IOL_MICROSECOND;
}

static void wake_at(iol_bench *bench, uint64_t at_ns) {
    if (at_ns < bench->timer->due_ns) {
        iol_timer_set(bench->timer, at_ns);
    }
}

static void unsettle(iol_bench *bench) {
    bench->unsettled = true;
    wake_at(bench, bench->sim->now_ns);
}

static uint64_t run_engine(iol_bench *bench) {
    uint64_t due_us = iol_tester_process(bench->tester, now_us(bench));
    return due_us < IOL_NEVER / IOL_MICROSECOND ? due_us * IOL_MICROSECOND : IOL_NEVER;
}

/* ---- The device's end of the wire ---- */

static void sense_level(iol_bench *bench) {
    const iol_wire_end *ends = bench->wire->ends;
    bool high = (ends[IOL_SIDE_MASTER].drives_high && !bench->fuses[IOL_LOAD_CQ].tripped) ||
                ends[IOL_SIDE_DEVICE].drives_high;
    if (high != bench->level) {
        bench->level = high;
        iol_tester_sense_level(bench->tester, high, now_us(bench));
        unsettle(bench);
    }
}

static uint64_t process(void *self, iol_wire *wire) {
    (void)wire;
    sense_level(self);
    return run_engine(self);
}

static bool gets_through(iol_bench *bench) {
    if (bench->jammed) {
        bench->master_sends = true;
        unsettle(bench);
    }
    return !bench->jammed;
}

static void receive(void *self, iol_wire *wire, const uint8_t *octets, size_t length) {
    iol_bench *bench = self;
    const iol_tester_reply *reply =
        gets_through(bench) ? iol_tester_receive(bench->tester, octets, length, now_us(bench))
                            : NULL;
    if (reply) {
        uint32_t bit_ns = iol_bit_time_ns(bench->outputs->rate);
        iol_burst_shape shape = {reply->delay_bits * bit_ns, reply->gap_bits * bit_ns,
                                 reply->bad_parity};
        iol_wire_send_shaped(wire, IOL_SIDE_DEVICE, shape, reply->octets, reply->length);
    }
}

static void receive_error(void *self, iol_wire *wire) {
    iol_bench *bench = self;
    (void)wire;
    if (gets_through(bench)) {
        iol_tester_receive_error(bench->tester, now_us(bench));
    }
}

static void pulse(void *self, iol_wire *wire, uint32_t width_ns) {
    iol_bench *bench = self;
    (void)wire;
    if (gets_through(bench)) {
        iol_tester_pulse(bench->tester, (uint32_t)(width_ns / IOL_MICROSECOND), now_us(bench));
    }
}

static void supply_changed(void *self, iol_wire *wire) {
    iol_bench *bench = self;
    iol_tester_sense_supply(bench->tester, wire->ends[IOL_SIDE_DEVICE].peer != NULL, now_us(bench));
    unsettle(bench);
}

static const iol_peer peer = {.process = process,
                              .receive = receive,
                              .receive_error = receive_error,
                              .pulse = pulse,
                              .power_on = supply_changed,
                              .power_off = supply_changed};

/* ---- The port's protection ---- */

static bool is_too_heavy(const iol_bench *bench, iol_load load) {
    return bench->port && bench->plugged &&
           bench->outputs->load_ma[load] > bench->fuses[load].limit_ma;
}

/* Whether the master puts a voltage on the line, unless the fuse has tripped. */
static bool is_live(const iol_bench *bench, iol_load load) {
    switch (load) {
    case IOL_LOAD_1L:
        return bench->wire->switched_on;
    case IOL_LOAD_CQ:
        return bench->master_sends || bench->wire->ends[IOL_SIDE_MASTER].drives_high;
    default:
        return true;
    }
}

static void set_fuse(iol_bench *bench, iol_load load, bool tripped) {
    bench->fuses[load].tripped = tripped;
    bench->fuses[load].tripped_ns = bench->sim->now_ns;
    iol_master_report_fault(iol_sim_port_master(bench->port), protections[load].event, tripped);
    if (load == IOL_LOAD_1L) {
        iol_wire_trip(bench->wire, tripped);
    }
}

static void check_fuse(iol_bench *bench, iol_load load) {
    const fuse *own = &bench->fuses[load];
    bool too_heavy = is_too_heavy(bench, load);
    if (!own->tripped && too_heavy && is_live(bench, load)) {
        set_fuse(bench, load, true);
    } else if (own->tripped && !too_heavy) {
        uint64_t since_ns = bench->sim->now_ns - own->tripped_ns;
        if (since_ns > 0 && since_ns % RETRY_NS == 0) {
            set_fuse(bench, load, false);
        } else {
            wake_at(bench, bench->sim->now_ns + RETRY_NS - since_ns % RETRY_NS);
        }
    }
}

/* ---- The board ---- */

static void apply(void *user, const iol_tester_outputs *outputs) {
    iol_bench *bench = user;
    bench->outputs = outputs;
    unsettle(bench);
}

static uint32_t measure_ma(void *user, iol_load load) {
    const iol_bench *bench = user;
    bool flows = bench->plugged && !bench->fuses[load].tripped &&
                 (load == IOL_LOAD_CQ ? bench->level : is_live(bench, load));
    return flows ? bench->outputs->load_ma[load] : 0;
}

/* Makes the wire, the fuses and the pins follow the engine's outputs. */
static void follow_outputs(iol_bench *bench) {
    const iol_tester_outputs *outputs = bench->outputs;
    if (bench->plugged == outputs->unplugged) {
        bench->plugged = !bench->plugged;
        iol_wire_plug(bench->wire, IOL_SIDE_DEVICE, bench->plugged ? &peer : NULL, bench);
    }
    for (iol_load load = IOL_LOAD_1L; load < IOL_LOADS; load++) {
        check_fuse(bench, load);
    }
    bench->master_sends = false;
    bench->jammed =
        outputs->di_load || is_too_heavy(bench, IOL_LOAD_CQ) || bench->fuses[IOL_LOAD_CQ].tripped;
    if (bench->wire->ends[IOL_SIDE_DEVICE].peer) {
        iol_wire_listen(bench->wire, IOL_SIDE_DEVICE, outputs->rate);
        iol_wire_drive(bench->wire, IOL_SIDE_DEVICE, outputs->drives_high || outputs->di_load);
        sense_level(bench);
    }
    iol_tester_sense_pins(bench->tester,
                          bench->pin_levels | (outputs->pins & (uint8_t)~bench->driven_pins),
                          now_us(bench));
}

static void settle(void *user) {
    iol_bench *bench = user;
    uint64_t due_ns = IOL_NEVER;
    do {
        bench->unsettled = false;
        follow_outputs(bench);
        due_ns = run_engine(bench);
    } while (bench->unsettled);
    if (!bench->wire->ends[IOL_SIDE_DEVICE].peer) {
        wake_at(bench, due_ns);
    }
    iol_wire_poll(bench->wire);
}

static bool build(iol_bench *bench, const iol_bench_options *options, iol_error *error) {
    if ((options->config != NULL) + (options->port != NULL) + (options->wire != NULL) > 1) {
        return iol_fail_input(error,
                              "a bench takes only one of a configuration, a port and a wire");
    }
    if (!options->port && !options->wire &&
        !(bench->own_port = iol_sim_port_create(bench->sim, options->config, error))) {
        return false;
    }
    bench->port = options->port ? options->port : bench->own_port;
    bench->wire = bench->port ? iol_sim_port_wire(bench->port) : options->wire;
    for (size_t load = 0; load < IOL_LOADS; load++) {
        uint32_t limit_ma = options->limit_ma[load];
        bench->fuses[load].limit_ma = limit_ma ? limit_ma : protections[load].default_limit_ma;
    }
    size_t trace_size = options->trace_size ? options->trace_size : DEFAULT_TRACE_SIZE;
    bench->memory = calloc(1, MEMORY_SIZE);
    bench->trace = malloc(trace_size);
    bench->timer = iol_timer_create(bench->sim, settle, bench, error);
    if (!bench->memory || !bench->trace || !bench->timer) {
        return iol_fail_memory(error);
    }
    iol_tester_config config = {.memory = bench->memory,
                                .memory_size = MEMORY_SIZE,
                                .trace = bench->trace,
                                .trace_size = trace_size,
                                .seed = iol_sim_random(bench->sim, UINT32_MAX),
                                .hardware_version = "simulated",
                                .firmware_version = "iolab " IOLAB_VERSION,
                                .apply = apply,
                                .measure_ma = measure_ma,
                                .user = bench};
    bench->tester = iol_tester_init(&config, now_us(bench));
    iol_tester_sense_supply(bench->tester, bench->wire->supplied, now_us(bench));
    settle(bench);
    return true;
}

iol_bench *iol_bench_create(iol_sim *sim, const iol_bench_options *options, iol_error *error) {
    static const iol_bench_options defaults = {0};
    iol_bench *bench = calloc(1, sizeof *bench);
    if (!bench) {
        iol_fail_memory(error);
        return NULL;
    }
    bench->sim = sim;
    if (!build(bench, options ? options : &defaults, error)) {
        iol_bench_destroy(bench);
        return NULL;
    }
    return bench;
}

void iol_bench_destroy(iol_bench *bench) {
    if (!bench) {
        return;
    }
    if (bench->plugged) {
        iol_wire_plug(bench->wire, IOL_SIDE_DEVICE, NULL, NULL);
    }
    for (iol_load load = IOL_LOAD_1L; load < IOL_LOADS && !bench->own_port; load++) {
        if (bench->fuses[load].tripped) {
            set_fuse(bench, load, false);
        }
    }
    iol_timer_destroy(bench->timer);
    iol_sim_port_destroy(bench->own_port);
    free(bench->trace);
    free(bench->memory);
    free(bench);
}

iol_sim_port *iol_bench_port(iol_bench *bench) {
    return bench->port;
}

/* What the last call set off happens before this one, and what this one sets off, after it: so the
 * octets of its answer stay as they are. */
static uint64_t begin_call(iol_bench *bench) {
    if (bench->unsettled) {
        settle(bench);
    }
    unsettle(bench);
    return now_us(bench);
}

iol_tester_result iol_bench_execute(iol_bench *bench, const iol_tester_call *call,
                                    iol_tester_call *answer) {
    return iol_tester_execute(bench->tester, call, answer, begin_call(bench));
}

void iol_bench_serve(iol_bench *bench, iol_router *router, const iol_packet *request) {
    iol_tester_serve(bench->tester, router, request, begin_call(bench));
}

void iol_bench_reset(iol_bench *bench) {
    iol_tester_reset(bench->tester, begin_call(bench));
}

bool iol_bench_command(iol_bench *bench, const char *line, iol_tester_call *answer,
                       iol_error *error) {
    iol_tester_request *request = &bench->command;
    iol_tester_call unwanted;
    return iol_tester_request_parse(request, line, error) &&
           iol_tester_explain(request->call.function,
                              iol_bench_execute(bench, &request->call, answer ? answer : &unwanted),
                              error);
}

const iol_tester_outputs *iol_bench_outputs(const iol_bench *bench) {
    return bench->outputs;
}

void iol_bench_drive_pin(iol_bench *bench, unsigned pin, bool high) {
    uint8_t bit = (uint8_t)(pin >= 1 && pin <= PINS ? 1U << (pin - 1) : 0);
    bench->driven_pins |= bit;
    bench->pin_levels = high ? bench->pin_levels | bit : bench->pin_levels & (uint8_t)~bit;
    unsettle(bench);
}
