/* Clause 7.10: the parameters that the standard defines. */
#include "host/conform/device/cases.h"

#define INDEX_PD_IN_DESCRIPTOR 14
#define INDEX_PD_OUT_DESCRIPTOR 15
#define INDEX_OFFSET_TIME 48
#define FIRST_PROFILE_INDEX 0x31
#define LAST_PROFILE_INDEX 0x3F

#define FIRST_PROFILE_COMMAND 0x40
#define FIRST_VENDOR_COMMAND 0xA0

#define DS_LENGTH_WITHOUT_ENTRIES 12
#define FIRST_RESERVED_LOCK 4
#define LONGEST_TEXT 64
#define SHORTEST_TAG 16
#define LONGEST_TAG 32
#define MOST_STATUS_ENTRIES 64

static const iol_iodd_variable *begin_with(iol_dtu *dtu, uint16_t index) {
    const iol_iodd_variable *variable = iol_dtu_need_index(dtu, index);
    iol_dtu_to_operate(dtu);
    return variable;
}

static void begin(iol_dtu *dtu) {
    iol_dtu_need_isdu(dtu);
    iol_dtu_to_operate(dtu);
}

/* ---- Indices 2, 3 and 12 ---- */

static bool may_exist(const iol_dtu *dtu, uint8_t command) {
    const iol_iodd *iodd = dtu->iodd;
    if (command <= IOL_COMMAND_BREAK) {
        return command != 0 && (iodd->block_parameters ||
                                (iodd->data_storage && command == IOL_COMMAND_DOWNLOAD_STORE));
    }
    if (command < IOL_COMMAND_DEVICE_RESET) {
        return command >= FIRST_PROFILE_COMMAND && iodd->profile_count > 0;
    }
    return (command <= IOL_COMMAND_BACK_TO_BOX || command >= FIRST_VENDOR_COMMAND) &&
           iol_dtu_has_command(dtu, command);
}

static void reserved_commands(iol_dtu *dtu) {
    bool warned = false;
    iol_dtu_need_1_1(dtu);
    begin(dtu);
    for (unsigned command = 0; command <= UINT8_MAX; command++) {
        if (may_exist(dtu, (uint8_t)command)) {
            continue;
        }
        uint16_t error =
            iol_dtu_try_write(dtu, IOL_INDEX_SYSTEM_COMMAND, 0, IOL_OCTETS((uint8_t)command));
        iol_expect(dtu->trial, error,
                   iol_trial_text(dtu->trial, "SystemCommand %u: a refusal", command), "success");
        if (error != IOL_ISDU_NO_FUNCTION && !warned) {
            warned = true;
            iol_trial_remark(dtu->trial, "warning: SystemCommand %u gives %s, not 0x8035", command,
                             iol_trial_isdu_error(dtu->trial, error));
        }
    }
}

static void expect_entries(iol_dtu *dtu, const char *what, size_t length, size_t base, size_t least,
                           size_t most) {
    size_t entries = (length - base) / IOL_DS_ENTRY_LENGTH;
    iol_expect(
        dtu->trial,
        length == base + entries * IOL_DS_ENTRY_LENGTH && entries >= least && entries <= most,
        iol_trial_text(dtu->trial, "%s: %zu to %zu octets, in steps of 3", what,
                       base + least * IOL_DS_ENTRY_LENGTH, base + most * IOL_DS_ENTRY_LENGTH),
        "%zu octets", length);
}

static void data_storage_whole(iol_dtu *dtu) {
    iol_dtu_need_1_1(dtu);
    begin(dtu);
    expect_entries(dtu, "index 3", iol_dtu_read(dtu, IOL_INDEX_DATA_STORAGE, 0).length,
                   DS_LENGTH_WITHOUT_ENTRIES, 0, IOL_DS_LIST_ENTRIES);
}

static uint32_t data_storage_item(iol_dtu *dtu, uint8_t subindex) {
    return iol_dtu_read_number(dtu, IOL_INDEX_DATA_STORAGE, subindex,
                               subindex < IOL_DS_SIZE ? 1 : sizeof(uint32_t));
}

