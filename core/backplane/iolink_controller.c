/* An IO-Link port as the controller sees it. */
#include <string.h>

#include "core/backplane/iolink.h"

static void end_job(struct iol_bp_port_at_controller *self, uint16_t error) {
    iol_smi_job *job = self->jobs;
    self->jobs = job->next;
    self->job_sent = false;
    job->error = error;
    job->done = true;
    if (job->on_done) {
        job->on_done(job);
    }
}

/* The module gets the backup and the configuration anew, and restarts the port. */
static void reopen(iol_bp_iolink_port *port) {
    port->generation++;
    port->is_open = false;
    port->backup_due = true;
    port->backup_sent = 0;
    port->process_data_due = true;
    port->inputs = (iol_bp_process_data){0};
    port->controller.status = (iol_port_status){.state = IOL_PORT_NOT_AVAILABLE};
}

void iol_bp_iolink_controller_reset(iol_bp_iolink_port *port) {
    reopen(port);
    port->controller.power_due = port->controller.off_ms == IOL_STAY_OFF;
    while (port->controller.jobs) {
        end_job(&port->controller, IOL_SMI_DEVICE_NOT_ACCESSIBLE);
    }
}

static void announce_backup(const iol_bp_iolink_port *port) {
    const iol_bp_iolink_listener *listener = &port->controller.listener;
    if (listener->on_backup) {
        listener->on_backup(listener->user, &port->backup);
    }
}

/* ---- From the module ---- */

static iol_event get_event(iol_bp_text *text) {
    uint8_t qualifier = (uint8_t)iol_bp_text_get(text, 1);
    return (iol_event){.qualifier = qualifier, .code = (uint16_t)iol_bp_text_get(text, 2)};
}

static void get_status(iol_bp_text *text, iol_port_status *status) {
    iol_identity *identity = &status->identity;
    uint8_t *const octets[] = {
        &identity->min_cycle_time, &identity->capability, &identity->revision,
        &identity->pd_in,          &identity->pd_out,     &status->layout.type,
        &status->layout.od,        &status->layout.pd_in, &status->layout.pd_out,
    };
    status->state = (iol_port_state)iol_bp_text_get(text, 1);
    status->rate = (iol_rate)iol_bp_least(iol_bp_text_get(text, 1), IOL_COM3);
    for (size_t i = 0; i < IOL_BP_COUNT(octets); i++) {
        *octets[i] = (uint8_t)iol_bp_text_get(text, 1);
    }
    status->pd_in_length = (uint8_t)iol_bp_least(iol_bp_text_get(text, 1), IOL_MAX_PD);
    status->pd_out_length = (uint8_t)iol_bp_least(iol_bp_text_get(text, 1), IOL_MAX_PD);
    status->inputs_valid = iol_bp_text_get(text, 1) != 0;
    status->outputs_valid = iol_bp_text_get(text, 1) != 0;
    status->diagnosis_count = (uint8_t)iol_bp_least(iol_bp_text_get(text, 1), IOL_MAX_DIAGNOSES);
    identity->vendor_id = (uint16_t)iol_bp_text_get(text, 2);
    identity->function_id = (uint16_t)iol_bp_text_get(text, 2);
    identity->device_id = iol_bp_text_get(text, 3);
    status->cycle_time_us = iol_bp_text_get(text, 3);
    for (unsigned i = 0; i < status->diagnosis_count; i++) {
        status->diagnoses[i] = get_event(text);
    }
    status->counters.m_sequences = (uint64_t)iol_bp_text_get(text, 4) << 32;
    status->counters.m_sequences |= iol_bp_text_get(text, 4);
    status->counters.retries = iol_bp_text_get(text, 4);
    status->counters.losses = iol_bp_text_get(text, 4);
}

