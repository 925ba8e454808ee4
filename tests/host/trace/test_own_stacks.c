/* Our master and device break no rule, whether watched live or from a poor recording. */
#include <string.h>

#include "tests/host/trace/findings.h"
#include "tests/support/rig.h"

#define OVERHEATED 0x4000

static recording tape, copy;
static findings live, found;

static iol_monitor *watch(rig *r) {
    memset(&live, 0, sizeof live);
    iol_monitor *monitor =
        iol_monitor_create(&(iol_monitor_config){.on_record = findings_note, .user = &live}, NULL);
    require(monitor);
    iol_monitor_attach(monitor, r->wire);
    recording_start(&tape, r->wire);
    return monitor;
}

static void conclude(rig *r, iol_monitor *monitor) {
    iol_monitor_finish(monitor);
    live.summary = *iol_monitor_summarize(monitor);
    iol_monitor_destroy(monitor);
    iol_wire_remove_tap(r->wire, &tape.tap);
    assert_no_violation(&live);
    for (unsigned losses = 0; losses < EVERY_LOSS; losses++) {
        recording_degrade(&copy, &tape, 0, losses);
        findings_of(&found, copy.items, copy.count, NULL);
        assert_no_violation(&found);
        assert_string_equal(found.content, live.content);
    }
}

static void run_cycles(rig *r, unsigned count) {
    iol_sim_run(r->sim, IOL_MICROSECOND * count * rig_status(r).cycle_time_us);
}

static void raise_event(rig *r, uint8_t qualifier, uint16_t code) {
    assert_true(iol_device_raise_event(&r->sensor.device,
                                       (iol_event){code, qualifier | IOL_EVENT_APPLICATION}));
}

static void live_a_day(rig *r) {
    static const uint8_t outputs[IOL_MAX_PD] = {0x12, 0x34, 0x56};
    rig_start(r);
    iol_smi_pd_out(r->master, outputs, rig_status(r).pd_out_length, true);
    raise_event(r, IOL_EVENT_APPEARS | IOL_EVENT_ERROR, OVERHEATED);
    raise_event(r, IOL_EVENT_DISAPPEARS | IOL_EVENT_ERROR, OVERHEATED);
    assert_int_equal(rig_write(r, IOL_INDEX_APPLICATION_TAG, 0, "63656c6c2d37"), 0);
    assert_int_equal(rig_write(r, INDEX_LIMIT, 0, "7fff"), IOL_ISDU_ABOVE_LIMIT);
    run_cycles(r, 150);
    rig_power_cycle(r);
    assert_reads(r, IOL_INDEX_SERIAL_NUMBER, 0, "30303432");

    rig_configure(r, (iol_port_config){.mode = IOL_MODE_AUTOSTART, .cycle_time_us = 132800});
    rig_await(r, IOL_PORT_OPERATE);
    run_cycles(r, 3);
    iol_wire_plug(r->wire, IOL_SIDE_DEVICE, NULL, NULL);
    iol_sim_run(r->sim, 3 * IOL_SECOND);
    rig_start(r);
    run_cycles(r, 3);

    iol_device_set_inputs(&r->sensor.device, (const uint8_t[]){1, 1}, 2, true);
    rig_configure(r, (iol_port_config){.mode = IOL_MODE_DI});
    rig_await(r, IOL_PORT_DI);
    iol_sim_run(r->sim, IOL_SECOND);
    rig_configure(r, (iol_port_config){.mode = IOL_MODE_AUTOSTART});
    rig_await(r, IOL_PORT_OPERATE);
    assert_int_equal(rig_command(r, IOL_COMMAND_DEVICE_RESET), 0);
    rig_await(r, IOL_PORT_NO_DEVICE);
    rig_await(r, IOL_PORT_OPERATE);
    run_cycles(r, 5);
}

