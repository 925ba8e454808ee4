#include "host/conform/master/mtu.h"

#include <stdarg.h>
#include <stdio.h>

#include <iolab/tester_text.h>

#include "core/link/data_storage.h"
#include "core/link/event.h"

#define LINE_SIZE 160
#define LONGEST_WAIT_IN_POLLS 5 /* so that the trace is read before it fills up */

static const iol_stored_object objects_1[] = {{64, 1, IOL_OCTETS_OF("\x12\x34")},
                                              {64, 2, IOL_OCTETS_OF("\x35\x69")},
                                              {256, 1, IOL_OCTETS_OF("\x79\x85")},
                                              {256, 2, IOL_OCTETS_OF("\x92\x23")}};
static const iol_stored_object objects_2[] = {{64, 1, IOL_OCTETS_OF("\x47\x11")},
                                              {64, 2, IOL_OCTETS_OF("\x98\x76")},
                                              {256, 1, IOL_OCTETS_OF("\x97\x85")},
                                              {256, 2, IOL_OCTETS_OF("\x40\x40")}};
const iol_parameter_set iol_parameter_set_1 = {"PARSET1", objects_1, IOL_COUNT(objects_1)};
const iol_parameter_set iol_parameter_set_2 = {"PARSET2", objects_2, IOL_COUNT(objects_2)};

iol_octets iol_mtu_pattern(iol_mtu *mtu, size_t length, uint8_t first, uint8_t step) {
    uint8_t *octets = iol_trial_alloc(mtu->trial, length + 1, 1);
    for (size_t i = 0; i < length; i++) {
        octets[i] = (uint8_t)(first + i * step);
    }
    return (iol_octets){octets, length};
}

void iol_mtu_wait(iol_mtu *mtu, uint64_t duration_ns) {
    const iol_target *target = mtu->target;
    uint64_t longest_ns = LONGEST_WAIT_IN_POLLS * target->poll_ns;
    uint64_t now_ns = target->now_ns(mtu);
    for (uint64_t end_ns = now_ns + duration_ns; now_ns < end_ns; now_ns = target->now_ns(mtu)) {
        target->wait(mtu, end_ns - now_ns < longest_ns ? end_ns - now_ns : longest_ns);
        iol_mtu_log_update(mtu);
    }
}

bool iol_mtu_poll(iol_mtu *mtu, uint64_t deadline_ns) {
    if (mtu->target->now_ns(mtu) >= deadline_ns) {
        return false;
    }
    iol_mtu_wait(mtu, mtu->target->poll_ns);
    return true;
}

const iol_tester_call *iol_mtu_call(iol_mtu *mtu, const iol_tester_call *call) {
    iol_error error;
    if (!mtu->target->call_tester(mtu, call, &mtu->answer, &error)) {
        iol_error_prefix(&error, "the test device");
        iol_trial_abort(mtu->trial, &error);
    }
    return &mtu->answer;
}

static const iol_tester_call *run_line(iol_mtu *mtu, const char *line) {
    iol_tester_request request;
    iol_error error;
    if (!iol_tester_request_parse(&request, line, &error)) {
        iol_trial_abort(mtu->trial, &error);
    }
    return iol_mtu_call(mtu, &request.call);
}

void iol_mtu_tell(iol_mtu *mtu, const char *format, ...) {
    char line[LINE_SIZE];
    va_list values;
    va_start(values, format);
    vsnprintf(line, sizeof line, format, values);
    va_end(values);
    iol_trial_step(mtu->trial, "test device: %s", line);
    run_line(mtu, line);
}

int64_t iol_mtu_ask(iol_mtu *mtu, const char *line, iol_val value) {
    return iol_tester_get(run_line(mtu, line), value, 0);
}