static void data_storage_items(iol_dtu *dtu) {
    iol_trial *trial = dtu->trial;
    iol_dtu_need_1_1(dtu);
    begin(dtu);
    iol_expect_within(trial, "DS_Command", data_storage_item(dtu, IOL_DS_COMMAND), 0, IOL_DS_BREAK,
                      "");
    iol_expect_code(trial, "the reserved bits of State_Property",
                    data_storage_item(dtu, IOL_DS_STATE) &
                        ~(uint32_t)(IOL_DS_STATE_MASK | IOL_DS_UPLOAD_FLAG),
                    0);
    iol_expect_within(trial, "Data_Storage_Size", data_storage_item(dtu, IOL_DS_SIZE), 0,
                      IOL_MAX_DATA_STORAGE, "octets");
    data_storage_item(dtu, IOL_DS_CHECKSUM);
    expect_entries(dtu, "Index_List",
                   iol_dtu_read(dtu, IOL_INDEX_DATA_STORAGE, IOL_DS_INDEX_LIST).length,
                   IOL_DS_MARKER_LENGTH, 0, IOL_DS_LIST_ENTRIES);
}

static void data_storage_empty(iol_dtu *dtu) {
    iol_skip_unless(dtu->trial, !dtu->iodd->data_storage, "only for devices without Data Storage");
    data_storage_items(dtu);
    iol_expect_code(dtu->trial, "Data_Storage_Size", data_storage_item(dtu, IOL_DS_SIZE), 0);
    iol_dtu_expect_value(dtu, IOL_INDEX_DATA_STORAGE, IOL_DS_INDEX_LIST, IOL_OCTETS(0, 0));
}

static void write_and_read_back(iol_dtu *dtu, uint16_t index, const iol_iodd_data *value) {
    iol_dtu_write(dtu, index, 0, value);
    iol_dtu_expect_value(dtu, index, 0, value);
}

static void locks_valid(iol_dtu *dtu) {
    uint16_t locks = dtu->iodd->access_locks;
    begin_with(dtu, IOL_INDEX_ACCESS_LOCKS);
    write_and_read_back(dtu, IOL_INDEX_ACCESS_LOCKS, IOL_OCTETS(0, (uint8_t)locks));
    write_and_read_back(dtu, IOL_INDEX_ACCESS_LOCKS, IOL_OCTETS(0, 0));
    if (locks & (IOL_LOCK_PARAMETERS | IOL_LOCK_DATA_STORAGE)) {
        iol_trial_remark(dtu->trial, "warning: the locks on parameters and on Data Storage are "
                                     "to be dropped from the standard");
    }
}

static void locks_reserved(iol_dtu *dtu) {
    begin_with(dtu, IOL_INDEX_ACCESS_LOCKS);
    iol_dtu_write(dtu, IOL_INDEX_ACCESS_LOCKS, 0, IOL_OCTETS(0, 0));
    for (uint32_t bit = 1U << FIRST_RESERVED_LOCK; bit <= UINT16_MAX; bit <<= 1) {
        iol_dtu_expect_write(dtu, IOL_INDEX_ACCESS_LOCKS, 0,
                             IOL_OCTETS((uint8_t)(bit >> 8), (uint8_t)bit), IOL_ISDU_OUT_OF_RANGE);
        iol_dtu_expect_value(dtu, IOL_INDEX_ACCESS_LOCKS, 0, IOL_OCTETS(0, 0));
    }
}

/* ---- What only profiles have ---- */

typedef struct span {
    uint16_t first;
    uint16_t last;
    bool write;
} span;

static void absent_without_profile(iol_dtu *dtu) {
    const span *row = dtu->row;
    iol_dtu_need_1_1(dtu);
    iol_skip_unless(dtu->trial, dtu->iodd->profile_count == 0, "the device has a profile");
    begin(dtu);
    for (uint16_t index = row->first; index <= row->last; index++) {
        if (row->write) {
            iol_dtu_expect_write(dtu, index, 0, IOL_OCTETS(0, 0), IOL_ISDU_NO_INDEX);
        } else {
            iol_dtu_expect_read(dtu, index, 0, IOL_ISDU_NO_INDEX);
        }
    }
}

