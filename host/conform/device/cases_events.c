/* Clause 7.6: events. */
#include "host/conform/device/cases.h"

#define SPACING_NS (IOL_EVENT_SPACING_US * IOL_MICROSECOND)
#define AFTER_A_BREAK_NS (15 * IOL_SECOND)
#define ANY_VALUE 0xFF

enum {
    A,
    B
};

typedef struct test_events {
    iol_event events[2];
} test_events;

static void expect_type_as_in_iodd(iol_dtu *dtu, iol_event event) {
    for (size_t i = 0; i < dtu->iodd->event_count; i++) {
        if (dtu->iodd->events[i].code == event.code) {
            iol_expect_code(dtu->trial,
                            iol_trial_text(dtu->trial, "the type of event 0x%04X", event.code),
                            event.qualifier & IOL_EVENT_TYPE_MASK, dtu->iodd->events[i].type);
        }
    }
}

static test_events begin_in(iol_dtu *dtu, void (*state)(iol_dtu *dtu), size_t count) {
    test_events test = {0};
    iol_dtu_need_test_events(dtu, count);
    state(dtu);
    iol_dtu_settle(dtu);
    for (size_t i = 0; i < count; i++) {
        test.events[i] = iol_dtu_learn_test_event(dtu, i);
        expect_type_as_in_iodd(dtu, test.events[i]);
    }
    iol_expect(dtu->trial, count == 1 || test.events[A].code != test.events[B].code,
               "test events with different codes", "both have 0x%04X", test.events[A].code);
    return test;
}

static test_events begin(iol_dtu *dtu, size_t count) {
    return begin_in(dtu, iol_dtu_to_operate, count);
}

static void trigger_and_await(iol_dtu *dtu, size_t number, bool appears) {
    iol_dtu_trigger(dtu, number, appears);
    iol_dtu_await_flag(dtu);
}

static void expect_event(iol_dtu *dtu, uint8_t status_code, const test_events *test, size_t number,
                         bool appears) {
    const iol_iodd_test *values = &dtu->iodd->test;
    bool notifies = values->appear_values[number] == values->disappear_values[number];
    uint8_t mode = notifies ? IOL_EVENT_SINGLE : appears ? IOL_EVENT_APPEARS : IOL_EVENT_DISAPPEARS;
    iol_event expected = test->events[number];
    iol_event event = iol_dtu_read_event(dtu, status_code);
    iol_expect_code(dtu->trial, "EventCode", event.code, expected.code);
    iol_expect_code(dtu->trial, "EventQualifier", event.qualifier,
                    (expected.qualifier & (uint8_t)~IOL_EVENT_MODE_MASK) | mode);
    iol_dtu_expect_flag(dtu, true, "until the event is confirmed");
}

static void take_event(iol_dtu *dtu, const test_events *test, size_t number, bool appears) {
    iol_dtu_await_flag(dtu);
    expect_event(dtu, iol_dtu_status_code(dtu), test, number, appears);
    iol_dtu_confirm(dtu, ANY_VALUE);
}

static void expect_cleared(iol_dtu *dtu) {
    iol_dtu_expect_flag(dtu, false, "after the confirmation");
}

static void one_at_a_time(iol_dtu *dtu, void (*state)(iol_dtu *dtu)) {
    test_events test = begin_in(dtu, state, 2);
    uint8_t before = iol_dtu_status_code(dtu);
    trigger_and_await(dtu, A, true);
    uint8_t with_a = iol_dtu_status_code(dtu);
    iol_expect(dtu->trial, with_a != before, "a new StatusCode", "still 0x%02X", before);
    iol_dtu_trigger(dtu, B, true);
    iol_expect_code(dtu->trial, "StatusCode, frozen", iol_dtu_status_code(dtu), with_a);
    expect_event(dtu, with_a, &test, A, true);
    iol_dtu_confirm(dtu, ANY_VALUE);
    take_event(dtu, &test, B, true);
    expect_cleared(dtu);
    iol_expect_code(dtu->trial, "the events in StatusCode",
                    iol_dtu_status_code(dtu) & IOL_STATUS_SLOT_MASK, 0);
}

static void single_in_operate(iol_dtu *dtu) {
    one_at_a_time(dtu, iol_dtu_to_operate);
}

static void single_in_preoperate(iol_dtu *dtu) {
    one_at_a_time(dtu, iol_dtu_to_preoperate);
}

static void any_value_confirms(iol_dtu *dtu) {
    begin(dtu, 1);
    trigger_and_await(dtu, A, true);
    iol_dtu_confirm(dtu, 0x00);
    expect_cleared(dtu);
    iol_dtu_idle(dtu, SPACING_NS);
    trigger_and_await(dtu, A, false);
    iol_dtu_confirm(dtu, 0xAA);
    expect_cleared(dtu);
    iol_dtu_idle(dtu, IOL_SECOND);
    trigger_and_await(dtu, A, true);
    iol_dtu_confirm(dtu, iol_dtu_status_code(dtu));
    expect_cleared(dtu);
}

/* Lets A appear and reads it, but does not confirm it. */
static iol_event leave_unconfirmed(iol_dtu *dtu) {
    test_events test = begin(dtu, 1);
    trigger_and_await(dtu, A, true);
    expect_event(dtu, iol_dtu_status_code(dtu), &test, A, true);
    return test.events[A];
}

