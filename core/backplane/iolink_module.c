/* An IO-Link port in its module: it joins the master stack to the backplane. */
#include <string.h>

#include "core/backplane/iolink.h"

#define COUNTERS_US                                                                                \
    500000 /* they change all the time, and alone are no reason to send more often */

static void on_event(void *user, iol_event event) {
    struct iol_bp_port_at_module *self = &((iol_bp_iolink_port *)user)->module;
    if (self->event_count < IOL_BP_IOLINK_EVENTS) {
        self->events[self->event_count++] = event;
    } else {
        self->events[IOL_BP_IOLINK_EVENTS - 1] =
            (iol_event){.code = IOL_PORT_EVENT_OVERFLOW,
                        .qualifier = IOL_EVENT_SINGLE | IOL_EVENT_ERROR | IOL_EVENT_FROM_MASTER};
    }
}

static void on_backup(void *user, const iol_backup *backup) {
    (void)backup;
    iol_bp_iolink_port *port = user;
    port->backup_due = true;
    port->backup_sent = 0;
}

void iol_bp_iolink_attach(iol_bp_link *link, unsigned port, iol_master_port *master) {
    iol_bp_iolink_port *self = iol_bp_iolink_port_of(link, port);
    memset(&self->module, 0, sizeof self->module);
    self->module.master = master;
    self->module.job.done = true;
    self->setup.on_event = on_event;
    self->setup.on_backup = on_backup;
    iol_master_init(master, &self->setup, &(iol_port_config){.mode = IOL_MODE_DEACTIVATED});
}

/* Without a controller a device is told that its outputs are invalid, and takes its own safe state.
 * A port in IOL_MODE_DO goes low. */
static void drive_outputs(const iol_bp_iolink_port *port) {
    iol_smi_pd_out(port->module.master, port->outputs.octets, port->outputs.length,
                   port->outputs.valid && port->link->alive);
}

void iol_bp_iolink_module_reset(iol_bp_iolink_port *port) {
    port->is_open = false;
    port->outputs.valid = false;
    port->module.result_due = false;
    port->module.refusal_due = false;
    drive_outputs(port);
}

static void open_port(iol_bp_iolink_port *port, uint8_t generation, iol_bp_text *text) {
    iol_port_config config = {0};
    config.mode = (iol_port_mode)iol_bp_text_get(text, 1);
    config.validation = (iol_validation)iol_bp_text_get(text, 1);
    config.cycle_time_us = iol_bp_text_get(text, 4);
    config.vendor_id = (uint16_t)iol_bp_text_get(text, 2);
    config.device_id = iol_bp_text_get(text, 4);
    iol_bp_text_get_rest(text, config.serial_number, IOL_MAX_SERIAL_NUMBER);
    if (!port->is_open) {
        port->module.event_count = 0;
    }
    iol_smi_port_configuration(port->module.master, &config);
    port->backup = port->draft;
    port->backup_due = false;
    port->generation = generation;
    port->is_open = true;
    port->process_data_due = true;
    memset(port->module.status, 0, sizeof port->module.status);
}

static void start_job(struct iol_bp_port_at_module *self, iol_bp_text *text) {
    bool write = iol_bp_text_get(text, 1) != 0;
    uint16_t index = (uint16_t)iol_bp_text_get(text, 2);
    uint8_t subindex = (uint8_t)iol_bp_text_get(text, 1);
    /* An earlier session's job may still be with the device. */
    self->refusal_due = !self->job.done;
    self->result_due = self->job.done;
    if (self->result_due && write) {
        iol_smi_device_write(self->master, &self->job, index, subindex,
                             text->octets + text->position, text->length - text->position);
    } else if (self->result_due) {
        iol_smi_device_read(self->master, &self->job, index, subindex);
    }
}

void iol_bp_iolink_module_receive(iol_bp_iolink_port *port, uint8_t code, uint8_t generation,
                                  iol_bp_text *text) {
    if (code == IOL_BP_IOLINK_BACKUP) {
        iol_bp_iolink_receive_backup(port, text);
    } else if (code == IOL_BP_IOLINK_OPEN) {
        open_port(port, generation, text);
    } else if (code == IOL_BP_IOLINK_REQUEST) {
        start_job(&port->module, text);
    } else if (code == IOL_BP_IOLINK_POWER) {
        iol_smi_port_power_off_on(port->module.master, (uint16_t)iol_bp_text_get(text, 2));
    }
}