/* ---- Texts ---- */

static void identification(iol_dtu *dtu) {
    uint16_t index = *(const uint16_t *)dtu->row;
    const iol_iodd_variable *variable = iol_iodd_variable_at(dtu->iodd, index);
    if (index != IOL_INDEX_VENDOR_NAME && index != IOL_INDEX_PRODUCT_NAME) {
        iol_dtu_need_index(dtu, index);
    }
    begin(dtu);
    iol_iodd_data text = iol_dtu_read(dtu, index, 0);
    iol_dtu_expect_text(dtu, iol_dtu_access_name(dtu, false, index, 0), &text, false);
    iol_dtu_expect_length(dtu, index, 0, &text, 0,
                          index == IOL_INDEX_SERIAL_NUMBER ? IOL_MAX_SERIAL_NUMBER : LONGEST_TEXT);
    if (index < IOL_INDEX_SERIAL_NUMBER && variable && variable->has_default) {
        iol_iodd_data expected = iol_value_default(variable);
        if (iol_value_significant_length(variable, 0, &expected) > 0) {
            iol_dtu_expect_value(dtu, index, 0, &expected);
        }
    }
}

static void tag_valid(iol_dtu *dtu) {
    iol_dtu_need_power_switch(dtu);
    const iol_iodd_variable *tag = begin_with(dtu, IOL_INDEX_APPLICATION_TAG);
    iol_iodd_data text = {.length = tag->length};
    for (size_t i = 0; i < text.length; i++) {
        text.octets[i] = (uint8_t)('A' + i % ('Z' - 'A' + 1));
    }
    if (dtu->iodd->identity.revision != IOL_REVISION_1_0) {
        iol_expect_within(dtu->trial, "the tag's length in the IODD", tag->length, SHORTEST_TAG,
                          LONGEST_TAG, "octets");
    }
    write_and_read_back(dtu, tag->index, &text);
    iol_dtu_idle(dtu, IOL_SECOND);
    iol_dtu_power_cycle(dtu, IOL_SECOND);
    iol_dtu_to_operate(dtu);
    iol_dtu_expect_value(dtu, tag->index, 0, &text);
}

static void tag_too_long(iol_dtu *dtu) {
    const iol_iodd_variable *tag = begin_with(dtu, IOL_INDEX_APPLICATION_TAG);
    iol_iodd_data before = iol_dtu_read(dtu, tag->index, 0);
    iol_iodd_data text = iol_value_filled('x', tag->length + 1U);
    iol_dtu_expect_write(dtu, tag->index, 0, &text, IOL_ISDU_TOO_LONG);
    iol_dtu_expect_value(dtu, tag->index, 0, &before);
}

/* ---- Diagnosis and process data ---- */

static uint32_t errors(iol_dtu *dtu) {
    return iol_dtu_read_number(dtu, IOL_INDEX_ERROR_COUNT, 0, sizeof(uint16_t));
}

static void error_count(iol_dtu *dtu) {
    iol_dtu_need_index(dtu, IOL_INDEX_ERROR_COUNT);
    iol_dtu_need_hook(dtu, cause_error);
    iol_dtu_to_operate(dtu);
    uint32_t before = errors(dtu);
    dtu->adapter->cause_error(dtu->device);
    iol_dtu_settle(dtu);
    iol_expect_code(dtu->trial, "ErrorCount after an error", errors(dtu), before + 1);
    iol_dtu_power_cycle(dtu, IOL_SECOND);
    iol_dtu_to_operate(dtu);
    iol_expect_code(dtu->trial, "ErrorCount after power-on", errors(dtu), 0);
}

static void device_status(iol_dtu *dtu) {
    begin_with(dtu, IOL_INDEX_DEVICE_STATUS);
    iol_expect_within(dtu->trial, "DeviceStatus",
                      iol_dtu_read_number(dtu, IOL_INDEX_DEVICE_STATUS, 0, 1), 0,
                      IOL_WORST_DEVICE_STATUS, "");
}

