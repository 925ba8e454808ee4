/* The device suite bites: each fault is caught by the cases that are there for it. */
#include <string.h>

#include <iolab/conform.h>

#include "core/device/manager.h"
#include "host/conform/device/dtu.h"
#include "tests/host/conform/faulty_device.h"
#include "tests/support/support.h"

#define HUB "host/conform/device/iolab-TestHub-20261220-IODD1.1.xml"
#define LAMP "host/conform/device/iolab-TestLamp-20261220-IODD1.1.xml"
#define NO_SUCH_COMMAND 0x01
#define MC_STATUS_CODE (IOL_MC_READ | IOL_CHANNEL_DIAGNOSIS)
#define MC_CONFIRM IOL_CHANNEL_DIAGNOSIS
#define CASE_COUNT 128

static bool is_in(const faulty_device *self, iol_device_state state) {
    return self->device->state == state;
}

/* ---- Messages ---- */

static bool times_out_in_startup(faulty_device *self) {
    return !is_in(self, IOL_DEVICE_STARTUP) || self->pause_ns < IOL_SECOND;
}

static bool recovers_slowly(faulty_device *self) {
    return !is_in(self, IOL_DEVICE_PREOPERATE) || self->pause_ns > 3500 * IOL_MICROSECOND;
}

static bool ignores_other_types(faulty_device *self) {
    return (self->message[1] & IOL_CKT_TYPE_MASK) == iol_ckt_type(self->device->layout);
}

static bool follows_the_type(faulty_device *self) {
    if (!ignores_other_types(self) && is_in(self, IOL_DEVICE_STARTUP)) {
        iol_operate_layout(&self->own->iodd->identity, &self->device->layout);
    }
    return true;
}

static bool pads_short_messages(faulty_device *self) {
    if (self->message_length + 1 == iol_master_length(self->device->layout, self->message[0])) {
        self->message[self->message_length++] = 0;
    }
    return true;
}

static bool misses_read_only_writes(faulty_device *self) {
    return self->message[0] != IOL_MC_WRITE_PAGE(IOL_PAGE_VENDOR_ID) &&
           self->message[0] != IOL_MC_WRITE_PAGE(IOL_PAGE_RESERVED);
}

static bool misses_reserved_flow(faulty_device *self) {
    return self->message[0] != IOL_MC_READ_ISDU(IOL_FLOW_IDLE_2 + 1);
}

static bool knows_no_legacy_master(faulty_device *self) {
    self->device->master_identified = true;
    return true;
}

static bool trusts_chkpdu(faulty_device *self) {
    uint8_t *isdu = self->device->isdu_octets;
    size_t length = iol_isdu_length(isdu);
    if (self->message[0] == IOL_MC_READ_ISDU(IOL_FLOW_START) && length > 0) {
        isdu[length - 1] = iol_xor(isdu, length - 1);
    }
    return true;
}

static bool ignores_a_confirming_0(faulty_device *self) {
    if (self->message[0] == MC_CONFIRM &&
        self->message[IOL_HEADER_LENGTH + self->device->layout.pd_out] == 0x00) {
        self->message[0] = IOL_MC_WRITE_PAGE(IOL_PAGE_RESERVED);
        iol_seal(self->message, self->message_length, 1);
    }
    return true;
}

static bool takes_any_device_id(faulty_device *self) {
    uint8_t address = self->message[0] ^ IOL_CHANNEL_PAGE;
    if (address == IOL_PAGE_DEVICE_ID + 2 && self->message[2] == UINT8_MAX) {
        iol_put_be(self->device->wanted + 1, 2, self->own->iodd->additional_device_ids[0] >> 8);
        self->message[2] = (uint8_t)self->own->iodd->additional_device_ids[0];
        iol_seal(self->message, self->message_length, 1);
    }
    return true;
}

/* ---- Replies. The hook's type fixes the parameters ---- */
// NOLINTBEGIN(readability-non-const-parameter)

static void answers_late(faulty_device *self, uint8_t *reply, size_t length) {
    (void)reply, (void)length;
    self->delay_ns *= is_in(self, IOL_DEVICE_OPERATE) && self->device->outputs_valid ? 6 : 1;
}

