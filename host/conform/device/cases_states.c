/* Clauses 7.2 to 7.4: STARTUP, PREOPERATE and OPERATE. */
#include "host/conform/device/cases.h"

#define MC_MIN_CYCLE_TIME IOL_MC_READ_PAGE(IOL_PAGE_MIN_CYCLE_TIME)
#define MC_WRITE_VENDOR_ID IOL_MC_WRITE_PAGE(IOL_PAGE_VENDOR_ID)

/* The standard leaves the time to the device's manual. */
#define FAILSAFE_TIME_NS IOL_SECOND

static void need_operate_type_other_than_0(iol_dtu *dtu) {
    iol_layout layout;
    iol_operate_layout(&dtu->iodd->identity, &layout);
    iol_skip_unless(dtu->trial, layout.type != IOL_TYPE_0, "the device uses TYPE_0 in OPERATE");
}

static iol_layout operate_layout(iol_dtu *dtu) {
    return iol_dtu_operate_layout(dtu, dtu->page[IOL_PAGE_REVISION]);
}

static void expect_page_as_at_startup(iol_dtu *dtu, uint8_t first, uint8_t last) {
    for (uint8_t address = first; address <= last; address++) {
        iol_expect_code(dtu->trial, iol_trial_text(dtu->trial, "page address 0x%02X", address),
                        iol_dtu_get_page(dtu, address, 1), dtu->page[address]);
    }
}

static void expect_whole_page(iol_dtu *dtu) {
    expect_page_as_at_startup(dtu, IOL_PAGE_MIN_CYCLE_TIME, IOL_PAGE_RESERVED - 1);
}

static void expect_min_cycle_time_in(iol_dtu *dtu, iol_layout layout) {
    iol_dtu_use(dtu, layout);
    expect_page_as_at_startup(dtu, IOL_PAGE_MIN_CYCLE_TIME, IOL_PAGE_MIN_CYCLE_TIME);
}

/* What a master does that has been reset. */
static void start_again_with_type_0(iol_dtu *dtu) {
    iol_dtu_expect_silence(dtu, IOL_STARTUP_LAYOUT, MC_MIN_CYCLE_TIME, "the first TYPE_0 message");
    expect_min_cycle_time_in(dtu, IOL_STARTUP_LAYOUT);
}

static void write_back_vendor_id(iol_dtu *dtu) {
    iol_dtu_put(dtu, MC_WRITE_VENDOR_ID, (uint8_t)iol_dtu_get_page(dtu, IOL_PAGE_VENDOR_ID, 1));
}

static void write_short_and_then_whole(iol_dtu *dtu) {
    iol_dtu_expect_silence_if_short(dtu, MC_WRITE_VENDOR_ID, dtu->page[IOL_PAGE_VENDOR_ID]);
    dtu->cycle_ns = iol_cycle_time_us(dtu->page[IOL_PAGE_MIN_CYCLE_TIME]) * IOL_MICROSECOND;
    iol_dtu_put(dtu, MC_WRITE_VENDOR_ID, dtu->page[IOL_PAGE_VENDOR_ID]);
}

static void to_operate_with_outputs(iol_dtu *dtu) {
    iol_dtu_to_operate(dtu);
    iol_dtu_command(dtu, IOL_MCMD_OUTPUTS_VALID);
}

/* ---- STARTUP ---- */

static void any_pause(iol_dtu *dtu) {
    uint64_t bit_ns = iol_bit_time_ns(dtu->iodd->rate);
    const uint64_t cycles_ns[] = {100 * bit_ns, 10000 * bit_ns, 10 * IOL_SECOND};
    iol_dtu_need_exact_timing(dtu);
    iol_dtu_to_startup(dtu);
    for (size_t i = 0; i < IOL_COUNT(cycles_ns); i++) {
        dtu->cycle_ns = cycles_ns[i];
        expect_page_as_at_startup(dtu, IOL_PAGE_MIN_CYCLE_TIME, IOL_PAGE_PD_OUT);
    }
}

static void straight_to_operate(iol_dtu *dtu) {
    static const uint8_t cycles[] = {0, IOL_SLOWEST_CYCLE};
    need_operate_type_other_than_0(dtu);
    iol_dtu_to_startup(dtu);
    for (size_t i = 0; i < IOL_COUNT(cycles); i++) {
        iol_dtu_enter_operate(dtu, IOL_REVISION_1_0, cycles[i]);
        if (iol_dtu_speaks_1_0(dtu)) {
            iol_dtu_idle(dtu, 0);
        } else {
            iol_dtu_expect_silence(dtu, dtu->layout, IOL_MC_IDLE,
                                   "a legacy master, since the IODD is not compatible with V1.0");
            iol_dtu_use(dtu, IOL_STARTUP_LAYOUT);
        }
        iol_dtu_command(dtu, IOL_MCMD_DEVICE_STARTUP);
        iol_dtu_use(dtu, IOL_STARTUP_LAYOUT);
    }
}

