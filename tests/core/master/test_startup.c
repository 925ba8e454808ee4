#include <string.h>

#include "tests/support/rig.h"

#define PROBES "a2 a2 "
#define COM_PARAMETERS "a2 a3 a4 a5 a6 "
#define IDS "a7 a8 a9 aa ab ac ad "
#define REWRITE(revision, id) "24=" revision " 29=00 2a=2b 2b=" id " 20=96 a2 "

static void assert_only_fault(rig *r, uint16_t code) {
    rig_await(r, IOL_PORT_DIAG);
    iol_port_status status = rig_status(r);
    assert_int_equal(status.diagnosis_count, 1);
    assert_int_equal(status.diagnoses[0].code, code);
    assert_int_equal(status.diagnoses[0].qualifier, 0xFC);
    assert_int_equal(rig_count_events(r, 0xFC, code), 1);
}

RIG_TEST(revision_1_1_goes_through_preoperate) {
    rig_start(r);
    assert_string_equal(r->messages, PROBES COM_PARAMETERS "20=95 " IDS "20=9a 21=1e 20=99 ");
    iol_port_status status = rig_status(r);
    assert_int_equal(status.rate, IOL_COM2);
    assert_int_equal(status.cycle_time_us, 3000);
    assert_int_equal(status.identity.device_id, SENSOR_DEVICE_ID);
}

RIG_TEST(revision_1_0_goes_straight_to_operate) {
    r->sensor.config.identity.revision = IOL_REVISION_1_0;
    rig_start(r);
    assert_string_equal(r->messages, PROBES COM_PARAMETERS IDS "21=1e 20=99 ");
}

RIG_TEST(a_compatible_device_takes_the_configured_id_for_good) {
    iol_identity older = r->sensor.config.identity;
    older.device_id = 0x002B01;
    older.pd_in = IOL_PD_BITS(8);
    r->sensor.config.compatible = &older;
    r->sensor.config.compatible_count = 1;
    iol_port_config config = rig_manual(IOL_COMPATIBLE_1_1);
    config.device_id = older.device_id;
    rig_configure(r, config);
    rig_start(r);
    assert_contains(r->messages, IDS REWRITE("11", "01") COM_PARAMETERS "20=95 " IDS "20=9a ");
    assert_int_equal(rig_status(r).pd_in_length, 1);

    rig_configure(r, rig_manual(IOL_NO_CHECK));
    rig_power_cycle(r);
    assert_int_equal(rig_status(r).identity.device_id, older.device_id);
    assert_int_equal(rig_command(r, IOL_COMMAND_FACTORY_SETTINGS), 0);
    rig_await(r, IOL_PORT_NO_DEVICE);
    rig_await(r, IOL_PORT_OPERATE);
    assert_int_equal(rig_status(r).identity.device_id, SENSOR_DEVICE_ID);
}

RIG_TEST(level_1_0_turns_a_device_that_can_into_revision_1_0) {
    rig_configure(r, rig_manual(IOL_COMPATIBLE_1_0));
    rig_plug(r);
    assert_only_fault(r, IOL_PORT_EVENT_REVISION);
    r->sensor.config.compatible_with_1_0 = true;
    rig_forget(r);
    rig_configure(r, rig_manual(IOL_COMPATIBLE_1_0));
    rig_await(r, IOL_PORT_OPERATE);
    assert_string_equal(r->messages, "20=97 " COM_PARAMETERS "20=95 " REWRITE("10", "d2")
                                         COM_PARAMETERS IDS "21=1e 20=99 ");
    assert_int_equal(rig_count_events(r, 0xBC, IOL_PORT_EVENT_REVISION), 1);
}

RIG_TEST(a_wrong_device_is_held_in_preoperate_but_can_be_read) {
    r->sensor.config.identity.device_id++;
    rig_configure(r, rig_manual(IOL_COMPATIBLE_1_1));
    rig_plug(r);
    assert_only_fault(r, IOL_PORT_EVENT_WRONG_DEVICE_ID);
    assert_reads(r, INDEX_LIMIT, 0, "01f4");
    assert_int_equal(iol_device_get_state(&r->sensor.device), IOL_DEVICE_PREOPERATE);
}

