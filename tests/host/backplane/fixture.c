#include "tests/host/backplane/fixture.h"

#include <stdio.h>
#include <string.h>

static void on_log(void *user, bool is_fault, const char *text) {
    fixture *f = user;
    size_t used = strlen(f->log);
    snprintf(f->log + used, sizeof f->log - used, "%s%s\n", is_fault ? "! " : "", text);
}

int fixture_setup(void **state) {
    fixture *f = calloc(1, sizeof *f);
    require(f);
    *state = f;
    require(f->sim = iol_sim_create(1, NULL));
    require(f->bus = iol_can_bus_create(f->sim, 0, NULL));
    f->options =
        (iol_rack_options){.registry = scratch_path("registry.json"), .on_log = on_log, .user = f};
    remove(f->options.registry);
    restart_controller(f);
    return 0;
}

int fixture_teardown(void **state) {
    fixture *f = *state;
    kill_controller(f);
    while (f->count > 0) {
        iol_sim_module_destroy(f->modules[--f->count]);
    }
    iol_can_bus_destroy(f->bus);
    iol_sim_destroy(f->sim);
    free(f);
    return 0;
}

iol_sim_module *plug(fixture *f, const iol_bp_type *type, uint32_t serial) {
    iol_sim_module *module = iol_sim_module_create(f->bus, type, serial, NULL);
    require(module && f->count < FIXTURE_MODULES);
    return f->modules[f->count++] = module;
}

void run_ms(fixture *f, uint64_t duration_ms) {
    iol_sim_run(f->sim, duration_ms * IOL_MILLISECOND);
}

void settle(fixture *f) {
    iol_sim_run(f->sim, SETTLE_NS);
}

void kill_controller(fixture *f) {
    iol_rack_destroy(f->rack);
    f->rack = NULL;
}

void restart_controller(fixture *f) {
    kill_controller(f);
    require(f->rack = iol_rack_create(f->bus, &f->options, &f->error));
}

iol_bp_link *link_of(fixture *f, const char *name) {
    iol_rack_module *module = iol_rack_find(f->rack, name, NULL);
    require(module);
    return iol_rack_module_link(module);
}

iol_rack_status status_of(fixture *f, const char *name) {
    const iol_rack_module *module = iol_rack_find(f->rack, name, NULL);
    return module ? iol_rack_module_status(module) : IOL_RACK_UNKNOWN;
}

int32_t good_value(fixture *f, const char *point) {
    int32_t value = 0;
    assert_int_equal(iol_rack_get(f->rack, point, &value), IOL_RACK_GOOD);
    return value;
}

void configure(fixture *f, const char *setting, int32_t value) {
    assert_true(iol_rack_configure(f->rack, setting, value, &f->error));
}