static void revision_overwritten(iol_dtu *dtu) {
    iol_dtu_need_1_1(dtu);
    iol_skip_unless(dtu->trial, iol_dtu_speaks_1_0(dtu), "the device is not compatible with V1.0");
    iol_dtu_to_startup(dtu);
    iol_dtu_identify(dtu);
    iol_dtu_ask_for_identity(dtu, IOL_REVISION_1_0, iol_page_decode(dtu->page).device_id);
    iol_expect_code(dtu->trial, "RevisionID", dtu->page[IOL_PAGE_REVISION], IOL_REVISION_1_0);
    iol_dtu_enter_operate(dtu, IOL_REVISION_1_0, 0);
    iol_dtu_idle(dtu, 0);
}

static void operate_uninvited(iol_dtu *dtu) {
    need_operate_type_other_than_0(dtu);
    iol_dtu_to_startup(dtu);
    iol_dtu_put(dtu, IOL_MC_WRITE_PAGE(IOL_PAGE_MASTER_CYCLE_TIME),
                iol_dtu_fastest_cycle(dtu, operate_layout(dtu)));
    iol_dtu_expect_silence(dtu, operate_layout(dtu), IOL_MC_IDLE, "the OPERATE type in STARTUP");
}

static void startup_by_command(iol_dtu *dtu) {
    need_operate_type_other_than_0(dtu);
    iol_dtu_to_operate(dtu);
    iol_dtu_command(dtu, IOL_MCMD_DEVICE_STARTUP);
    iol_dtu_expect_silence(dtu, dtu->layout, IOL_MC_IDLE, "the OPERATE type after DeviceStartup");
    expect_min_cycle_time_in(dtu, IOL_STARTUP_LAYOUT);
}

static void startup_by_type_0(iol_dtu *dtu) {
    need_operate_type_other_than_0(dtu);
    iol_dtu_to_operate(dtu);
    start_again_with_type_0(dtu);
    iol_dtu_expect_silence(dtu, operate_layout(dtu), IOL_MC_IDLE, "the OPERATE type in STARTUP");
}

static const iol_case startup[] = {
    {34, "7.2.1", "Any pause of 100 bit times or more will do", .device = any_pause},
    {35, "7.2.2", "Straight to OPERATE only if compatible with V1.0",
     .device = straight_to_operate},
    {306, "7.2.3", "The master may ask for revision 1.0", .device = revision_overwritten},
    {36, "7.2.4", "No OPERATE without the command", .device = operate_uninvited},
    {37, "7.2.5", "DeviceStartup leads back from OPERATE", .device = startup_by_command},
    {38, "7.2.6", "A TYPE_0 message leads back from OPERATE", .device = startup_by_type_0},
};
const iol_section iol_device_cases_startup = IOL_SECTION("STARTUP", startup);

/* ---- PREOPERATE ---- */

static void preoperate_read(iol_dtu *dtu) {
    iol_dtu_to_preoperate(dtu);
    expect_whole_page(dtu);
}

static void preoperate_write(iol_dtu *dtu) {
    iol_dtu_to_preoperate(dtu);
    write_back_vendor_id(dtu);
}

static void preoperate_short_message(iol_dtu *dtu) {
    iol_dtu_need_exact_timing(dtu);
    iol_dtu_to_preoperate(dtu);
    write_short_and_then_whole(dtu);
}

static void preoperate_master_reset(iol_dtu *dtu) {
    iol_dtu_to_preoperate(dtu);
    iol_skip_unless(dtu->trial, dtu->layout.type != IOL_TYPE_0,
                    "the device uses TYPE_0 in PREOPERATE");
    start_again_with_type_0(dtu);
}

static void preoperate_wrong_type(iol_dtu *dtu) {
    iol_dtu_to_preoperate(dtu);
    iol_layout own = dtu->layout;
    bool same_type = iol_ckt_type(own) == iol_ckt_type(operate_layout(dtu));
    if (same_type) {
        expect_min_cycle_time_in(dtu, own);
    } else {
        iol_dtu_expect_silence(dtu, operate_layout(dtu), MC_MIN_CYCLE_TIME,
                               "the OPERATE type in PREOPERATE");
    }
    if (same_type || own.type == IOL_TYPE_0) {
        expect_min_cycle_time_in(dtu, own);
    } else {
        iol_dtu_expect_silence(dtu, own, MC_MIN_CYCLE_TIME, "the PREOPERATE type in STARTUP");
    }
    if (same_type && own.type != IOL_TYPE_0) {
        iol_dtu_expect_silence(dtu, IOL_STARTUP_LAYOUT, MC_MIN_CYCLE_TIME, "TYPE_0 in PREOPERATE");
    } else {
        expect_min_cycle_time_in(dtu, IOL_STARTUP_LAYOUT);
    }
}

