/* System management (clause 9.2.3): from the first answer to OPERATE, with the checks between. */
#include <string.h>

#include "core/link/octets.h"
#include "core/link/timing.h"
#include "core/master/handlers.h"

#define LAST_ID_ADDRESS (IOL_PAGE_FUNCTION_ID + 1)
#define LAST_DEVICE_ID_ADDRESS (IOL_PAGE_DEVICE_ID + IOL_DEVICE_ID_LENGTH - 1)

static void go(iol_master_port *port, enum iol_master_step step, uint8_t address) {
    port->step = (uint8_t)step;
    port->address = address;
}

static uint8_t wanted_revision(const iol_master_port *port) {
    return iol_master_validation(port) == IOL_COMPATIBLE_1_0 ? IOL_REVISION_1_0 : IOL_REVISION_1_1;
}

static uint8_t wanted_octet(const iol_master_port *port) {
    if (port->address == IOL_PAGE_REVISION) {
        return wanted_revision(port);
    }
    return (uint8_t)(port->config.device_id >> 8 * (LAST_DEVICE_ID_ADDRESS - port->address));
}

void iol_master_startup_compose(iol_master_port *port) {
    static const uint8_t commands[IOL_STEP_CHECK_SERIAL_NUMBER] = {
        [IOL_STEP_MASTER_IDENT] = IOL_MCMD_MASTER_IDENT,
        [IOL_STEP_DEVICE_IDENT] = IOL_MCMD_DEVICE_IDENT,
        [IOL_STEP_ENTER_PREOPERATE] = IOL_MCMD_DEVICE_PREOPERATE,
        [IOL_STEP_DEVICE_STARTUP] = IOL_MCMD_DEVICE_STARTUP,
        [IOL_STEP_FALLBACK] = IOL_MCMD_FALLBACK,
        [IOL_STEP_ENTER_OPERATE] = IOL_MCMD_DEVICE_OPERATE,
    };
    switch (port->step) {
    case IOL_STEP_ESTABLISH_COM:
    case IOL_STEP_DUMMY_CYCLE:
        iol_master_compose_read(port, IOL_CHANNEL_PAGE, IOL_PAGE_MIN_CYCLE_TIME);
        break;
    case IOL_STEP_READ_COM_PARAMETERS:
    case IOL_STEP_READ_IDS:
        iol_master_compose_read(port, IOL_CHANNEL_PAGE, port->address);
        break;
    case IOL_STEP_WRITE_IDS:
        *iol_master_compose_write(port, IOL_CHANNEL_PAGE, port->address) = wanted_octet(port);
        break;
    case IOL_STEP_WRITE_CYCLE_TIME:
        *iol_master_compose_write(port, IOL_CHANNEL_PAGE, IOL_PAGE_MASTER_CYCLE_TIME) =
            port->page[IOL_PAGE_MASTER_CYCLE_TIME];
        break;
    default:
        *iol_master_compose_write(port, IOL_CHANNEL_PAGE, IOL_PAGE_MASTER_COMMAND) =
            commands[port->step];
        break;
    }
}

/* The device's own figure counts wherever an M-sequence can fit into it. */
static uint32_t shortest_cycle_us(const iol_identity *identity, iol_layout layout, iol_rate rate) {
    uint32_t octets = IOL_HEADER_LENGTH + 1U + layout.od + layout.pd_in + layout.pd_out;
    uint32_t cycle_us = iol_cycle_time_us(identity->min_cycle_time);
    if (cycle_us < iol_bits_us(rate, IOL_OCTET_BITS * octets + IOL_RESPONSE_MIN_BITS)) {
        cycle_us = iol_m_sequence_time_us(layout, rate);
    }
    return cycle_us < IOL_MIN_CYCLE_TIME_US   ? IOL_MIN_CYCLE_TIME_US
           : cycle_us > IOL_MAX_CYCLE_TIME_US ? IOL_MAX_CYCLE_TIME_US
                                              : cycle_us;
}