TEST(no_rule_is_broken_at_any_rate_type_or_revision) {
    static const struct {
        uint8_t revision, code;
        uint16_t bits_in, bits_out;
    } links[] = {{0x11, 0, 0, 0},   {0x11, 1, 0, 0},   {0x11, 6, 0, 0},     {0x11, 7, 0, 0},
                 {0x11, 0, 8, 0},   {0x11, 0, 16, 0},  {0x11, 0, 0, 8},     {0x11, 0, 0, 16},
                 {0x11, 0, 8, 8},   {0x11, 0, 16, 8},  {0x11, 4, 32, 0},    {0x11, 5, 16, 8},
                 {0x11, 6, 8, 64},  {0x11, 0, 40, 24}, {0x11, 7, 256, 256}, {0x10, 0, 0, 0},
                 {0x10, 1, 0, 0},   {0x10, 0, 16, 0},  {0x10, 0, 8, 8},     {0x10, 0, 24, 40},
                 {0x10, 0, 256, 0}, {0x10, 0, 0, 32}};
    for (unsigned n = 0; n < 3 * IOL_COUNT(links); n++) {
        void *fixture;
        rig_setup(&fixture);
        rig *r = fixture;
        iol_identity *identity = &r->sensor.config.identity;
        identity->revision = links[n / 3].revision;
        identity->capability = IOL_CAPABILITY(n % 4, links[n / 3].code, true);
        identity->pd_in = IOL_PD_BITS(links[n / 3].bits_in);
        identity->pd_in |= IOL_PD_SIO;
        identity->pd_out = IOL_PD_BITS(links[n / 3].bits_out);
        identity->min_cycle_time = n % 2 ? 0 : IOL_CYCLE_TIME(2300);
        r->sensor.config.rate = (iol_rate)(IOL_COM1 + n % 3);
        if (n == 3 * 14) {
            identity->capability = IOL_CAPABILITY(0, 4, true); /* the longest that COM1 can cycle */
            identity->pd_out = 0;
        }
        iol_monitor *monitor = watch(r);
        live_a_day(r);
        conclude(r, monitor);
        assert_int_equal(live.summary.identity.device_id, SENSOR_DEVICE_ID);
        assert_int_equal(live.operating.layout.type, rig_status(r).layout.type);
        assert_contains(live.content, "write 24 Application-specific Tag: \"cell-7\"\n");
        assert_contains(live.content, "write 64: 7F FF, refused with 0x8031");
        assert_contains(live.content, "disappears\n");
        assert_contains(live.story, "state FALLBACK\n");
        assert_contains(live.story, "state LOST\n");
        rig_teardown(&fixture);
    }
}

RIG_TEST(data_storage_runs_are_shown) {
    iol_monitor *monitor = watch(r);
    rig_configure(r, rig_manual(IOL_BACKUP_AND_RESTORE));
    rig_start(r);
    assert_int_equal(rig_command(r, IOL_COMMAND_DOWNLOAD_STORE), 0);
    iol_sim_run(r->sim, IOL_SECOND);
    assert_int_equal(rig_write(r, INDEX_MODE, 0, "01"), 0);
    rig_power_cycle(r);
    conclude(r, monitor);
    assert_contains(live.story, "event notification 0xFF91");
    assert_contains(live.story, "storage upload done: 4 parameters");
    assert_contains(live.story, "storage download done: 4 parameters");
}

RIG_TEST(validation_and_its_faults_break_no_rule) {
    iol_monitor *monitor = watch(r);
    r->sensor.config.compatible_with_1_0 = true;
    iol_port_config config = rig_manual(IOL_COMPATIBLE_1_1);
    config.device_id++;
    rig_configure(r, config);
    rig_plug(r);
    rig_await(r, IOL_PORT_DIAG);
    assert_reads(r, INDEX_MODE, 0, "00");
    rig_configure(r, rig_manual(IOL_COMPATIBLE_1_0));
    rig_await(r, IOL_PORT_OPERATE);
    assert_reads(r, INDEX_MODE, 0, "00");
    rig_configure(r, (iol_port_config){.mode = IOL_MODE_DEACTIVATED});
    iol_sim_run(r->sim, IOL_SECOND);
    conclude(r, monitor);
    assert_contains(live.story, "(DeviceIdent)");
}

RIG_TEST(reconfiguring_and_plugging_at_any_moment_breaks_no_rule) {
    static const iol_port_mode modes[] = {IOL_MODE_AUTOSTART, IOL_MODE_DI, IOL_MODE_DEACTIVATED};
    iol_monitor *monitor =
        iol_monitor_create(&(iol_monitor_config){.on_record = findings_note, .user = &live}, NULL);
    require(monitor);
    iol_monitor_attach(monitor, r->wire);
    for (unsigned i = 0; i < 2000; i++) {
        unsigned action = iol_sim_random(r->sim, 8);
        memset(&live, 0, sizeof live);
        if (action < 3) {
            rig_configure(r, (iol_port_config){.mode = modes[iol_sim_random(r->sim, 2) * action]});
        } else if (action == 3) {
            iol_smi_port_power_off_on(r->master, 500);
        } else if (action == 4) {
            iol_wire_plug(r->wire, IOL_SIDE_DEVICE, NULL, NULL);
        } else if (action == 5) {
            rig_plug(r);
        }
        iol_sim_run(r->sim, iol_sim_random(r->sim, i % 2 ? 100000 : 2000000) * IOL_MICROSECOND);
        assert_no_violation(&live);
    }
    assert_true(iol_monitor_summarize(monitor)->m_sequences > 10000);
    iol_monitor_destroy(monitor);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(no_rule_is_broken_at_any_rate_type_or_revision),
        rig_test(data_storage_runs_are_shown),
        rig_test(validation_and_its_faults_break_no_rule),
        rig_test(reconfiguring_and_plugging_at_any_moment_breaks_no_rule),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
