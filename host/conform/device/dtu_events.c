/* The tester's events. */
#include "host/conform/device/dtu.h"

#define MC_READ_EVENTS(address) ((uint8_t)(IOL_MC_READ | IOL_CHANNEL_DIAGNOSIS | (address)))
#define MC_CONFIRM (IOL_CHANNEL_DIAGNOSIS | IOL_EVENT_STATUS_ADDRESS)

static bool is_flagged(const iol_dtu *dtu) {
    return dtu->cks & IOL_CKS_EVENT;
}

void iol_dtu_await_flag(iol_dtu *dtu) {
    uint64_t end_ns = iol_dtu_now_ns(dtu) + IOL_DTU_PATIENCE_NS;
    do {
        iol_dtu_idle(dtu, 0);
    } while (!is_flagged(dtu) && dtu->sent_ns < end_ns);
    iol_expect(dtu->trial, is_flagged(dtu), "the event flag within 5 s", "it stays clear");
}

void iol_dtu_expect_flag(iol_dtu *dtu, bool set, const char *when) {
    iol_dtu_idle(dtu, 0);
    iol_expect(dtu->trial, is_flagged(dtu) == set,
               iol_trial_text(dtu->trial, "the event flag %s %s", set ? "set" : "clear", when),
               "it is %s", set ? "clear" : "set");
}

uint8_t iol_dtu_status_code(iol_dtu *dtu) {
    return iol_dtu_get(dtu, MC_READ_EVENTS(IOL_EVENT_STATUS_ADDRESS));
}

void iol_dtu_confirm(iol_dtu *dtu, uint8_t value) {
    iol_dtu_put(dtu, MC_CONFIRM, value);
}

static bool try_read_slot(iol_dtu *dtu, unsigned number, iol_event *event) {
    uint8_t slot[IOL_EVENT_LENGTH];
    for (unsigned i = 0; i < IOL_EVENT_LENGTH; i++) {
        if (!iol_dtu_try(dtu, MC_READ_EVENTS(1 + number * IOL_EVENT_LENGTH + i), NULL)) {
            return false;
        }
        slot[i] = dtu->od[0];
    }
    *event = iol_event_decode(slot);
    return true;
}

iol_event iol_dtu_read_event(iol_dtu *dtu, uint8_t status_code) {
    unsigned slots = status_code & IOL_STATUS_SLOT_MASK;
    iol_event event;
    iol_expect(dtu->trial, status_code & IOL_STATUS_DETAILS && __builtin_popcount(slots) == 1,
               "a StatusCode with details, of one event", "0x%02X", status_code);
    iol_expect(dtu->trial, try_read_slot(dtu, (unsigned)__builtin_ctz(slots), &event),
               "a reply from the event memory", "none");
    return event;
}

static bool try_take_events(iol_dtu *dtu) {
    if (!iol_dtu_try(dtu, MC_READ_EVENTS(IOL_EVENT_STATUS_ADDRESS), NULL)) {
        return false;
    }
    uint8_t status_code = dtu->od[0];
    bool details = status_code & IOL_STATUS_DETAILS;
    for (unsigned bit = 0; bit < (details ? IOL_EVENT_SLOTS : IOL_PLAIN_EVENT_BITS); bit++) {
        if (!(status_code >> bit & 1)) {
            continue;
        }
        iol_event event = details ? (iol_event){0} : iol_plain_event(bit);
        if (details && !try_read_slot(dtu, bit, &event)) {
            return false;
        }
        iol_trial_step(dtu->trial, "event 0x%04X, qualifier 0x%02X", event.code, event.qualifier);
        if (dtu->event_count < IOL_DTU_EVENTS) {
            dtu->events[dtu->event_count++] = event;
        }
    }
    return iol_dtu_try(dtu, MC_CONFIRM, (const uint8_t[IOL_MAX_OD]){status_code});
}

bool iol_dtu_try_collect(iol_dtu *dtu, uint64_t duration_ns) {
    uint64_t end_ns = iol_dtu_now_ns(dtu) + duration_ns;
    do {
        if (!iol_dtu_try(dtu, IOL_MC_IDLE, NULL) || (is_flagged(dtu) && !try_take_events(dtu))) {
            return false;
        }
    } while (dtu->sent_ns < end_ns);
    return true;
}

