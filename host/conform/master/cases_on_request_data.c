/* Clauses 9.4, 9.6 and 9.7: parameters travel in every type of M-sequence. */
#include "host/conform/master/cases.h"

#define INDEX 64
#define FILLER 0x5A

/* ---- 9.4 ---- */

typedef struct beside_row {
    uint8_t capability;
    iol_octets value;
} beside_row;

static void beside_process_data(iol_mtu *mtu) {
    static const struct {
        size_t in;
        size_t out;
    } lengths[] = {{3, 1}, {1, 3}, {32, 32}, {6, 0}, {0, 20}};
    const beside_row *row = mtu->row;
    /* Only the case with one octet of on-request data has the first pair. */
    for (size_t i = row->value.length == 1 ? 0 : 1; i < IOL_COUNT(lengths); i++) {
        iol_octets inputs = iol_mtu_pattern(mtu, lengths[i].in, FILLER, 0);
        iol_octets outputs = iol_mtu_pattern(mtu, lengths[i].out, FILLER, 0);
        iol_mtu_add_parameter(mtu, INDEX, 0, iol_mtu_pattern(mtu, row->value.length, 0, 0));
        iol_mtu_set_link(mtu, row->capability, inputs.length, outputs.length);
        iol_mtu_set_inputs(mtu, inputs);
        iol_eut_operate(mtu);
        iol_eut_write_outputs(mtu, outputs);
        iol_eut_write(mtu, INDEX, 0, row->value);
        iol_eut_expect_value(mtu, INDEX, row->value);
        iol_mtu_expect_outputs(mtu, outputs);
        iol_eut_expect_inputs(mtu, inputs);
        iol_eut_deactivate(mtu);
    }
}

static void idle_between(iol_mtu *mtu) {
    iol_mtu_tell(mtu, "Page1 MinCycleTime=0xBF");
    iol_mtu_add_parameter(mtu, INDEX, 0, IOL_OCTETS("\xAA"));
    iol_mtu_log_idle_messages(mtu);
    iol_eut_operate(mtu);
    iol_mtu_log_clear(mtu);
    iol_eut_expect_value(mtu, INDEX, IOL_OCTETS("\xAA"));
    iol_eut_expect_value(mtu, INDEX, IOL_OCTETS("\xAA"));
    const iol_mtu_log *log = iol_mtu_log_get(mtu);
    bool is_open = false;
    for (size_t i = 0; i < log->message_count; i++) {
        const iol_seen_message *message = &log->messages[i];
        bool begins = message->mc == (IOL_CHANNEL_ISDU | IOL_FLOW_START);
        iol_expect(mtu->trial, !(begins && is_open), "IDLE between two ISDUs", "none");
        is_open = (is_open || iol_seen_in_isdu(message)) && message->mc != IOL_MC_IDLE;
    }
}

#define BESIDE(capability, value)                                                                  \
    .master = beside_process_data, &(const beside_row) {                                           \
        capability, IOL_OCTETS_OF(value)                                                           \
    }

static const iol_case on_request_cases[] = {
    {179, "9.4.1", "TYPE_2_V with 1 octet of OD", BESIDE(0x19, "\xBF")},
    {180, "9.4.2", "TYPE_2_V with 2 octets of OD", BESIDE(0x2B, "\xAA\xBF")},
    {181, "9.4.3", "TYPE_2_V with 8 octets of OD",
     BESIDE(0x2D, "\xAA\xBF\x77\x40\x55\xCD\x33\xE4")},
    {182, "9.4.4", "TYPE_2_V with 32 octets of OD",
     BESIDE(0x2F, "Hello World, this is Master Test")},
    {288, "9.4.5", "IDLE comes between two ISDUs", .master = idle_between},
};

const iol_section iol_master_cases_on_request_data =
    IOL_SECTION("On-request data", on_request_cases);

/* ---- 9.6 and 9.7 ---- */

#define PRESET 0x74 /* and counting up */

typedef struct tag_row {
    iol_device_state state;
    uint8_t capability;
    iol_octets value;
} tag_row;