void iol_bp_iolink_controller_receive(iol_bp_iolink_port *port, uint8_t code, uint8_t generation,
                                      iol_bp_text *text) {
    struct iol_bp_port_at_controller *self = &port->controller;
    bool is_current = generation == port->generation;
    if (code == IOL_BP_IOLINK_STATUS && is_current) {
        get_status(text, &self->status);
    } else if (code == IOL_BP_IOLINK_BACKUP && is_current) {
        if (iol_bp_iolink_receive_backup(port, text)) {
            port->backup = port->draft;
            announce_backup(port);
        }
    } else if (code == IOL_BP_IOLINK_EVENT) {
        while (text->position < text->length && self->listener.on_event) {
            self->listener.on_event(self->listener.user, get_event(text));
        }
    } else if (code == IOL_BP_IOLINK_RESULT && self->job_sent) {
        iol_request *request = &self->jobs->request;
        uint16_t error = (uint16_t)iol_bp_text_get(text, 2);
        if (!request->write) {
            request->length = iol_bp_text_get_rest(text, request->data, IOL_MAX_ISDU_DATA);
        }
        end_job(self, error);
    }
}

/* ---- To the module ---- */

static bool send_config(const iol_bp_iolink_port *port) {
    const iol_port_config *config = &port->controller.config;
    iol_bp_text text;
    iol_bp_text_begin(&text, port, IOL_BP_IOLINK_OPEN);
    iol_bp_text_put(&text, 1, config->mode);
    iol_bp_text_put(&text, 1, config->validation);
    iol_bp_text_put(&text, 4, config->cycle_time_us);
    iol_bp_text_put(&text, 2, config->vendor_id);
    iol_bp_text_put(&text, 4, config->device_id);
    iol_bp_text_put_octets(&text, config->serial_number, IOL_MAX_SERIAL_NUMBER);
    return iol_bp_text_send(&text, port);
}

static bool send_request(const iol_bp_iolink_port *port, const iol_request *request) {
    iol_bp_text text;
    iol_bp_text_begin(&text, port, IOL_BP_IOLINK_REQUEST);
    iol_bp_text_put(&text, 1, request->write);
    iol_bp_text_put(&text, 2, request->index);
    iol_bp_text_put(&text, 1, request->subindex);
    iol_bp_text_put_octets(&text, request->data, request->write ? request->length : 0);
    return iol_bp_text_send(&text, port);
}

void iol_bp_iolink_controller_process(iol_bp_iolink_port *port) {
    struct iol_bp_port_at_controller *self = &port->controller;
    port->is_open = port->is_open || (iol_bp_iolink_send_backup(port) && send_config(port));
    if (port->is_open && self->power_due) {
        iol_bp_text text;
        iol_bp_text_begin(&text, port, IOL_BP_IOLINK_POWER);
        iol_bp_text_put(&text, 2, self->off_ms);
        self->power_due = !iol_bp_text_send(&text, port);
    }
    if (port->is_open && self->jobs && !self->job_sent) {
        self->job_sent = send_request(port, &self->jobs->request);
    }
}

/* ---- The services ---- */

void iol_bp_iolink_listen(iol_bp_link *link, unsigned port, iol_bp_iolink_listener listener) {
    iol_bp_iolink_port_of(link, port)->controller.listener = listener;
}

/* A master port that never runs gives at once the verdict that the module's will. */
uint16_t iol_bp_iolink_open(iol_bp_link *link, unsigned port, const iol_port_config *config,
                            const iol_backup *backup) {
    iol_bp_iolink_port *self = iol_bp_iolink_port_of(link, port);
    iol_master_port judge;
    uint16_t error = iol_master_init(&judge, &self->setup, config);
    if (error || (backup && backup->length > IOL_MAX_BACKUP)) {
        return error ? error : IOL_SMI_INCONSISTENT_BACKUP;
    }
    self->controller.config = *config;
    self->outputs.valid = false;
    self->backup.length = 0;
    if (backup) {
        self->backup = *backup;
    }
    reopen(self);
    return IOL_ISDU_OK;
}

