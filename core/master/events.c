/* The event handler (clause 7.3.8.3): reads a device's event memory, and confirms it. */
#include "core/link/event.h"
#include "core/master/handlers.h"

enum phase {
    IDLE = IOL_HANDLER_IDLE,
    READ_STATUS,
    READ_SLOTS,
    CONFIRM
};

/* How a revision 1.0 device says that an ISDU has failed (table C.2). */
#define LEGACY_BUFFER_OVERFLOW 0x5200
#define LEGACY_ISDU_ERROR 0x5600
#define LEGACY_ILLEGAL_SERVICE 0x5800

/* The Test Specification has every event without details reported as a notification. */
#define PLAIN_QUALIFIER (IOL_EVENT_SINGLE | IOL_EVENT_NOTIFICATION | IOL_EVENT_APPLICATION)

static uint16_t isdu_error_of(iol_event event) {
    if ((event.qualifier & IOL_EVENT_MODE_MASK) != IOL_EVENT_SINGLE) {
        return IOL_ISDU_OK;
    }
    if (event.code == LEGACY_BUFFER_OVERFLOW) {
        return IOL_ISDU_TOO_LONG;
    }
    bool failed = event.code == LEGACY_ISDU_ERROR || event.code == LEGACY_ILLEGAL_SERVICE;
    return failed ? IOL_ISDU_TIMEOUT : IOL_ISDU_OK;
}

static void dispatch(iol_master_port *port, iol_event event) {
    uint16_t isdu_error = iol_master_is_legacy(port) ? isdu_error_of(event) : IOL_ISDU_OK;
    if (isdu_error) {
        iol_master_isdu_abort(port, isdu_error);
    } else if (event.code != IOL_EVENT_UPLOAD_REQUEST) {
        /* Whatever a device says, it cannot speak for the port. */
        event.qualifier &= (uint8_t)~IOL_EVENT_FROM_MASTER;
        iol_master_report(port, event);
    } else if (iol_master_validation(port) >= IOL_BACKUP_AND_RESTORE && !port->held) {
        port->ds.requested = port->ds.device_asked = true;
    }
}

void iol_master_events_flagged(iol_master_port *port) {
    if (port->events.phase == IDLE) {
        port->events.phase = READ_STATUS;
        port->events.address = IOL_EVENT_STATUS_ADDRESS;
    }
}

bool iol_master_events_compose(iol_master_port *port) {
    if (port->events.phase == IDLE) {
        return false;
    }
    if (port->events.phase == CONFIRM) {
        iol_master_compose_write(port, IOL_CHANNEL_DIAGNOSIS, IOL_EVENT_STATUS_ADDRESS);
    } else {
        iol_master_compose_read(port, IOL_CHANNEL_DIAGNOSIS, port->events.address);
    }
    return true;
}

/* Bit 0 of `slots` is the slot that starts at `address`. */
static void seek_filled_slot(struct iol_master_events *events) {
    while (events->slots != 0 && !(events->slots & 1)) {
        events->slots >>= 1;
        events->address += IOL_EVENT_LENGTH;
    }
    events->filled = 0;
    events->phase = events->slots ? READ_SLOTS : CONFIRM;
}

static void take_status(iol_master_port *port, uint8_t status) {
    bool details = status & IOL_STATUS_DETAILS;
    if (iol_master_is_legacy(port)) {
        port->pd.inputs_valid = !(status & IOL_STATUS_PD_INVALID);
    }
    port->events.slots = details ? status & IOL_STATUS_SLOT_MASK : 0;
    port->events.address = IOL_EVENT_STATUS_ADDRESS + 1;
    seek_filled_slot(&port->events);
    for (unsigned bit = IOL_PLAIN_EVENT_BITS; !details && bit-- > 0;) {
        if (status >> bit & 1) {
            dispatch(port, (iol_event){iol_plain_event(bit).code, PLAIN_QUALIFIER});
        }
    }
}

void iol_master_events_confirm(iol_master_port *port, const uint8_t *od) {
    struct iol_master_events *events = &port->events;
    if (events->phase == READ_STATUS) {
        take_status(port, *od);
    } else if (events->phase == CONFIRM) {
        events->phase = IDLE;
    } else {
        events->slot[events->filled++] = *od;
        events->address++;
        if (events->filled == IOL_EVENT_LENGTH) {
            events->slots >>= 1;
            seek_filled_slot(events);
            dispatch(port, iol_event_decode(events->slot));
        }
    }
}
