#include <stdlib.h>

#include <iolab/sim.h>

#include "host/base/error.h"

struct iol_sim_port {
    iol_wire *wire;
    iol_master_port master;
    iol_port_setup setup;
    iol_backup backup;
    iol_upload_workspace workspace;
    iol_port_state awaited;
};

iol_sim_port *iol_sim_port_create(iol_sim *sim, const iol_port_config *config, iol_error *error) {
    static const iol_port_config autostart = {.mode = IOL_MODE_AUTOSTART};
    iol_sim_port *port = calloc(1, sizeof *port);
    if (!port || !(port->wire = iol_wire_create(sim, error))) {
        free(port);
        iol_fail_memory(error);
        return NULL;
    }
    port->setup = (iol_port_setup){.backup = &port->backup, .workspace = &port->workspace};
    if (iol_master_init(&port->master, &port->setup, config ? config : &autostart)) {
        iol_sim_port_destroy(port);
        iol_error_set(error, IOL_ERROR_INPUT,
                      "the port's mode, validation, cycle time or DeviceID is out of range");
        return NULL;
    }
    iol_wire_plug_master(port->wire, &port->master);
    return port;
}

void iol_sim_port_destroy(iol_sim_port *port) {
    if (port) {
        iol_wire_destroy(port->wire);
        free(port);
    }
}

iol_wire *iol_sim_port_wire(iol_sim_port *port) {
    return port->wire;
}

iol_master_port *iol_sim_port_master(iol_sim_port *port) {
    return &port->master;
}

void iol_sim_port_on_event(iol_sim_port *port, void (*on_event)(void *user, iol_event event),
                           void *user) {
    port->setup.on_event = on_event;
    port->setup.user = user;
}

static bool is_in_awaited_state(void *user) {
    const iol_sim_port *port = user;
    return iol_smi_port_state(&port->master) == port->awaited;
}

bool iol_sim_port_await(iol_sim_port *port, iol_port_state state, uint64_t timeout_ns) {
    port->awaited = state;
    return iol_sim_run_until(iol_wire_sim(port->wire), is_in_awaited_state, port, timeout_ns);
}

static bool is_done(void *job) {
    return ((const iol_smi_job *)job)->done;
}

uint16_t iol_sim_port_transfer(iol_sim_port *port, iol_request *request) {
    iol_smi_job job = {0};
    if (request->write) {
        iol_smi_device_write(&port->master, &job, request->index, request->subindex, request->data,
                             request->length);
    } else {
        iol_smi_device_read(&port->master, &job, request->index, request->subindex);
    }
    /* The master ends every job, and until then it must not leave this frame. */
    while (!job.done) {
        iol_sim_run_until(iol_wire_sim(port->wire), is_done, &job, IOL_NEVER);
    }
    *request = job.request;
    return job.error;
}