uint16_t iol_bp_iolink_configure(iol_bp_link *link, unsigned port, const iol_port_config *config) {
    const iol_bp_iolink_port *self = iol_bp_iolink_port_of(link, port);
    bool had_backup = self->backup.length > 0;
    uint16_t error = iol_bp_iolink_open(link, port, config, NULL);
    if (!error && had_backup) {
        announce_backup(self);
    }
    return error;
}

static void on_new_backup(void *port, const iol_backup *backup) {
    (void)backup;
    reopen(port);
    announce_backup(port);
}

uint16_t iol_bp_iolink_set_backup(iol_bp_link *link, unsigned port, const uint8_t *set,
                                  size_t length) {
    iol_bp_iolink_port *self = iol_bp_iolink_port_of(link, port);
    iol_port_setup setup = self->setup;
    setup.on_backup = on_new_backup;
    iol_master_port judge;
    iol_master_init(&judge, &setup, &self->controller.config);
    return iol_smi_par_serv_to_ds(&judge, set, length);
}

void iol_bp_iolink_status(const iol_bp_link *link, unsigned port, iol_port_status *status) {
    *status = link->alive ? iol_bp_iolink_port_of(link, port)->controller.status
                          : (iol_port_status){.state = IOL_PORT_NOT_AVAILABLE};
}

void iol_bp_iolink_submit(iol_bp_link *link, unsigned port, iol_smi_job *job) {
    bool is_too_long = job->request.write && job->request.length > IOL_MAX_ISDU_DATA;
    job->next = NULL;
    job->done = false;
    if (!link->alive || is_too_long) {
        end_job(&(struct iol_bp_port_at_controller){.jobs = job},
                is_too_long ? IOL_SMI_INCONSISTENT_ARGUMENTS : IOL_SMI_DEVICE_NOT_ACCESSIBLE);
        return;
    }
    iol_smi_job **end = &iol_bp_iolink_port_of(link, port)->controller.jobs;
    while (*end) {
        end = &(*end)->next;
    }
    *end = job;
}

size_t iol_bp_iolink_pd_in(const iol_bp_link *link, unsigned port, uint8_t *inputs, bool *valid) {
    const iol_bp_process_data *data = &iol_bp_iolink_port_of(link, port)->inputs;
    size_t length = link->alive ? data->length : 0;
    memcpy(inputs, data->octets, length);
    if (valid) {
        *valid = link->alive && data->valid;
    }
    return length;
}

size_t iol_bp_iolink_pd_readback_out(const iol_bp_link *link, unsigned port, uint8_t *outputs,
                                     bool *valid) {
    const iol_bp_process_data *data = &iol_bp_iolink_port_of(link, port)->outputs;
    iol_port_status status;
    iol_bp_iolink_status(link, port, &status);
    size_t length = status.state == IOL_PORT_DO ? 1 : status.pd_out_length;
    memcpy(outputs, data->octets, length);
    if (valid) {
        *valid = data->valid;
    }
    return length;
}

uint16_t iol_bp_iolink_pd_out(iol_bp_link *link, unsigned port, const uint8_t *outputs,
                              size_t length, bool valid) {
    iol_bp_iolink_port *self = iol_bp_iolink_port_of(link, port);
    if (length > IOL_MAX_PD) {
        return IOL_SMI_INCONSISTENT_ARGUMENTS;
    }
    if (length > 0) {
        memcpy(self->outputs.octets, outputs, length);
    }
    self->outputs.length = length > self->outputs.length ? (uint8_t)length : self->outputs.length;
    self->outputs.valid = valid;
    self->process_data_due = true;
    return IOL_ISDU_OK;
}

void iol_bp_iolink_power_off_on(iol_bp_link *link, unsigned port, uint16_t off_ms) {
    struct iol_bp_port_at_controller *self = &iol_bp_iolink_port_of(link, port)->controller;
    self->off_ms = off_ms;
    self->power_due = true;
}