void iol_mtu_enter_standard_state(iol_mtu *mtu) {
    static const char *const lines[] = {
        "ResetConfiguration",
        "DeviceParameter Baudrate=COM2 DeviceResponseTime=5 OctetGap=0",
        ("Page1 MinCycleTime=4ms MSequenceCapability=0x11 RevisionID=0x11 ProcessDataIn=8 "
         "ProcessDataOut=8 VendorID=0xFDE8 DeviceID=0x002BD2 FunctionID=0"),
        "Behavior LegacyMasters=1 AlwaysWakes=1",
        ("Index Index=16 Type=StringT Access=ro Text=\"" IOL_MTU_VENDOR_NAME "\""),
        "Index Index=18 Type=StringT Access=ro Text=MTU",
        "InputData Valid=1 Level=0",
        "DataStorage Enabled=1 UploadFlag=0",
        "TraceLevel Type=Protocol Level=2",
        "TraceLevel Type=Physical Level=1",
        "TraceLevel Type=ProcessData Level=Off",
        "ResetTraceBuffer",
    };
    for (size_t i = 0; i < IOL_COUNT(lines); i++) {
        run_line(mtu, lines[i]);
    }
    for (const iol_stored_object *object = objects_1; object < objects_1 + IOL_COUNT(objects_1);
         object++) {
        iol_mtu_add_parameter(mtu, object->index, object->subindex, object->value);
    }
    iol_mtu_list_objects(mtu, 0, objects_1, IOL_COUNT(objects_1));
    mtu->pd_out_length = 1;
}

void iol_mtu_set_rate(iol_mtu *mtu, iol_rate rate) {
    iol_mtu_tell(mtu, "DeviceParameter Baudrate=%s", iol_rate_name(rate));
}

void iol_mtu_set_link(iol_mtu *mtu, uint8_t capability, size_t pd_in_length, size_t pd_out_length) {
    iol_mtu_tell(mtu, "Page1 MSequenceCapability=0x%02X ProcessDataIn=0x%02X ProcessDataOut=0x%02X",
                 capability, IOL_PD_BITS(8 * pd_in_length), IOL_PD_BITS(8 * pd_out_length));
    mtu->pd_out_length = pd_out_length;
}

void iol_mtu_become_legacy(iol_mtu *mtu) {
    iol_mtu_tell(mtu, "Page1 RevisionID=0x10");
}

void iol_mtu_set_active(iol_mtu *mtu, bool active) {
    iol_mtu_tell(mtu, "SkipAnswers Count=%s", active ? "0" : "Forever");
}

static const char *state_name(iol_mtu *mtu, int64_t state) {
    iol_tester_argument argument = {.value = IOL_VAL_DEVICE_STATE, .number = state};
    return iol_tester_format_value(&argument,
                                   iol_trial_alloc(mtu->trial, IOL_TESTER_VALUE_TEXT_SIZE, 1));
}

void iol_mtu_expect_state(iol_mtu *mtu, iol_device_state state) {
    int64_t observed = iol_mtu_ask(mtu, "GetStatus", IOL_VAL_DEVICE_STATE);
    iol_expect(mtu->trial, observed == state,
               iol_trial_text(mtu->trial, "the device in %s", state_name(mtu, state)), "%s",
               state_name(mtu, observed));
}

static void expect_answered_octets(iol_mtu *mtu, const char *what, iol_val value,
                                   iol_octets expected) {
    const iol_tester_argument *found = iol_tester_find(&mtu->answer, value);
    iol_expect_octets(mtu->trial, what, found ? found->octets : NULL,
                      found ? (size_t)found->number : 0, expected.at, expected.length);
}

void iol_mtu_set_inputs(iol_mtu *mtu, iol_octets inputs) {
    iol_tester_call call;
    iol_tester_begin(&call, IOL_FCT_INPUT_DATA, IOL_FORM_WRITE);
    iol_tester_put_octets(&call, IOL_VAL_PROCESS_DATA, inputs.at, inputs.length);
    iol_mtu_call(mtu, &call);
}

void iol_mtu_expect_outputs(iol_mtu *mtu, iol_octets expected) {
    run_line(mtu, "GetOutputData");
    expect_answered_octets(mtu, "the outputs at the device", IOL_VAL_PROCESS_DATA, expected);
}

static void address(iol_tester_call *call, iol_tester_form form, uint16_t index, uint8_t subindex) {
    iol_tester_begin(call, subindex ? IOL_FCT_SUBINDEX : IOL_FCT_INDEX, form);
    iol_tester_put(call, IOL_VAL_INDEX, index);
    if (subindex) {
        iol_tester_put(call, IOL_VAL_SUBINDEX, subindex);
    }
}

