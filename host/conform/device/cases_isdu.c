/* Clause 7.5: ISDUs. */
#include <string.h>

#include "host/conform/device/cases.h"

#define RESERVED_INDEX_8 0xFF
#define RESERVED_INDEX_16 0x7F32
#define FIRST_INDEX_16 0x100
#define MOST_WITHOUT_EXT_LENGTH 13 /* octets of data in a read response */
#define CONFIG_1_LIMIT 12
#define OVERRUN_LENGTH 70

enum config {
    CONFIG_1, /* 8-bit index, writable, short, no string */
    CONFIG_2, /* 16-bit index, writable if there is one */
    CONFIG_3, /* 8-bit index, long enough for ExtLength */
};

static bool could_be(enum config config, const iol_iodd *iodd, const iol_iodd_variable *variable) {
    if ((variable->index >= FIRST_INDEX_16) != (config == CONFIG_2) || variable->dynamic) {
        return false;
    }
    if (config == CONFIG_3) {
        return variable->index > IOL_INDEX_DATA_STORAGE && variable->access & IOL_IODD_READ &&
               variable->kind == IOL_IODD_STRING &&
               (variable->access & IOL_IODD_WRITE ? variable->length : variable->default_length) >
                   MOST_WITHOUT_EXT_LENGTH;
    }
    return iol_value_is_setting(iodd, variable) && !variable->standard &&
           (config == CONFIG_2 ||
            (variable->kind != IOL_IODD_STRING && variable->length < CONFIG_1_LIMIT));
}

static uint16_t unused_index_16(const iol_iodd *iodd) {
    uint16_t index = FIRST_INDEX_16;
    while (index < UINT16_MAX && iol_iodd_variable_at(iodd, index)) {
        index++;
    }
    return index;
}

static void remark_if_invalid(iol_dtu *dtu, enum config config, const iol_iodd_test_write *offer) {
    const iol_iodd_variable *variable = iol_iodd_variable_at(dtu->iodd, offer->index);
    if (variable && iol_iodd_validate(variable, 0, offer->octets, offer->length) != IOL_ISDU_OK) {
        iol_trial_remark(dtu->trial,
                         "warning: the IODD does not allow its own Config%d at index %u",
                         (int)config + 1, offer->index);
    }
}

/* What the IODD offers for tests (7.5.1) or, where it offers nothing, a variable that will do. */
static iol_dtu_object config_of(iol_dtu *dtu, enum config config) {
    const iol_iodd *iodd = dtu->iodd;
    const iol_iodd_test_write *offer = &iodd->test.writes[config];
    iol_dtu_need_isdu(dtu);
    if (offer->octets) {
        remark_if_invalid(dtu, config, offer);
        return (iol_dtu_object){offer->index, 0, iol_value_of(offer->octets, offer->length)};
    }
    for (const iol_iodd_variable *at = iodd->variables; at < iodd->variables + iodd->variable_count;
         at++) {
        if (could_be(config, iodd, at)) {
            return (iol_dtu_object){at->index, 0,
                                    config == CONFIG_3 ? iol_value_filled('x', at->length)
                                                       : iol_value_default(at)};
        }
    }
    iol_skip_unless(dtu->trial, config == CONFIG_2,
                    iol_trial_text(dtu->trial, "the IODD has no Config%d, and nothing like it",
                                   (int)config + 1));
    return (iol_dtu_object){unused_index_16(iodd), 0, *IOL_OCTETS(0)};
}

static void begin(iol_dtu *dtu) {
    iol_dtu_need_isdu(dtu);
    iol_dtu_to_operate(dtu);
}

static void send_read_request(iol_dtu *dtu, uint16_t index) {
    uint8_t isdu[IOL_MAX_ISDU];
    iol_dtu_send_request(dtu, isdu, iol_isdu_encode_request(isdu, false, index, 0, NULL, 0));
}

static void expect_no_service(iol_dtu *dtu, uint8_t flow) {
    iol_expect_code(dtu->trial, iol_trial_text(dtu->trial, "no service at FlowCTRL 0x%02X", flow),
                    iol_dtu_get(dtu, IOL_MC_READ_ISDU(flow)), IOL_ISDU_NO_SERVICE);
}

static void capability(iol_dtu *dtu) {
    begin(dtu);
    iol_expect_code(dtu->trial, "the ISDU bit of M-sequenceCapability",
                    iol_dtu_get_page(dtu, IOL_PAGE_CAPABILITY, 1) & IOL_CAPABILITY_ISDU,
                    IOL_CAPABILITY_ISDU);
}

static void idle_flow_control(iol_dtu *dtu) {
    begin(dtu);
    for (unsigned flow = IOL_FLOW_IDLE; flow <= IOL_FLOW_ABORT; flow++) {
        expect_no_service(dtu, (uint8_t)flow);
    }
}