static void connect_with_tag(iol_mtu *mtu, const tag_row *row, iol_octets tag) {
    iol_mtu_set_link(mtu, row->capability, 0, 0);
    iol_mtu_add_parameter(mtu, IOL_INDEX_APPLICATION_TAG, 0, tag);
    (row->state == IOL_DEVICE_OPERATE ? iol_eut_operate : iol_eut_hold)(mtu);
}

static void reads_tag(iol_mtu *mtu) {
    const tag_row *row = mtu->row;
    connect_with_tag(mtu, row, row->value);
    iol_eut_expect_value(mtu, IOL_INDEX_APPLICATION_TAG, row->value);
    iol_mtu_expect_state(mtu, row->state);
}

static void writes_tag(iol_mtu *mtu) {
    const tag_row *row = mtu->row;
    connect_with_tag(mtu, row, iol_mtu_pattern(mtu, row->value.length, PRESET, 1));
    iol_eut_write(mtu, IOL_INDEX_APPLICATION_TAG, 0, row->value);
    iol_mtu_expect_state(mtu, row->state);
}

static void without_process_data(iol_mtu *mtu) {
    iol_mtu_set_link(mtu, *(const uint8_t *)mtu->row, 0, 0);
    iol_eut_operate(mtu);
    iol_eut_expect_inputs(mtu, IOL_OCTETS(""));
    if (iol_eut_shows(mtu, IOL_FACET_OUTPUTS_BACK)) {
        iol_pd_image back = {0};
        mtu->target->read_outputs(mtu, &back);
        iol_expect_octets(mtu->trial, "the outputs of SMI_PDInOut", back.octets, back.length, NULL,
                          0);
    }
    iol_eut_expect_identity(mtu, IOL_REVISION_1_1, IOL_MTU_DEVICE_ID);
    iol_eut_expect_lengths(mtu, 0, 0);
    iol_eut_expect_vendor_name(mtu);
}

#define TAG(function, state, capability, value)                                                    \
    .master = (function), &(const tag_row) {                                                       \
        IOL_DEVICE_##state, capability, IOL_OCTETS_OF(value)                                       \
    }
#define LONG_TAG "test of the masters with 32 odda"

static const iol_case preoperate_cases[] = {
    {202, "9.6.1", "A read in TYPE_0", TAG(reads_tag, PREOPERATE, 0x01, LONG_TAG)},
    {203, "9.6.2", "A read in TYPE_1_2", TAG(reads_tag, PREOPERATE, 0x11, LONG_TAG)},
    {204, "9.6.3", "A read in TYPE_1_V of 8 octets", TAG(reads_tag, PREOPERATE, 0x21, LONG_TAG)},
    {205, "9.6.4", "A read in TYPE_1_V of 32 octets", TAG(reads_tag, PREOPERATE, 0x31, LONG_TAG)},
    {206, "9.6.5", "A write in TYPE_0", TAG(writes_tag, PREOPERATE, 0x01, "T")},
    {207, "9.6.6", "A write in TYPE_1_2", TAG(writes_tag, PREOPERATE, 0x11, "Te")},
    {208, "9.6.7", "A write in TYPE_1_V of 8 octets",
     TAG(writes_tag, PREOPERATE, 0x21, "Test 8OD")},
    {209, "9.6.8", "A write in TYPE_1_V of 32 octets",
     TAG(writes_tag, PREOPERATE, 0x31, "Test of the Masters with 32 ODDA")},
};

const iol_section iol_master_cases_preoperate = IOL_SECTION("PREOPERATE", preoperate_cases);

static const iol_case operate_cases[] = {
    {336, "9.7.1", "TYPE_1_V of 8 octets, with no process data", .master = without_process_data,
     &(const uint8_t){0x1D}},
    {337, "9.7.2", "TYPE_1_V of 32 octets, with no process data", .master = without_process_data,
     &(const uint8_t){0x1F}},
    {210, "9.7.3", "A read in TYPE_0", TAG(reads_tag, OPERATE, 0x01, "t")},
    {211, "9.7.4", "A write in TYPE_0", TAG(writes_tag, OPERATE, 0x01, "T")},
    {212, "9.7.5", "A write in TYPE_1_2", TAG(writes_tag, OPERATE, 0x13, "Te")},
};

const iol_section iol_master_cases_operate = IOL_SECTION("OPERATE", operate_cases);