void iol_mtu_add_parameter(iol_mtu *mtu, uint16_t index, uint8_t subindex, iol_octets value) {
    enum {
        OCTET_STRING = 5
    };
    iol_tester_call call;
    address(&call, IOL_FORM_WRITE, index, subindex);
    iol_tester_put(&call, IOL_VAL_TYPE, OCTET_STRING);
    iol_tester_put_octets(&call, IOL_VAL_DATA, value.at, value.length);
    iol_mtu_call(mtu, &call);
}

void iol_mtu_expect_parameter(iol_mtu *mtu, uint16_t index, uint8_t subindex, iol_octets expected) {
    iol_tester_call call;
    address(&call, IOL_FORM_READ, index, subindex);
    iol_mtu_call(mtu, &call);
    expect_answered_octets(mtu,
                           iol_trial_text(mtu->trial, "index %u.%u in the device", index, subindex),
                           IOL_VAL_DATA, expected);
}

void iol_mtu_activate_set(iol_mtu *mtu, const iol_parameter_set *set) {
    iol_trial_step(mtu->trial, "test device: has %s", set->name);
    for (const iol_stored_object *at = set->objects; at < set->objects + set->count; at++) {
        iol_tester_call call;
        address(&call, IOL_FORM_WRITE, at->index, at->subindex);
        iol_tester_put_octets(&call, IOL_VAL_DATA, at->value.at, at->value.length);
        iol_mtu_call(mtu, &call);
    }
}

void iol_mtu_list_objects(iol_mtu *mtu, size_t list, const iol_stored_object *objects,
                          size_t count) {
    uint8_t *entries = iol_trial_alloc(mtu->trial, count, IOL_DS_ENTRY_LENGTH);
    for (size_t i = 0; i < count; i++) {
        iol_put_be(entries + i * IOL_DS_ENTRY_LENGTH, IOL_DS_ENTRY_LENGTH,
                   (uint32_t)objects[i].index << 8 | objects[i].subindex);
    }
    iol_tester_call call;
    iol_tester_begin(&call, IOL_FCT_DATA_STORAGE_LIST, IOL_FORM_WRITE);
    iol_tester_put(&call, IOL_VAL_DS_LIST, (int64_t)list);
    iol_tester_put_octets(&call, IOL_VAL_DS_ENTRIES, entries, count * IOL_DS_ENTRY_LENGTH);
    iol_mtu_call(mtu, &call);
}

void iol_mtu_set_slot(iol_mtu *mtu, unsigned slot, iol_event event) {
    iol_mtu_tell(mtu, "QueueEvent Slot=%u Code=0x%04X Mode=%d Type=%d Instance=%d", slot,
                 event.code, (event.qualifier & IOL_EVENT_MODE_MASK) / IOL_EVENT_SINGLE,
                 (event.qualifier & IOL_EVENT_TYPE_MASK) / IOL_EVENT_NOTIFICATION,
                 event.qualifier & IOL_EVENT_INSTANCE_MASK);
}

static void expect_event_memory_read(iol_mtu *mtu, unsigned at) {
    iol_expect(mtu->trial,
               iol_mtu_log_count(mtu, (uint8_t)(IOL_MC_READ | IOL_CHANNEL_DIAGNOSIS | at)),
               iol_trial_text(mtu->trial, "a read of address %u of the event memory", at), "none");
}

void iol_mtu_send_events(iol_mtu *mtu, uint8_t status_code) {
    iol_mtu_log_clear(mtu);
    iol_mtu_tell(mtu, "SendEvents StatusCode=0x%02X", status_code);
    iol_await(mtu, iol_mtu_log_count(mtu, IOL_CHANNEL_DIAGNOSIS | IOL_EVENT_STATUS_ADDRESS) > 0,
              "a write to the StatusCode, which confirms the events", "none");
    expect_event_memory_read(mtu, IOL_EVENT_STATUS_ADDRESS);
    unsigned slots = status_code & IOL_STATUS_DETAILS ? status_code & IOL_STATUS_SLOT_MASK : 0;
    for (unsigned at = 0; at < IOL_EVENT_SLOTS * IOL_EVENT_LENGTH; at++) {
        if (slots >> at / IOL_EVENT_LENGTH & 1) {
            expect_event_memory_read(mtu, at + 1);
        }
    }
}
