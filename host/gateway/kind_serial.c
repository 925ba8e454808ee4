/* A real device behind a serial port and a transceiver: {"kind": "serial", "path": PORT,
 * "latencyMs": N, "echo": FLAG, "rts": "on" or "off", "iodd": PATH}. It takes the master's place on
 * the simulated wire, which then carries nothing and only tells it when to run. */
#include <limits.h>
#include <stdlib.h>

#include "host/gateway/parts.h"
#include "host/os/wait.h"
#include "host/port/driver.h"

#define DEFAULT_LATENCY_MS 20
#define MAX_LATENCY_MS (IOL_SERIAL_LINE_MAX_LATENCY_NS / IOL_MILLISECOND)
#define US_PER_MS 1000

typedef struct serial_device {
    iol_gateway_port *port;
    char *path;
    iol_wiring wiring;
    iol_port_driver driver; /* its line is NULL while the port is gone */
    iol_watch watch;
} serial_device;

static void on_ready(void *user) {
    const serial_device *self = user;
    iol_wire_poll(iol_sim_port_wire(self->port->line));
}

static bool open_line(serial_device *self, iol_error *error) {
    iol_serial_line *line = iol_serial_line_open(self->path, error);
    if (!line || !iol_serial_line_wire(line, self->wiring, error)) {
        iol_serial_line_close(line);
        return false;
    }
    self->driver.line = line;
    self->watch = (iol_watch){
        .stream = iol_serial_line_stream(self->driver.line), .ready = on_ready, .user = self};
    iol_loop_add(self->port->gateway->loop, &self->watch);
    return true;
}

static void close_line(serial_device *self) {
    iol_loop_remove(self->port->gateway->loop, &self->watch);
    iol_serial_line_close(self->driver.line);
    self->driver.line = NULL;
}

static void check(serial_device *self, bool ok, const iol_error *error) {
    if (!ok) {
        iol_log_write(self->port->gateway, self->port, IOL_LOG_ERROR, "%s", error->message);
        close_line(self);
    }
}

static uint64_t process(void *user, iol_wire *wire) {
    serial_device *self = user;
    iol_port_driver *driver = &self->driver;
    iol_error error;
    if (driver->line) {
        check(self, iol_port_driver_receive(driver, 0, &error), &error);
    }
    iol_line_action action = iol_port_driver_process(driver);
    if (action.wake_up && !driver->line && open_line(self, &error)) {
        iol_log_write(self->port->gateway, self->port, IOL_LOG_INFO, "%s is back", self->path);
    }
    if (driver->line) {
        check(self, iol_port_driver_act(driver, &action, &error), &error);
    }
    if (driver->due_ns == IOL_NEVER) {
        return IOL_NEVER;
    }
    uint64_t wall_ns = iol_wall_ns();
    uint64_t wait_ns = driver->due_ns > wall_ns ? driver->due_ns - wall_ns : 0;
    return iol_sim_now_ns(iol_wire_sim(wire)) + wait_ns;
}

static bool read_wiring(const json_t *spec, iol_wiring *wiring, iol_fault *fault) {
    static const char *const rts_names[] = {"on", "off", NULL};
    static const iol_rts rts_states[] = {IOL_RTS_ASSERTED, IOL_RTS_RELEASED};
    bool echoes = false;
    int rts = 0;
    if (!iol_field_flag(spec, "echo", &echoes, fault) ||
        !iol_field_choice(spec, "rts", rts_names, &rts, fault)) {
        return false;
    }
    if (json_object_get(spec, "echo")) {
        wiring->echo = echoes ? IOL_ECHO_PRESENT : IOL_ECHO_ABSENT;
    }
    if (json_object_get(spec, "rts")) {
        wiring->rts = rts_states[rts];
    }
    return true;
}

static void *create(iol_gateway_port *port, json_t *spec, const iol_description *description,
                    iol_error *error) {
    static const iol_peer peer = {.process = process};
    (void)description;
    const char *path = NULL;
    int64_t latency_ms = DEFAULT_LATENCY_MS;
    iol_wiring wiring = {0};
    iol_fault fault;
    if (!iol_fields_known(spec, "kind path latencyMs echo rts iodd", &fault) ||
        !iol_fields_needed(spec, "path", &fault) ||
        !iol_field_text(spec, "path", PATH_MAX, &path, &fault) ||
        !iol_field_integer(spec, "latencyMs", 1, MAX_LATENCY_MS, &latency_ms, &fault) ||
        !read_wiring(spec, &wiring, &fault)) {
        *error = fault.error;
        return NULL;
    }
    serial_device *self = calloc(1, sizeof *self);
    if (!self) {
        iol_fail_memory(error);
        return NULL;
    }
    self->port = port;
    self->wiring = wiring;
    if (!(self->path = iol_gateway_path(port->gateway, path, error)) || !open_line(self, error)) {
        free(self->path);
        free(self);
        return NULL;
    }
    self->driver.stack = iol_sim_port_master(port->line);
    self->driver.origin_ns = iol_wall_ns() - iol_sim_now_ns(port->gateway->sim);
    iol_local_port_set_latency(port, (uint32_t)latency_ms * US_PER_MS);
    iol_wire_plug(iol_sim_port_wire(port->line), IOL_SIDE_MASTER, &peer, self);
    return self;
}

static void destroy(iol_gateway_port *port, void *device) {
    serial_device *self = device;
    iol_master_port *master = iol_sim_port_master(port->line);
    close_line(self);
    free(self->path);
    free(self);
    iol_local_port_set_latency(port, 0);
    iol_smi_port_power_off_on(master, 1); /* Its deadlines were by another clock. */
    iol_wire_plug_master(iol_sim_port_wire(port->line), master);
}

const iol_device_kind iol_serial_kind = {
    .name = "serial",
    .from_bench_file_only = true,
    .create = create,
    .destroy = destroy,
};
