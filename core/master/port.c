/* The configuration manager (clause 11.2): a port's mode and state, and changes between them. */
#include <string.h>

#include "core/link/timing.h"
#include "core/master/handlers.h"

#define MAX_DEVICE_ID 0xFFFFFFU

/* Long enough for the device to drop a message that was cut short, at any rate. */
#define QUIET_BEFORE_WAKE_UP_US 5000

static bool is_valid(const iol_port_setup *setup, const iol_port_config *config) {
    bool needs_backup =
        config->mode == IOL_MODE_MANUAL && config->validation >= IOL_BACKUP_AND_RESTORE;
    return (unsigned)config->mode <= IOL_MODE_DO && (unsigned)config->validation <= IOL_RESTORE &&
           config->cycle_time_us <= IOL_MAX_CYCLE_TIME_US && config->device_id <= MAX_DEVICE_ID &&
           config->serial_number[IOL_MAX_SERIAL_NUMBER] == '\0' &&
           (!needs_backup || (setup->backup && setup->workspace));
}

uint16_t iol_master_init(iol_master_port *port, const iol_port_setup *setup,
                         const iol_port_config *config) {
    memset(port, 0, sizeof *port);
    port->setup = setup;
    port->state = IOL_PORT_NOT_AVAILABLE;
    port->restart_due = true;
    iol_master_ds_stop(port);
    if (!is_valid(setup, config)) {
        return IOL_SMI_INCONSISTENT_ARGUMENTS;
    }
    port->config = *config;
    return IOL_ISDU_OK;
}

void iol_master_set_state(iol_master_port *port, iol_port_state state) {
    if (port->state != state && !port->restart_due) {
        port->state = (uint8_t)state;
        iol_master_notify(port, IOL_PORT_EVENT_STATUS_CHANGED);
    }
}

void iol_master_request_restart(iol_master_port *port) {
    port->state = IOL_PORT_NOT_AVAILABLE;
    port->restart_due = true;
}

static void end_communication(iol_master_port *port) {
    port->ids_written = port->held = false;
    port->message.failures = 0;
    port->pd = (struct iol_master_process_data){.outputs_enabled = port->pd.outputs_enabled};
    port->isdu = (struct iol_master_isdu){0};
    port->events.phase = IOL_HANDLER_IDLE;
    iol_master_ds_stop(port);
    iol_master_forget_device_events(port);
    iol_master_set_fault(port, 0);
    iol_master_fail_jobs(port, IOL_ISDU_COMMUNICATION);
}

void iol_master_leave_line(iol_master_port *port, enum iol_master_phase phase,
                           uint32_t deadline_us) {
    port->step = phase == IOL_PHASE_WAKE_UP ? IOL_STEP_ESTABLISH_COM : IOL_STEP_INACTIVE;
    port->layout = IOL_STARTUP_LAYOUT;
    port->rate = IOL_RATE_NONE;
    port->cycle_us = 0;
    port->message =
        (struct iol_master_message){.phase = (uint8_t)phase, .deadline_us = deadline_us};
}

void iol_master_start_mode(iol_master_port *port, uint32_t now_us) {
    static const uint8_t states[] = {[IOL_MODE_DEACTIVATED] = IOL_PORT_DEACTIVATED,
                                     [IOL_MODE_MANUAL] = IOL_PORT_NO_DEVICE,
                                     [IOL_MODE_AUTOSTART] = IOL_PORT_NO_DEVICE,
                                     [IOL_MODE_DI] = IOL_PORT_DI,
                                     [IOL_MODE_DO] = IOL_PORT_DO};
    bool io_link = iol_master_wants_io_link(port);
    iol_master_leave_line(port, io_link ? IOL_PHASE_WAKE_UP : IOL_PHASE_INACTIVE,
                          now_us + (port->power_off ? IOL_T_RDL_US : QUIET_BEFORE_WAKE_UP_US));
    port->power_off = false;
    iol_master_set_state(port, (iol_port_state)states[port->config.mode]);
}

void iol_master_lose_communication(iol_master_port *port, uint32_t now_us) {
    bool was_leaving = port->step == IOL_STEP_FALLBACK;
    iol_master_start_mode(port, now_us);
    end_communication(port);
    if (!was_leaving) {
        port->counters.losses++;
        iol_master_report_fault(port, IOL_PORT_EVENT_NO_DEVICE, true);
    }
}

static void switch_off(iol_master_port *port, uint32_t now_us) {
    bool for_good = port->off_ms == IOL_STAY_OFF;
    iol_master_leave_line(port, for_good ? IOL_PHASE_INACTIVE : IOL_PHASE_POWER_OFF,
                          now_us + 1000U * port->off_ms);
    port->power_off = true;
    port->off_ms = for_good ? IOL_STAY_OFF : 0;
    iol_master_set_state(port, IOL_PORT_POWER_OFF);
}

void iol_master_restart(iol_master_port *port, uint32_t now_us) {
    end_communication(port);
    iol_master_report_fault(port, IOL_PORT_EVENT_NO_DEVICE, false);
    port->restart_due = false;
    if (port->off_ms != 0) {
        switch_off(port, now_us);
    } else if (port->message.phase == IOL_PHASE_POWER_OFF) {
        iol_master_set_state(port, IOL_PORT_POWER_OFF);
    } else if (port->step > IOL_STEP_ESTABLISH_COM) {
        port->step = iol_master_wants_io_link(port) ? IOL_STEP_DEVICE_STARTUP : IOL_STEP_FALLBACK;
    } else if (port->message.phase != IOL_PHASE_FALLBACK) {
        iol_master_start_mode(port, now_us);
    }
}

uint16_t iol_smi_port_configuration(iol_master_port *port, const iol_port_config *config) {
    if (!is_valid(port->setup, config)) {
        return IOL_SMI_INCONSISTENT_ARGUMENTS;
    }
    port->config = *config;
    /* What was meant for one device or mode must not drive another. */
    port->pd.outputs_enabled = false;
    iol_master_request_restart(port);
    iol_master_store_backup(port, NULL, 0);
    return IOL_ISDU_OK;
}

iol_port_config iol_smi_readback_port_configuration(const iol_master_port *port) {
    return port->config;
}

void iol_smi_port_power_off_on(iol_master_port *port, uint16_t off_ms) {
    bool is_or_goes_off = port->power_off || port->off_ms != 0;
    if (port->power_off) {
        port->message.phase = IOL_PHASE_INACTIVE; /* the time that was running is void */
    }
    if (off_ms != 0 || is_or_goes_off) {
        port->off_ms = off_ms;
        iol_master_request_restart(port);
    }
}

iol_port_state iol_smi_port_state(const iol_master_port *port) {
    return (iol_port_state)port->state;
}

void iol_smi_port_status(const iol_master_port *port, iol_port_status *status) {
    *status = (iol_port_status){.state = (iol_port_state)port->state,
                                .diagnosis_count = port->events.diagnosis_count,
                                .counters = port->counters};
    memcpy(status->diagnoses, port->diagnoses, sizeof status->diagnoses);
    if (!iol_master_has_device(port)) {
        return;
    }
    status->rate = (iol_rate)port->rate;
    status->identity = iol_page_decode(port->page);
    status->layout = port->layout;
    status->cycle_time_us = port->cycle_us;
    status->pd_in_length = iol_pd_octets(status->identity.pd_in);
    status->pd_out_length = iol_pd_octets(status->identity.pd_out);
    status->inputs_valid = iol_master_inputs_are_valid(port);
    status->outputs_valid = port->pd.outputs_told;
}
