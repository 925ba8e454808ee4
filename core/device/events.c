/* The event handler and dispatcher (clauses 7.3.8.4 and 10.9.2). Events go out one at a time, as
 * 10.9.2 asks, so the event memory is the StatusCode and the first of the queue. */
#include <string.h>

#include "core/device/handlers.h"
#include "core/link/event.h"
#include "core/link/timing.h"

static uint8_t mode_of(uint8_t qualifier) {
    return qualifier & IOL_EVENT_MODE_MASK;
}

static bool enqueue(struct iol_device_events *events, const uint8_t *slot) {
    if (events->count == IOL_DEVICE_EVENT_QUEUE) {
        return false;
    }
    uint8_t *last = events->queue[events->count++]; /* which may be `slot` itself */
    for (size_t i = 0; i < IOL_EVENT_LENGTH; i++) {
        last[i] = slot[i];
    }
    return true;
}

bool iol_device_events_queue(iol_device *device, iol_event event) {
    uint8_t slot[IOL_EVENT_LENGTH];
    iol_event_encode(slot, event);
    return enqueue(&device->events, slot);
}

static bool dispatch(struct iol_device_events *events, const uint8_t *slot) {
    bool appears = mode_of(slot[0]) == IOL_EVENT_APPEARS;
    if (!appears && mode_of(slot[0]) != IOL_EVENT_DISAPPEARS) {
        return enqueue(events, slot);
    }
    uint8_t *standing = NULL;
    uint8_t *vacant = NULL;
    for (size_t i = IOL_DEVICE_MAX_CAUSES; i-- > 0;) {
        uint8_t *cause = events->causes[i];
        if (cause[0] == 0) {
            vacant = cause;
        } else if (iol_get_be16(cause + 1) == iol_get_be16(slot + 1)) {
            standing = cause;
        }
    }
    if (appears == (standing != NULL)) {
        return true;
    }
    if ((appears && !vacant) || !enqueue(events, slot)) {
        return false;
    }
    if (standing) {
        memset(standing, 0, IOL_EVENT_LENGTH);
    } else {
        memcpy(vacant, slot, IOL_EVENT_LENGTH);
    }
    return true;
}

bool iol_device_raise_event(iol_device *device, iol_event event) {
    uint8_t slot[IOL_EVENT_LENGTH];
    iol_event_encode(slot, event);
    iol_device_guard(device, true);
    bool taken = dispatch(&device->events, slot);
    iol_device_guard(device, false);
    return taken;
}

void iol_device_events_restart(iol_device *device) {
    struct iol_device_events *events = &device->events;
    /* A notification has no cause that could be reported again, so it stays. */
    size_t queued = events->count;
    events->count = 0;
    for (size_t i = 0; i < queued; i++) {
        if (mode_of(events->queue[i][0]) == IOL_EVENT_SINGLE &&
            events->count < IOL_DEVICE_EVENT_QUEUE - IOL_DEVICE_MAX_CAUSES) {
            enqueue(events, events->queue[i]);
        }
    }
    for (size_t i = 0; i < IOL_DEVICE_MAX_CAUSES; i++) {
        if (events->causes[i][0] != 0) {
            enqueue(events, events->causes[i]);
        }
    }
    events->flagged = events->showing = events->told_invalid = false;
}

static bool first_is_due(iol_device *device) {
    uint32_t now_us = device->last_octet_us;
    uint8_t mode = mode_of(device->events.queue[0][0]);
    if (mode == IOL_EVENT_APPEARS) {
        device->appeared_us = now_us;
    }
    return mode != IOL_EVENT_DISAPPEARS || now_us - device->appeared_us > IOL_EVENT_SPACING_US;
}

void iol_device_events_publish(iol_device *device) {
    struct iol_device_events *events = &device->events;
    /* Revision 1.0 has no flag in CKS: it tells of each change of validity by an event. */
    bool invalid = device->legacy && !device->inputs_valid && iol_device_has_inputs(device);
    events->showing = events->count > 0 && first_is_due(device);
    events->flagged = events->showing || invalid != events->told_invalid;
    events->told_invalid = invalid;
}

uint8_t iol_device_events_read(const iol_device *device, unsigned address) {
    const struct iol_device_events *events = &device->events;
    bool details = !device->config->events_without_details;
    if (address != IOL_EVENT_STATUS_ADDRESS) {
        bool in_slot = details && events->showing && address <= IOL_EVENT_LENGTH;
        return in_slot ? events->queue[0][address - 1] : 0;
    }
    unsigned status = events->showing ? IOL_STATUS_FIRST_SLOT : 0;
    if (details) {
        status |= IOL_STATUS_DETAILS;
    } else {
        status <<= iol_plain_event_bit(iol_event_decode(events->queue[0]));
    }
    return (uint8_t)(status | (events->told_invalid ? IOL_STATUS_PD_INVALID : 0));
}

void iol_device_events_confirm(iol_device *device) {
    struct iol_device_events *events = &device->events;
    if (events->showing) {
        events->count--;
        memmove(events->queue[0], events->queue[1], (size_t)events->count * IOL_EVENT_LENGTH);
    }
    events->flagged = events->showing = false;
}
