/* The board of a module: what its drivers would do. */
#include "host/backplane/sim_module.h"

#include <stdlib.h>
#include <string.h>

#include "host/backplane/alarm.h"
#include "host/backplane/rack.h"

static void poll_soon(iol_sim_module *self) {
    if (self->is_plugged) {
        iol_timer_set(self->timer, 0);
    }
}

static uint64_t earlier(uint64_t a_ns, uint64_t b_ns) {
    return a_ns < b_ns ? a_ns : b_ns;
}

static uint64_t serve_uarts(iol_sim_module *self) {
    uint64_t alarm_ns = IOL_NEVER;
    for (unsigned port = 0; self->uarts && port < IOL_BP_SERIAL_PORTS; port++) {
        alarm_ns = earlier(alarm_ns, iol_sim_uart_process(&self->uarts[port], &self->module.link,
                                                          port, iol_sim_now_ns(self->sim)));
    }
    return alarm_ns;
}

static void serve(void *user) {
    iol_sim_module *self = user;
    serve_uarts(self);
    uint32_t wait_us = iol_bp_module_process(&self->module, iol_core_now_us(self->sim));
    /* Again, since that may have raised RTS. */
    iol_timer_set(self->timer, earlier(serve_uarts(self), iol_core_alarm_ns(self->sim, wait_us)));
    iol_can_node_wake(&self->node);
    for (unsigned port = 0; port < IOL_BP_IOLINK_PORTS && self->ports[port]; port++) {
        iol_wire_poll(iol_sim_port_wire(self->ports[port]));
    }
    if (self->on_traffic) {
        iol_timer_set(self->on_traffic, 0);
    }
}

static bool transmit(void *user, uint16_t waiting, iol_can_frame *frame) {
    return iol_bp_module_transmit(&((iol_sim_module *)user)->module, waiting, frame);
}

static void receive(void *user, const iol_can_frame *frame) {
    iol_sim_module *self = user;
    if (iol_bp_module_receive(&self->module, frame, iol_core_now_us(self->sim))) {
        poll_soon(self);
    }
}

/* Its ports are left without L+. */
static void forget(iol_sim_module *self) {
    iol_bp_link *link = &self->module.link;
    memset(link->state, 0, link->type->state_size);
    iol_bp_module_init(&self->module, link->type, link->serial, link->state);
    for (unsigned port = 0; port < IOL_BP_IOLINK_PORTS && self->ports[port]; port++) {
        iol_master_port *master = iol_sim_port_master(self->ports[port]);
        iol_bp_iolink_attach(link, port, master);
        iol_smi_port_power_off_on(master, self->is_plugged ? 0 : IOL_STAY_OFF);
        iol_wire_supply(iol_sim_port_wire(self->ports[port]), self->is_plugged);
        iol_wire_poll(iol_sim_port_wire(self->ports[port]));
    }
}

void iol_sim_module_plug(iol_sim_module *module, bool plugged) {
    if (plugged == module->is_plugged) {
        return;
    }
    module->is_plugged = plugged;
    forget(module);
    iol_timer_set(module->timer, plugged ? 0 : IOL_NEVER);
    if (!plugged) {
        iol_can_node_detach(&module->node);
        return;
    }
    const iol_bp_type *type = module->module.link.type;
    for (unsigned i = 0; i < type->point_count; i++) {
        iol_bp_module_set_pin(&module->module, i, module->terminals[i],
                              iol_core_now_us(module->sim));
    }
    for (unsigned port = 0; module->uarts && port < IOL_BP_SERIAL_PORTS; port++) {
        module->uarts[port].in.is_busy = module->uarts[port].out.is_busy = false;
    }
    for (unsigned port = 0; type == &iol_bp_ethernet && port < IOL_BP_ETHERNET_PORTS; port++) {
        iol_bp_ethernet_set_carrier(&module->module.link, port, true);
    }
    iol_can_node_attach(&module->node, module->bus);
}