static void busy_after_abort(faulty_device *self, uint8_t *reply, size_t length) {
    (void)length;
    reply[0] |= self->previous_mc == IOL_MC_READ_ISDU(IOL_FLOW_ABORT) ? IOL_ISDU_BUSY : 0;
}

static void cannot_repeat(faulty_device *self, uint8_t *reply, size_t length) {
    (void)length;
    reply[0] ^= self->message[0] == IOL_MC_READ_ISDU(1) && self->previous_mc == self->message[0];
}

static void status_code_moves(faulty_device *self, uint8_t *reply, size_t length) {
    (void)length;
    reply[0] |= self->message[0] == MC_STATUS_CODE && self->device->events.count > 1 ? 2 : 0;
}

static void never_disappears(faulty_device *self, uint8_t *reply, size_t length) {
    (void)length;
    reply[0] |= self->message[0] == MC_STATUS_CODE + 1 ? IOL_EVENT_APPEARS : 0;
}

static void hides_pd_invalid(faulty_device *self, uint8_t *reply, size_t length) {
    (void)length;
    reply[0] &= self->message[0] == MC_STATUS_CODE ? (uint8_t)~IOL_STATUS_PD_INVALID : UINT8_MAX;
}

static void invalid_until_outputs(faulty_device *self, uint8_t *reply, size_t length) {
    reply[length - 1] |= self->device->outputs_valid ? 0 : IOL_CKS_PD_INVALID;
}

static void claims_400_us(faulty_device *self, uint8_t *reply, size_t length) {
    (void)length;
    if (self->message[0] == IOL_MC_READ_PAGE(IOL_PAGE_MIN_CYCLE_TIME)) {
        reply[0] = IOL_CYCLE_TIME(400);
    }
}

/* ---- Responses ---- */

static bool reads(const faulty_device *self, uint16_t first, uint16_t last) {
    return !self->request.write && self->request.index >= first && self->request.index <= last;
}

static void texts_in_latin_1(faulty_device *self, uint16_t *error) {
    if (!*error && reads(self, IOL_INDEX_VENDOR_NAME, IOL_INDEX_FIRMWARE_REVISION)) {
        self->request.data[self->request.length++] = 0xB0;
    }
}

static void one_octet_too_many(faulty_device *self, uint16_t *error) {
    if (!*error && (reads(self, IOL_INDEX_DEVICE_STATUS, IOL_INDEX_PD_OUT) ||
                    reads(self, IOL_INDEX_DATA_STORAGE, IOL_INDEX_DATA_STORAGE))) {
        self->request.data[self->request.length++] = 0;
    }
}

static void status_stays_0(faulty_device *self, uint16_t *error) {
    if (!*error && reads(self, IOL_INDEX_DEVICE_STATUS, IOL_INDEX_DETAILED_STATUS)) {
        memset(self->request.data, 0, self->request.length);
    }
}

static void little_endian(faulty_device *self, uint16_t *error) {
    uint8_t *data = self->request.data;
    if (!*error && !self->request.write && self->request.length > 1 &&
        (self->request.index >= 64 || self->request.index == IOL_INDEX_ACCESS_LOCKS)) {
        iol_put_be(data, 2, (uint32_t)data[1] << 8 | data[0]);
    }
}

static void clear_ds_item(faulty_device *self, uint8_t subindex) {
    if (reads(self, IOL_INDEX_DATA_STORAGE, IOL_INDEX_DATA_STORAGE) &&
        self->request.subindex == subindex) {
        memset(self->request.data, 0, self->request.length);
    }
}

static void checksum_is_fixed(faulty_device *self, uint16_t *error) {
    (void)error;
    clear_ds_item(self, IOL_DS_CHECKSUM);
}

static void size_is_0(faulty_device *self, uint16_t *error) {
    (void)error;
    clear_ds_item(self, IOL_DS_SIZE);
}

static void size_is_not_0(faulty_device *self, uint16_t *error) {
    self->request.data[3] |= !*error && self->request.subindex == IOL_DS_SIZE;
}

