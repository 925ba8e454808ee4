/* The serial bridge on its simulated board: {"kind": "bridge", "rate": "COM3", "cycleTimeUs": N}.
 * Its serial port has a plug that sends back what it gets. With the kind "bridge-port" and a
 * "path", a real port or a pty is there instead. */
#include <limits.h>
#include <stdlib.h>

#include "host/bridge/cable.h"
#include "host/gateway/parts.h"

typedef struct bridge_device {
    iol_bridge_board *board;
    iol_bridge_cable *cable; /* or NULL */
    iol_description *description;
} bridge_device;

static void send_back(void *board, const uint8_t *octets, size_t length) {
    if (!iol_bridge_board_feed(board, octets, length, true)) {
        iol_bridge_receive_error(&((iol_bridge_board *)board)->bridge, IOL_BRIDGE_OVERFLOW, 0);
    }
}

static void log_failure(void *user, const iol_error *error) {
    iol_gateway_port *port = user;
    iol_log_write(port->gateway, port, IOL_LOG_ERROR, "%s", error->message);
}

static void destroy(iol_gateway_port *port, void *device) {
    bridge_device *self = device;
    (void)port;
    iol_bridge_board_destroy(self->board);
    iol_bridge_cable_close(self->cable);
    iol_description_release(self->description);
    free(self);
}

static bool read_link(json_t *spec, iol_bridge_config *config, iol_fault *fault) {
    static const char *const rates[] = {"COM2", "COM3", NULL};
    int rate = 0;
    int64_t cycle_us = 0;
    if (!iol_field_choice(spec, "rate", rates, &rate, fault)) {
        return false;
    }
    config->rate = rate == 0 ? IOL_COM2 : IOL_COM3;
    bool is_good =
        iol_field_integer(spec, "cycleTimeUs", iol_bridge_shortest_cycle_us(config->rate),
                          IOL_MAX_CYCLE_TIME_US, &cycle_us, fault);
    config->cycle_time_us = (uint32_t)cycle_us;
    return is_good;
}

static bool open_cable(bridge_device *self, iol_gateway *gateway, const char *path,
                       iol_error *error) {
    char *whole_path = iol_gateway_path(gateway, path, error);
    self->cable = whole_path ? iol_bridge_cable_open(gateway->sim, whole_path, error) : NULL;
    free(whole_path);
    return self->cable != NULL;
}

static void *build(iol_gateway_port *port, const iol_bridge_config *config, const char *path,
                   iol_error *error) {
    bridge_device *self = calloc(1, sizeof *self);
    if (!self) {
        iol_fail_memory(error);
        return NULL;
    }
    self->description =
        iol_description_of(IOL_BRIDGE_IODD_NAME, iol_bridge_iodd, iol_bridge_iodd_size, error);
    if (!self->description || (path && !open_cable(self, port->gateway, path, error)) ||
        !(self->board = iol_bridge_board_create(iol_sim_port_wire(port->line), config, error))) {
        destroy(port, self);
        return NULL;
    }
    if (self->cable) {
        self->cable->on_failure = log_failure;
        self->cable->user = port;
        iol_bridge_cable_attach(self->cable, self->board);
    } else {
        self->board->on_sent = send_back;
        self->board->user = self->board;
    }
    return self;
}

static void *create(iol_gateway_port *port, json_t *spec, const iol_description *description,
                    iol_error *error) {
    iol_bridge_config config = {0};
    iol_fault fault;
    (void)description;
    if (!iol_fields_known(spec, "kind rate cycleTimeUs", &fault) ||
        !read_link(spec, &config, &fault)) {
        *error = fault.error;
        return NULL;
    }
    return build(port, &config, NULL, error);
}

static void *create_with_port(iol_gateway_port *port, json_t *spec,
                              const iol_description *description, iol_error *error) {
    iol_bridge_config config = {0};
    const char *path = NULL;
    iol_fault fault;
    (void)description;
    if (!iol_fields_known(spec, "kind rate cycleTimeUs path", &fault) ||
        !iol_fields_needed(spec, "path", &fault) ||
        !iol_field_text(spec, "path", PATH_MAX, &path, &fault) ||
        !read_link(spec, &config, &fault)) {
        *error = fault.error;
        return NULL;
    }
    return build(port, &config, path, error);
}

static iol_description *describe(void *device) {
    return ((const bridge_device *)device)->description;
}

static bool set_input(void *device, const char *item, const char *value, iol_error *error) {
    const bridge_device *self = device;
    const iol_iodd_variable *inputs = self->description->iodd->pd_in;
    uint8_t image[IOL_BRIDGE_PD] = {0};
    iol_iodd_parameter found = {0};
    if (item && iol_iodd_find_item(inputs, item, NULL, &found, NULL)) {
        iol_iodd_set(inputs, found.subindex, "true", NULL, image, NULL); /* shows which bit it is */
    }
    uint8_t bit = image[0];
    if (bit != IOL_BRIDGE_DIN1 && bit != IOL_BRIDGE_DIN2) {
        return iol_fail_input(error, "of the bridge's inputs, only DIN1 and DIN2 can be set");
    }
    if (!iol_iodd_set(inputs, found.subindex, value, NULL, image, error)) {
        return false;
    }
    self->board->sensors.inputs[bit == IOL_BRIDGE_DIN2] = image[0] != 0;
    return true;
}

const iol_device_kind iol_bridge_kind = {
    .name = "bridge",
    .create = create,
    .destroy = destroy,
    .describe = describe,
    .set_input = set_input,
};

const iol_device_kind iol_bridge_port_kind = {
    .name = "bridge-port",
    .from_bench_file_only = true,
    .create = create_with_port,
    .destroy = destroy,
    .describe = describe,
    .set_input = set_input,
};
