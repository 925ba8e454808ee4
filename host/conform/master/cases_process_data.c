/* Clause 9.3. */
#include "host/conform/master/cases.h"

#define ONES_8 "\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF"
#define ONES_32 ONES_8 ONES_8 ONES_8 ONES_8

typedef struct link_row {
    uint8_t revision;
    iol_octets capabilities; /* each in turn */
    iol_octets inputs;
    iol_octets outputs;
} link_row;

static void expect_inputs_valid(iol_mtu *mtu, bool valid) {
    iol_pd_image inputs = iol_eut_inputs(mtu);
    if (iol_eut_shows(mtu, IOL_FACET_VALIDITY)) {
        iol_eut_expect_validity(mtu, "SMI_PDIn", inputs.valid, valid);
        iol_eut_expect_validity(mtu, "the status's inputs", iol_eut_status(mtu).inputs_valid,
                                valid);
    }
}

static void expect_outputs(iol_mtu *mtu, iol_octets outputs) {
    bool enabled = outputs.length > 0;
    if (iol_eut_shows(mtu, IOL_FACET_OUTPUTS_BACK)) {
        iol_pd_image back = {0};
        mtu->target->read_outputs(mtu, &back);
        iol_expect_octets(mtu->trial, "the outputs of SMI_PDInOut", back.octets, back.length,
                          outputs.at, outputs.length);
        iol_eut_expect_validity(mtu, "the outputs of SMI_PDInOut", back.valid, enabled);
    }
    iol_mtu_expect_outputs(mtu, outputs);
    iol_eut_expect_validity(mtu, "the status's outputs", iol_eut_status(mtu).outputs_valid,
                            enabled);
}

static void exchanges(iol_mtu *mtu) {
    const link_row *row = mtu->row;
    iol_mtu_tell(mtu, "Page1 RevisionID=0x%02X", row->revision);
    for (size_t i = 0; i < row->capabilities.length; i++) {
        iol_mtu_set_link(mtu, row->capabilities.at[i], row->inputs.length, row->outputs.length);
        iol_mtu_set_inputs(mtu, row->inputs);
        iol_eut_operate(mtu);
        iol_eut_write_outputs(mtu, row->outputs);
        iol_eut_expect_inputs(mtu, row->inputs);
        expect_inputs_valid(mtu, true);
        expect_outputs(mtu, row->outputs);
        iol_eut_expect_identity(mtu, row->revision, IOL_MTU_DEVICE_ID);
        iol_eut_expect_lengths(mtu, row->inputs.length, row->outputs.length);
        iol_eut_expect_vendor_name(mtu);
        iol_eut_deactivate(mtu);
    }
}

static void mirrored(iol_mtu *mtu) {
    static const iol_octets values[] = {IOL_OCTETS_OF("\x12\x34"), IOL_OCTETS_OF("\x56\x78")};
    iol_mtu_set_link(mtu, IOL_MTU_CAPABILITY, 2, 2);
    iol_eut_operate(mtu);
    iol_mtu_tell(mtu, "Loopback");
    for (size_t i = 0; i < IOL_COUNT(values); i++) {
        iol_eut_write_outputs(mtu, values[i]);
        iol_eut_expect_inputs(mtu, values[i]);
    }
}

static void become_invalid(iol_mtu *mtu) {
    iol_eut_operate(mtu);
    iol_eut_settle(mtu);
    expect_inputs_valid(mtu, true);
    iol_mtu_tell(mtu, "InputData Valid=0");
    iol_eut_settle(mtu);
    expect_inputs_valid(mtu, false);
}

static void become_valid(iol_mtu *mtu) {
    iol_mtu_tell(mtu, "InputData Valid=0");
    iol_eut_operate(mtu);
    iol_mtu_tell(mtu, "InputData Valid=1");
    iol_eut_settle(mtu);
    expect_inputs_valid(mtu, true);
}

#define LINK(revision, capabilities, inputs, outputs)                                              \
    .master = exchanges, &(const link_row) {                                                       \
        revision, IOL_OCTETS_OF(capabilities), IOL_OCTETS_OF(inputs), IOL_OCTETS_OF(outputs)       \
    }

static const iol_case cases[] = {
    {168, "9.3.1", "TYPE_2_1: 8 bits in", LINK(0x11, "\x11", "\x12", "")},
    {169, "9.3.2", "TYPE_2_2: 16 bits in", LINK(0x11, "\x11", "\x12\x34", "")},
    {170, "9.3.3", "TYPE_2_3: 8 bits out", LINK(0x11, "\x11", "", "\x12")},
    {171, "9.3.4", "TYPE_2_4: 16 bits out", LINK(0x11, "\x11", "", "\x12\x34")},
    {172, "9.3.5", "TYPE_2_5: 8 bits each way", LINK(0x11, "\x11", "\x12", "\x34")},
    {298, "9.3.6", "TYPE_2_V: 16 bits each way", LINK(0x11, "\x11", "\x12\x34", "\x56\x78")},
    {173, "9.3.7", "TYPE_1_1: 32 octets in, interleaved", LINK(0x10, "\x13", ONES_32, "")},
    {334, "9.3.8", "TYPE_2_V: 32 octets out, with each length of OD",
     LINK(0x11, "\x19\x1B\x1D\x1F", "", ONES_32)},
    {335, "9.3.9", "TYPE_2_V: 32 octets in, with each length of OD",
     LINK(0x11, "\x19\x1B\x1D\x1F", ONES_32, "")},
    {176, "9.3.10", "Mirrored outputs come back as inputs", .master = mirrored},
    {177, "9.3.11", "Inputs that become invalid are shown so", .master = become_invalid},
    {178, "9.3.12", "Inputs that become valid are shown so", .master = become_valid},
};

const iol_section iol_master_cases_process_data = IOL_SECTION("Process data", cases);