static void cuts_the_tag(faulty_device *self, uint16_t *error) {
    if (!*error && reads(self, IOL_INDEX_APPLICATION_TAG, IOL_INDEX_APPLICATION_TAG)) {
        self->request.length = self->request.length > 13 ? 13 : self->request.length;
    }
}

static void no_16_bit_indices(faulty_device *self, uint16_t *error) {
    *error = self->request.index > UINT8_MAX ? IOL_ISDU_APPLICATION : *error;
}

static void asks_after_any_write(faulty_device *self, uint16_t *error) {
    if (!*error && self->request.write && self->request.index == IOL_INDEX_APPLICATION_TAG) {
        iol_manager_request_upload(self->parameters);
    }
}

static void keeps_upload_flag(faulty_device *self, uint16_t *error) {
    if (!*error && self->request.write && self->request.index == IOL_INDEX_DATA_STORAGE) {
        iol_manager_header(self->parameters)->upload_requested = true;
    }
}

static void writes_through(faulty_device *self, uint16_t *error) {
    if (!*error && self->request.write && self->parameters->block == IOL_BLOCK_DOWNLOAD &&
        self->request.index > IOL_INDEX_DATA_STORAGE) {
        iol_image_commit(self->parameters);
    }
}
// NOLINTEND(readability-non-const-parameter)

/* ---- State ---- */

static void forgets_everything(faulty_device *self) {
    const iol_parameters_config *config = self->parameters->config;
    config->save(config->user, config->defaults, config->image_size);
}

static void outputs_stay_on(faulty_device *self) {
    self->device->outputs_valid |= is_in(self, IOL_DEVICE_OPERATE);
}

static void loses_events_in_startup(faulty_device *self) {
    self->device->events.count = is_in(self, IOL_DEVICE_STARTUP) ? 0 : self->device->events.count;
}

static void queues_no_event(faulty_device *self) {
    self->device->events.count = self->device->events.count > 0;
}

static void withdraws_after_power_on(faulty_device *self) {
    if (self->heard_ns > 15 * IOL_SECOND && is_in(self, IOL_DEVICE_PREOPERATE)) {
        iol_event_encode(self->device->events.queue[0], (iol_event){0x8DFE, 0xB4});
        self->device->events.count = 1;
    }
}

static void drops_upload_flag(faulty_device *self) {
    iol_manager_header(self->parameters)->upload_requested = false;
}

static void wakes_from_the_box(faulty_device *self) {
    self->device->state = is_in(self, IOL_DEVICE_HALTED) ? IOL_DEVICE_SIO : self->device->state;
}

static bool keeps_block(faulty_device *self) {
    if (self->message[0] == IOL_MC_WRITE_PAGE(IOL_PAGE_MASTER_CYCLE_TIME) &&
        self->heard_ns > 800 * IOL_MILLISECOND) {
        self->parameters->block = IOL_BLOCK_UPLOAD;
    }
    return true;
}

static bool pretend_to_change(void *self) {
    (void)self;
    return true;
}

static void count_nothing(void *self) {
    (void)self;
}

static void has_a_dead_panel(iol_device_adapter *adapter) {
    adapter->change_locally = pretend_to_change;
    adapter->cause_error = count_nothing;
}

