/* Clause 9.2. */
#include <math.h>

#include "core/link/timing.h"
#include "host/conform/master/cases.h"

#define MEASURED_CYCLES 20
#define BURST_WINDOW_US 100000

/* The trace counts whole microseconds, so a difference of two times may be off by one. */
#define RESOLUTION_US 1.0

/* How far a cycle may be from the MasterCycleTime. */
#define SHORTEST_CYCLE 0.99
#define LONGEST_CYCLE 1.10

typedef struct unit {
    const char *name;
    double us;
} unit;

static const unit milliseconds = {"ms", 1000};

static unit bit_times(iol_rate rate) {
    return (unit){"bit times", 1e6 / iol_rate_bits_per_second(rate)};
}

static void expect_time(iol_mtu *mtu, const char *what, double observed_us, double min, double max,
                        unit in) {
    iol_trial *trial = mtu->trial;
    iol_expect(trial,
               observed_us + RESOLUTION_US >= min * in.us &&
                   observed_us - RESOLUTION_US <= max * in.us,
               isinf(max) ? iol_trial_text(trial, "%s: at least %g %s", what, min, in.name)
                          : iol_trial_text(trial, "%s: %g to %g %s", what, min, max, in.name),
               "%.4g %s", observed_us / in.us, in.name);
}

static void report_time(iol_mtu *mtu, const char *what, double observed_us, double min, double max,
                        unit in) {
    expect_time(mtu, what, observed_us, min, max, in);
    iol_trial_remark(mtu->trial, "%s: %.4g %s", what, observed_us / in.us, in.name);
}

static const char *at_rate(iol_mtu *mtu, const char *what, iol_rate rate) {
    return iol_trial_text(mtu->trial, "%s at %s", what, iol_rate_name(rate));
}

/* ---- Wake-up ---- */

static const iol_mtu_log *watch_wake_ups(iol_mtu *mtu, size_t count) {
    iol_mtu_set_active(mtu, false);
    iol_mtu_log_clear(mtu);
    iol_eut_configure(mtu, iol_no_type_check());
    iol_await(mtu, iol_mtu_log_get(mtu)->wake_up_count >= count,
              iol_trial_text(mtu->trial, "%zu wake-ups", count), "%zu", mtu->log.wake_up_count);
    return &mtu->log;
}

/* The test device hears one rate at a time, so each probe is timed after a wake-up of its own. */
static void probe_delays(iol_mtu *mtu) {
    double quiet_from_us = IOL_T_REN_US;
    for (iol_rate rate = IOL_COM3; rate >= IOL_COM1; rate--) {
        iol_mtu_set_rate(mtu, rate);
        const iol_mtu_log *log = watch_wake_ups(mtu, 2);
        const iol_seen_message *probe = log->messages;
        iol_expect(mtu->trial, log->message_count > 0 && probe->start_us < log->wake_ups_us[1],
                   at_rate(mtu, "a probe", rate), "none");
        double start_us = (double)probe->start_us - (double)log->wake_ups_us[0];
        report_time(mtu, at_rate(mtu, "TDMT", rate), start_us - quiet_from_us, IOL_T_DMT_MIN_BITS,
                    IOL_T_DMT_MAX_BITS, bit_times(rate));
        quiet_from_us = start_us + probe->duration_us;
        iol_eut_deactivate(mtu);
    }
}

static void wake_up_pauses(iol_mtu *mtu) {
    const uint64_t *at_us = watch_wake_ups(mtu, IOL_WAKE_UPS_IN_BURST)->wake_ups_us;
    for (size_t i = 1; i < IOL_WAKE_UPS_IN_BURST; i++) {
        report_time(mtu, iol_trial_text(mtu->trial, "TDWU from wake-up %zu to %zu", i, i + 1),
                    (double)(at_us[i] - at_us[i - 1]), IOL_T_DWU_MIN_US / milliseconds.us,
                    IOL_T_DWU_MAX_US / milliseconds.us, milliseconds);
    }
}

static size_t wake_ups_within(const iol_mtu_log *log, uint64_t window_us) {
    size_t count = 0;
    while (count < log->wake_up_count &&
           log->wake_ups_us[count] - log->wake_ups_us[0] <= window_us) {
        count++;
    }
    return count;
}

static void wake_up_count(iol_mtu *mtu) {
    const iol_mtu_log *log = watch_wake_ups(mtu, 1);
    iol_mtu_wait(mtu, IOL_T_SD_MIN_US * IOL_MICROSECOND);
    size_t early = wake_ups_within(log, BURST_WINDOW_US);
    size_t late = wake_ups_within(log, IOL_T_SD_MIN_US - 2 * (uint64_t)RESOLUTION_US) - early;
    iol_expect(mtu->trial, early == IOL_WAKE_UPS_IN_BURST && late == 0,
               "3 wake-ups within 100 ms, then none until 500 ms", "%zu, then %zu", early, late);
}

