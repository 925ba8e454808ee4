/* For IOL_DEVICE_MINIMAL, in place of identity.c, page.c and events.c: one identity at revision
 * 1.1, page 1, and a plain queue of events. */
#include <string.h>

#include "core/device/handlers.h"
#include "core/link/event.h"
#include "core/link/m_sequence.h"

#if IOL_DEVICE_MINIMAL

void iol_device_restart_handlers(iol_device *device) {
    device->events.flagged = false;
    iol_page_encode(device->page, &device->config->identity);
}

bool iol_device_choose_layout(iol_device *device) {
    iol_layout layout;
    iol_variable_layout(&device->config->identity, &layout);
    /* A master of revision 1.0 skips PREOPERATE. */
    if (device->state != IOL_DEVICE_PREOPERATE ||
        iol_m_sequence_length(layout) > IOL_DEVICE_MAX_M_SEQUENCE) {
        return false;
    }
    device->layout = layout;
    return true;
}

uint8_t iol_device_page_read(const iol_device *device, unsigned address) {
    return address < IOL_PAGE_SIZE ? device->page[address] : 0;
}

void iol_device_page_write(iol_device *device, unsigned address, uint8_t value) {
    if (address == IOL_PAGE_MASTER_CYCLE_TIME) {
        device->page[address] = value;
    }
}

bool iol_device_raise_event(iol_device *device, iol_event event) {
    struct iol_device_events *events = &device->events;
    iol_device_guard(device, true);
    bool has_room = events->count < IOL_DEVICE_EVENT_QUEUE;
    if (has_room) {
        iol_event_encode(events->queue[events->count++], event);
    }
    iol_device_guard(device, false);
    return has_room;
}

void iol_device_events_publish(iol_device *device) {
    device->events.flagged = device->events.count > 0;
}

uint8_t iol_device_events_read(const iol_device *device, unsigned address) {
    const struct iol_device_events *events = &device->events;
    if (address == IOL_EVENT_STATUS_ADDRESS) {
        return IOL_STATUS_DETAILS | (events->flagged ? IOL_STATUS_FIRST_SLOT : 0);
    }
    return events->flagged && address <= IOL_EVENT_LENGTH ? events->queue[0][address - 1] : 0;
}

void iol_device_events_confirm(iol_device *device) {
    struct iol_device_events *events = &device->events;
    if (events->flagged) {
        events->flagged = false;
        events->count--;
        memmove(events->queue, events->queue + 1, sizeof events->queue - IOL_EVENT_LENGTH);
    }
}

#endif