static void communication_interrupted(iol_dtu *dtu) {
    iol_event event = leave_unconfirmed(dtu);
    iol_dtu_pause(dtu, 2 * IOL_SECOND);
    iol_dtu_to_operate(dtu);
    iol_dtu_await_flag(dtu);
    iol_expect_code(dtu->trial, "EventQualifier",
                    iol_dtu_await_event(dtu, event.code, AFTER_A_BREAK_NS).qualifier,
                    event.qualifier);
}

static void power_interrupted(iol_dtu *dtu) {
    iol_dtu_need_lasting_test_event(dtu);
    iol_dtu_need_power_switch(dtu);
    iol_event event = leave_unconfirmed(dtu);
    iol_dtu_power_cycle(dtu, AFTER_A_BREAK_NS);
    iol_dtu_to_operate(dtu);
    iol_dtu_collect(dtu, AFTER_A_BREAK_NS);
    const iol_event *first = iol_dtu_find_event(dtu, event.code, 0);
    iol_expect(dtu->trial, !first || first->qualifier == event.qualifier,
               "no \"disappears\" without a new \"appears\"", "event 0x%04X, qualifier 0x%02X",
               first->code, first->qualifier);
}

static void appears_and_disappears(iol_dtu *dtu) {
    iol_dtu_need_lasting_test_event(dtu);
    test_events test = begin(dtu, 1);
    iol_dtu_trigger(dtu, A, true);
    take_event(dtu, &test, A, true);
    expect_cleared(dtu);
    iol_dtu_idle(dtu, SPACING_NS);
    iol_dtu_trigger(dtu, A, false);
    take_event(dtu, &test, A, false);
    expect_cleared(dtu);
}

static void overlapping(iol_dtu *dtu) {
    test_events test = begin(dtu, 2);
    iol_dtu_trigger(dtu, A, true);
    take_event(dtu, &test, A, true);
    expect_cleared(dtu);
    trigger_and_await(dtu, B, true);
    uint8_t status_code = iol_dtu_status_code(dtu);
    iol_dtu_idle(dtu, SPACING_NS);
    iol_dtu_trigger(dtu, A, false);
    expect_event(dtu, status_code, &test, B, true);
    iol_dtu_confirm(dtu, ANY_VALUE);
    iol_dtu_await_flag(dtu);
    status_code = iol_dtu_status_code(dtu);
    iol_dtu_trigger(dtu, B, false);
    expect_event(dtu, status_code, &test, A, false);
    iol_dtu_confirm(dtu, ANY_VALUE);
    take_event(dtu, &test, B, false);
    expect_cleared(dtu);
}

static void short_lived(iol_dtu *dtu) {
    iol_dtu_need_lasting_test_event(dtu);
    begin(dtu, 1);
    trigger_and_await(dtu, A, true);
    iol_dtu_trigger(dtu, A, false);
    iol_dtu_confirm(dtu, ANY_VALUE);
    iol_dtu_idle(dtu, 2 * dtu->cycle_ns > SPACING_NS ? 2 * dtu->cycle_ns : SPACING_NS);
    iol_dtu_expect_flag(dtu, true, "for \"disappears\", 50 ms after the confirmation");
    iol_dtu_confirm(dtu, ANY_VALUE);
    expect_cleared(dtu);
}

static void status_follows(iol_dtu *dtu) {
    iol_dtu_need_lasting_test_event(dtu);
    iol_dtu_need_index(dtu, IOL_INDEX_DEVICE_STATUS);
    iol_dtu_need_index(dtu, IOL_INDEX_DETAILED_STATUS);
    test_events test = begin(dtu, 1);
    iol_iodd_data status = iol_dtu_read(dtu, IOL_INDEX_DEVICE_STATUS, 0);
    iol_iodd_data details = iol_dtu_read(dtu, IOL_INDEX_DETAILED_STATUS, 0);
    iol_dtu_trigger(dtu, A, true);
    iol_dtu_settle(dtu);
    iol_expect_within(dtu->trial, "DeviceStatus",
                      iol_dtu_read_number(dtu, IOL_INDEX_DEVICE_STATUS, 0, 1), 1,
                      IOL_WORST_DEVICE_STATUS, "");
    iol_dtu_expect_in_status(dtu, test.events[A].code, true);
    iol_dtu_trigger(dtu, A, false);
    iol_dtu_settle(dtu);
    iol_dtu_expect_value(dtu, IOL_INDEX_DEVICE_STATUS, 0, &status);
    iol_dtu_expect_value(dtu, IOL_INDEX_DETAILED_STATUS, 0, &details);
}

static const iol_case cases[] = {
    {69, "7.6.2", "The event memory stays frozen, in OPERATE", .device = single_in_operate},
    {70, "7.6.3", "The event memory stays frozen, in PREOPERATE", .device = single_in_preoperate},
    {71, "7.6.4", "Any value confirms an event", .device = any_value_confirms},
    {72, "7.6.5", "An event outlasts a break in communication",
     .device = communication_interrupted},
    {73, "7.6.6", "After a power cut, nothing just disappears", .device = power_interrupted},
    {74, "7.6.7", "An event appears and disappears", .device = appears_and_disappears},
    {75, "7.6.8", "Overlapping events come in order", .device = overlapping},
    {76, "7.6.9", "A short-lived event also disappears", .device = short_lived},
    {373, "7.6.10", "The device status follows the events", .device = status_follows},
};
const iol_section iol_device_cases_events = IOL_SECTION("Events", cases);
