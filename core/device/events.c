/* The event handler and dispatcher (clauses 7.3.8.4 and 10.9.2). Events go out one at a time, as
 * 10.9.2 asks, so the event memory is the StatusCode and the first of the queue. */
#include <string.h>

#include "core/device/handlers.h"
#include "core/link/event.h"
#include "core/link/timing.h"

#define FIRST_SLOT 0x01

static uint8_t mode_of(uint8_t qualifier) {
    return qualifier & IOL_EVENT_MODE_MASK;
}

bool iol_device_events_queue(iol_device *device, iol_event event) {
    struct iol_device_events *events = &device->events;
    if (events->count == IOL_DEVICE_EVENT_QUEUE) {
        return false;
    }
    iol_event_encode(events->queue[events->count++], event);
    return true;
}

static bool dispatch(iol_device *device, iol_event event) {
    bool appears = mode_of(event.qualifier) == IOL_EVENT_APPEARS;
    if (!appears && mode_of(event.qualifier) != IOL_EVENT_DISAPPEARS) {
        return iol_device_events_queue(device, event);
    }
    uint8_t *standing = NULL;
    uint8_t *vacant = NULL;
    for (size_t i = IOL_DEVICE_MAX_CAUSES; i-- > 0;) {
        uint8_t *cause = device->events.causes[i];
        if (cause[0] == 0) {
            vacant = cause;
        } else if (iol_event_decode(cause).code == event.code) {
            standing = cause;
        }
    }
    if (appears == (standing != NULL)) {
        return true;
    }
    uint8_t *cause = appears ? vacant : standing;
    if (!cause || !iol_device_events_queue(device, event)) {
        return false;
    }
    iol_event_encode(cause, appears ? event : (iol_event){0});
    return true;
}

bool iol_device_raise_event(iol_device *device, iol_event event) {
    iol_device_guard(device, true);
    bool taken = dispatch(device, event);
    iol_device_guard(device, false);
    return taken;
}

void iol_device_events_restart(iol_device *device) {
    struct iol_device_events *events = &device->events;
    /* A notification has no cause that could be reported again, so it stays. */
    uint8_t kept = 0;
    for (size_t i = 0; i < events->count; i++) {
        if (mode_of(events->queue[i][0]) == IOL_EVENT_SINGLE &&
            kept < IOL_DEVICE_EVENT_QUEUE - IOL_DEVICE_MAX_CAUSES) {
            memmove(events->queue[kept++], events->queue[i], IOL_EVENT_LENGTH);
        }
    }
    for (size_t i = 0; i < IOL_DEVICE_MAX_CAUSES; i++) {
        if (events->causes[i][0] != 0) {
            memcpy(events->queue[kept++], events->causes[i], IOL_EVENT_LENGTH);
        }
    }
    events->count = kept;
    events->status = 0;
    events->flagged = events->showing = events->told_invalid = false;
}

static bool first_is_due(struct iol_device_events *events, uint32_t now_us) {
    uint8_t mode = mode_of(events->queue[0][0]);
    if (mode == IOL_EVENT_APPEARS) {
        events->appeared_us = now_us;
    }
    return mode != IOL_EVENT_DISAPPEARS || now_us - events->appeared_us > IOL_EVENT_SPACING_US;
}

void iol_device_events_publish(iol_device *device, uint32_t now_us) {
    struct iol_device_events *events = &device->events;
    /* Revision 1.0 has no flag in CKS: it tells of each change of validity by an event. */
    bool invalid = device->legacy && !device->inputs_valid && iol_device_has_inputs(device);
    events->showing = events->count > 0 && first_is_due(events, now_us);
    if (!events->showing && invalid == events->told_invalid) {
        return;
    }
    events->flagged = true;
    events->told_invalid = invalid;
    events->status = 0;
    if (events->showing) {
        iol_event first = iol_event_decode(events->queue[0]);
        events->status =
            (uint8_t)(device->config->events_without_details ? 1U << iol_plain_event_bit(first)
                                                             : FIRST_SLOT);
    }
}

uint8_t iol_device_events_read(const iol_device *device, uint8_t address) {
    const struct iol_device_events *events = &device->events;
    bool details = !device->config->events_without_details;
    if (address == IOL_EVENT_STATUS_ADDRESS) {
        return events->status | (details ? IOL_STATUS_DETAILS : 0) |
               (events->told_invalid ? IOL_STATUS_PD_INVALID : 0);
    }
    bool in_slot = details && events->showing && address <= IOL_EVENT_LENGTH;
    return in_slot ? events->queue[0][address - 1] : 0;
}

void iol_device_events_confirm(iol_device *device) {
    struct iol_device_events *events = &device->events;
    if (events->showing) {
        events->count--;
        memmove(events->queue[0], events->queue[1], (size_t)events->count * IOL_EVENT_LENGTH);
    }
    events->status = 0;
    events->flagged = events->showing = false;
}
