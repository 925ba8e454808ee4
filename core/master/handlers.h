/* What the parts of a master port ask of each other. For each M-sequence the message handler offers
 * the on-request data to the handlers in order of priority: the first whose `compose` returns true
 * gets a `confirm` with the device's answer. */
#ifndef IOLAB_CORE_MASTER_HANDLERS_H
#define IOLAB_CORE_MASTER_HANDLERS_H

#include <iolab/master.h>

#include "core/link/m_sequence.h"
#include "core/link/page.h"

/* System management (figures 69 and 70), in the order of a startup. */
enum iol_master_step {
    IOL_STEP_INACTIVE,
    IOL_STEP_ESTABLISH_COM,
    IOL_STEP_READ_COM_PARAMETERS,
    IOL_STEP_MASTER_IDENT,
    IOL_STEP_READ_IDS,
    IOL_STEP_WRITE_IDS,
    IOL_STEP_DEVICE_IDENT,
    IOL_STEP_DUMMY_CYCLE,
    IOL_STEP_ENTER_PREOPERATE,
    IOL_STEP_DEVICE_STARTUP, /* leaving, for a new configuration */
    IOL_STEP_FALLBACK,       /* leaving, for SIO */
    IOL_STEP_WRITE_CYCLE_TIME,
    IOL_STEP_ENTER_OPERATE,
    /* In these, system management leaves the messages to the other handlers. */
    IOL_STEP_CHECK_SERIAL_NUMBER,
    IOL_STEP_DATA_STORAGE,
    IOL_STEP_HELD,
    IOL_STEP_OPERATE,
};

/* The states of the message handler. */
enum iol_master_phase {
    IOL_PHASE_INACTIVE,
    IOL_PHASE_POWER_OFF, /* until the deadline */
    IOL_PHASE_FALLBACK,  /* the device may still use C/Q until the deadline */
    IOL_PHASE_WAKE_UP,   /* at the deadline */
    IOL_PHASE_SEND,      /* at the deadline */
    IOL_PHASE_AWAIT_REPLY,
};

/* The first phase of the ISDU and event handlers. */
#define IOL_HANDLER_IDLE 0

/* For whom a parameter is being read or written. */
enum iol_master_client {
    IOL_CLIENT_JOB,
    IOL_CLIENT_SERIAL_NUMBER,
    IOL_CLIENT_DATA_STORAGE,
};

static inline bool iol_master_is_legacy(const iol_master_port *port) {
    return port->page[IOL_PAGE_REVISION] == IOL_REVISION_1_0;
}

static inline bool iol_master_has_isdu(const iol_master_port *port) {
    return port->page[IOL_PAGE_CAPABILITY] & IOL_CAPABILITY_ISDU;
}

static inline iol_validation iol_master_validation(const iol_master_port *port) {
    return port->config.mode == IOL_MODE_MANUAL ? port->config.validation : IOL_NO_CHECK;
}

static inline bool iol_master_wants_io_link(const iol_master_port *port) {
    return port->config.mode == IOL_MODE_MANUAL || port->config.mode == IOL_MODE_AUTOSTART;
}

static inline bool iol_master_has_device(const iol_master_port *port) {
    return port->state >= IOL_PORT_DIAG && port->state <= IOL_PORT_OPERATE;
}

/* For `compose`: these make the message a read, or a write of the OD that they return, zeroed. */
void iol_master_compose_read(iol_master_port *port, enum iol_channel channel, uint8_t address);
uint8_t *iol_master_compose_write(iol_master_port *port, enum iol_channel channel, uint8_t address);

/* ---- port.c: the port's state ---- */

void iol_master_set_state(iol_master_port *port, iol_port_state state);

/* Begins what the configuration asks for, on a line that is not communicating. */
void iol_master_start_mode(iol_master_port *port, uint32_t now_us);

/* Stops sending; the phase says what happens at the deadline. */
void iol_master_leave_line(iol_master_port *port, enum iol_master_phase phase,
                           uint32_t deadline_us);

