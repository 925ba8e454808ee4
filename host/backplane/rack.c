/* The controller on its bus. */
#include "host/backplane/rack.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "host/backplane/alarm.h"

#define MIN_POLL_PERIOD_MS 100
#define MAX_POLL_PERIOD_MS 600000
#define DEFAULT_KEEP_FORMER_S (90 * 24 * 60 * 60)
#define PASSIVE_ABOVE 127

const char *iol_rack_status_name(iol_rack_status status) {
    static const char *const names[] = {"good", "silent", "removed", "unknown"};
    return names[status <= IOL_RACK_UNKNOWN ? status : IOL_RACK_UNKNOWN];
}

void iol_rack_log(const iol_rack *rack, bool is_fault, const char *format, ...) {
    char text[IOL_ERROR_MESSAGE_SIZE];
    va_list values;
    va_start(values, format);
    vsnprintf(text, sizeof text, format, values);
    va_end(values);
    if (rack->options.on_log) {
        rack->options.on_log(rack->options.user, is_fault, text);
    }
}

iol_rack_status iol_rack_module_status(const iol_rack_module *module) {
    if (module->is_forgotten) {
        return IOL_RACK_UNKNOWN;
    }
    return module->link.mac == 0 ? IOL_RACK_REMOVED
           : module->link.alive  ? IOL_RACK_GOOD
                                 : IOL_RACK_SILENT;
}

const char *iol_rack_module_name(const iol_rack_module *module) {
    return module->name;
}

iol_bp_link *iol_rack_module_link(iol_rack_module *module) {
    return &module->link;
}

iol_rack_module *iol_rack_next(const iol_rack *rack, const iol_rack_module *module) {
    iol_rack_module *next = module ? module->next : rack->modules;
    while (next && next->is_forgotten) {
        next = next->next;
    }
    return next;
}

iol_rack_module *iol_rack_append(iol_rack *rack, const iol_bp_type *type, iol_error *error) {
    iol_rack_module *module = calloc(1, sizeof *module);
    void *state = calloc(1, type->state_size + 1);
    if (!module || !state) {
        free(module);
        free(state);
        iol_fail_memory(error);
        return NULL;
    }
    iol_bp_link_init(&module->link, type, state);
    module->status = IOL_RACK_REMOVED;
    iol_rack_module **end = &rack->modules;
    while (*end) {
        end = &(*end)->next;
    }
    return *end = module;
}

iol_rack_template *iol_rack_template_of(const iol_rack *rack, const iol_bp_type *type) {
    size_t index = 0;
    while (rack->options.types[index] != type) {
        index++;
    }
    return &rack->templates[index];
}

void iol_rack_poll(iol_rack *rack) {
    iol_timer_set(rack->timer, 0);
}

static void log_overruns(const iol_rack *rack, iol_rack_module *module) {
    uint32_t overruns = 0;
    for (unsigned port = 0; port < IOL_BP_SERIAL_PORTS; port++) {
        overruns += iol_bp_serial_overruns(&module->link, port);
    }
    /* The first, second, fourth, ...: a line that overruns does so all the time. */
    if (overruns > 0 && overruns >= 2 * (uint64_t)module->overruns) {
        module->overruns = overruns;
        iol_rack_log(rack, true, "%s has lost received octets (overrun %u)", module->name,
                     overruns);
    }
}

static void announce(const iol_rack *rack, iol_rack_module *module) {
    iol_rack_status status = iol_rack_module_status(module);
    if (module->link.type == &iol_bp_serial) {
        log_overruns(rack, module);
    }
    if (status == module->status && !module->is_news) {
        return;
    }
    if (status == IOL_RACK_SILENT && module->status == IOL_RACK_GOOD) {
        iol_rack_log(rack, true, "%s has fallen silent", module->name);
    } else if (status == IOL_RACK_GOOD && module->status != IOL_RACK_GOOD) {
        iol_rack_log(rack, false, "%s runs, with MAC ID %u", module->name, module->link.mac);
    }
    module->status = status;
    module->is_news = false;
    if (rack->options.on_module) {
        rack->options.on_module(rack->options.user, module);
    }
}

