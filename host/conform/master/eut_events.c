/* The events that the port reports, and those that it lists as standing. */
#include "host/conform/master/eut.h"

/* Port events whose meaning is the vendor's. */
#define FIRST_VENDOR_CODE 0x1F00
#define LAST_VENDOR_CODE 0x1FFF

#define ALL_BITS 0xFF
#define ALL_BUT_INSTANCE ((uint8_t)~IOL_EVENT_INSTANCE_MASK)

void iol_eut_take_event(iol_mtu *mtu, iol_event event) {
    if (mtu->event_count < IOL_MTU_EVENTS) {
        mtu->events[mtu->event_count++] = event;
    }
}

void iol_eut_forget_events(iol_mtu *mtu) {
    mtu->target->fetch_events(mtu);
    mtu->event_count = 0;
}

static void fetch(iol_mtu *mtu) {
    mtu->target->fetch_events(mtu);
    iol_eut_need(mtu, IOL_FACET_EVENTS);
}

static const char *text_of(iol_mtu *mtu, const iol_event *events, size_t count) {
    const char *text = count > 0 ? "" : "none";
    for (size_t i = 0; i < count; i++) {
        text = iol_trial_text(mtu->trial, "%s%s0x%04X (qualifier 0x%02X)", text, i ? ", " : "",
                              events[i].code, events[i].qualifier);
    }
    return text;
}

static bool same(iol_event a, iol_event b, uint8_t qualifier_mask) {
    return a.code == b.code && ((a.qualifier ^ b.qualifier) & qualifier_mask) == 0;
}

static void expect_events(iol_mtu *mtu, const char *what, const iol_event *observed,
                          size_t observed_count, const iol_event *expected, size_t count) {
    bool equal = observed_count == count;
    for (size_t i = 0; equal && i < count; i++) {
        equal = same(observed[i], expected[i],
                     iol_eut_shows(mtu, IOL_FACET_INSTANCE) ? ALL_BITS : ALL_BUT_INSTANCE);
    }
    iol_expect(mtu->trial, equal,
               iol_trial_text(mtu->trial, "%s: %s", what, text_of(mtu, expected, count)), "%s",
               text_of(mtu, observed, observed_count));
}

bool iol_eut_has_reported(iol_mtu *mtu, iol_event event) {
    fetch(mtu);
    for (size_t i = 0; i < mtu->event_count; i++) {
        if (same(mtu->events[i], event, ALL_BUT_INSTANCE)) {
            return true;
        }
    }
    return false;
}

void iol_eut_await_report(iol_mtu *mtu, iol_event event) {
    iol_await(mtu, iol_eut_has_reported(mtu, event),
              iol_trial_text(mtu->trial, "the event %s", text_of(mtu, &event, 1)), "%s",
              text_of(mtu, mtu->events, mtu->event_count));
}

static bool is_optional(iol_event event) {
    return event.qualifier & IOL_EVENT_FROM_MASTER &&
           (event.code == IOL_PORT_EVENT_STATUS_CHANGED ||
            event.code == IOL_PORT_EVENT_UPLOAD_DONE ||
            (event.code >= FIRST_VENDOR_CODE && event.code <= LAST_VENDOR_CODE));
}

static size_t collect(iol_mtu *mtu, uint8_t source, iol_event_list *list) {
    fetch(mtu);
    list->count = 0;
    for (const iol_event *event = mtu->events; event < mtu->events + mtu->event_count; event++) {
        if ((event->qualifier & IOL_EVENT_FROM_MASTER) == source && !is_optional(*event)) {
            list->events[list->count++] = *event;
        }
    }
    return list->count;
}

iol_event_list iol_eut_await_device_events(iol_mtu *mtu, size_t count) {
    iol_event_list list;
    iol_await(mtu, collect(mtu, 0, &list) >= count,
              iol_trial_text(mtu->trial, "%zu event%s of the device", count, count == 1 ? "" : "s"),
              "%s", text_of(mtu, list.events, list.count));
    return list;
}

void iol_eut_expect_device_events(iol_mtu *mtu, const iol_event *expected, size_t count) {
    iol_event_list list = iol_eut_await_device_events(mtu, count);
    expect_events(mtu, "SMI_DeviceEvent", list.events, list.count, expected, count);
}

void iol_eut_expect_port_event(iol_mtu *mtu, iol_event expected) {
    iol_event_list list;
    iol_eut_await_report(mtu, expected);
    collect(mtu, IOL_EVENT_FROM_MASTER, &list);
    expect_events(mtu, "the first SMI_PortEvent", list.events, 1, &expected, 1);
}

void iol_eut_expect_diagnoses(iol_mtu *mtu, const iol_event *expected, size_t count) {
    if (iol_eut_shows(mtu, IOL_FACET_STATUS_LIST)) {
        iol_port_status status = iol_eut_status(mtu);
        expect_events(mtu, "the status's DiagEntries", status.diagnoses, status.diagnosis_count,
                      expected, count);
    }
}

void iol_eut_expect_diagnosis(iol_mtu *mtu, uint16_t code, uint16_t or_else) {
    if (!iol_eut_shows(mtu, IOL_FACET_STATUS_LIST)) {
        return;
    }
    iol_port_status status = iol_eut_status(mtu);
    bool found = false;
    for (size_t i = 0; i < status.diagnosis_count; i++) {
        found |=
            status.diagnoses[i].code == code || (or_else && status.diagnoses[i].code == or_else);
    }
    iol_expect(mtu->trial, found,
               iol_trial_text(mtu->trial, "0x%04X among the status's DiagEntries", code), "%s",
               text_of(mtu, status.diagnoses, status.diagnosis_count));
}