/* For the services, which may be called from callbacks and so must not touch the handlers. */
void iol_master_request_restart(iol_master_port *port);

/* Acts on `restart_due`. Only between two M-sequences. */
void iol_master_restart(iol_master_port *port, uint32_t now_us);
void iol_master_lose_communication(iol_master_port *port, uint32_t now_us);

/* ---- startup.c ---- */

void iol_master_startup_compose(iol_master_port *port);
void iol_master_startup_confirm(iol_master_port *port, const uint8_t *od, uint32_t now_us);
void iol_master_serial_number_read(iol_master_port *port, uint16_t error, const uint8_t *data,
                                   size_t length);

/* A Data Storage run has ended, with a port event's code or 0. */
void iol_master_data_storage_ended(iol_master_port *port, uint16_t fault);

/* ---- process_data.c ---- */

bool iol_master_interleave_compose(iol_master_port *port);
void iol_master_interleave_confirm(iol_master_port *port, const uint8_t *od, bool valid);
bool iol_master_outputs_compose(iol_master_port *port);
void iol_master_outputs_confirm(iol_master_port *port);
void iol_master_take_inputs(iol_master_port *port, const uint8_t *inputs, bool valid);
bool iol_master_inputs_are_valid(const iol_master_port *port);

/* ---- events.c ---- */

void iol_master_events_flagged(iol_master_port *port);
bool iol_master_events_compose(iol_master_port *port);
void iol_master_events_confirm(iol_master_port *port, const uint8_t *od);

/* ---- diagnosis.c ---- */

/* Passes the event on, and keeps the list of those that stand. */
void iol_master_report(iol_master_port *port, iol_event event);
void iol_master_notify(iol_master_port *port, uint16_t code);

/* Replaces the fault of startup or Data Storage that stands; 0 is none. */
void iol_master_set_fault(iol_master_port *port, uint16_t code);
void iol_master_forget_device_events(iol_master_port *port);

/* ---- isdu.c ---- */

/* For a client whose turn it is. The result goes to iol_master_deliver(). */
void iol_master_isdu_start(iol_master_port *port, enum iol_master_client client, bool write,
                           uint16_t index, uint8_t subindex, const uint8_t *data, size_t length);
void iol_master_page_start(iol_master_port *port, enum iol_master_client client, bool write,
                           uint8_t address, const uint8_t *data, size_t length);
bool iol_master_isdu_compose(iol_master_port *port);
void iol_master_isdu_confirm(iol_master_port *port, const uint8_t *od, uint32_t now_us);

/* Fails the ISDU that is under way, if one is. */
void iol_master_isdu_abort(iol_master_port *port, uint16_t error);

/* ---- jobs.c ---- */

/* Starts the transfer of the client whose turn it is, if any has one. */
void iol_master_next_transfer(iol_master_port *port);
void iol_master_deliver(iol_master_port *port, uint16_t error, const uint8_t *data, size_t length);
void iol_master_fail_jobs(iol_master_port *port, uint16_t error);

/* ---- data_storage.c ---- */

/* Whether a run is under way or due; it then has the ISDU channel to itself. */
bool iol_master_ds_next_transfer(iol_master_port *port);
void iol_master_ds_result(iol_master_port *port, uint16_t error, const uint8_t *data,
                          size_t length);
void iol_master_ds_stop(iol_master_port *port);

/* ---- backup.c ---- */

/* NULL clears the backup. */
void iol_master_store_backup(iol_master_port *port, const uint8_t *set, size_t length);
void iol_backup_write_identity(uint8_t *set, const iol_identity *identity);
bool iol_backup_is_whole(const uint8_t *set, size_t length);
bool iol_backup_is_for(const uint8_t *set, uint16_t vendor_id, uint32_t device_id);

#define IOL_BACKUP_CHECKSUM_LENGTH 4

#endif
