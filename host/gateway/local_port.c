/* A port whose master is our stack, on a simulated wire. */
#include <stdlib.h>

#include "host/gateway/parts.h"

typedef struct local_port {
    iol_port_setup setup;
    iol_upload_workspace workspace;
} local_port;

static iol_master_port *master_of(const iol_gateway_port *port) {
    return iol_sim_port_master(port->line);
}

/* Services may be called inside a run of the simulator, where the wire would not notice. */
static uint16_t polled(iol_gateway_port *port, uint16_t result) {
    iol_wire_poll(iol_sim_port_wire(port->line));
    return result;
}

static void on_event(void *port, iol_event event) {
    iol_log_event(port, event);
}

static void on_backup(void *port, const iol_backup *backup) {
    iol_port_backup_changed(port, backup);
}

static bool open_port(iol_gateway_port *port, const iol_port_config *config,
                      const iol_backup *backup, iol_error *error) {
    (void)backup; /* It is the port's own, which the master uses in place. */
    local_port *self = calloc(1, sizeof *self);
    port->line = self ? iol_sim_port_create(port->gateway->sim, config, error) : NULL;
    if (!port->line) {
        free(self);
        return self ? false : iol_fail_memory(error);
    }
    port->self = self;
    self->setup = (iol_port_setup){.backup = &port->backup,
                                   .workspace = &self->workspace,
                                   .on_event = on_event,
                                   .on_backup = on_backup,
                                   .user = port};
    iol_master_init(master_of(port), &self->setup, config);
    return true;
}

static void close_port(iol_gateway_port *port) {
    iol_sim_port_destroy(port->line);
    free(port->self);
}

static uint16_t configure(iol_gateway_port *port, const iol_port_config *config) {
    return polled(port, iol_smi_port_configuration(master_of(port), config));
}

static void get_status(const iol_gateway_port *port, iol_port_status *status) {
    iol_smi_port_status(master_of(port), status);
}

static void submit(iol_gateway_port *port, iol_smi_job *job) {
    const iol_request *request = &job->request;
    if (request->write) {
        iol_smi_device_write(master_of(port), job, request->index, request->subindex, request->data,
                             request->length);
    } else {
        iol_smi_device_read(master_of(port), job, request->index, request->subindex);
    }
    polled(port, IOL_ISDU_OK);
}

static size_t pd_in(const iol_gateway_port *port, uint8_t *inputs, bool *valid) {
    return iol_smi_pd_in(master_of(port), inputs, valid);
}

static size_t pd_readback_out(const iol_gateway_port *port, uint8_t *outputs, bool *valid) {
    return iol_smi_pd_readback_out(master_of(port), outputs, valid);
}

static uint16_t pd_out(iol_gateway_port *port, const uint8_t *outputs, size_t length, bool valid) {
    return polled(port, iol_smi_pd_out(master_of(port), outputs, length, valid));
}

static uint16_t set_backup(iol_gateway_port *port, const uint8_t *set, size_t length) {
    return polled(port, iol_smi_par_serv_to_ds(master_of(port), set, length));
}

static void power_off_on(iol_gateway_port *port, uint16_t off_ms) {
    iol_smi_port_power_off_on(master_of(port), off_ms);
    polled(port, IOL_ISDU_OK);
}

void iol_local_port_set_latency(iol_gateway_port *port, uint32_t latency_us) {
    if (port->ops == &iol_local_port_ops) {
        ((local_port *)port->self)->setup.latency_us = latency_us;
    }
}

const iol_port_ops iol_local_port_ops = {
    .open = open_port,
    .close = close_port,
    .configure = configure,
    .status = get_status,
    .submit = submit,
    .pd_in = pd_in,
    .pd_readback_out = pd_readback_out,
    .pd_out = pd_out,
    .set_backup = set_backup,
    .power_off_on = power_off_on,
};