static void read_8(iol_dtu *dtu) {
    const iol_iodd_variable *variable = iol_iodd_variable_at(dtu->iodd, IOL_INDEX_VENDOR_NAME);
    const char *vendor = dtu->iodd->vendor_name;
    iol_iodd_data name = variable ? iol_value_default(variable)
                                  : iol_value_of((const uint8_t *)vendor, strlen(vendor));
    begin(dtu);
    iol_dtu_expect_value(dtu, IOL_INDEX_VENDOR_NAME, 0, &name);
}

/* Gives the variable its test value where it can take one, and reads it. */
static iol_dtu_response begin_with_config_3(iol_dtu *dtu, uint16_t *index) {
    iol_dtu_object config = config_of(dtu, CONFIG_3);
    const iol_iodd_variable *variable = iol_iodd_variable_at(dtu->iodd, config.index);
    *index = config.index;
    begin(dtu);
    if (variable && variable->access & IOL_IODD_WRITE) {
        iol_dtu_write_objects(dtu, &config, 1);
        iol_dtu_expect_objects(dtu, &config, 1);
    }
    iol_dtu_response response = iol_dtu_try_read(dtu, config.index, 0);
    iol_expect_isdu_error(dtu->trial, iol_dtu_access_name(dtu, false, config.index, 0),
                          response.error, IOL_ISDU_OK);
    return response;
}

static void read_8_extended(iol_dtu *dtu) {
    uint16_t index = 0;
    iol_dtu_response response = begin_with_config_3(dtu, &index);
    iol_skip_unless(dtu->trial, response.extended, "Config3 is too short to need ExtLength");
    iol_expect_within(dtu->trial, "data in a response with ExtLength", (double)response.data.length,
                      MOST_WITHOUT_EXT_LENGTH + 1, IOL_MAX_ISDU_DATA, "octets");
}

static void write_8(iol_dtu *dtu) {
    iol_dtu_object config = config_of(dtu, CONFIG_1);
    begin(dtu);
    iol_dtu_write_objects(dtu, &config, 1);
    iol_dtu_expect_value(dtu, config.index, 0, &config.data);
}

static void read_8_reserved(iol_dtu *dtu) {
    begin(dtu);
    iol_dtu_expect_read(dtu, RESERVED_INDEX_8, 0, IOL_ISDU_NO_INDEX);
}

static void read_8_no_subindex(iol_dtu *dtu) {
    begin(dtu);
    iol_dtu_expect_read(dtu, IOL_INDEX_VENDOR_NAME, 2, IOL_ISDU_NO_SUBINDEX);
}

/* A device need not have any 16-bit index. */
static bool config_2_exists(iol_dtu *dtu, uint16_t error) {
    iol_expect(dtu->trial, error == IOL_ISDU_OK || error == IOL_ISDU_NO_INDEX,
               "Config2: success, or 0x8011", "%s", iol_trial_isdu_error(dtu->trial, error));
    return error == IOL_ISDU_OK;
}

static void read_16(iol_dtu *dtu) {
    iol_dtu_object config = config_of(dtu, CONFIG_2);
    begin(dtu);
    config_2_exists(dtu, iol_dtu_try_read(dtu, config.index, 0).error);
}

static void write_16(iol_dtu *dtu) {
    iol_dtu_object config = config_of(dtu, CONFIG_2);
    begin(dtu);
    if (config_2_exists(dtu, iol_dtu_try_write(dtu, config.index, 0, &config.data))) {
        iol_dtu_expect_value(dtu, config.index, 0, &config.data);
    }
}

static void read_16_reserved(iol_dtu *dtu) {
    const iol_iodd *iodd = dtu->iodd;
    iol_skip_unless(dtu->trial, iodd->variables[iodd->variable_count - 1].index >= FIRST_INDEX_16,
                    "the IODD has no 16-bit index");
    begin(dtu);
    iol_dtu_expect_read(dtu, RESERVED_INDEX_16, 0, IOL_ISDU_NO_INDEX);
}

static void read_16_no_subindex(iol_dtu *dtu) {
    iol_dtu_object config = config_of(dtu, CONFIG_2);
    const iol_iodd_variable *variable = iol_iodd_variable_at(dtu->iodd, config.index);
    uint8_t subindex = 2;
    while (variable && subindex < UINT8_MAX && iol_iodd_item_at(variable, subindex)) {
        subindex++;
    }
    begin(dtu);
    bool exists = config_2_exists(dtu, iol_dtu_try_read(dtu, config.index, 0).error);
    iol_dtu_expect_read(dtu, config.index, subindex,
                        exists ? IOL_ISDU_NO_SUBINDEX : IOL_ISDU_NO_INDEX);
}

