/* Clause 9.13. Codes and qualifiers are the specification's test data. */
#include "core/link/event.h"
#include "host/conform/master/cases.h"

#define FIRST_SLOT (IOL_STATUS_DETAILS | 0x01)
#define ALL_SLOTS (IOL_STATUS_DETAILS | IOL_STATUS_SLOT_MASK)

static const iol_event error_appears = {0x1000, 0xF4};
static const iol_event plain_notification = {0xFF80, 0x54};
static const iol_event like_a_port_event = {0x1800, 0xF4};

static void send_one(iol_mtu *mtu, iol_event event) {
    iol_mtu_set_slot(mtu, 1, event);
    iol_mtu_send_events(mtu, FIRST_SLOT);
    iol_eut_expect_device_events(mtu, &event, 1);
}

static void without_details(iol_mtu *mtu) {
    static const uint16_t codes[IOL_PLAIN_EVENT_BITS] = {0xFF80, 0xFF80, 0x6320, 0xFF80, 0xFF10};
    iol_mtu_become_legacy(mtu);
    iol_eut_operate(mtu);
    for (unsigned bit = 0; bit < IOL_COUNT(codes); bit++) {
        iol_eut_forget_events(mtu);
        iol_mtu_send_events(mtu, (uint8_t)(1U << bit));
        iol_eut_expect_device_events(mtu, &(iol_event){codes[bit], plain_notification.qualifier},
                                     1);
    }
}

static void one_event(iol_mtu *mtu) {
    iol_eut_operate(mtu);
    send_one(mtu, error_appears);
}

static void two_events(iol_mtu *mtu) {
    static const uint8_t qualifiers[IOL_EVENT_SLOTS][2] = {
        {0xF4, 0xE4}, {0xB4, 0xA4}, {0xE4, 0xF4}, {0xA4, 0xB4}, {0xF4, 0xE4}, {0xB4, 0xA4}};
    iol_eut_operate(mtu);
    for (unsigned a = 0, b = IOL_EVENT_SLOTS - 1; a < IOL_EVENT_SLOTS; a++, b--) {
        iol_event pair[] = {{0x1000, qualifiers[a][0]}, {0x4210, qualifiers[a][1]}};
        iol_event by_slot[] = {pair[a > b], pair[a < b]};
        iol_eut_forget_events(mtu);
        iol_mtu_set_slot(mtu, a + 1, pair[0]);
        iol_mtu_set_slot(mtu, b + 1, pair[1]);
        iol_mtu_send_events(mtu, (uint8_t)(IOL_STATUS_DETAILS | 1U << a | 1U << b));
        /* Where the specification's order is not that of the slots, either will do. */
        bool as_printed = iol_eut_await_device_events(mtu, 2).events[0].code == pair[0].code;
        iol_eut_expect_device_events(mtu, as_printed ? pair : by_slot, 2);
        iol_mtu_wait(mtu, IOL_SECOND);
    }
}

static void notification(iol_mtu *mtu) {
    iol_eut_operate(mtu);
    send_one(mtu, (iol_event){0x1800, 0x54});
    iol_eut_expect_diagnoses(mtu, NULL, 0);
}

static void six_events(iol_mtu *mtu) {
    static const iol_event events[IOL_EVENT_SLOTS] = {{0x1800, 0xF4}, {0x1801, 0xE4},
                                                      {0x1802, 0x54}, {0x1803, 0xB4},
                                                      {0x1804, 0xA4}, {0x1805, 0x54}};
    iol_eut_operate(mtu);
    for (unsigned i = 0; i < IOL_EVENT_SLOTS; i++) {
        iol_mtu_set_slot(mtu, i + 1, events[i]);
    }
    iol_mtu_send_events(mtu, ALL_SLOTS);
    iol_eut_expect_device_events(mtu, events, IOL_EVENT_SLOTS);
    iol_eut_expect_diagnoses(mtu, events, 2);
}

static bool was_isdu_interrupted(iol_mtu *mtu) {
    const iol_mtu_log *log = iol_mtu_log_get(mtu);
    bool is_open = false;
    bool has_left = false;
    for (size_t i = 0; i < log->message_count; i++) {
        const iol_seen_message *message = &log->messages[i];
        bool begins = message->mc == (IOL_CHANNEL_ISDU | IOL_FLOW_START);
        if (has_left && !begins && iol_seen_in_isdu(message)) {
            return true;
        }
        is_open = is_open || begins;
        has_left =
            is_open && !begins && (has_left || iol_seen_channel(message) == IOL_CHANNEL_DIAGNOSIS);
    }
    return false;
}

typedef struct stopover_row {
    bool write;
    bool details;
} stopover_row;