static void serve(void *user) {
    iol_rack *rack = user;
    uint32_t wait_us = iol_bp_controller_process(&rack->controller, iol_core_now_us(rack->sim));
    iol_timer_set(rack->timer, iol_core_alarm_ns(rack->sim, wait_us));
    iol_can_node_wake(&rack->node);
    if (!rack->is_passive && rack->node.transmit_errors > PASSIVE_ABOVE) {
        rack->is_passive = true;
        iol_rack_log(rack, true,
                     "the controller's frames fail: the rack is empty, or the bus is disturbed");
    }
    rack->is_passive = rack->is_passive && rack->node.transmit_errors > 0;
    for (iol_rack_module *module = rack->modules; module; module = module->next) {
        announce(rack, module);
    }
}

static bool transmit(void *user, uint16_t waiting, iol_can_frame *frame) {
    return iol_bp_controller_transmit(&((iol_rack *)user)->controller, waiting, frame);
}

static void receive(void *user, const iol_can_frame *frame) {
    iol_rack *rack = user;
    iol_rack_module *module = (iol_rack_module *)iol_bp_controller_receive(
        &rack->controller, frame, iol_core_now_us(rack->sim));
    if (module) {
        module->heard_ns = iol_sim_now_ns(rack->sim);
        iol_rack_poll(rack);
        if (module->on_traffic) {
            iol_timer_set(module->on_traffic, 0);
        }
    }
}

static bool set_up(iol_rack *rack, iol_error *error) {
    iol_rack_options *options = &rack->options;
    if (options->poll_period_ms != 0 && (options->poll_period_ms < MIN_POLL_PERIOD_MS ||
                                         options->poll_period_ms > MAX_POLL_PERIOD_MS)) {
        return iol_fail_input(error, "the poll period must be 100 ms to 10 min");
    }
    options->types = options->types ? options->types : iol_bp_types;
    options->keep_former_s =
        options->keep_former_s ? options->keep_former_s : DEFAULT_KEEP_FORMER_S;
    if (!iol_rack_check_types(options->types, error)) {
        return false;
    }
    size_t count = 0;
    while (options->types[count]) {
        count++;
    }
    if (!(rack->templates = calloc(count + 1, sizeof *rack->templates))) {
        return iol_fail_memory(error);
    }
    const iol_bp_controller_setup setup = {.poll_period_ms = options->poll_period_ms,
                                           .missed_polls = options->missed_polls,
                                           .on_stranger = iol_rack_on_stranger,
                                           .on_round = iol_rack_on_round,
                                           .on_removed = iol_rack_on_removed,
                                           .user = rack};
    iol_bp_controller_init(&rack->controller, &setup, iol_core_now_us(rack->sim));
    return (rack->timer = iol_timer_create(rack->sim, serve, rack, error)) &&
           (!options->registry || iol_registry_open(rack, options->registry, error));
}

iol_rack *iol_rack_create(iol_can_bus *bus, const iol_rack_options *options, iol_error *error) {
    iol_rack *rack = calloc(1, sizeof *rack);
    if (!rack) {
        iol_fail_memory(error);
        return NULL;
    }
    rack->options = options ? *options : (iol_rack_options){0};
    rack->sim = iol_can_bus_sim(bus);
    rack->lock = -1;
    if (!set_up(rack, error)) {
        iol_rack_destroy(rack);
        return NULL;
    }
    rack->node = (iol_can_node){.transmit = transmit, .receive = receive, .user = rack};
    iol_can_node_attach(&rack->node, bus);
    iol_rack_poll(rack);
    return rack;
}

void iol_rack_destroy(iol_rack *rack) {
    if (!rack) {
        return;
    }
    iol_can_node_detach(&rack->node);
    for (iol_rack_module *module = rack->modules; module; module = module->next) {
        iol_bp_link_close(&module->link);
    }
    while (rack->modules) {
        iol_rack_module *module = rack->modules;
        rack->modules = module->next;
        free(module->link.state);
        free(module);
    }
    iol_registry_close(rack);
    iol_timer_destroy(rack->timer);
    free(rack->templates);
    free(rack);
}
