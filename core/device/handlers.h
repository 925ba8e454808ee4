/* What the handlers of the device's data link layer (clause 7.3) ask of each other, and what the
 * parameter manager asks of them. */
#ifndef IOLAB_CORE_DEVICE_HANDLERS_H
#define IOLAB_CORE_DEVICE_HANDLERS_H

#include <iolab/device.h>

#include "core/link/page.h"

enum iol_device_notice {
    IOL_NOTICE_COM_LOST = 0x01,
    IOL_NOTICE_PAGE_2 = 0x02,         /* the master wrote to it */
    IOL_NOTICE_IDENTITY = 0x04,       /* the master chose another DeviceID */
    IOL_NOTICE_SYSTEM_COMMAND = 0x08, /* it waits on page 1 */
};

enum iol_device_isdu_phase {
    IOL_DEVICE_ISDU_IDLE,
    IOL_DEVICE_ISDU_REQUEST,
    IOL_DEVICE_ISDU_WAIT,    /* for the application to take it */
    IOL_DEVICE_ISDU_SERVING, /* for the application to respond */
    IOL_DEVICE_ISDU_RESPONSE,
};

static inline void iol_device_guard(const iol_device *device, bool enter) {
    if (device->config->guard) {
        device->config->guard(device->config->user, enter);
    }
}

static inline void iol_device_start_timer(iol_device *device, uint32_t deadline_us) {
    device->deadline_us = deadline_us;
    device->timer_runs = true;
}

static inline bool iol_device_has_inputs(const iol_device *device) {
    return (device->page[IOL_PAGE_PD_IN] & ~IOL_PD_SIO) != 0;
}

/* ---- mode.c ---- */

/* Ends communication, for HALTED, SIO or STARTUP. */
void iol_device_restart(iol_device *device, iol_device_state state);

/* 0 is the device's own identity, and 1 the first compatible one. */
void iol_device_assume_identity(iol_device *device, uint8_t number);

void iol_device_master_command(iol_device *device, uint8_t command, uint32_t now_us);

/* ---- page.c ---- */

uint8_t iol_device_page_read(const iol_device *device, uint8_t address);
void iol_device_page_write(iol_device *device, uint8_t address, uint8_t value, uint32_t now_us);

/* ---- isdu.c: `od` is zeroed before a read ---- */

void iol_device_isdu_read(iol_device *device, uint8_t flow, uint8_t *od, size_t length);
void iol_device_isdu_write(iol_device *device, uint8_t flow, const uint8_t *od, size_t length);

/* ---- events.c ---- */

/* Fills the event memory, if it is free and something is due. */
void iol_device_events_publish(iol_device *device, uint32_t now_us);
uint8_t iol_device_events_read(const iol_device *device, uint8_t address);
void iol_device_events_confirm(iol_device *device);

/* After a break: forgets what the master was told, and queues what still holds. */
void iol_device_events_restart(iol_device *device);

/* Queues any event as it is. Not guarded. */
bool iol_device_events_queue(iol_device *device, iol_event event);

#endif