static void burst_pause(iol_mtu *mtu) {
    const iol_mtu_log *log = watch_wake_ups(mtu, 1);
    iol_await(mtu, wake_ups_within(log, BURST_WINDOW_US) < log->wake_up_count,
              "a second burst of wake-ups", "none");
    uint64_t pause_us = log->wake_ups_us[wake_ups_within(log, BURST_WINDOW_US)] - *log->wake_ups_us;
    report_time(mtu, "TSD", (double)pause_us, IOL_T_SD_MIN_US / milliseconds.us,
                IOL_T_SD_MAX_US / milliseconds.us, milliseconds);
}

/* ---- From message to message ---- */

typedef struct intervals {
    size_t count;
    double shortest_us;
    double longest_us;
} intervals;

static intervals measure(iol_mtu *mtu, iol_device_state state) {
    const iol_mtu_log *log = iol_mtu_log_get(mtu);
    intervals found = {.shortest_us = INFINITY};
    for (size_t i = 1; i < log->message_count; i++) {
        const iol_seen_message *pair = &log->messages[i - 1];
        if (pair[0].state == state && pair[1].state == state) {
            double interval_us = (double)(pair[1].start_us - pair[0].start_us);
            found = (intervals){found.count + 1, fmin(found.shortest_us, interval_us),
                                fmax(found.longest_us, interval_us)};
        }
    }
    return found;
}

typedef struct recovery {
    iol_device_state state;
    uint8_t capability;
    double bits;
} recovery;

static void recovery_time(iol_mtu *mtu) {
    const recovery *row = mtu->row;
    iol_mtu_log_idle_messages(mtu);
    iol_mtu_set_link(mtu, row->capability, 1, 1);
    for (iol_rate rate = IOL_COM1; rate <= IOL_COM3; rate++) {
        iol_mtu_set_rate(mtu, rate);
        iol_eut_operate(mtu);
        intervals found = measure(mtu, row->state);
        iol_skip_unless(mtu->trial, found.count > 0,
                        "the master sends no two messages in a row in this state");
        report_time(mtu, at_rate(mtu, "the shortest Tinitcyc", rate), found.shortest_us, row->bits,
                    INFINITY, bit_times(rate));
        iol_eut_deactivate(mtu);
    }
}

static void operate_with(iol_mtu *mtu, iol_rate rate, uint8_t min_cycle_time) {
    iol_mtu_set_rate(mtu, rate);
    iol_mtu_tell(mtu, "Page1 MinCycleTime=0x%02X", min_cycle_time);
    iol_eut_operate(mtu);
}

static double master_cycle_ms(iol_mtu *mtu) {
    return iol_cycle_time_us((uint8_t)iol_mtu_ask(mtu, "GetPage1", IOL_VAL_MASTER_CYCLE)) /
           milliseconds.us;
}

static void feasible_cycle(iol_mtu *mtu) {
    static const struct {
        iol_rate rate;
        uint8_t stated;
        double least_ms;
    } rows[] = {{IOL_COM1, 0x00, 17.2}, {IOL_COM1, 0x52, 14.0}, {IOL_COM2, 0x00, 2.2},
                {IOL_COM2, 0x11, 1.8},  {IOL_COM3, 0x00, 0.4},  {IOL_COM3, 0x03, 0.4}};
    for (size_t i = 0; i < IOL_COUNT(rows); i++) {
        operate_with(mtu, rows[i].rate, rows[i].stated);
        const char *what = iol_trial_text(mtu->trial, "MasterCycleTime for 0x%02X", rows[i].stated);
        report_time(mtu, at_rate(mtu, what, rows[i].rate), master_cycle_ms(mtu) * milliseconds.us,
                    rows[i].least_ms, INFINITY, milliseconds);
        iol_eut_deactivate(mtu);
    }
}

static void expect_steady_cycle(iol_mtu *mtu) {
    double cycle_ms = master_cycle_ms(mtu);
    intervals found = measure(mtu, IOL_DEVICE_OPERATE);
    expect_time(mtu, "the shortest cycle", found.shortest_us, cycle_ms * SHORTEST_CYCLE,
                cycle_ms * LONGEST_CYCLE, milliseconds);
    expect_time(mtu, "the longest cycle", found.longest_us, cycle_ms * SHORTEST_CYCLE,
                cycle_ms * LONGEST_CYCLE, milliseconds);
}

static void await_cycles(iol_mtu *mtu) {
    iol_await(mtu, measure(mtu, IOL_DEVICE_OPERATE).count >= MEASURED_CYCLES,
              "20 cycles in OPERATE", "%zu", measure(mtu, IOL_DEVICE_OPERATE).count);
}

