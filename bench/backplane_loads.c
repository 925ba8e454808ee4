#include "bench/backplane_loads.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define PATIENCE_NS (10 * IOL_SECOND)
#define JUST_AFTER_A_POLL_NS (501 * IOL_MILLISECOND)
#define CHUNK 256
#define ETHERNET_HEADER 14
#define ETHERNET_PAYLOAD 1500
#define CHANGE_SPAN_NS 8000000

typedef struct bench {
    iol_sim *sim;
    iol_can_bus *bus;
    iol_rack *rack;
    iol_sim_module *modules[IOL_BP_MAX_MAC];
    unsigned count;
    unsigned setbacks; /* modules that fell silent or were removed */
} bench;

static void *needed(void *made) {
    if (!made) {
        fputs("a part of the rack is missing\n", stderr);
        abort();
    }
    return made;
}

static void on_log(void *user, bool is_fault, const char *text) {
    (void)text;
    ((bench *)user)->setbacks += is_fault;
}

static void set_up(bench *self, uint64_t seed, iol_can_faults faults) {
    *self = (bench){.sim = needed(iol_sim_create(seed, NULL))};
    self->bus = needed(iol_can_bus_create(self->sim, 0, NULL));
    self->rack = needed(
        iol_rack_create(self->bus, &(iol_rack_options){.on_log = on_log, .user = self}, NULL));
    iol_can_bus_set_faults(self->bus, faults);
}

static void tear_down(bench *self) {
    while (self->count > 0) {
        iol_sim_module_destroy(self->modules[--self->count]);
    }
    iol_rack_destroy(self->rack);
    iol_can_bus_destroy(self->bus);
    iol_sim_destroy(self->sim);
}

static iol_sim_module *plug(bench *self, const iol_bp_type *type) {
    uint32_t serial = iol_sim_random(self->sim, UINT32_MAX);
    return self->modules[self->count++] =
               needed(iol_sim_module_create(self->bus, type, serial, NULL));
}

static bool all_have_addresses(void *user) {
    const bench *self = user;
    unsigned count = 0;
    while (count < self->count && iol_sim_module_link(self->modules[count])->mac != 0) {
        count++;
    }
    return count == self->count;
}

static bool all_run(void *user) {
    const bench *self = user;
    unsigned count = 0;
    for (const iol_rack_module *module = NULL; (module = iol_rack_next(self->rack, module));) {
        count += iol_rack_module_status(module) == IOL_RACK_GOOD;
    }
    for (unsigned i = 0; i < self->count; i++) {
        count += iol_sim_module_link(self->modules[i])->alive;
    }
    return count == 2 * self->count;
}

static uint64_t time_until(bench *self, bool (*done)(void *), uint64_t start_ns) {
    return iol_sim_run_until(self->sim, done, self, PATIENCE_NS)
               ? iol_sim_now_ns(self->sim) - start_ns
               : IOL_NEVER;
}

discovery_result load_discovery(uint64_t seed, iol_can_faults faults) {
    bench self;
    set_up(&self, seed, faults);
    /* One module comes first, or the controller's poll would wait for somebody to hear it. */
    static const iol_bp_type unknown = {.code = IOL_BP_FIRST_OWN_TYPE, .name = "x", .prefix = "X"};
    iol_sim_module *listener = needed(iol_sim_module_create(self.bus, &unknown, 0, NULL));
    iol_sim_run(self.sim, JUST_AFTER_A_POLL_NS);
    iol_sim_module_destroy(listener);
    for (const iol_bp_type *const *type = iol_bp_types; self.count < IOL_BP_MAX_MAC;) {
        plug(&self, *type);
        type = type[1] ? type + 1 : iol_bp_types;
    }
    discovery_result result = {0};
    result.addressed_ns = time_until(&self, all_have_addresses, JUST_AFTER_A_POLL_NS);
    result.running_ns = time_until(&self, all_run, JUST_AFTER_A_POLL_NS);
    result.collisions = iol_can_bus_counters(self.bus)->collisions;
    tear_down(&self);
    return result;
}

/* ---- Traffic ---- */

typedef struct flow {
    iol_rack *rack;
    iol_bp_link *link;
    iol_sim_module *module;
    bool is_in;
    uint64_t written;
    uint64_t read;
    uint64_t wrong;
} flow;

/* Octets that depend on their place, and do not repeat within 4 GB. */
static void fill(uint8_t *octets, size_t length, uint64_t place, bool is_in) {
    for (size_t i = 0; i < length; i++) {
        uint64_t mixed = (2 * (place + i) + is_in) * UINT64_C(0x9E3779B97F4A7C15);
        octets[i] = (uint8_t)((mixed ^ mixed >> 32) * UINT64_C(0xBF58476D1CE4E5B9) >> 56);
    }
}

static size_t put(flow *self, const uint8_t *octets, size_t length) {
    iol_rack_poll(self->rack);
    return self->is_in ? iol_sim_module_write(self->module, 0, octets, length)
                       : iol_bp_link_write(self->link, 0, octets, length);
}

static size_t get(flow *self, uint8_t *octets, size_t capacity) {
    return self->is_in ? iol_bp_link_read(self->link, 0, octets, capacity)
                       : iol_sim_module_read(self->module, 0, octets, capacity);
}

static flow flow_of(bench *self, const char *name, bool is_in) {
    return (flow){.rack = self->rack,
                  .link = iol_rack_module_link(needed(iol_rack_find(self->rack, name, NULL))),
                  .module = self->modules[0],
                  .is_in = is_in};
}