static void detailed_status_length(iol_dtu *dtu) {
    begin_with(dtu, IOL_INDEX_DETAILED_STATUS);
    expect_entries(dtu, "DetailedDeviceStatus",
                   iol_dtu_read(dtu, IOL_INDEX_DETAILED_STATUS, 0).length, 0, 1,
                   MOST_STATUS_ENTRIES);
}

static void detailed_status_entry(iol_dtu *dtu) {
    iol_dtu_need_lasting_test_event(dtu);
    iol_dtu_need_power_switch(dtu);
    begin_with(dtu, IOL_INDEX_DETAILED_STATUS);
    iol_dtu_settle(dtu);
    iol_dtu_trigger(dtu, 0, true);
    uint16_t code = iol_dtu_await_event(dtu, 0, IOL_DTU_PATIENCE_NS).code;
    iol_dtu_expect_in_status(dtu, code, true);
    iol_dtu_power_cycle(dtu, IOL_SECOND);
    iol_dtu_to_operate(dtu);
    iol_dtu_collect(dtu, IOL_SECOND);
    iol_dtu_expect_in_status(dtu, code, iol_dtu_find_event(dtu, code, IOL_EVENT_APPEARS));
}

static void process_data(iol_dtu *dtu) {
    uint16_t index = *(const uint16_t *)dtu->row;
    begin_with(dtu, index);
    uint8_t code = dtu->page[index == IOL_INDEX_PD_IN ? IOL_PAGE_PD_IN : IOL_PAGE_PD_OUT];
    unsigned used_in_first = (iol_pd_bits(code) + 7U) % 8 + 1;
    iol_iodd_data data = iol_dtu_read(dtu, index, 0);
    iol_dtu_expect_length(dtu, index, 0, &data, iol_pd_octets(code), iol_pd_octets(code));
    iol_expect_code(dtu->trial, "the unused bits", (uint32_t)data.octets[0] >> used_in_first, 0);
}

static void offset_time(iol_dtu *dtu) {
    /* The smallest and the largest multiplier, on each time base. */
    static const uint8_t codes[] = {0x00, 0x3F, 0x40, 0x7F, 0x80, 0xBF};
    iol_dtu_need_index(dtu, INDEX_OFFSET_TIME);
    iol_dtu_to_operate_at(dtu, IOL_SLOWEST_CYCLE);
    for (size_t i = 0; i < IOL_COUNT(codes); i++) {
        write_and_read_back(dtu, INDEX_OFFSET_TIME, IOL_OCTETS(codes[i]));
    }
}

/* ---- Wrong writes ---- */

static bool can_provoke(const iol_iodd_variable *variable, uint16_t error) {
    if (!variable->standard || variable->index <= IOL_INDEX_DATA_STORAGE) {
        return false;
    }
    return error == IOL_ISDU_ACCESS_DENIED
               ? variable->access == IOL_IODD_READ
               : variable->access == IOL_IODD_READ_WRITE && variable->kind != IOL_IODD_STRING &&
                     variable->length > 1;
}

static void wrong_writes(iol_dtu *dtu) {
    uint16_t error = *(const uint16_t *)dtu->row;
    bool tried = false;
    begin(dtu);
    for (size_t i = 0; i < dtu->iodd->variable_count; i++) {
        const iol_iodd_variable *variable = &dtu->iodd->variables[i];
        if (can_provoke(variable, error)) {
            iol_iodd_data value = iol_dtu_read(dtu, variable->index, 0);
            value.length += error == IOL_ISDU_TOO_LONG && value.length < IOL_MAX_ISDU_DATA;
            value.length -= error == IOL_ISDU_TOO_SHORT && value.length > 0;
            iol_dtu_expect_write(dtu, variable->index, 0, &value, error);
            tried = true;
        }
    }
    iol_skip_unless(dtu->trial, tried, "the IODD has no standard parameter of that kind");
}

#define SPAN(...) .row = (&(const span){__VA_ARGS__})
#define WITH(number) .row = (&(const uint16_t){number})