/* Chooses the cycle time. Returns the fault, if there is one. */
static uint16_t check_link(iol_master_port *port, const iol_identity *identity) {
    iol_layout layout;
    bool legal = iol_operate_layout(identity, &layout);
    uint32_t shortest_us = shortest_cycle_us(identity, layout, (iol_rate)port->rate);
    uint32_t wanted_us = port->config.cycle_time_us;
    uint8_t code = 0;
    while (iol_cycle_time_us(code) < shortest_us || iol_cycle_time_us(code) < wanted_us) {
        code++;
    }
    port->page[IOL_PAGE_MASTER_CYCLE_TIME] = code;
    if (!legal) {
        return IOL_PORT_EVENT_STARTUP_PARAMETERS;
    }
    bool too_fast = wanted_us != 0 && wanted_us < iol_cycle_time_us(identity->min_cycle_time);
    return too_fast && port->config.mode == IOL_MODE_MANUAL ? IOL_PORT_EVENT_CYCLE_TIME : 0;
}

static uint16_t check_identity(const iol_master_port *port, const iol_identity *identity) {
    bool checked = iol_master_validation(port) != IOL_NO_CHECK;
    if (checked && identity->vendor_id != port->config.vendor_id) {
        return IOL_PORT_EVENT_WRONG_VENDOR_ID;
    }
    if (identity->revision != wanted_revision(port) && (checked || !iol_master_is_legacy(port))) {
        return IOL_PORT_EVENT_REVISION;
    }
    bool differs = checked && identity->device_id != port->config.device_id;
    return differs ? IOL_PORT_EVENT_WRONG_DEVICE_ID : 0;
}

static void check_compatibility(iol_master_port *port) {
    iol_identity identity = iol_page_decode(port->page);
    bool legacy = iol_master_is_legacy(port);
    uint16_t link_fault = check_link(port, &identity);
    uint16_t fault = check_identity(port, &identity);
    if (fault && fault != IOL_PORT_EVENT_WRONG_VENDOR_ID && !legacy && !port->ids_written) {
        go(port, IOL_STEP_WRITE_IDS, IOL_PAGE_REVISION);
        return;
    }
    /* A legacy device has no PREOPERATE to be held in: it goes on, with its outputs invalid. */
    go(port, legacy ? IOL_STEP_WRITE_CYCLE_TIME : IOL_STEP_ENTER_PREOPERATE, 0);
    port->held = fault || link_fault;
    iol_master_set_fault(port, fault ? fault : link_fault);
}

static void hold(iol_master_port *port) {
    port->held = true;
    port->ds.requested = false;
    go(port, IOL_STEP_HELD, 0);
    iol_master_set_state(port, IOL_PORT_DIAG);
}

static bool wants_serial_number(const iol_master_port *port) {
    return port->config.serial_number[0] != '\0' && iol_master_validation(port) != IOL_NO_CHECK;
}

/* All checks of identity are passed. */
static void go_on_to_operate(iol_master_port *port) {
    if (port->cycle_us != 0) {
        go(port, IOL_STEP_OPERATE, 0);
        iol_master_set_state(port, IOL_PORT_OPERATE);
    } else if (iol_master_validation(port) >= IOL_BACKUP_AND_RESTORE) {
        go(port, IOL_STEP_DATA_STORAGE, 0);
        port->ds.requested = true;
    } else {
        go(port, IOL_STEP_WRITE_CYCLE_TIME, 0);
    }
}

/* The device has reached the first state in which it serves ISDUs. */
static void begin_services(iol_master_port *port) {
    if (port->held) {
        hold(port);
        return;
    }
    if (wants_serial_number(port)) {
        go(port, IOL_STEP_CHECK_SERIAL_NUMBER, 0);
    } else {
        go_on_to_operate(port);
    }
    if (port->step != IOL_STEP_OPERATE) {
        iol_master_set_state(port, IOL_PORT_PREOPERATE);
    }
}

void iol_master_serial_number_read(iol_master_port *port, uint16_t error, const uint8_t *data,
                                   size_t length) {
    while (length > 0 && data[length - 1] == 0) {
        length--;
    }
    const char *wanted = port->config.serial_number;
    if (!error && length == strlen(wanted) && memcmp(data, wanted, length) == 0) {
        go_on_to_operate(port);
    } else {
        iol_master_set_fault(port, IOL_PORT_EVENT_STARTUP_PARAMETERS);
        hold(port);
    }
}

