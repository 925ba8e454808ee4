/* A controller program, as a PLC would run it: read the inputs, decide, write the outputs.
 *
 * A bag waits at a section's exit eye until the next section can take it. If any station's status
 * is bad, every belt stops; the line goes on by itself when all are good again. */
#include <stdio.h>
#include <stdlib.h>

#include "host/backplane/baggage.h"
#include "host/base/error.h"

#define SCAN_NS (10 * IOL_MILLISECOND)
#define NAME_SIZE 64

/* A pulled station is noticed before the belt behind it has gone 10 cm. */
#define CYCLE_MS 20
#define WATCHDOG_MS 90

struct iol_baggage_program {
    iol_sim *sim;
    iol_rack *rack;
    iol_timer *timer;
    bool is_running;
    bool is_configured[IOL_BAGGAGE_SECTIONS];
};

static const char *full_name(unsigned section, const char *point, char name[NAME_SIZE]) {
    snprintf(name, NAME_SIZE, "MOTOR%u.%s", section + 1, point);
    return name;
}

/* A bad status clears `is_running`. */
static bool input(iol_baggage_program *self, unsigned section, const char *point) {
    char name[NAME_SIZE];
    int32_t value = 0;
    if (iol_rack_get(self->rack, full_name(section, point, name), &value) != IOL_RACK_GOOD) {
        self->is_running = false;
    }
    return value != 0;
}

/* This fails only for a station that was never there, and then nothing runs. */
static void output(iol_baggage_program *self, unsigned section, const char *point, bool on) {
    char name[NAME_SIZE];
    iol_rack_set(self->rack, full_name(section, point, name), on && self->is_running, NULL);
}

/* The settings stay with the name, and so pass to a replacement. */
static bool configure(iol_rack *rack, unsigned section) {
    char name[NAME_SIZE];
    return iol_rack_configure(rack, full_name(section, "cycle_ms", name), CYCLE_MS, NULL) &&
           iol_rack_configure(rack, full_name(section, "watchdog_ms", name), WATCHDOG_MS, NULL);
}

static void scan(void *user) {
    iol_baggage_program *self = user;
    bool at_entry[IOL_BAGGAGE_SECTIONS];
    bool at_exit[IOL_BAGGAGE_SECTIONS];
    self->is_running = true;
    for (unsigned i = 0; i < IOL_BAGGAGE_SECTIONS; i++) {
        self->is_configured[i] = self->is_configured[i] || configure(self->rack, i);
        self->is_running = self->is_running && self->is_configured[i];
        at_entry[i] = input(self, i, IOL_BAGGAGE_ENTRY_EYE);
        at_exit[i] = input(self, i, IOL_BAGGAGE_EXIT_EYE);
    }
    /* From the end of the line to its start. A belt that stands takes nothing. */
    bool next_takes = input(self, IOL_BAGGAGE_SECTIONS - 1, IOL_BAGGAGE_TAKE_AWAY);
    for (unsigned i = IOL_BAGGAGE_SECTIONS; i-- > 0;) {
        bool runs = next_takes || !at_exit[i];
        output(self, i, IOL_BAGGAGE_MOTOR, runs);
        next_takes = runs;
    }
    output(self, 0, IOL_BAGGAGE_ACCEPT, next_takes && !at_entry[0]);
    iol_timer_set(self->timer, iol_sim_now_ns(self->sim) + SCAN_NS);
}

iol_baggage_program *iol_baggage_program_create(iol_sim *sim, iol_rack *rack, iol_error *error) {
    iol_baggage_program *self = calloc(1, sizeof *self);
    if (!self || !(self->timer = iol_timer_create(sim, scan, self, error))) {
        free(self);
        iol_fail_memory(error);
        return NULL;
    }
    self->sim = sim;
    self->rack = rack;
    iol_timer_set(self->timer, 0);
    return self;
}

void iol_baggage_program_destroy(iol_baggage_program *program) {
    if (program) {
        iol_timer_destroy(program->timer);
        free(program);
    }
}

bool iol_baggage_program_is_running(const iol_baggage_program *program) {
    return program->is_running;
}
