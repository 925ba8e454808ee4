/* The DL-mode and command handlers, and system management (clauses 7.3.2.5, 7.3.7.3 and 9.3.3). */
#include <string.h>

#include "core/device/handlers.h"
#include "core/link/m_sequence.h"
#include "core/link/octets.h"
#include "core/link/page.h"
#include "core/link/timing.h"

#define T_DSIO_US ((IOL_T_DSIO_MIN_US + IOL_T_DSIO_MAX_US) / 2)
#define T_FBD_LONGEST_US (IOL_T_FBD_MAX_US - 20000)

/* A message, its two retries, and the tolerance of the cycle time. */
#define WATCHDOG_CYCLES 4

/* A master that has only stalled goes on with its block of parameters, so that is kept longer. */
#define MASTER_GONE_US IOL_ISDU_TIMEOUT_US

static const iol_identity *identity_by_number(const iol_device_config *config, uint8_t number) {
    return number == 0 ? &config->identity : &config->compatible[number - 1];
}

void iol_device_assume_identity(iol_device *device, uint8_t number) {
    device->identity_number = number <= device->config->compatible_count ? number : 0;
    iol_page_encode(device->page, identity_by_number(device->config, device->identity_number));
    device->wanted[0] = device->page[IOL_PAGE_REVISION];
    memcpy(device->wanted + 1, device->page + IOL_PAGE_DEVICE_ID, IOL_DEVICE_ID_LENGTH);
}

void iol_device_restart(iol_device *device, iol_device_state state) {
    device->state = (uint8_t)state;
    device->layout = IOL_STARTUP_LAYOUT;
    device->master_identified = false;
    device->legacy = false;
    device->falling_back = false;
    device->timer_runs = false;
    device->outputs_valid = false;
    device->notices |= IOL_NOTICE_COM_LOST;
    device->isdu.phase = IOL_DEVICE_ISDU_IDLE;
    iol_device_assume_identity(device, device->identity_number);
    iol_device_events_restart(device);
}

void iol_device_init(iol_device *device, const iol_device_config *config) {
    memset(device, 0, sizeof *device);
    device->config = config;
    iol_device_restart(device, IOL_DEVICE_SIO);
}

iol_device_state iol_device_get_state(const iol_device *device) {
    return (iol_device_state)device->state;
}

void iol_device_wake_up(iol_device *device, uint32_t now_us) {
    if (device->state == IOL_DEVICE_SIO || device->state == IOL_DEVICE_ESTABLISH_COM) {
        device->state = IOL_DEVICE_ESTABLISH_COM;
        device->receiver = (struct iol_device_receiver){0};
        iol_device_start_timer(device, now_us + T_DSIO_US);
    }
}

uint32_t iol_device_process(iol_device *device, uint32_t now_us) {
    if (!device->timer_runs) {
        return IOL_NO_DEADLINE;
    }
    if (!iol_reached(now_us, device->deadline_us)) {
        return device->deadline_us - now_us;
    }
    if (device->state != IOL_DEVICE_OPERATE || device->falling_back) {
        iol_device_restart(device, IOL_DEVICE_SIO);
    } else if (device->master_silent) {
        device->timer_runs = false;
        device->notices |= IOL_NOTICE_COM_LOST;
    } else {
        device->master_silent = true;
        device->outputs_valid = false;
        device->deadline_us = now_us + MASTER_GONE_US;
        return MASTER_GONE_US;
    }
    return IOL_NO_DEADLINE;
}

/* DeviceIdent: becomes what the master wrote to the page, as far as the device can. */
static void check_compatibility(iol_device *device) {
    const iol_device_config *config = device->config;
    bool wants_1_0 = device->wanted[0] == IOL_REVISION_1_0;
    uint32_t wanted_id = iol_get_be(device->wanted + 1, IOL_DEVICE_ID_LENGTH);
    uint8_t chosen = device->identity_number;
    for (unsigned number = 0; number <= config->compatible_count; number++) {
        if (identity_by_number(config, (uint8_t)number)->device_id == wanted_id) {
            chosen = (uint8_t)number;
        }
    }
    if (chosen != device->identity_number) {
        device->notices |= IOL_NOTICE_IDENTITY;
    }
    iol_device_assume_identity(device, chosen);
    if (wants_1_0 && config->compatible_with_1_0) {
        device->page[IOL_PAGE_REVISION] = device->wanted[0] = IOL_REVISION_1_0;
    }
}

static void enter_operate(iol_device *device) {
    iol_identity identity = iol_page_decode(device->page);
    bool legacy_master = device->state == IOL_DEVICE_STARTUP && !device->master_identified;
    if (legacy_master && identity.revision != IOL_REVISION_1_0) {
        if (!device->config->compatible_with_1_0) {
            return;
        }
        identity.revision = IOL_REVISION_1_0;
    }
    device->state = IOL_DEVICE_OPERATE;
    device->legacy = identity.revision == IOL_REVISION_1_0;
    iol_operate_layout(&identity, &device->layout);

    uint32_t cycle_us = iol_cycle_time_us(device->page[IOL_PAGE_MASTER_CYCLE_TIME]);
    uint32_t sequence_us = iol_m_sequence_time_us(device->layout, device->config->rate);
    if (cycle_us == 0) {
        cycle_us = IOL_MAX_CYCLE_TIME_US;
    }
    device->watchdog_us = WATCHDOG_CYCLES * ((cycle_us > sequence_us ? cycle_us : sequence_us) +
                                             device->config->latency_us);
}

static void fall_back(iol_device *device, uint32_t now_us) {
    if (device->falling_back) {
        return;
    }
    bool cycling = device->state == IOL_DEVICE_OPERATE && device->watchdog_us < T_FBD_LONGEST_US;
    device->falling_back = true;
    device->outputs_valid = false;
    iol_device_start_timer(device, now_us + (cycling ? device->watchdog_us : T_FBD_LONGEST_US));
}

void iol_device_master_command(iol_device *device, uint8_t command, uint32_t now_us) {
    bool starting = device->state == IOL_DEVICE_STARTUP;
    switch (command) {
    case IOL_MCMD_FALLBACK:
        fall_back(device, now_us);
        break;
    case IOL_MCMD_MASTER_IDENT:
        /* A device that runs on TYPE_0 has no other sign that its master has started again. */
        if (!starting) {
            iol_device_restart(device, IOL_DEVICE_STARTUP);
        }
        device->master_identified = true;
        break;
    case IOL_MCMD_DEVICE_IDENT:
        if (starting) {
            check_compatibility(device);
        }
        break;
    case IOL_MCMD_DEVICE_STARTUP:
        iol_device_restart(device, IOL_DEVICE_STARTUP);
        break;
    case IOL_MCMD_DEVICE_PREOPERATE:
        if (starting && device->page[IOL_PAGE_REVISION] != IOL_REVISION_1_0) {
            device->state = IOL_DEVICE_PREOPERATE;
            device->layout = iol_preoperate_layout(device->page[IOL_PAGE_CAPABILITY]);
        }
        break;
    case IOL_MCMD_DEVICE_OPERATE:
        device->outputs_valid = false;
        if (device->state != IOL_DEVICE_OPERATE) {
            enter_operate(device);
        }
        break;
    case IOL_MCMD_OUTPUTS_VALID:
        device->outputs_valid = device->state == IOL_DEVICE_OPERATE && !device->falling_back;
        break;
    default:
        break;
    }
}
