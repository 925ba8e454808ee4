/* Clause 9.15. */
#include "host/conform/master/cases.h"

static void operate_legacy(iol_mtu *mtu, size_t pd_length) {
    iol_mtu_become_legacy(mtu);
    iol_mtu_set_link(mtu, IOL_MTU_CAPABILITY, pd_length, pd_length);
    iol_eut_operate(mtu);
    iol_eut_expect_identity(mtu, IOL_REVISION_1_0, IOL_MTU_DEVICE_ID);
}

static void expect_untroubled(iol_mtu *mtu) {
    iol_eut_await(mtu, IOL_PORT_OPERATE);
    iol_eut_expect_diagnoses(mtu, NULL, 0);
}

static void connects(iol_mtu *mtu) {
    size_t pd_length = *(const size_t *)mtu->row;
    operate_legacy(mtu, pd_length);
    iol_expect_legacy_startup(mtu);
    iol_eut_settle(mtu);
    iol_expect(mtu->trial, iol_mtu_log_count_startups(mtu) == 1,
               "the M-sequence type of OPERATE, which the device answers", "a new startup");
    iol_port_status status = iol_eut_status(mtu);
    iol_expect_code(mtu->trial, "the status's TransmissionRate", status.rate, IOL_COM2);
    iol_expect_within(mtu->trial, "the status's MasterCycleTime", status.cycle_time_us,
                      IOL_MTU_CYCLE_US, IOL_MAX_CYCLE_TIME_US, "us");
    iol_eut_expect_lengths(mtu, pd_length, pd_length);
}

static void plain_event(iol_mtu *mtu) {
    operate_legacy(mtu, 1);
    expect_untroubled(mtu);
    iol_mtu_send_events(mtu, 0x01);
    iol_eut_expect_device_events(mtu, &(iol_event){0xFF80, 0x54}, 1);
    expect_untroubled(mtu);
}

static void overflow_event(iol_mtu *mtu) {
    const uint16_t index = 251;
    const size_t length = 33;
    operate_legacy(mtu, 1);
    expect_untroubled(mtu);
    iol_mtu_tell(mtu, "ISDUBusy Index=%u", index);
    iol_mtu_tell(mtu, "Event Code=0x5200 Instance=DL Type=Error Mode=SingleShot MC=0x6F");
    /* Table C.2 of the standard has the first code, the Test Specification the second. */
    iol_eut_expect_refusal(mtu,
                           iol_eut_try_write(mtu, index, 0, iol_mtu_pattern(mtu, length, 0, 0)),
                           IOL_ISDU_TOO_LONG, IOL_ISDU_ACCESS_DENIED);
    expect_untroubled(mtu);
}

static void await_validity(iol_mtu *mtu, bool valid) {
    iol_mtu_tell(mtu, "InputData Valid=%d", valid);
    iol_await(mtu, iol_eut_inputs(mtu).valid == valid,
              valid ? "SMI_PDIn: valid" : "SMI_PDIn: invalid", valid ? "invalid" : "valid");
}

static void validity_by_event(iol_mtu *mtu) {
    const iol_octets value = IOL_OCTETS("\x12\x34\x56\x78");
    operate_legacy(mtu, value.length);
    iol_mtu_tell(mtu, "Loopback");
    await_validity(mtu, true);
    iol_eut_write_outputs(mtu, value);
    iol_eut_expect_inputs(mtu, value);
    await_validity(mtu, false);
    await_validity(mtu, true);
}

static const iol_case cases[] = {
    {285, "9.15.2", "Startup as in revision 1.0", .master = connects, &(const size_t){1}},
    {286, "9.15.3", "Startup into interleave", .master = connects, &(const size_t){3}},
    {287, "9.15.4", "An event without details does not stand", .master = plain_event},
    {289, "9.15.5", "The event \"buffer overflow\" fails a write", .master = overflow_event},
    {290, "9.15.6", "Events tell whether the inputs are valid", .master = validity_by_event},
};

const iol_section iol_master_cases_legacy = IOL_SECTION("Legacy devices", cases);
