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

/* What happens at `deadline_us`. */
enum iol_device_timer {
    IOL_TIMER_OFF,
    IOL_TIMER_MASTER_GONE,   /* off too: the last of the timers has run out */
    IOL_TIMER_MASTER_SILENT, /* the master is given up */
    IOL_TIMER_WATCHDOG,      /* the outputs become invalid */
    IOL_TIMER_TO_SIO,
};

static inline void iol_device_start_timer(iol_device *device, enum iol_device_timer timer,
                                          uint32_t deadline_us) {
    device->timer = (uint8_t)timer;
    device->deadline_us = deadline_us;
}

static inline bool iol_device_master_is_silent(const iol_device *device) {
    return device->timer == IOL_TIMER_MASTER_SILENT || device->timer == IOL_TIMER_MASTER_GONE;
}

static inline bool iol_device_has_inputs(const iol_device *device) {
    return (device->page[IOL_PAGE_PD_IN] & ~IOL_PD_SIO) != 0;
}

/* Where the builds differ in their members. */
#if IOL_DEVICE_MINIMAL
#define iol_device_is_legacy(device) false
#define iol_device_has_nothing_to_add(device) false
#define iol_device_notify(device, notice) ((void)0)
#else
static inline bool iol_device_is_legacy(const iol_device *device) {
    return device->legacy;
}

/* Whether no ISDU and no event is under way. */
static inline bool iol_device_has_nothing_to_add(const iol_device *device) {
    return device->isdu.phase == IOL_DEVICE_ISDU_IDLE && device->events.count == 0 &&
           !device->events.flagged && !device->legacy;
}

static inline void iol_device_notify(iol_device *device, enum iol_device_notice notice) {
    device->notices |= (uint8_t)notice;
}
#endif

/* ---- message.c ---- */

enum iol_device_receiver_phase {
    IOL_RECEIVER_IDLE,
    IOL_RECEIVER_ANSWERED, /* the message has yet to take effect */
    IOL_RECEIVER_GET_MESSAGE,
    IOL_RECEIVER_FOREIGN_TYPE, /* its length is unknown, so a pause has to end it */
    IOL_RECEIVER_DAMAGED,      /* all is ignored until a pause */
};

void iol_device_guard(const iol_device *device, bool enter);

/* Lets the message that was just answered take effect, if it has not yet. */
void iol_device_finish_message(iol_device *device);

/* ---- mode.c ---- */

/* Ends communication, for HALTED, SIO or STARTUP. */
void iol_device_restart(iol_device *device, iol_device_state state);

void iol_device_master_command(iol_device *device, unsigned command);

/* ---- identity.c, page.c and events.c; in the minimal build, minimal.c ---- */

/* The part of a restart that is these handlers'. */
void iol_device_restart_handlers(iol_device *device);

/* Finds the layout for OPERATE. False if the device cannot work with this master. */
bool iol_device_choose_layout(iol_device *device);

uint8_t iol_device_page_read(const iol_device *device, unsigned address);
void iol_device_page_write(iol_device *device, unsigned address, uint8_t value);

/* Fills the event memory, which must be free, if something is due. */
void iol_device_events_publish(iol_device *device);
uint8_t iol_device_events_read(const iol_device *device, unsigned address);
void iol_device_events_confirm(iol_device *device);

/* The rest is not in the minimal build. A read finds `od` zeroed, and returns its XOR. */

/* ---- identity.c ---- */

/* 0 is the device's own identity, and 1 the first compatible one. */
void iol_device_assume_identity(iol_device *device, unsigned number);

/* MasterIdent and DeviceIdent, in STARTUP. */
void iol_device_identify(iol_device *device, unsigned command);

/* ---- interleave.c ---- */

uint8_t iol_device_interleave_read(iol_device *device, unsigned offset, uint8_t *od);
void iol_device_interleave_write(iol_device *device, unsigned offset, const uint8_t *od);

/* ---- isdu.c ---- */

uint8_t iol_device_isdu_read(iol_device *device, unsigned flow, uint8_t *od);
void iol_device_isdu_write(iol_device *device, unsigned flow, const uint8_t *od);

/* ---- events.c ---- */

/* After a break: forgets what the master was told, and queues what still holds. */
void iol_device_events_restart(iol_device *device);

/* Queues any event as it is. Not guarded. */
bool iol_device_events_queue(iol_device *device, iol_event event);

#endif