static const iol_case cases[] = {
    {104, "7.10.2", "Reserved system commands are refused", .device = reserved_commands},
    {107, "7.10.3", "The Data Storage index, as a whole", .device = data_storage_whole},
    {108, "7.10.4", "The Data Storage index, item by item", .device = data_storage_items},
    {323, "7.10.5", "Without Data Storage, its index is empty", .device = data_storage_empty},
    {109, "7.10.6", "Access locks can be set and cleared", .device = locks_valid},
    {110, "7.10.7", "Reserved access locks are refused", .device = locks_reserved},
    {111, "7.10.8", "No profile, no ProfileCharacteristic", .device = absent_without_profile,
     SPAN(IOL_INDEX_PROFILES, IOL_INDEX_PROFILES, false)},
    {112, "7.10.9", "No profile, no PDInputDescriptor", .device = absent_without_profile,
     SPAN(INDEX_PD_IN_DESCRIPTOR, INDEX_PD_IN_DESCRIPTOR, false)},
    {113, "7.10.10", "No profile, no PDOutputDescriptor", .device = absent_without_profile,
     SPAN(INDEX_PD_OUT_DESCRIPTOR, INDEX_PD_OUT_DESCRIPTOR, false)},
    {114, "7.10.11", "VendorName", .device = identification, WITH(IOL_INDEX_VENDOR_NAME)},
    {115, "7.10.12", "VendorText", .device = identification, WITH(IOL_INDEX_VENDOR_TEXT)},
    {116, "7.10.13", "ProductName", .device = identification, WITH(IOL_INDEX_PRODUCT_NAME)},
    {117, "7.10.14", "ProductID", .device = identification, WITH(IOL_INDEX_PRODUCT_ID)},
    {118, "7.10.15", "ProductText", .device = identification, WITH(IOL_INDEX_PRODUCT_TEXT)},
    {119, "7.10.16", "SerialNumber", .device = identification, WITH(IOL_INDEX_SERIAL_NUMBER)},
    {120, "7.10.17", "HardwareRevision", .device = identification,
     WITH(IOL_INDEX_HARDWARE_REVISION)},
    {121, "7.10.18", "FirmwareRevision", .device = identification,
     WITH(IOL_INDEX_FIRMWARE_REVISION)},
    {122, "7.10.19", "ApplicationSpecificTag outlasts a power cut", .device = tag_valid},
    {123, "7.10.20", "A tag that is too long changes nothing", .device = tag_too_long},
    {124, "7.10.21", "ErrorCount counts, from power-on", .device = error_count},
    {128, "7.10.22", "DeviceStatus", .device = device_status},
    {129, "7.10.23", "DetailedDeviceStatus has whole entries", .device = detailed_status_length},
    {131, "7.10.24", "DetailedDeviceStatus lists what stands", .device = detailed_status_entry},
    {132, "7.10.25", "ProcessDataInput", .device = process_data, WITH(IOL_INDEX_PD_IN)},
    {133, "7.10.26", "ProcessDataOutput", .device = process_data, WITH(IOL_INDEX_PD_OUT)},
    {134, "7.10.27", "OffsetTime takes its whole range", .device = offset_time},
    {136, "7.10.28", "No profile, no profile parameter to read", .device = absent_without_profile,
     SPAN(FIRST_PROFILE_INDEX, LAST_PROFILE_INDEX, false)},
    {137, "7.10.29", "No profile, no profile parameter to write", .device = absent_without_profile,
     SPAN(FIRST_PROFILE_INDEX, LAST_PROFILE_INDEX, true)},
    {140, "7.10.30", "Writes to read-only parameters are denied", .device = wrong_writes,
     WITH(IOL_ISDU_ACCESS_DENIED)},
    {141, "7.10.31", "Writes that are too short are refused", .device = wrong_writes,
     WITH(IOL_ISDU_TOO_SHORT)},
    {142, "7.10.32", "Writes that are too long are refused", .device = wrong_writes,
     WITH(IOL_ISDU_TOO_LONG)},
};
const iol_section iol_device_cases_predefined = IOL_SECTION("Predefined parameters", cases);