static void real_cycle(iol_mtu *mtu) {
    static const iol_octets stated[] = {
        [IOL_COM1] = IOL_OCTETS_OF("\x00\x5D\x7F\x80\xBF"),
        [IOL_COM2] = IOL_OCTETS_OF("\x00\x17\x3F\x40\x7F\x80\xBF"),
        [IOL_COM3] = IOL_OCTETS_OF("\x00\x04\x3F\x40\x7F\x80\xBF"),
    };
    iol_mtu_log_idle_messages(mtu);
    for (iol_rate rate = IOL_COM1; rate <= IOL_COM3; rate++) {
        for (size_t i = 0; i < stated[rate].length; i++) {
            operate_with(mtu, rate, stated[rate].at[i]);
            await_cycles(mtu);
            expect_steady_cycle(mtu);
            iol_eut_deactivate(mtu);
        }
    }
}

/* ---- Within an M-sequence ---- */

/* Within an ISDU, only the question to a busy device is ever the same twice. */
static void expect_no_retries(iol_mtu *mtu) {
    const iol_mtu_log *log = iol_mtu_log_get(mtu);
    size_t retries = 0;
    for (size_t i = 1; i < log->message_count; i++) {
        const iol_seen_message *pair = &log->messages[i - 1];
        bool was_busy = pair->mc == (IOL_MC_READ | IOL_CHANNEL_ISDU | IOL_FLOW_START) &&
                        pair->answer == IOL_ISDU_BUSY;
        retries += iol_seen_in_isdu(pair) && pair[0].mc == pair[1].mc && !was_busy;
    }
    iol_expect(mtu->trial, retries == 0, "no retries", "%zu", retries);
}

typedef struct delays {
    const char *name; /* of the test device's value */
    iol_octets bits;
} delays;

static void tolerates(iol_mtu *mtu) {
    const delays *row = mtu->row;
    iol_mtu_log_idle_messages(mtu);
    for (iol_rate rate = IOL_COM1; rate <= IOL_COM3; rate++) {
        iol_mtu_set_rate(mtu, rate);
        iol_eut_operate(mtu);
        for (size_t i = 0; i < row->bits.length; i++) {
            iol_mtu_tell(mtu, "DeviceParameter %s=%u", row->name, row->bits.at[i]);
            iol_mtu_log_clear(mtu);
            iol_eut_expect_vendor_name(mtu);
            expect_no_retries(mtu);
            expect_steady_cycle(mtu);
        }
        iol_eut_deactivate(mtu);
    }
}

static void own_gaps(iol_mtu *mtu) {
    iol_mtu_log_idle_messages(mtu);
    for (iol_rate rate = IOL_COM1; rate <= IOL_COM3; rate++) {
        iol_mtu_set_rate(mtu, rate);
        iol_eut_operate(mtu);
        await_cycles(mtu);
        double widest_us = 0;
        for (size_t i = 0; i < mtu->log.message_count; i++) {
            widest_us = fmax(widest_us, mtu->log.messages[i].gap_us);
        }
        report_time(mtu, at_rate(mtu, "the widest t1", rate), widest_us, 0, IOL_MASTER_GAP_MAX_BITS,
                    bit_times(rate));
        iol_eut_deactivate(mtu);
    }
}

static const iol_case cases[] = {
    {158, "9.2.1", "27 to 37 bit times pass before each probe", .master = probe_delays},
    {159, "9.2.2", "Wake-ups are 30 to 50 ms apart", .master = wake_up_pauses},
    {160, "9.2.3", "A burst has three wake-ups", .master = wake_up_count},
    {161, "9.2.4", "Bursts are 0.5 to 1 s apart", .master = burst_pause},
    {162, "9.2.5", "Recovery time in STARTUP", .master = recovery_time,
     &(const recovery){IOL_DEVICE_STARTUP, 0x11, 100}},
    {331, "9.2.6", "Recovery time in PREOPERATE, 2 octets of OD", .master = recovery_time,
     &(const recovery){IOL_DEVICE_PREOPERATE, 0x11, 100}},
    {332, "9.2.7", "Recovery time in PREOPERATE, 8 octets of OD", .master = recovery_time,
     &(const recovery){IOL_DEVICE_PREOPERATE, 0x21, 210}},
    {333, "9.2.8", "Recovery time in PREOPERATE, 32 octets of OD", .master = recovery_time,
     &(const recovery){IOL_DEVICE_PREOPERATE, 0x31, 550}},
    {163, "9.2.9", "A MinCycleTime that cannot be kept is raised", .master = feasible_cycle},
    {164, "9.2.10", "The cycle is the MasterCycleTime", .master = real_cycle},
    {165, "9.2.11", "Any legal response time will do", .master = tolerates,
     &(const delays){"DeviceResponseTime", IOL_OCTETS_OF("\x01\x05\x0A")}},
    {166, "9.2.12", "Any legal gap in a reply will do", .master = tolerates,
     &(const delays){"OctetGap", IOL_OCTETS_OF("\x00\x01\x02\x03")}},
    {167, "9.2.13", "The master's own gaps are at most a bit time", .master = own_gaps},
};

const iol_section iol_master_cases_timings = IOL_SECTION("Timings", cases);
