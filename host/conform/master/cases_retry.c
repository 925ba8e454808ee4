/* Clauses 9.8 and 9.9: leaving communication, and losing it. */
#include "core/link/timing.h"
#include "host/conform/master/cases.h"

static void connect_in(iol_mtu *mtu, iol_device_state state) {
    (state == IOL_DEVICE_PREOPERATE ? iol_eut_hold : iol_eut_operate)(mtu);
}

/* ---- 9.8 ---- */

typedef struct fallback_row {
    iol_device_state state;
    uint8_t capability;
    unsigned unanswered;
} fallback_row;

static bool sees_high(iol_mtu *mtu) {
    if (mtu->target->state(mtu) != IOL_PORT_DI) {
        return false;
    }
    iol_pd_image inputs = iol_eut_inputs(mtu);
    return inputs.length > 0 && inputs.octets[0] == 1;
}

static void falls_back(iol_mtu *mtu) {
    const fallback_row *row = mtu->row;
    iol_mtu_set_link(mtu, row->capability, 1, 1);
    connect_in(mtu, row->state);
    iol_mtu_tell(mtu, "InputData Level=1");
    iol_mtu_tell(mtu, "SkipAnswers MasterCommand=Fallback Count=%u", row->unanswered);
    iol_eut_switch_to_di(mtu);
    iol_await(mtu, iol_mtu_log_count_commands(mtu, IOL_MCMD_FALLBACK) > 0, "the command Fallback",
              "none");
    iol_await(mtu, sees_high(mtu), "SMI_PDIn: 01, as C/Q is high", "it is not");
    iol_eut_expect_validity(mtu, "the PQI of a digital input", iol_eut_inputs(mtu).valid, false);
}

#define FALLBACK(state, capability, unanswered)                                                    \
    .master = falls_back, &(const fallback_row) {                                                  \
        IOL_DEVICE_##state, capability, unanswered                                                 \
    }

static const iol_case fallback_cases[] = {
    {213, "9.8.1", "From PREOPERATE to DI", FALLBACK(PREOPERATE, 0x11, 0)},
    {214, "9.8.2", "From PREOPERATE to DI, twice unanswered", FALLBACK(PREOPERATE, 0x21, 2)},
    {215, "9.8.3", "From OPERATE to DI", FALLBACK(OPERATE, 0x11, 0)},
    {216, "9.8.4", "From OPERATE to DI, twice unanswered", FALLBACK(OPERATE, 0x11, 2)},
};

const iol_section iol_master_cases_fallback = IOL_SECTION("Fallback", fallback_cases);

/* ---- 9.9 ---- */

typedef struct retry_row {
    const char *fault; /* a function of the test device */
    unsigned count;
    iol_device_state state;
} retry_row;

static void expect_wake_ups(iol_mtu *mtu, size_t expected) {
    iol_expect_within(mtu->trial, "wake-ups in all", (double)iol_mtu_log_get(mtu)->wake_up_count,
                      (double)expected, (double)expected, "");
}

static void disturb_a_read(iol_mtu *mtu, const retry_row *row) {
    connect_in(mtu, row->state);
    iol_mtu_tell(mtu, "%s Count=%u", row->fault, row->count);
    if (row->count <= IOL_MAX_RETRIES) {
        iol_eut_expect_vendor_name(mtu);
    } else {
        iol_eut_try_read(mtu, IOL_INDEX_VENDOR_NAME);
        iol_await(mtu, iol_mtu_log_count_commands(mtu, IOL_MCMD_DEVICE_PREOPERATE) > 1,
                  "a new startup, after the second retry has failed", "none");
        iol_eut_await(mtu, row->state == IOL_DEVICE_OPERATE ? IOL_PORT_OPERATE : IOL_PORT_DIAG);
    }
    iol_mtu_expect_state(mtu, row->state);
}

static void retries(iol_mtu *mtu) {
    const retry_row *row = mtu->row;
    iol_eut_switch_to_di(mtu);
    if (row->state == IOL_DEVICE_STARTUP) {
        /* The probe is spared: without its reply, the master looks for another rate. */
        iol_mtu_tell(mtu, "%s Count=%u After=1", row->fault, row->count);
        iol_eut_operate(mtu);
    } else {
        disturb_a_read(mtu, row);
    }
    expect_wake_ups(mtu, row->count <= IOL_MAX_RETRIES ? 1 : 2);
}

static void second_burst(iol_mtu *mtu) {
    iol_eut_switch_to_di(mtu);
    iol_mtu_tell(mtu, "SkipAnswers At=Probe Count=%d", IOL_WAKE_UPS_IN_BURST);
    iol_eut_operate(mtu);
    expect_wake_ups(mtu, IOL_WAKE_UPS_IN_BURST + 1);
}

#define RETRY(fault, count, state)                                                                 \
    .master = retries, &(const retry_row) {                                                        \
        fault, count, IOL_DEVICE_##state                                                           \
    }

static const iol_case retry_cases[] = {
    {338, "9.9.1", "Two bad checksums in STARTUP are retried", RETRY("WrongChecksum", 2, STARTUP)},
    {339, "9.9.2", "Two bad checksums in PREOPERATE are retried",
     RETRY("WrongChecksum", 2, PREOPERATE)},
    {340, "9.9.3", "Two bad checksums in OPERATE are retried", RETRY("WrongChecksum", 2, OPERATE)},
    {341, "9.9.4", "Three bad checksums in STARTUP restart", RETRY("WrongChecksum", 3, STARTUP)},
    {342, "9.9.5", "Three bad checksums in PREOPERATE restart",
     RETRY("WrongChecksum", 3, PREOPERATE)},
    {343, "9.9.6", "Three bad checksums in OPERATE restart", RETRY("WrongChecksum", 3, OPERATE)},
    {344, "9.9.7", "Two missing replies in STARTUP are retried", RETRY("SkipAnswers", 2, STARTUP)},
    {345, "9.9.8", "Two missing replies in PREOPERATE are retried",
     RETRY("SkipAnswers", 2, PREOPERATE)},
    {346, "9.9.9", "Two missing replies in OPERATE are retried", RETRY("SkipAnswers", 2, OPERATE)},
    {347, "9.9.10", "Three missing replies in STARTUP restart", RETRY("SkipAnswers", 3, STARTUP)},
    {348, "9.9.11", "Three missing replies in PREOPERATE restart",
     RETRY("SkipAnswers", 3, PREOPERATE)},
    {349, "9.9.12", "Three missing replies in OPERATE restart", RETRY("SkipAnswers", 3, OPERATE)},
    {222, "9.9.13", "After a burst that fails comes another", .master = second_burst},
};

const iol_section iol_master_cases_retry = IOL_SECTION("Retry", retry_cases);
