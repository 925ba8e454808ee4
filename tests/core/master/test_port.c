#include <string.h>

#include "tests/support/rig.h"

typedef struct timeline {
    iol_tap tap;
    size_t count;
    uint64_t start_ns[64];
    uint64_t end_ns[64];
} timeline;

static void note_master(void *user, const iol_signal *signal) {
    timeline *line = user;
    if (signal->from == IOL_SIDE_MASTER && line->count < IOL_COUNT(line->start_ns)) {
        line->start_ns[line->count] = signal->time_ns;
        line->end_ns[line->count++] =
            signal->burst ? iol_burst_octet_end_ns(signal->burst, signal->burst->length - 1)
                          : signal->time_ns + signal->width_ns;
    }
}

static timeline watch(rig *r, uint64_t duration_ns) {
    timeline line = {.tap = {.see = note_master, .user = &line}};
    iol_wire_add_tap(r->wire, &line.tap);
    iol_sim_run(r->sim, duration_ns);
    iol_wire_remove_tap(r->wire, &line.tap);
    return line;
}

RIG_TEST(wake_ups_and_probes_keep_the_times_of_table_40) {
    timeline t = watch(r, IOL_SECOND);
    assert_int_equal(r->wake_ups, 6);
    assert_in_range(t.end_ns[0] - t.start_ns[0], 75000, 85000);
    assert_in_range(t.start_ns[1] - t.start_ns[0], 500000 + 27 * 4340, 500000 + 37 * 4340);
    assert_in_range(t.start_ns[2] - t.end_ns[1], 27 * 26042, 37 * 26042);
    assert_in_range(t.start_ns[3] - t.end_ns[2], 27 * 208333, 37 * 208333);
    assert_in_range(t.start_ns[4] - t.start_ns[0], 30 * IOL_MILLISECOND, 50 * IOL_MILLISECOND);
    assert_in_range(t.start_ns[4] - t.end_ns[3], 30 * IOL_MILLISECOND, 50 * IOL_MILLISECOND);
    assert_in_range(t.start_ns[12] - t.start_ns[0], IOL_SECOND / 2, IOL_SECOND);
    assert_in_range(t.start_ns[12] - t.end_ns[11], IOL_SECOND / 2, IOL_SECOND);
}

RIG_TEST(cycles_are_exact_across_the_wrap_of_the_clock) {
    iol_sim_run(r->sim, (UINT64_C(1) << 32) * IOL_MICROSECOND - 2 * IOL_SECOND);
    rig_start(r);
    iol_sim_run(r->sim, (UINT64_C(1) << 32) * IOL_MICROSECOND - iol_sim_now_ns(r->sim) -
                            50 * IOL_MILLISECOND);
    timeline t = watch(r, 100 * IOL_MILLISECOND);
    assert_true(t.count > 30);
    for (size_t i = 1; i < t.count; i++) {
        assert_int_equal(t.start_ns[i] - t.start_ns[i - 1], 3 * IOL_MILLISECOND);
    }
}

static void spoil_replies(void *user, iol_side from, iol_burst *burst) {
    unsigned *left = user;
    if (from == IOL_SIDE_DEVICE && *left > 0) {
        --*left;
        burst->octets[0] ^= 1;
    }
}

RIG_TEST(two_failures_are_retried_and_three_lose_the_link) {
    unsigned spoiled = 2;
    rig_start(r);
    assert_true(iol_device_raise_event(&r->sensor.device, (iol_event){0x7710, 0xF4}));
    iol_wire_set_filter(r->wire, spoil_replies, &spoiled);
    assert_reads(r, INDEX_LIMIT, 0, "01f4");
    assert_int_equal(rig_status(r).counters.retries, 2);

    spoiled = 3;
    rig_forget(r);
    assert_int_equal(rig_write(r, INDEX_MODE, 0, "01"), IOL_ISDU_COMMUNICATION);
    iol_port_status status = rig_status(r);
    assert_int_equal(status.state, IOL_PORT_NO_DEVICE);
    assert_int_equal(status.counters.losses, 1);
    assert_int_equal(status.diagnosis_count, 1);
    assert_int_equal(status.diagnoses[0].code, IOL_PORT_EVENT_NO_DEVICE);
    assert_int_equal(rig_write(r, INDEX_MODE, 0, "01"), IOL_SMI_DEVICE_NOT_ACCESSIBLE);

    rig_await(r, IOL_PORT_OPERATE);
    assert_reads(r, INDEX_MODE, 0, "00");
    assert_int_equal(rig_count_events(r, 0xBC, IOL_PORT_EVENT_NO_DEVICE), 1);
    assert_int_equal(rig_count_events(r, 0xF4, 0x7710), 1); /* the cause still holds */
}

RIG_TEST(di_follows_a_fallback_and_do_drives_the_line) {
    uint8_t inputs[IOL_MAX_PD];
    rig_start(r);
    iol_device_set_inputs(&r->sensor.device, (const uint8_t *)"\x00\x01", 2, true);
    rig_forget(r);
    rig_configure(r, (iol_port_config){.mode = IOL_MODE_DI});
    rig_await(r, IOL_PORT_DI);
    assert_string_equal(r->messages, "20=5a ");
    assert_int_equal(iol_smi_pd_in(r->master, inputs, NULL), 1);
    assert_int_equal(inputs[0], 1);
    iol_device_set_inputs(&r->sensor.device, (const uint8_t *)"\x00\x00", 2, true);
    iol_sim_run(r->sim, IOL_MILLISECOND);
    assert_octets(inputs, iol_smi_pd_in(r->master, inputs, NULL), "00");

    rig_configure(r, (iol_port_config){.mode = IOL_MODE_DO});
    iol_smi_pd_out(r->master, (const uint8_t *)"\x01", 1, true);
    rig_await(r, IOL_PORT_DO);
    assert_true(iol_wire_is_high(r->wire));
    rig_configure(r, (iol_port_config){.mode = IOL_MODE_DEACTIVATED});
    rig_await(r, IOL_PORT_DEACTIVATED);
    assert_false(iol_wire_is_high(r->wire));
    assert_int_equal(r->event_count, 0);
}