static void during_isdu(iol_mtu *mtu) {
    const uint8_t third_piece = IOL_CHANNEL_ISDU | 2;
    const iol_octets value = IOL_OCTETS("\xAB\xCD\x12\x34");
    const stopover_row *row = mtu->row;
    iol_mtu_add_parameter(mtu, IOL_INDEX_APPLICATION_TAG, 0, value);
    iol_eut_operate(mtu);
    if (row->details) {
        iol_mtu_set_slot(mtu, 1, error_appears);
    }
    iol_mtu_log_clear(mtu);
    iol_mtu_tell(mtu, "SendEvents StatusCode=0x%02X MC=0x%02X", row->details ? FIRST_SLOT : 0x01,
                 third_piece | (row->write ? 0 : IOL_MC_READ));
    if (row->write) {
        iol_eut_write(mtu, IOL_INDEX_APPLICATION_TAG, 0, IOL_OCTETS("\0\0\0\0"));
    } else {
        iol_eut_expect_value(mtu, IOL_INDEX_APPLICATION_TAG, value);
    }
    iol_eut_expect_device_events(mtu, row->details ? &error_appears : &plain_notification, 1);
    iol_expect(mtu->trial, was_isdu_interrupted(mtu), "the event read in the middle of the ISDU",
               "it was read after it");
}

static void device_lost(iol_mtu *mtu) {
    const iol_event lost = {IOL_PORT_EVENT_NO_DEVICE, IOL_FAULT_APPEARS};
    const iol_event back = {IOL_PORT_EVENT_NO_DEVICE, IOL_FAULT_DISAPPEARS};
    const iol_event changed = {IOL_PORT_EVENT_STATUS_CHANGED, 0x5C};
    iol_eut_operate(mtu);
    iol_eut_forget_events(mtu);
    send_one(mtu, like_a_port_event);
    iol_eut_expect_diagnoses(mtu, &like_a_port_event, 1);

    iol_mtu_set_active(mtu, false);
    iol_eut_await(mtu, IOL_PORT_NO_DEVICE);
    iol_eut_expect_port_event(mtu, lost);
    iol_eut_expect_diagnoses(mtu, &lost, 1);

    iol_eut_forget_events(mtu);
    iol_mtu_set_active(mtu, true);
    iol_eut_await(mtu, IOL_PORT_OPERATE);
    if (!iol_eut_has_reported(mtu, changed)) {
        iol_eut_expect_port_event(mtu, back);
    }
    iol_eut_expect_diagnoses(mtu, NULL, 0);
}

static void flag_from_preoperate(iol_mtu *mtu, iol_event event) {
    iol_eut_switch_to_di(mtu);
    iol_mtu_set_slot(mtu, 1, event);
    iol_mtu_tell(mtu, "SendEvents State=PREOPERATE");
}

static void in_preoperate(iol_mtu *mtu) {
    flag_from_preoperate(mtu, error_appears);
    iol_eut_operate(mtu);
    iol_eut_expect_device_events(mtu, &error_appears, 1);
    iol_eut_expect_diagnoses(mtu, &error_appears, 1);
}

static void in_port_diag(iol_mtu *mtu) {
    const iol_event both[] = {like_a_port_event,
                              {IOL_PORT_EVENT_WRONG_VENDOR_ID, IOL_FAULT_APPEARS}};
    flag_from_preoperate(mtu, both[0]);
    iol_eut_hold(mtu);
    iol_eut_expect_device_events(mtu, both, 1);
    iol_eut_expect_port_event(mtu, both[1]);
    iol_eut_expect_diagnoses(mtu, both, 2);
}

static void cycle_too_short(iol_mtu *mtu) {
    const iol_event fault = {IOL_PORT_EVENT_CYCLE_TIME, IOL_FAULT_APPEARS};
    iol_eut_switch_to_di(mtu);
    iol_mtu_tell(mtu, "Page1 MinCycleTime=10ms");
    iol_eut_start(mtu, iol_type_check(IOL_COMPATIBLE_1_1), IOL_PORT_DIAG);
    iol_eut_expect_port_event(mtu, fault);
    iol_eut_expect_diagnoses(mtu, &fault, 1);
}

static const iol_case cases[] = {
    {256, "9.13.2", "Events without details become notifications", .master = without_details},
    {261, "9.13.3", "One event", .master = one_event},
    {262, "9.13.4", "Two events, in any slots", .master = two_events},
    {308, "9.13.5", "A notification does not stand", .master = notification},
    {263, "9.13.6", "Six events, of which two stand", .master = six_events},
    {264, "9.13.7", "An event without details interrupts a write", .master = during_isdu,
     &(const stopover_row){.write = true}},
    {265, "9.13.8", "An event without details interrupts a read", .master = during_isdu,
     &(const stopover_row){.write = false}},
    {266, "9.13.9", "An event with details interrupts a write", .master = during_isdu,
     &(const stopover_row){.write = true, .details = true}},
    {267, "9.13.10", "An event with details interrupts a read", .master = during_isdu,
     &(const stopover_row){.write = false, .details = true}},
    {350, "9.13.11", "A lost device is reported, and its events dropped", .master = device_lost},
    {351, "9.13.12", "An event in PREOPERATE", .master = in_preoperate},
    {352, "9.13.13", "An event in PORT_DIAG", .master = in_port_diag},
    {353, "9.13.14", "A cycle that the device cannot keep is reported", .master = cycle_too_short},
};

const iol_section iol_master_cases_events = IOL_SECTION("Events", cases);
