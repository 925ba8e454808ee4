/* Clause 7.8: operation with a master of revision 1.0. */
#include "host/conform/device/cases.h"

static void need_1_0(iol_dtu *dtu) {
    iol_skip_unless(dtu->trial, iol_dtu_speaks_1_0(dtu), "the device is not compatible with V1.0");
}

/* Such a master sends no MasterIdent, and knows no PREOPERATE. */
static void to_legacy_operate(iol_dtu *dtu) {
    iol_dtu_to_startup(dtu);
    iol_dtu_enter_operate(dtu, IOL_REVISION_1_0, 0);
    iol_dtu_command(dtu, IOL_MCMD_OUTPUTS_VALID);
    iol_dtu_settle(dtu);
}

static void everything_works(iol_dtu *dtu) {
    const iol_identity *identity = &dtu->iodd->identity;
    need_1_0(dtu);
    to_legacy_operate(dtu);
    iol_expect_code(dtu->trial, "MinCycleTime at startup", dtu->page[IOL_PAGE_MIN_CYCLE_TIME],
                    identity->min_cycle_time);
    iol_expect_code(dtu->trial, "VendorID", iol_dtu_get_page(dtu, IOL_PAGE_VENDOR_ID, 2),
                    identity->vendor_id);
    if (iol_dtu_has_isdu(dtu)) {
        iol_dtu_read(dtu, IOL_INDEX_VENDOR_NAME, 0);
    }
}

static void interleave(iol_dtu *dtu) {
    iol_identity identity = dtu->iodd->identity;
    iol_layout layout;
    identity.revision = IOL_REVISION_1_0;
    iol_operate_layout(&identity, &layout);
    need_1_0(dtu);
    iol_skip_unless(dtu->trial, layout.type == IOL_TYPE_1_1,
                    "the process data is too short to be interleaved");
    everything_works(dtu);
}

static void expect_validity_event(iol_dtu *dtu, bool valid) {
    iol_trial_step(dtu->trial, "the inputs become %s", valid ? "valid" : "invalid");
    dtu->adapter->set_inputs_valid(dtu->device, valid);
    iol_dtu_await_flag(dtu);
    uint8_t status_code = iol_dtu_status_code(dtu);
    iol_expect_code(dtu->trial, "the PD Invalid bit of StatusCode",
                    status_code & IOL_STATUS_PD_INVALID, valid ? 0 : IOL_STATUS_PD_INVALID);
    iol_dtu_settle(dtu);
}

static void validity_by_event(iol_dtu *dtu) {
    need_1_0(dtu);
    iol_skip_unless(dtu->trial, dtu->iodd->pd_in, "the device has no inputs");
    iol_dtu_need_hook(dtu, set_inputs_valid);
    to_legacy_operate(dtu);
    expect_validity_event(dtu, false);
    expect_validity_event(dtu, true);
}

static const iol_case cases[] = {
    {85, "7.8.3", "Process data, page and ISDUs work", .device = everything_works},
    {86, "7.8.4", "Long process data is interleaved", .device = interleave},
    {87, "7.8.5", "Events tell whether the inputs are valid", .device = validity_by_event},
};
const iol_section iol_device_cases_legacy = IOL_SECTION("Legacy master", cases);