static const fault hub_faults[] = {
    {"times out in STARTUP", "34", .hear = times_out_in_startup},
    {"knows no legacy master", "35,85,86", .hear = knows_no_legacy_master},
    {"ignores DeviceIdent", "306,314", .master_command = {IOL_MCMD_DEVICE_IDENT, NO_SUCH_COMMAND}},
    {"operates uninvited", "36,38", .hear = follows_the_type},
    {"ignores DeviceStartup", "37", .master_command = {IOL_MCMD_DEVICE_STARTUP, NO_SUCH_COMMAND}},
    {"stays on a wrong type", "38,43,44,49", .hear = ignores_other_types},
    {"misses writes to read-only addresses", "40,46,101", .hear = misses_read_only_writes},
    {"answers short messages", "41,47", .hear = pads_short_messages},
    {"recovers slowly", "377", .hear = recovers_slowly},
    {"answers late", "45", .reply = answers_late},
    {"has no failsafe state", "312,313", .after_main_loop = outputs_stay_on},

    {"misses reserved FlowCTRL", "53", .hear = misses_reserved_flow},
    {"cuts long responses", "55", .respond = cuts_the_tag},
    {"is little-endian", "56,60,109,157", .respond = little_endian},
    {"has no 16-bit indices", "59,61,62,152", .respond = no_16_bit_indices},
    {"has every index", "57,111,112,113,136,137", .error = {IOL_ISDU_NO_INDEX, 0}},
    {"confuses index and subindex", "58,62", .error = {IOL_ISDU_NO_SUBINDEX, IOL_ISDU_NO_INDEX}},
    {"accepts long writes", "63,123,142,146", .error = {IOL_ISDU_TOO_LONG, 0}},
    {"accepts short writes", "64,141", .error = {IOL_ISDU_TOO_SHORT, 0}},
    {"trusts CHKPDU", "65", .hear = trusts_chkpdu},
    {"denies nothing", "66,140,156", .error = {IOL_ISDU_ACCESS_DENIED, 0}},
    {"is busy after ABORT", "67,68", .reply = busy_after_abort},
    {"cannot repeat a segment", "309", .reply = cannot_repeat},

    {"does not freeze its events", "69,70", .reply = status_code_moves},
    {"is not confirmed by 0x00", "71", .hear = ignores_a_confirming_0},
    {"loses events at a restart", "72", .after_main_loop = loses_events_in_startup},
    {"withdraws events after power-on", "73", .after_main_loop = withdraws_after_power_on},
    {"never says \"disappears\"", "74", .reply = never_disappears},
    {"queues no event", "75,76", .after_main_loop = queues_no_event},
    {"keeps its status at 0", "373,131", .respond = status_stays_0},

    {"understates its size", "77", .respond = size_is_0},
    {"has a fixed checksum", "78,79,81,82,83", .respond = checksum_is_fixed},
    {"takes Store for End", "78,327",
     .system_command = {IOL_COMMAND_DOWNLOAD_STORE, IOL_COMMAND_DOWNLOAD_END}},
    {"has a dead panel", "80,124,148", .change_adapter = has_a_dead_panel},
    {"asks for an upload after any write", "79,82,321", .respond = asks_after_any_write},
    {"never clears the upload flag", "322", .respond = keeps_upload_flag},
    {"has no non-volatile memory", "374,122,314", .before_power_on = forgets_everything},

    {"hides invalid inputs from a legacy master", "87", .reply = hides_pd_invalid},

    {"has a wrong MasterCycleTime", "89", .wrong_page_address = IOL_PAGE_MASTER_CYCLE_TIME},
    {"has a wrong MinCycleTime", "90,150", .wrong_page_address = IOL_PAGE_MIN_CYCLE_TIME},
    {"has a wrong capability", "91,52,39", .wrong_page_address = IOL_PAGE_CAPABILITY},
    {"has a wrong RevisionID", "92", .wrong_page_address = IOL_PAGE_REVISION},
    {"has a wrong ProcessDataIn", "93", .wrong_page_address = IOL_PAGE_PD_IN},
    {"has a wrong ProcessDataOut", "94", .wrong_page_address = IOL_PAGE_PD_OUT},
    {"has a wrong VendorID", "95,149", .wrong_page_address = IOL_PAGE_VENDOR_ID + 1},
    {"has a wrong DeviceID", "96,149", .wrong_page_address = IOL_PAGE_DEVICE_ID + 2},
    {"has a FunctionID", "97", .wrong_page_address = IOL_PAGE_FUNCTION_ID},
    {"promises an impossible cycle", "375", .reply = claims_400_us},

    {"accepts any command", "104", .error = {IOL_ISDU_NO_FUNCTION, 0}},
    {"sends an octet too many", "107,108,378,128,129,132,133,151", .respond = one_octet_too_many},
    {"accepts reserved locks", "110", .error = {IOL_ISDU_OUT_OF_RANGE, 0}},
    {"writes Latin-1", "54,114,115,116,117,118,119,120,121,149,151", .respond = texts_in_latin_1},
    {"lacks OffsetTime", "134", .index = {48, 47}},

    {"takes End for Break", "143", .system_command = {IOL_COMMAND_DOWNLOAD_END, IOL_COMMAND_BREAK}},
    {"writes blocks straight through", "144,145,146,147,330,84", .respond = writes_through},
    {"accepts an end without a start", "324", .error = {IOL_ISDU_FUNCTION_NOT_NOW, 0}},
    {"allows anything in a block", "325,326,327,328",
     .error = {IOL_ISDU_NOT_NOW_DEVICE_CONTROL, 0}},
    {"is in an upload after a restart", "329", .hear = keeps_block},

    {"does not restart in a device reset", "316",
     .system_command = {IOL_COMMAND_DEVICE_RESET, IOL_COMMAND_FACTORY_SETTINGS}},
    {"restarts in an application reset", "317",
     .system_command = {IOL_COMMAND_APPLICATION_RESET, IOL_COMMAND_DEVICE_RESET}},
    {"keeps its tags in a factory reset", "155",
     .system_command = {IOL_COMMAND_FACTORY_SETTINGS, IOL_COMMAND_APPLICATION_RESET},
     .after_main_loop = drops_upload_flag},
    {"wakes up after back-to-box", "318", .after_main_loop = wakes_from_the_box},
    {"takes a foreign DeviceID for a compatible one", "315", .hear = takes_any_device_id},
};