RIG_TEST(the_supply_can_stay_off) {
    rig_start(r);
    iol_smi_port_power_off_on(r->master, IOL_STAY_OFF);
    rig_await(r, IOL_PORT_POWER_OFF);
    rig_configure(r, rig_manual(IOL_NO_CHECK));
    assert_false(iol_sim_port_await(r->port, IOL_PORT_OPERATE, 100 * IOL_SECOND));
    iol_smi_port_power_off_on(r->master, 0);
    rig_await(r, IOL_PORT_OPERATE);
}

RIG_TEST(a_new_configuration_does_not_cut_the_time_off_short) {
    rig_start(r);
    iol_smi_port_power_off_on(r->master, 5000);
    rig_await(r, IOL_PORT_POWER_OFF);
    rig_configure(r, rig_manual(IOL_NO_CHECK));
    iol_sim_run(r->sim, 4900 * IOL_MILLISECOND);
    assert_int_equal(iol_smi_port_state(r->master), IOL_PORT_POWER_OFF);
    assert_true(iol_sim_port_await(r->port, IOL_PORT_OPERATE, IOL_SECOND));

    iol_smi_port_power_off_on(r->master, 5000);
    rig_await(r, IOL_PORT_POWER_OFF);
    iol_smi_port_power_off_on(r->master, 0);
    assert_true(iol_sim_port_await(r->port, IOL_PORT_OPERATE, IOL_SECOND));
}

RIG_TEST(jobs_run_in_order_with_an_idle_between) {
    iol_smi_job jobs[3] = {0};
    rig_start(r);
    rig_forget(r);
    iol_smi_device_write(r->master, &jobs[0], INDEX_MODE, 0, (const uint8_t *)"\x05", 1);
    iol_smi_device_read(r->master, &jobs[1], INDEX_MODE, 0);
    iol_smi_device_read(r->master, &jobs[2], IOL_INDEX_DATA_STORAGE, 2);
    assert_int_equal(jobs[2].error, 0x8023);
    iol_sim_run(r->sim, 100 * IOL_MILLISECOND);
    assert_contains(r->messages, "70=14 61=05 f0 f0 f1 70=93 61=d2 f0 f0 e1 f1 ");
    assert_octets(jobs[1].request.data, jobs[1].request.length, "05");
}

RIG_TEST(events_without_details_become_notifications) {
    r->sensor.config.identity.revision = IOL_REVISION_1_0;
    r->sensor.config.events_without_details = true;
    rig_start(r);
    rig_forget(r);
    assert_true(iol_device_raise_event(&r->sensor.device, (iol_event){0x6320, 0xF4}));
    assert_true(iol_device_raise_event(&r->sensor.device, (iol_event){0x1234, 0x54}));
    iol_sim_run(r->sim, 100 * IOL_MILLISECOND);
    assert_int_equal(r->event_count, 2);
    assert_int_equal(r->events[0].code, 0x6320);
    assert_int_equal(r->events[0].qualifier, 0x54);
    assert_int_equal(r->events[1].code, 0xFF80);
    assert_null(strstr(r->messages, "c1"));
}

RIG_TEST(a_legacy_event_ends_the_isdu) {
    iol_smi_job job = {0};
    r->sensor.config.identity.revision = IOL_REVISION_1_0;
    rig_start(r);
    iol_smi_device_read(r->master, &job, INDEX_SLOW, 0);
    iol_sim_run(r->sim, 100 * IOL_MILLISECOND);
    assert_true(iol_device_raise_event(&r->sensor.device, (iol_event){0x5600, 0x72}));
    iol_sim_run(r->sim, 100 * IOL_MILLISECOND);
    assert_int_equal(job.error, IOL_ISDU_TIMEOUT);
    assert_int_equal(r->event_count, 0);
}

RIG_TEST(a_hardware_fault_stands_through_a_restart) {
    rig_start(r);
    iol_master_report_fault(r->master, IOL_PORT_EVENT_SUPPLY_OVERCURRENT, true);
    iol_master_report_fault(r->master, IOL_PORT_EVENT_SUPPLY_OVERCURRENT, true);
    rig_power_cycle(r);
    assert_int_equal(rig_status(r).diagnosis_count, 1);
    iol_master_report_fault(r->master, IOL_PORT_EVENT_SUPPLY_OVERCURRENT, false);
    assert_int_equal(rig_status(r).diagnosis_count, 0);
    assert_int_equal(r->event_count, 2);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        rig_test(wake_ups_and_probes_keep_the_times_of_table_40),
        rig_test(cycles_are_exact_across_the_wrap_of_the_clock),
        rig_test(two_failures_are_retried_and_three_lose_the_link),
        rig_test(di_follows_a_fallback_and_do_drives_the_line),
        rig_test(the_supply_can_stay_off),
        rig_test(a_new_configuration_does_not_cut_the_time_off_short),
        rig_test(jobs_run_in_order_with_an_idle_between),
        rig_test(events_without_details_become_notifications),
        rig_test(a_legacy_event_ends_the_isdu),
        rig_test(a_hardware_fault_stands_through_a_restart),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
