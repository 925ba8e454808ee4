/* The DL-mode and command handlers (clauses 7.3.2.5 and 7.3.7.3). */
#include <string.h>

#include "core/device/handlers.h"
#include "core/link/m_sequence.h"
#include "core/link/page.h"
#include "core/link/timing.h"

#define T_DSIO_US ((IOL_T_DSIO_MIN_US + IOL_T_DSIO_MAX_US) / 2)
#define T_FBD_LONGEST_US (IOL_T_FBD_MAX_US - 20000)

/* A message, its two retries, and the tolerance of the cycle time. */
#define WATCHDOG_CYCLES 4

/* A master that has only stalled goes on with its block of parameters, so that is kept longer. */
#define MASTER_GONE_US IOL_ISDU_TIMEOUT_US

void iol_device_restart(iol_device *device, iol_device_state state) {
    device->state = (uint8_t)state;
    device->timer = IOL_TIMER_OFF;
    device->outputs_valid = false;
    device->layout = IOL_STARTUP_LAYOUT;
    device->receiver.phase = IOL_RECEIVER_IDLE;
    iol_device_restart_handlers(device);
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
        device->receiver.phase = IOL_RECEIVER_IDLE;
        device->receiver.last_header[0] = 0;
        device->octet_us = iol_octet_us(device->config->rate);
        iol_device_start_timer(device, IOL_TIMER_TO_SIO, now_us + T_DSIO_US);
    }
}

uint32_t iol_device_process(iol_device *device, uint32_t now_us) {
    iol_device_finish_message(device);
    if (device->timer <= IOL_TIMER_MASTER_GONE) {
        return IOL_NO_DEADLINE;
    }
    if (!iol_reached(now_us, device->deadline_us)) {
        return device->deadline_us - now_us;
    }
    if (device->timer == IOL_TIMER_TO_SIO) {
        iol_device_restart(device, IOL_DEVICE_SIO);
        return IOL_NO_DEADLINE;
    }
    device->outputs_valid = false;
    if (!IOL_DEVICE_MINIMAL && device->timer == IOL_TIMER_WATCHDOG) {
        iol_device_start_timer(device, IOL_TIMER_MASTER_SILENT, now_us + MASTER_GONE_US);
        return MASTER_GONE_US;
    }
    device->timer = IOL_TIMER_MASTER_GONE;
    iol_device_notify(device, IOL_NOTICE_COM_LOST);
    return IOL_NO_DEADLINE;
}

static void enter_operate(iol_device *device) {
    device->state = IOL_DEVICE_OPERATE;
    uint32_t cycle_us = iol_cycle_time_us(device->page[IOL_PAGE_MASTER_CYCLE_TIME]);
    if (cycle_us == 0) {
        cycle_us = IOL_MAX_CYCLE_TIME_US;
    }
    /* Whatever the master says, no cycle is shorter than its octets and the turn between them. */
    uint32_t sequence_us = ((uint32_t)iol_m_sequence_length(device->layout) + 1) * device->octet_us;
    device->watchdog_us = WATCHDOG_CYCLES * ((cycle_us > sequence_us ? cycle_us : sequence_us) +
                                             device->config->latency_us);
}

static void fall_back(iol_device *device) {
    bool cycling = device->state == IOL_DEVICE_OPERATE && device->watchdog_us < T_FBD_LONGEST_US;
    device->outputs_valid = false;
    iol_device_start_timer(device, IOL_TIMER_TO_SIO,
                           device->last_octet_us +
                               (cycling ? device->watchdog_us : T_FBD_LONGEST_US));
}

void iol_device_master_command(iol_device *device, unsigned command) {
    bool starting = device->state == IOL_DEVICE_STARTUP;
    bool falling_back = device->timer == IOL_TIMER_TO_SIO;
    switch (command) {
    case IOL_MCMD_FALLBACK:
        if (!falling_back) {
            fall_back(device);
        }
        break;
    case IOL_MCMD_MASTER_IDENT:
        /* A device that runs on TYPE_0 has no other sign that its master has started again. */
        if (!starting) {
            iol_device_restart(device, IOL_DEVICE_STARTUP);
        }
        /* fall through */
    case IOL_MCMD_DEVICE_IDENT:
        if (!IOL_DEVICE_MINIMAL && device->state == IOL_DEVICE_STARTUP) {
            iol_device_identify(device, command);
        }
        break;
    case IOL_MCMD_DEVICE_STARTUP:
        iol_device_restart(device, IOL_DEVICE_STARTUP);
        break;
    case IOL_MCMD_DEVICE_PREOPERATE:
        if (starting && device->page[IOL_PAGE_REVISION] != IOL_REVISION_1_0) {
            device->state = IOL_DEVICE_PREOPERATE;
            iol_layout_without_process_data(&device->layout,
                                            IOL_PREOPERATE_CODE(device->page[IOL_PAGE_CAPABILITY]));
        }
        break;
    case IOL_MCMD_DEVICE_OPERATE:
        device->outputs_valid = false;
        if (device->state != IOL_DEVICE_OPERATE && iol_device_choose_layout(device)) {
            enter_operate(device);
        }
        break;
    case IOL_MCMD_OUTPUTS_VALID:
        device->outputs_valid = device->state == IOL_DEVICE_OPERATE && !falling_back;
        break;
    default:
        break;
    }
}
