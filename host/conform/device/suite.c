/* The device suite, and its three kinds of target. */
#include <stdio.h>
#include <stdlib.h>

#include "host/conform/device/cases.h"
#include "host/conform/device/own_device.h"
#include "host/conform/device/restore.h"

#define DEFAULT_SERIAL_CYCLE_US 20000
#define DEFAULT_SERIAL_LATENCY_US 250000 /* for a USB adapter, and a busy PC */
#define NAME_SIZE 512

extern const char iol_conform_hub_iodd[], iol_conform_lamp_iodd[];
extern const size_t iol_conform_hub_iodd_size, iol_conform_lamp_iodd_size;

typedef struct bench {
    iol_conform_device_target target;
    /* No one device has all features and lacks them too, so two descriptions are built in. */
    iol_iodd *hub;
    iol_iodd *lamp;
    iol_serial_line *line;
    iol_dtu_response *settings; /* of the real device, as it was found */
    bool settings_noted;
} bench;

typedef struct stage {
    iol_dtu dtu;
    iol_device_adapter adapter;
    const bench *bench;
} stage;

static bool needs_a_plain_device(const iol_case *test) {
    return test->number == 376 /* no inputs */ || test->number == 323 /* no Data Storage */;
}

static void restore(void *user) {
    stage *at = user;
    iol_dtu_restore(&at->dtu, at->bench->settings);
}

static void set_up_real_device(stage *at, bench *on) {
    uint32_t cycle_us = on->target.serial_cycle_us;
    uint32_t latency_us = on->target.serial_latency_us;
    at->dtu.link = iol_dtu_link_serial(
        at->dtu.trial, on->line, (cycle_us ? cycle_us : DEFAULT_SERIAL_CYCLE_US) * IOL_MICROSECOND,
        (latency_us ? latency_us : DEFAULT_SERIAL_LATENCY_US) * IOL_MICROSECOND);
    if (!on->settings_noted) {
        iol_dtu_note_settings(&at->dtu, on->settings);
        on->settings_noted = true;
        at->dtu.has_answered = false;
    }
    iol_trial_defer(at->dtu.trial, restore, at);
}

static void play(iol_trial *trial, const iol_case *test, void *user) {
    bench *on = user;
    const iol_iodd *iodd = on->lamp && needs_a_plain_device(test) ? on->lamp : on->target.iodd;
    stage *at = iol_trial_alloc(trial, 1, sizeof *at);
    at->bench = on;
    at->dtu = (iol_dtu){.trial = trial,
                        .iodd = iodd,
                        .row = test->row,
                        .adapter = on->target.adapter ? on->target.adapter : &at->adapter,
                        .layout = IOL_STARTUP_LAYOUT,
                        .written = iol_trial_alloc(trial, iodd->variable_count, sizeof(bool))};
    if (on->line) {
        set_up_real_device(at, on);
    } else {
        at->adapter = iol_own_device_adapter(iodd);
        at->dtu.link = iol_dtu_link_wire(trial, &at->dtu.adapter->stack);
        at->dtu.device = at->dtu.link->plug->self;
    }
    test->device(&at->dtu);
}

static const iol_section *const sections[] = {
    &iol_device_cases_startup,
    &iol_device_cases_preoperate,
    &iol_device_cases_operate,
    &iol_device_cases_isdu,
    &iol_device_cases_events,
    &iol_device_cases_data_storage,
    &iol_device_cases_legacy,
    &iol_device_cases_page,
    &iol_device_cases_predefined,
    &iol_device_cases_block,
    &iol_device_cases_iodd,
    &iol_device_cases_system,
    NULL,
};

static bool load_built_in(bench *on, iol_error *error) {
    on->hub =
        iol_iodd_load_memory("hub", iol_conform_hub_iodd, iol_conform_hub_iodd_size, NULL, error);
    on->lamp = iol_iodd_load_memory("lamp", iol_conform_lamp_iodd, iol_conform_lamp_iodd_size, NULL,
                                    error);
    on->target.iodd = on->hub;
    return on->hub && on->lamp;
}

static bool open_port(bench *on, iol_error *error) {
    if (on->target.serial_cycle_us > IOL_MAX_CYCLE_TIME_US) {
        return iol_fail_input(error, "a cycle can be at most 132.8 ms long");
    }
    on->settings = calloc(on->target.iodd->variable_count, sizeof *on->settings);
    if (!on->settings) {
        return iol_fail_memory(error);
    }
    iol_wiring wiring = {on->target.serial_echo, on->target.serial_rts};
    on->line = iol_serial_line_open(on->target.serial_port, error);
    return on->line && iol_serial_line_wire(on->line, wiring, error);
}

/* Here it can still say why it cannot be. */
static bool try_own_device(const iol_iodd *iodd, iol_error *error) {
    iol_virtual_device *device = iol_virtual_device_create(iodd, error);
    bool made = device != NULL;
    iol_virtual_device_destroy(device);
    return made;
}

static bool prepare(bench *on, iol_error *error) {
    const iol_conform_device_target *target = &on->target;
    if (target->adapter && target->serial_port) {
        return iol_fail_input(error, "the device is behind an adapter or on a port, not both");
    }
    if (!target->iodd) {
        return target->adapter || target->serial_port
                   ? iol_fail_input(error, "the cases need the device's IODD")
                   : load_built_in(on, error);
    }
    return target->adapter       ? iol_device_adapter_check(target->adapter, error)
           : target->serial_port ? open_port(on, error)
                                 : try_own_device(target->iodd, error);
}

static void describe(const bench *on, char name[NAME_SIZE]) {
    const iol_conform_device_target *target = &on->target;
    const iol_iodd *iodd = target->iodd;
    const char *own = iol_own_device_adapter(iodd).stack.name;
    if (on->hub) {
        snprintf(name, NAME_SIZE, "%s, on its built-in descriptions", own);
        return;
    }
    snprintf(name, NAME_SIZE, "%s %s (VendorID %u, DeviceID %u), %s %s", iodd->vendor_name,
             iodd->device_name, iodd->identity.vendor_id, iodd->identity.device_id,
             target->serial_port ? "at" : "run by",
             target->serial_port ? target->serial_port
             : target->adapter   ? target->adapter->stack.name
                                 : own);
}

iol_conform_report *iol_conform_device(const iol_conform_device_target *target,
                                       const iol_conform_options *options, iol_error *error) {
    static const iol_suite suite = {"device", sections, play};
    bench on = {.target = *target};
    iol_conform_report *report = NULL;
    if (options && options->list_only) {
        report = iol_suite_run(&suite, NULL, "", options, error);
    } else if (prepare(&on, error)) {
        char name[NAME_SIZE];
        describe(&on, name);
        report = iol_suite_run(&suite, &on, name, options, error);
    }
    iol_serial_line_close(on.line);
    free(on.settings);
    iol_iodd_free(on.hub);
    iol_iodd_free(on.lamp);
    return report;
}
