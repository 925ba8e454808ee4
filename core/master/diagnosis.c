/* The diagnosis unit: events for the port's user, and the list of those that stand. */
#include <string.h>

#include "core/master/handlers.h"

#define PORT_EVENT (IOL_EVENT_FROM_MASTER | IOL_EVENT_APPLICATION)

/* A device's events leave this many places, so that the port's own faults are always listed. */
#define PLACES_FOR_THE_PORT 4

static size_t find(const iol_master_port *port, iol_event event) {
    size_t i = 0;
    while (i < port->events.diagnosis_count &&
           (port->diagnoses[i].code != event.code ||
            (port->diagnoses[i].qualifier ^ event.qualifier) & IOL_EVENT_FROM_MASTER)) {
        i++;
    }
    return i;
}

static void remove_entry(iol_master_port *port, size_t i) {
    port->events.diagnosis_count--;
    memmove(&port->diagnoses[i], &port->diagnoses[i + 1],
            (port->events.diagnosis_count - i) * sizeof port->diagnoses[0]);
}

/* The device's entries come before the port's. */
static void add_entry(iol_master_port *port, iol_event event) {
    size_t i = port->events.diagnosis_count++;
    for (; i > 0 && port->diagnoses[i - 1].qualifier & ~event.qualifier & IOL_EVENT_FROM_MASTER;
         i--) {
        port->diagnoses[i] = port->diagnoses[i - 1];
    }
    port->diagnoses[i] = event;
}

void iol_master_report(iol_master_port *port, iol_event event) {
    uint8_t mode = event.qualifier & IOL_EVENT_MODE_MASK;
    size_t room = IOL_MAX_DIAGNOSES;
    if (!(event.qualifier & IOL_EVENT_FROM_MASTER)) {
        room -= PLACES_FOR_THE_PORT;
    }
    size_t i = find(port, event);
    bool listed = i < port->events.diagnosis_count;
    bool is_new = mode == IOL_EVENT_APPEARS && !listed;
    if (mode == IOL_EVENT_DISAPPEARS && listed) {
        remove_entry(port, i);
    } else if (is_new && i < room) {
        add_entry(port, event);
    }
    if (port->setup->on_event) {
        port->setup->on_event(port->setup->user, event);
    }
    if (is_new && i >= room) {
        iol_master_notify(port, IOL_PORT_EVENT_OVERFLOW);
    }
}

void iol_master_notify(iol_master_port *port, uint16_t code) {
    iol_event event = {code, IOL_EVENT_SINGLE | IOL_EVENT_NOTIFICATION | PORT_EVENT};
    if (port->setup->on_event) {
        port->setup->on_event(port->setup->user, event);
    }
}

void iol_master_report_fault(iol_master_port *port, uint16_t code, bool present) {
    uint8_t mode = present ? IOL_EVENT_APPEARS : IOL_EVENT_DISAPPEARS;
    iol_event event = {code, mode | IOL_EVENT_ERROR | PORT_EVENT};
    if (present != (find(port, event) < port->events.diagnosis_count)) {
        iol_master_report(port, event);
    }
}

void iol_master_set_fault(iol_master_port *port, uint16_t code) {
    uint16_t before = port->fault;
    port->fault = code;
    if (before != 0 && before != code) {
        iol_master_report_fault(port, before, false);
    }
    if (code != 0) {
        iol_master_report_fault(port, code, true);
    }
}

void iol_master_forget_device_events(iol_master_port *port) {
    for (size_t i = port->events.diagnosis_count; i-- > 0;) {
        if (!(port->diagnoses[i].qualifier & IOL_EVENT_FROM_MASTER)) {
            remove_entry(port, i);
        }
    }
}