RIG_TEST(a_wrong_vendor_is_not_asked_to_change) {
    r->sensor.config.identity.vendor_id++;
    rig_configure(r, rig_manual(IOL_RESTORE));
    rig_plug(r);
    assert_only_fault(r, IOL_PORT_EVENT_WRONG_VENDOR_ID);
    assert_null(strstr(r->messages, "20=96"));
}

RIG_TEST(a_wrong_legacy_device_never_gets_valid_outputs) {
    r->sensor.config.identity.revision = IOL_REVISION_1_0;
    r->sensor.config.identity.device_id++;
    rig_configure(r, rig_manual(IOL_COMPATIBLE_1_0));
    iol_smi_pd_out(r->master, (const uint8_t *)"\x01", 1, true);
    rig_plug(r);
    assert_only_fault(r, IOL_PORT_EVENT_WRONG_DEVICE_ID);
    iol_sim_run(r->sim, IOL_SECOND);
    assert_contains(r->messages, "20=99");
    assert_false(iol_device_get_outputs(&r->sensor.device, NULL, 0));
}

RIG_TEST(the_serial_number_can_be_checked) {
    iol_port_config config = rig_manual(IOL_COMPATIBLE_1_1);
    memcpy(config.serial_number, "00421", 6);
    rig_configure(r, config);
    rig_plug(r);
    assert_only_fault(r, IOL_PORT_EVENT_STARTUP_PARAMETERS);
    config.serial_number[4] = '\0';
    rig_configure(r, config);
    rig_await(r, IOL_PORT_OPERATE);
}

RIG_TEST(the_cycle_time_is_the_slower_of_wish_and_device) {
    iol_port_config config = rig_manual(IOL_NO_CHECK);
    config.cycle_time_us = 1000;
    rig_configure(r, config);
    rig_plug(r);
    assert_only_fault(r, IOL_PORT_EVENT_CYCLE_TIME);
    config.cycle_time_us = 6350;
    rig_configure(r, config);
    rig_await(r, IOL_PORT_OPERATE);
    assert_int_equal(rig_status(r).cycle_time_us, 6400);

    r->sensor.config.identity.min_cycle_time = 0;
    rig_configure(r, rig_manual(IOL_NO_CHECK));
    rig_power_cycle(r);
    assert_int_equal(rig_status(r).cycle_time_us, 3000); /* 112 bit times, rounded up */
}

RIG_TEST(an_impossible_capability_is_a_fault) {
    r->sensor.config.identity.capability = IOL_CAPABILITY(0, 2, true);
    rig_plug(r);
    assert_only_fault(r, IOL_PORT_EVENT_STARTUP_PARAMETERS);
}

RIG_TEST(a_bad_configuration_changes_nothing) {
    rig_start(r);
    iol_port_config config = {.mode = IOL_MODE_MANUAL, .cycle_time_us = 132801};
    assert_int_equal(iol_smi_port_configuration(r->master, &config), 0x4002);
    assert_int_equal(iol_smi_port_state(r->master), IOL_PORT_OPERATE);
    assert_int_equal(iol_smi_readback_port_configuration(r->master).mode, IOL_MODE_AUTOSTART);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        rig_test(revision_1_1_goes_through_preoperate),
        rig_test(revision_1_0_goes_straight_to_operate),
        rig_test(a_compatible_device_takes_the_configured_id_for_good),
        rig_test(level_1_0_turns_a_device_that_can_into_revision_1_0),
        rig_test(a_wrong_device_is_held_in_preoperate_but_can_be_read),
        rig_test(a_wrong_vendor_is_not_asked_to_change),
        rig_test(a_wrong_legacy_device_never_gets_valid_outputs),
        rig_test(the_serial_number_can_be_checked),
        rig_test(the_cycle_time_is_the_slower_of_wish_and_device),
        rig_test(an_impossible_capability_is_a_fault),
        rig_test(a_bad_configuration_changes_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