static bool equip(iol_sim_module *self, const iol_bp_type *type, iol_error *error) {
    if (!(self->module.link.state = calloc(1, type->state_size + 1)) ||
        (type == &iol_bp_serial &&
         !(self->uarts = calloc(IOL_BP_SERIAL_PORTS, sizeof *self->uarts)))) {
        return iol_fail_memory(error);
    }
    for (unsigned port = 0; type == &iol_bp_iolink && port < IOL_BP_IOLINK_PORTS; port++) {
        if (!(self->ports[port] = iol_sim_port_create(self->sim, NULL, error))) {
            return false;
        }
    }
    return (self->timer = iol_timer_create(self->sim, serve, self, error));
}

iol_sim_module *iol_sim_module_create(iol_can_bus *bus, const iol_bp_type *type, uint32_t serial,
                                      iol_error *error) {
    if (!iol_rack_check_type(type, error)) {
        return NULL;
    }
    iol_sim_module *self = calloc(1, sizeof *self);
    if (!self) {
        iol_fail_memory(error);
        return NULL;
    }
    self->bus = bus;
    self->sim = iol_can_bus_sim(bus);
    self->node = (iol_can_node){.transmit = transmit, .receive = receive, .user = self};
    self->module.link.type = type;
    self->module.link.serial = serial;
    if (!equip(self, type, error)) {
        iol_sim_module_destroy(self);
        return NULL;
    }
    iol_sim_module_plug(self, true);
    return self;
}

void iol_sim_module_destroy(iol_sim_module *module) {
    if (!module) {
        return;
    }
    iol_can_node_detach(&module->node);
    iol_timer_destroy(module->timer);
    for (unsigned port = 0; port < IOL_BP_IOLINK_PORTS; port++) {
        iol_sim_port_destroy(module->ports[port]);
    }
    free(module->uarts);
    free(module->module.link.state);
    free(module);
}

bool iol_sim_module_is_plugged(const iol_sim_module *module) {
    return module->is_plugged;
}

const iol_bp_link *iol_sim_module_link(const iol_sim_module *module) {
    return &module->module.link;
}

bool iol_sim_module_set_input(iol_sim_module *module, const char *point, int32_t value,
                              iol_error *error) {
    const iol_bp_type *type = module->module.link.type;
    unsigned index = 0;
    if (!iol_rack_find_point(type, point, &index, error)) {
        return false;
    }
    if (type->points[index].is_output) {
        return iol_fail_input(error, "%s is an output", point);
    }
    iol_bp_setting range = iol_bp_point_range(&type->points[index]);
    if (value < range.min || value > range.max) {
        return iol_fail_input(error, "%s must be %d to %d, not %d", point, range.min, range.max,
                              value);
    }
    if (module->terminals[index] != value) {
        module->terminals[index] = value;
        iol_bp_module_set_pin(&module->module, index, value, iol_core_now_us(module->sim));
        poll_soon(module);
    }
    return true;
}

int32_t iol_sim_module_terminal(const iol_sim_module *module, const char *point) {
    const iol_bp_link *link = &module->module.link;
    unsigned index = 0;
    if (!iol_rack_find_point(link->type, point, &index, NULL)) {
        return 0;
    }
    return link->type->points[index].is_output ? link->values[index] : module->terminals[index];
}

size_t iol_sim_module_read(iol_sim_module *module, unsigned port, uint8_t *octets,
                           size_t capacity) {
    size_t count = module->uarts && port < IOL_BP_SERIAL_PORTS
                       ? iol_sim_uart_read(&module->uarts[port], octets, capacity)
                       : iol_bp_link_read(&module->module.link, port, octets, capacity);
    if (count > 0) {
        poll_soon(module);
    }
    return count;
}

size_t iol_sim_module_write(iol_sim_module *module, unsigned port, const uint8_t *octets,
                            size_t length) {
    size_t count = module->uarts && port < IOL_BP_SERIAL_PORTS
                       ? iol_sim_uart_write(&module->uarts[port], octets, length)
                       : iol_bp_link_write(&module->module.link, port, octets, length);
    if (count > 0) {
        poll_soon(module);
    }
    return count;
}

iol_sim_port *iol_sim_module_port(iol_sim_module *module, unsigned port) {
    return port < IOL_BP_IOLINK_PORTS ? module->ports[port] : NULL;
}