void iol_master_data_storage_ended(iol_master_port *port, uint16_t fault) {
    iol_master_set_fault(port, fault);
    if (port->step != IOL_STEP_DATA_STORAGE) {
        return; /* in OPERATE, the process goes on without its backup */
    }
    if (fault) {
        hold(port);
    } else {
        go(port, IOL_STEP_WRITE_CYCLE_TIME, 0);
    }
}

static void enter_operate(iol_master_port *port) {
    iol_identity identity = iol_page_decode(port->page);
    iol_operate_layout(&identity, &port->layout);
    port->cycle_us = iol_cycle_time_us(port->page[IOL_PAGE_MASTER_CYCLE_TIME]);
    port->pd.in_length = iol_pd_octets(identity.pd_in);
    port->pd.out_length = iol_pd_octets(identity.pd_out);
    port->pd.inputs_valid = true;
    if (iol_master_is_legacy(port)) {
        begin_services(port);
    } else {
        go_on_to_operate(port);
    }
}

static void read_next(iol_master_port *port, uint8_t value) {
    port->page[port->address++] = value;
    if (port->address == IOL_PAGE_VENDOR_ID) {
        port->step = iol_master_is_legacy(port) ? IOL_STEP_READ_IDS : IOL_STEP_MASTER_IDENT;
    } else if (port->address > LAST_ID_ADDRESS) {
        check_compatibility(port);
    }
}

static void write_next(iol_master_port *port) {
    port->address = port->address == IOL_PAGE_REVISION ? IOL_PAGE_DEVICE_ID : port->address + 1;
    if (port->address > LAST_DEVICE_ID_ADDRESS || iol_master_validation(port) == IOL_NO_CHECK) {
        go(port, IOL_STEP_DEVICE_IDENT, 0);
    }
}

void iol_master_startup_confirm(iol_master_port *port, const uint8_t *od, uint32_t now_us) {
    switch (port->step) {
    case IOL_STEP_ESTABLISH_COM:
    case IOL_STEP_DUMMY_CYCLE:
        go(port, IOL_STEP_READ_COM_PARAMETERS, IOL_PAGE_MIN_CYCLE_TIME);
        iol_master_report_fault(port, IOL_PORT_EVENT_NO_DEVICE, false);
        break;
    case IOL_STEP_READ_COM_PARAMETERS:
    case IOL_STEP_READ_IDS:
        read_next(port, *od);
        break;
    case IOL_STEP_MASTER_IDENT:
        if (port->page[IOL_PAGE_REVISION] != wanted_revision(port) && !port->ids_written) {
            go(port, IOL_STEP_WRITE_IDS, IOL_PAGE_REVISION);
        } else {
            go(port, IOL_STEP_READ_IDS, IOL_PAGE_VENDOR_ID);
        }
        break;
    case IOL_STEP_WRITE_IDS:
        write_next(port);
        break;
    case IOL_STEP_DEVICE_IDENT:
        port->ids_written = true;
        go(port, IOL_STEP_DUMMY_CYCLE, 0);
        break;
    case IOL_STEP_ENTER_PREOPERATE:
        port->layout = iol_preoperate_layout(port->page[IOL_PAGE_CAPABILITY]);
        begin_services(port);
        break;
    case IOL_STEP_WRITE_CYCLE_TIME:
        go(port, IOL_STEP_ENTER_OPERATE, 0);
        break;
    case IOL_STEP_ENTER_OPERATE:
        enter_operate(port);
        break;
    case IOL_STEP_DEVICE_STARTUP:
        port->layout = IOL_STARTUP_LAYOUT;
        port->cycle_us = 0;
        port->message.deadline_us =
            now_us + iol_bits_us((iol_rate)port->rate, IOL_STARTUP_RECOVERY_BITS);
        go(port, IOL_STEP_READ_COM_PARAMETERS, IOL_PAGE_MIN_CYCLE_TIME);
        break;
    default: /* Fallback */
        iol_master_leave_line(port, IOL_PHASE_FALLBACK, now_us + IOL_T_FBD_MAX_US);
        break;
    }
}