static const fault lamp_faults[] = {
    {"calls missing inputs invalid", "376", .reply = invalid_until_outputs},
    {"has a size without Data Storage", "323", .respond = size_is_not_0},
};

static iol_conform_report *run(const iol_iodd *iodd, const fault *wrong, const char *only) {
    faulty_model model = {iodd, wrong};
    iol_device_adapter adapter = faulty_device_adapter(&model);
    iol_conform_report *report =
        iol_conform_device(&(iol_conform_device_target){.iodd = iodd, .adapter = &adapter},
                           &(iol_conform_options){.only = only}, NULL);
    require(report);
    return report;
}

/* Marks the cases that have failed, by number, and returns how many did not that should have. */
static size_t try_faults(const char *path, const fault *faults, size_t count, bool *has_failed) {
    iol_iodd *iodd = iol_iodd_load(path, NULL, NULL);
    size_t missed = 0;
    require(iodd);
    for (const fault *at = faults; at < faults + count; at++) {
        iol_conform_report *report = run(iodd, at, at->caught_by);
        for (size_t i = 0; i < report->count; i++) {
            const iol_conform_result *result = report->results[i];
            bool caught = result->verdict == IOL_CONFORM_FAILED;
            print_message("%s %s: %s: expected %s; observed %s\n", result->id,
                          caught ? "catches" : "MISSES", at->name, result->expected,
                          result->observed);
            has_failed[strtoul(result->id + strlen("SDCI_TC_"), NULL, 10)] |= caught;
            missed += !caught;
        }
        iol_conform_free_report(report);
    }
    iol_iodd_free(iodd);
    return missed;
}

TEST(each_fault_is_caught_and_each_case_catches_one) {
    bool has_failed[1000] = {0};
    size_t cases = 0;
    assert_int_equal(try_faults(HUB, hub_faults, IOL_COUNT(hub_faults), has_failed) +
                         try_faults(LAMP, lamp_faults, IOL_COUNT(lamp_faults), has_failed),
                     0);
    for (size_t i = 0; i < IOL_COUNT(has_failed); i++) {
        cases += has_failed[i];
    }
    assert_int_equal(cases, CASE_COUNT);
}

TEST(the_wrapper_alone_fails_nothing) {
    iol_iodd *iodd = iol_iodd_load(HUB, NULL, NULL);
    require(iodd);
    iol_conform_report *report = run(iodd, &(fault){.name = "nothing wrong"}, NULL);
    assert_int_equal(report->count, CASE_COUNT);
    assert_int_equal(report->passed, CASE_COUNT - IOL_COUNT(lamp_faults));
    assert_int_equal(report->failed, 0);
    iol_conform_free_report(report);
    iol_iodd_free(iodd);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_wrapper_alone_fails_nothing),
        cmocka_unit_test(each_fault_is_caught_and_each_case_catches_one),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