static void put_status(iol_bp_text *text, const iol_port_status *status) {
    const iol_identity *identity = &status->identity;
    const uint8_t octets[] = {
        (uint8_t)status->state,  (uint8_t)status->rate, identity->min_cycle_time,
        identity->capability,    identity->revision,    identity->pd_in,
        identity->pd_out,        status->layout.type,   status->layout.od,
        status->layout.pd_in,    status->layout.pd_out, status->pd_in_length,
        status->pd_out_length,   status->inputs_valid,  status->outputs_valid,
        status->diagnosis_count,
    };
    iol_bp_text_put_octets(text, octets, sizeof octets);
    iol_bp_text_put(text, 2, identity->vendor_id);
    iol_bp_text_put(text, 2, identity->function_id);
    iol_bp_text_put(text, 3, identity->device_id);
    iol_bp_text_put(text, 3, status->cycle_time_us);
    for (unsigned i = 0; i < status->diagnosis_count; i++) {
        iol_bp_text_put(text, 1, status->diagnoses[i].qualifier);
        iol_bp_text_put(text, 2, status->diagnoses[i].code);
    }
}

static bool send_status(iol_bp_iolink_port *port, uint32_t now_us) {
    struct iol_bp_port_at_module *self = &port->module;
    iol_port_status status;
    iol_bp_text text;
    iol_smi_port_status(self->master, &status);
    iol_bp_text_begin(&text, port, IOL_BP_IOLINK_STATUS);
    put_status(&text, &status);
    size_t compared = text.length;
    if (memcmp(self->status, text.octets, compared) == 0 &&
        now_us - self->status_us < COUNTERS_US) {
        return true;
    }
    iol_bp_text_put(&text, 4, (uint32_t)(status.counters.m_sequences >> 32));
    iol_bp_text_put(&text, 4, (uint32_t)status.counters.m_sequences);
    iol_bp_text_put(&text, 4, status.counters.retries);
    iol_bp_text_put(&text, 4, status.counters.losses);
    if (!iol_bp_text_send(&text, port)) {
        return false;
    }
    memcpy(self->status, text.octets, compared);
    self->status_us = now_us;
    return true;
}

static void send_events(iol_bp_iolink_port *port) {
    struct iol_bp_port_at_module *self = &port->module;
    iol_bp_text text;
    iol_bp_text_begin(&text, port, IOL_BP_IOLINK_EVENT);
    for (unsigned i = 0; i < self->event_count; i++) {
        iol_bp_text_put(&text, 1, self->events[i].qualifier);
        iol_bp_text_put(&text, 2, self->events[i].code);
    }
    if (self->event_count > 0 && iol_bp_text_send(&text, port)) {
        self->event_count = 0;
    }
}

static void send_result(iol_bp_iolink_port *port) {
    struct iol_bp_port_at_module *self = &port->module;
    const iol_request *request = &self->job.request;
    if (!self->refusal_due && !(self->result_due && self->job.done)) {
        return;
    }
    uint16_t error = self->refusal_due ? IOL_ISDU_NOT_NOW : self->job.error;
    iol_bp_text text;
    iol_bp_text_begin(&text, port, IOL_BP_IOLINK_RESULT);
    iol_bp_text_put(&text, 2, error);
    iol_bp_text_put_octets(&text, request->data, error || request->write ? 0 : request->length);
    if (iol_bp_text_send(&text, port)) {
        self->result_due = self->refusal_due = false;
    }
}

void iol_bp_iolink_module_process(iol_bp_iolink_port *port, uint32_t now_us) {
    if (!port->is_open) {
        port->process_data_due = false;
        return;
    }
    drive_outputs(port);
    iol_bp_process_data inputs = {0};
    inputs.length = (uint8_t)iol_smi_pd_in(port->module.master, inputs.octets, &inputs.valid);
    port->process_data_due |= memcmp(&inputs, &port->inputs, sizeof inputs) != 0;
    port->inputs = inputs;
    /* Whoever hears of an event finds the status and the backup that go with it. */
    if (send_status(port, now_us) && iol_bp_iolink_send_backup(port)) {
        send_events(port);
        send_result(port);
    }
}