static void move_octets(flow *self, uint64_t total) {
    uint8_t octets[CHUNK];
    uint8_t expected[CHUNK];
    size_t length = total - self->written < CHUNK ? total - self->written : CHUNK;
    fill(octets, length, self->written, self->is_in);
    self->written += put(self, octets, length);
    length = get(self, octets, CHUNK);
    fill(expected, length, self->read, self->is_in);
    for (size_t i = 0; i < length; i++) {
        self->wrong += octets[i] != expected[i];
    }
    self->read += length;
}

serial_result load_serial(uint64_t octets, iol_can_faults faults) {
    bench self;
    set_up(&self, 1, faults);
    const iol_bp_link *far = iol_sim_module_link(plug(&self, &iol_bp_serial));
    time_until(&self, all_run, 0);
    iol_rack_configure(self.rack, "SERIAL1.PORT1.rts_cts", 0, NULL);
    iol_sim_run(self.sim, IOL_SECOND);
    flow in = flow_of(&self, "SERIAL1", true);
    flow out = flow_of(&self, "SERIAL1", false);
    uint64_t start_ns = iol_sim_now_ns(self.sim);
    uint64_t progress_ns = start_ns;
    while (iol_bp_serial_setting(far, 0, IOL_BP_SERIAL_RTS_CTS) == 0 &&
           iol_sim_now_ns(self.sim) - progress_ns < IOL_SECOND) {
        uint64_t before = in.read + out.read;
        move_octets(&in, octets);
        move_octets(&out, octets);
        progress_ns = in.read + out.read > before ? iol_sim_now_ns(self.sim) : progress_ns;
        iol_sim_run(self.sim, 10 * IOL_MILLISECOND);
    }
    serial_result result = {.to_field = out.read - out.wrong,
                            .to_controller = in.read - in.wrong,
                            .wrong = in.wrong + out.wrong,
                            .duration_ns = progress_ns - start_ns,
                            .bus = *iol_can_bus_counters(self.bus)};
    tear_down(&self);
    return result;
}

/* Frames are counted, not octets. */
static void move_frames(flow *self) {
    uint8_t frame[ETHERNET_HEADER + ETHERNET_PAYLOAD];
    uint8_t expected[sizeof frame];
    do {
        fill(frame, sizeof frame, self->written * sizeof frame, self->is_in);
    } while (put(self, frame, sizeof frame) > 0 && ++self->written - self->read < CHUNK);
    for (size_t length; (length = get(self, frame, sizeof frame)) > 0;) {
        fill(expected, sizeof expected, self->read++ * sizeof frame, self->is_in);
        self->wrong += length != sizeof frame || memcmp(frame, expected, length) != 0;
    }
}

typedef struct change {
    const iol_bp_link *link;
    int32_t level;
} change;

static bool has_arrived(void *user) {
    const change *awaited = user;
    return awaited->link->values[0] == awaited->level;
}

static double kbit_per_s(const flow *self, uint64_t duration_ns) {
    return (double)self->read * ETHERNET_PAYLOAD * 8 * 1e6 / (double)duration_ns;
}

ethernet_result load_ethernet(bool in, bool out, uint64_t duration_ns, iol_can_faults faults) {
    bench self;
    set_up(&self, 1, faults);
    plug(&self, &iol_bp_ethernet);
    iol_sim_module *digital = plug(&self, &iol_bp_digital);
    time_until(&self, all_run, 0);
    iol_rack_configure(self.rack, "DIGITAL1.IN1.debounce_ms", 0, NULL);
    iol_sim_run(self.sim, IOL_SECOND);
    flow flows[] = {flow_of(&self, "ETHERNET1", true), flow_of(&self, "ETHERNET1", false)};
    change awaited = {flow_of(&self, "DIGITAL1", true).link, 0};
    ethernet_result result = {0};
    uint64_t start_ns = iol_sim_now_ns(self.sim);
    uint64_t busy_ns = iol_can_bus_counters(self.bus)->busy_ns;
    self.setbacks = 0;
    plug(&self, &iol_bp_analogue);
    while (iol_sim_now_ns(self.sim) - start_ns < duration_ns) {
        for (size_t i = 0; i < 2; i++) {
            if (flows[i].is_in ? in : out) {
                move_frames(&flows[i]);
            }
        }
        iol_sim_run(self.sim, iol_sim_random(self.sim, CHANGE_SPAN_NS));
        uint64_t changed_ns = iol_sim_now_ns(self.sim);
        iol_sim_module_set_input(digital, "IN1", awaited.level = !awaited.level, NULL);
        iol_sim_run_until(self.sim, has_arrived, &awaited, PATIENCE_NS);
        uint64_t took_ns = iol_sim_now_ns(self.sim) - changed_ns;
        result.worst_change_ns =
            took_ns > result.worst_change_ns ? took_ns : result.worst_change_ns;
        result.changes++;
    }
    duration_ns = iol_sim_now_ns(self.sim) - start_ns;
    result.in_kbit_per_s = kbit_per_s(&flows[0], duration_ns);
    result.out_kbit_per_s = kbit_per_s(&flows[1], duration_ns);
    result.bus_load =
        (double)(iol_can_bus_counters(self.bus)->busy_ns - busy_ns) / (double)duration_ns;
    result.wrong = flows[0].wrong + flows[1].wrong;
    result.all_stayed_good = self.setbacks == 0;
    result.newcomer_runs = all_run(&self);
    tear_down(&self);
    return result;
}