void iol_dtu_collect(iol_dtu *dtu, uint64_t duration_ns) {
    iol_expect(dtu->trial, iol_dtu_try_collect(dtu, duration_ns), "a reply in every cycle", "none");
}

void iol_dtu_settle(iol_dtu *dtu) {
    iol_dtu_collect(dtu, IOL_SECOND);
    dtu->event_count = 0;
}

const iol_event *iol_dtu_find_event(const iol_dtu *dtu, uint16_t code, uint8_t mode) {
    for (const iol_event *at = dtu->events; at < dtu->events + dtu->event_count; at++) {
        if ((code == 0 || at->code == code) &&
            (mode == 0 || (at->qualifier & IOL_EVENT_MODE_MASK) == mode)) {
            return at;
        }
    }
    return NULL;
}

iol_event iol_dtu_await_event(iol_dtu *dtu, uint16_t code, uint64_t timeout_ns) {
    uint64_t end_ns = iol_dtu_now_ns(dtu) + timeout_ns;
    const iol_event *found = NULL;
    while (!(found = iol_dtu_find_event(dtu, code, 0))) {
        iol_expect(dtu->trial, dtu->sent_ns < end_ns,
                   code == 0 ? "an event" : iol_trial_text(dtu->trial, "event 0x%04X", code),
                   "none in %u s", (unsigned)(timeout_ns / IOL_SECOND));
        iol_dtu_collect(dtu, 0);
    }
    dtu->event_count = 0;
    return *found;
}

void iol_dtu_expect_no_upload_request(iol_dtu *dtu) {
    iol_dtu_collect(dtu, IOL_SECOND);
    iol_expect(dtu->trial, !iol_dtu_find_event(dtu, IOL_EVENT_UPLOAD_REQUEST, 0),
               "no DS_UPLOAD_REQ", "event 0x%04X", IOL_EVENT_UPLOAD_REQUEST);
}

void iol_dtu_need_test_events(iol_dtu *dtu, size_t count) {
    size_t offered = dtu->iodd->test.event_count;
    iol_dtu_need_isdu(dtu);
    iol_skip_unless(dtu->trial, offered >= count,
                    offered == 0 ? "the IODD offers no test event (Config7)"
                                 : "the IODD offers only one test event (Config7)");
}

void iol_dtu_need_lasting_test_event(iol_dtu *dtu) {
    const iol_iodd_test *test = &dtu->iodd->test;
    iol_dtu_need_test_events(dtu, 1);
    iol_skip_unless(dtu->trial, test->appear_values[0] != test->disappear_values[0],
                    "the test event is a notification");
}

void iol_dtu_trigger(iol_dtu *dtu, size_t number, bool appears) {
    const iol_iodd_test *test = &dtu->iodd->test;
    uint8_t value = appears ? test->appear_values[number] : test->disappear_values[number];
    dtu->has_triggered = true;
    iol_dtu_write(dtu, test->event_index, 0, IOL_OCTETS(value));
}

iol_event iol_dtu_learn_test_event(iol_dtu *dtu, size_t number) {
    iol_dtu_trigger(dtu, number, true);
    iol_event event = iol_dtu_await_event(dtu, 0, IOL_DTU_PATIENCE_NS);
    iol_dtu_idle(dtu, IOL_EVENT_SPACING_US * IOL_MICROSECOND);
    iol_dtu_trigger(dtu, number, false);
    iol_dtu_settle(dtu);
    return event;
}

void iol_dtu_expect_in_status(iol_dtu *dtu, uint16_t code, bool listed) {
    iol_iodd_data status = iol_dtu_read(dtu, IOL_INDEX_DETAILED_STATUS, 0);
    bool found = false;
    for (size_t at = 0; at + IOL_EVENT_LENGTH <= status.length; at += IOL_EVENT_LENGTH) {
        found |= iol_event_decode(status.octets + at).code == code;
    }
    iol_expect(dtu->trial, found == listed,
               iol_trial_text(dtu->trial, "DetailedDeviceStatus %s event 0x%04X",
                              listed ? "with" : "without", code),
               "%s", iol_trial_hex(dtu->trial, status.octets, status.length));
}