static void shortest_recovery_time(iol_dtu *dtu) {
    const iol_iodd_data *text = IOL_OCTETS('t', 'e', 's', 't');
    iol_dtu_need_isdu(dtu);
    iol_dtu_need_exact_timing(dtu);
    iol_dtu_to_preoperate(dtu);
    dtu->cycle_ns = (uint64_t)iol_recovery_bits(dtu->layout) * iol_bit_time_ns(dtu->iodd->rate);
    expect_page_as_at_startup(dtu, IOL_PAGE_MIN_CYCLE_TIME, IOL_PAGE_PD_OUT);
    if (iol_dtu_try_write(dtu, IOL_INDEX_APPLICATION_TAG, 0, text) == IOL_ISDU_OK) {
        iol_dtu_expect_value(dtu, IOL_INDEX_APPLICATION_TAG, 0, text);
    } else {
        iol_dtu_try_read(dtu, IOL_INDEX_APPLICATION_TAG, 0);
    }
}

static const iol_case preoperate[] = {
    {39, "7.3.1", "Page 1 can be read", .device = preoperate_read},
    {40, "7.3.2", "A write to page 1 is answered", .device = preoperate_write},
    {41, "7.3.3", "A short message is ignored, the next is not",
     .device = preoperate_short_message},
    {43, "7.3.4", "A TYPE_0 message leads back to STARTUP", .device = preoperate_master_reset},
    {44, "7.3.5", "A wrong M-sequence type leads back to STARTUP", .device = preoperate_wrong_type},
    {377, "7.3.6", "The shortest recovery time is enough", .device = shortest_recovery_time},
};
const iol_section iol_device_cases_preoperate = IOL_SECTION("PREOPERATE", preoperate);

/* ---- OPERATE ---- */

static void operate_read(iol_dtu *dtu) {
    to_operate_with_outputs(dtu);
    expect_whole_page(dtu);
    iol_dtu_command(dtu, IOL_MCMD_DEVICE_OPERATE);
    expect_whole_page(dtu);
}

static void operate_write(iol_dtu *dtu) {
    to_operate_with_outputs(dtu);
    write_back_vendor_id(dtu);
}

static void operate_short_message(iol_dtu *dtu) {
    iol_dtu_need_exact_timing(dtu);
    to_operate_with_outputs(dtu);
    write_short_and_then_whole(dtu);
}

static void operate_master_reset(iol_dtu *dtu) {
    need_operate_type_other_than_0(dtu);
    iol_dtu_to_operate(dtu);
    start_again_with_type_0(dtu);
}

static void expect_failsafe(iol_dtu *dtu, bool safe) {
    iol_expect(dtu->trial, dtu->adapter->outputs_are_safe(dtu->device) == safe,
               safe ? "the outputs in their failsafe state" : "the outputs at work",
               "they are not");
}

static void set_outputs_to_work(iol_dtu *dtu) {
    iol_skip_unless(dtu->trial, dtu->iodd->pd_out, "the device has no outputs");
    iol_dtu_need_hook(dtu, outputs_are_safe);
    to_operate_with_outputs(dtu);
    iol_dtu_idle(dtu, FAILSAFE_TIME_NS);
    expect_failsafe(dtu, false);
}

static void outputs_declared_invalid(iol_dtu *dtu) {
    set_outputs_to_work(dtu);
    iol_dtu_command(dtu, IOL_MCMD_DEVICE_OPERATE);
    iol_dtu_idle(dtu, FAILSAFE_TIME_NS);
    expect_failsafe(dtu, true);
}

static void communication_lost(iol_dtu *dtu) {
    set_outputs_to_work(dtu);
    iol_trial_step(dtu->trial, "no more messages");
    iol_dtu_pause(dtu, FAILSAFE_TIME_NS);
    expect_failsafe(dtu, true);
}

static void expect_status_valid(iol_dtu *dtu) {
    iol_dtu_idle(dtu, 0);
    iol_expect(dtu->trial, !(dtu->cks & IOL_CKS_PD_INVALID), "PD status: valid", "invalid");
}

static void status_without_inputs(iol_dtu *dtu) {
    iol_skip_unless(dtu->trial, dtu->iodd->pd_out && !dtu->iodd->pd_in,
                    "only for devices with outputs and no inputs");
    iol_dtu_to_operate(dtu);
    expect_status_valid(dtu);
    iol_dtu_command(dtu, IOL_MCMD_OUTPUTS_VALID);
    expect_status_valid(dtu);
}

static const iol_case operate[] = {
    {45, "7.4.1", "Page 1 can be read, with outputs valid or not", .device = operate_read},
    {46, "7.4.2", "A write to page 1 is answered", .device = operate_write},
    {47, "7.4.3", "A short message is ignored, the next is not", .device = operate_short_message},
    {49, "7.4.4", "A master that has been reset is answered", .device = operate_master_reset},
    {312, "7.4.5", "Invalid outputs go to their failsafe state",
     .device = outputs_declared_invalid},
    {313, "7.4.6", "Outputs go failsafe when messages stop", .device = communication_lost},
    {376, "7.4.7", "Without inputs, the PD status is always valid",
     .device = status_without_inputs},
};
const iol_section iol_device_cases_operate = IOL_SECTION("OPERATE", operate);