static void write_wrong_length(iol_dtu *dtu) {
    uint16_t error = *(const uint16_t *)dtu->row;
    iol_dtu_object config = config_of(dtu, CONFIG_1);
    begin(dtu);
    iol_iodd_data before = iol_dtu_read(dtu, config.index, 0);
    iol_iodd_data wrong =
        iol_value_filled((uint8_t)~before.octets[0],
                         error == IOL_ISDU_TOO_LONG ? OVERRUN_LENGTH : before.length - 1);
    iol_dtu_expect_write(dtu, config.index, 0, &wrong, error);
    iol_dtu_expect_value(dtu, config.index, 0, &before);
}

static void wrong_checksum(iol_dtu *dtu) {
    uint8_t isdu[IOL_MAX_ISDU];
    size_t length = iol_isdu_encode_request(isdu, false, IOL_INDEX_VENDOR_NAME, 0, NULL, 0);
    isdu[length - 1] = 0xFF;
    begin(dtu);
    iol_dtu_send_request(dtu, isdu, length);
    iol_dtu_await_response(dtu);
    iol_expect_code(dtu->trial, "no service", dtu->od[0], IOL_ISDU_NO_SERVICE);
}

static void write_read_only(iol_dtu *dtu) {
    begin(dtu);
    iol_dtu_expect_write(dtu, IOL_INDEX_VENDOR_NAME, 0, IOL_OCTETS('x'), IOL_ISDU_ACCESS_DENIED);
}

static void abort_transfer(iol_dtu *dtu) {
    iol_dtu_get(dtu, IOL_MC_READ_ISDU(IOL_FLOW_ABORT));
    expect_no_service(dtu, IOL_FLOW_IDLE);
}

static void request_aborted(iol_dtu *dtu) {
    uint8_t isdu[IOL_MAX_ISDU] = {0};
    iol_isdu_encode_request(isdu, false, IOL_INDEX_VENDOR_NAME, 0, NULL, 0);
    begin(dtu);
    iol_dtu_send_request(dtu, isdu, dtu->layout.od);
    abort_transfer(dtu);
}

static void response_aborted(iol_dtu *dtu) {
    begin(dtu);
    send_read_request(dtu, IOL_INDEX_VENDOR_NAME);
    iol_dtu_await_response(dtu);
    abort_transfer(dtu);
}

static void segments_repeated(iol_dtu *dtu) {
    uint16_t index = 0;
    begin_with_config_3(dtu, &index);
    send_read_request(dtu, index);
    iol_dtu_await_response(dtu);
    iol_dtu_response with_retries = iol_dtu_take_response(dtu, false, 2);
    iol_expect_isdu_error(dtu->trial, "a read with retries", with_retries.error, IOL_ISDU_OK);
    iol_dtu_expect_value(dtu, index, 0, &with_retries.data);
}

static const iol_case cases[] = {
    {52, "7.5.2", "M-sequenceCapability announces ISDUs", .device = capability},
    {53, "7.5.3", "When idle, any FlowCTRL gets no service", .device = idle_flow_control},
    {54, "7.5.4", "Read with an 8-bit index", .device = read_8},
    {55, "7.5.5", "Read with ExtLength", .device = read_8_extended},
    {56, "7.5.6", "Write with an 8-bit index", .device = write_8},
    {57, "7.5.7", "A reserved 8-bit index is refused", .device = read_8_reserved},
    {58, "7.5.8", "A missing subindex is refused, 8-bit index", .device = read_8_no_subindex},
    {59, "7.5.9", "Read with a 16-bit index", .device = read_16},
    {60, "7.5.10", "Write with a 16-bit index", .device = write_16},
    {61, "7.5.11", "A reserved 16-bit index is refused", .device = read_16_reserved},
    {62, "7.5.12", "A missing subindex is refused, 16-bit index", .device = read_16_no_subindex},
    {63, "7.5.13", "A write that is too long changes nothing", .device = write_wrong_length,
     .row = &(const uint16_t){IOL_ISDU_TOO_LONG}},
    {64, "7.5.14", "A write that is too short changes nothing", .device = write_wrong_length,
     .row = &(const uint16_t){IOL_ISDU_TOO_SHORT}},
    {65, "7.5.15", "A request with a wrong CHKPDU gets no service", .device = wrong_checksum},
    {66, "7.5.16", "A write to a read-only index is denied", .device = write_read_only},
    {67, "7.5.17", "A request can be aborted", .device = request_aborted},
    {68, "7.5.18", "A response can be aborted", .device = response_aborted},
    {309, "7.5.19", "Segments of a response can be read again", .device = segments_repeated},
};
const iol_section iol_device_cases_isdu = IOL_SECTION("ISDU", cases);
