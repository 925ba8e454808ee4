#include <string.h>

#include "tests/support/rig.h"

static uint16_t read_error(rig *r, uint16_t index, uint8_t subindex) {
    iol_request result;
    return rig_read(r, index, subindex, &result);
}

static uint8_t data_storage_state(rig *r) {
    iol_request request = {.index = IOL_INDEX_DATA_STORAGE, .subindex = 2};
    assert_int_equal(iol_parameters_read(&r->sensor.parameters, &request), 0);
    return request.data[0];
}

RIG_TEST(refusals_have_the_standards_codes) {
    static const struct {
        const char *value;
        uint16_t index;
        uint8_t subindex;
        uint16_t error;
    } writes[] = {
        {"00", 255, 1, 0x8011},
        {"00", INDEX_MODE, 1, 0x8012},
        {"00", INDEX_ARRAY, 4, 0x8012},
        {"00", INDEX_HOURS, 0, 0x8023},
        {"00", INDEX_RECORD, 3, 0x8023},
        {"02", INDEX_MODE, 0, 0x8030},
        {"03e9", INDEX_LIMIT, 0, 0x8031},
        {"ff9b", INDEX_LIMIT, 0, 0x8032},
        {"000000", INDEX_LIMIT, 0, 0x8033},
        {"00", INDEX_LIMIT, 0, 0x8034},
        {"0800", INDEX_RECORD, 2, 0x8031},
        {"f7ff", INDEX_RECORD, 2, 0x8032},
        {"616263", INDEX_RECORD, 4, 0x8033},
        {"01a1", INDEX_ARRAY, 0, 0x8031},
        {"40200001", INDEX_GAIN, 0, 0x8031},
        {"bfc00001", INDEX_GAIN, 0, 0x8032},
        {"7fc00000", INDEX_GAIN, 0, 0x8031},
        {"00", 2, 0, 0x8035},
        {"a1", 2, 0, 0x8035},
        {"8080", 2, 0, 0x8033},
    };
    rig_start(r);
    sensor_image before = r->sensor.values;
    for (size_t i = 0; i < IOL_COUNT(writes); i++) {
        assert_int_equal(rig_write(r, writes[i].index, writes[i].subindex, writes[i].value),
                         writes[i].error);
    }
    assert_memory_equal(&r->sensor.values, &before, sizeof before);
    assert_int_equal(read_error(r, IOL_INDEX_SYSTEM_COMMAND, 0), 0x8023);
    assert_int_equal(rig_write(r, INDEX_LIMIT, 0, "ff9c"), 0);
    assert_int_equal(rig_write(r, INDEX_GAIN, 0, "bfc00000"), 0);
    assert_int_equal(rig_write(r, INDEX_GAIN, 0, "80000000"), 0);
}

RIG_TEST(items_are_packed_whole_and_widened_alone) {
    rig_start(r);
    assert_int_equal(rig_write(r, INDEX_RECORD, 1, "01"), 0);
    assert_int_equal(rig_write(r, INDEX_RECORD, 2, "fffe"), 0);
    assert_int_equal(rig_write(r, INDEX_RECORD, 4, "41"), 0);
    assert_reads(r, INDEX_RECORD, 0, "ff f5 41 00");
    assert_reads(r, INDEX_RECORD, 1, "ff");
    assert_reads(r, INDEX_RECORD, 2, "fffe");
    assert_reads(r, INDEX_RECORD, 4, "41");
    assert_int_equal(rig_write(r, INDEX_RECORD, 0, "00 08 00 00"), 0);
    assert_reads(r, INDEX_RECORD, 0, "00 0d 00 00"); /* the read-only item stays */

    assert_int_equal(rig_write(r, INDEX_ARRAY, 0, "0123"), 0);
    assert_int_equal(rig_write(r, INDEX_ARRAY, 3, "09"), 0);
    assert_reads(r, INDEX_ARRAY, 1, "01");
    assert_reads(r, INDEX_ARRAY, 0, "0129");
}

RIG_TEST(a_block_is_taken_whole_or_not_at_all) {
    rig_start(r);
    assert_int_equal(rig_command(r, IOL_COMMAND_DOWNLOAD_END), 0x8036);
    assert_int_equal(rig_command(r, IOL_COMMAND_DOWNLOAD_START), 0);
    assert_int_equal(rig_write(r, INDEX_MODE, 0, "05"), 0);
    assert_int_equal(rig_write(r, INDEX_LIMIT, 0, "0309"), 0);
    assert_int_equal(read_error(r, INDEX_MODE, 0), 0x8022);
    assert_int_equal(rig_command(r, IOL_COMMAND_DOWNLOAD_STORE), IOL_ISDU_INVALID_SET);
    assert_reads(r, INDEX_MODE, 0, "00");

    assert_int_equal(rig_command(r, IOL_COMMAND_DOWNLOAD_START), 0);
    assert_int_equal(rig_write(r, INDEX_MODE, 0, "05"), 0);
    assert_int_equal(rig_write(r, INDEX_LIMIT, 0, "03"), 0x8034);
    assert_int_equal(rig_command(r, IOL_COMMAND_DOWNLOAD_END), 0x8041);
    assert_int_equal(r->sensor.changes, 0);

    assert_int_equal(rig_command(r, IOL_COMMAND_DOWNLOAD_START), 0);
    assert_int_equal(rig_write(r, INDEX_MODE, 0, "05"), 0);
    assert_int_equal(rig_command(r, IOL_COMMAND_DOWNLOAD_END), 0);
    assert_reads(r, INDEX_MODE, 0, "05");
    assert_int_equal(rig_write(r, INDEX_LIMIT, 0, "0309"), IOL_ISDU_INVALID_SET);
    assert_int_equal(data_storage_state(r), 0x00);
    assert_int_equal(rig_command(r, IOL_COMMAND_DOWNLOAD_STORE), 0);
    assert_int_equal(data_storage_state(r), 0x80);
}

RIG_TEST(break_and_lost_communication_drop_what_was_staged) {
    rig_start(r);
    assert_int_equal(rig_command(r, IOL_COMMAND_DOWNLOAD_START), 0);
    assert_int_equal(rig_write(r, INDEX_MODE, 0, "01"), 0);
    assert_int_equal(rig_command(r, IOL_COMMAND_BREAK), 0);
    assert_int_equal(rig_command(r, IOL_COMMAND_DOWNLOAD_START), 0);
    assert_int_equal(rig_write(r, INDEX_MODE, 0, "01"), 0);
    rig_configure(r, rig_manual(IOL_NO_CHECK));
    rig_await(r, IOL_PORT_OPERATE);
    assert_int_equal(rig_command(r, IOL_COMMAND_DOWNLOAD_END), 0x8036);
    assert_reads(r, INDEX_MODE, 0, "00");

    assert_int_equal(rig_command(r, IOL_COMMAND_UPLOAD_START), 0);
    assert_int_equal(rig_write(r, INDEX_MODE, 0, "01"), 0x8022);
    assert_int_equal(rig_command(r, IOL_COMMAND_UPLOAD_END), 0);
    assert_int_equal(rig_write(r, INDEX_MODE, 0, "01"), 0);
}

RIG_TEST(locks_keep_out_the_master_or_the_buttons) {
    const iol_request teach = {INDEX_MODE, .length = 1, .data = {1}};
    rig_start(r);
    assert_int_equal(rig_write(r, IOL_INDEX_ACCESS_LOCKS, 0, "0001"), 0);
    assert_int_equal(rig_write(r, INDEX_MODE, 0, "01"), 0x8023);
    assert_int_equal(rig_command(r, IOL_COMMAND_FACTORY_SETTINGS), 0x8023);
    assert_int_equal(rig_write(r, IOL_INDEX_ACCESS_LOCKS, 0, "0006"), 0);
    assert_int_equal(iol_parameters_write_locally(&r->sensor.parameters, &teach), 0x8023);
    assert_int_equal(data_storage_state(r), 0x06);
    assert_int_equal(rig_write(r, IOL_INDEX_ACCESS_LOCKS, 0, "0000"), 0);
    assert_int_equal(iol_parameters_write_locally(&r->sensor.parameters, &teach), 0);
    assert_int_equal(data_storage_state(r), 0x80);
}

RIG_TEST(status_and_process_data_mirror_the_stack) {
    iol_device *device = &r->sensor.device;
    rig_start(r);
    iol_device_set_inputs(device, (const uint8_t *)"\x12\x34", 2, true);
    assert_reads(r, IOL_INDEX_PD_IN, 0, "1234");
    assert_true(iol_device_raise_event(device, (iol_event){0x8C40, 0xE4}));
    assert_reads(r, IOL_INDEX_DEVICE_STATUS, 0, "01");
    assert_true(iol_device_raise_event(device, (iol_event){0x7710, 0xF4}));
    assert_reads(r, IOL_INDEX_DEVICE_STATUS, 0, "04");
    assert_true(iol_device_raise_event(device, (iol_event){0x8C40, 0xA4}));
    assert_reads(r, IOL_INDEX_DETAILED_STATUS, 0, "000000 f47710");
}

static void change_everything(rig *r) {
    rig_start(r);
    r->sensor.values.hours[1] = 7;
    assert_int_equal(rig_write(r, IOL_INDEX_APPLICATION_TAG, 0, "41"), 0);
    assert_int_equal(rig_write(r, INDEX_SCRATCH, 0, "01"), 0);
    assert_int_equal(rig_write(r, INDEX_MODE, 0, "01"), 0);
    assert_int_equal(rig_write(r, IOL_INDEX_PAGE_2, 1, "77"), 0);
    assert_reads(r, INDEX_SCRATCH, 0, "ff");
    rig_forget(r);
}

static void assert_values(rig *r, const char *tag, const char *mode) {
    assert_reads(r, IOL_INDEX_APPLICATION_TAG, 0, tag);
    assert_reads(r, INDEX_MODE, 0, mode);
    assert_reads(r, INDEX_SCRATCH, 0, "00");
    assert_reads(r, INDEX_HOURS, 0, "0007");
}

RIG_TEST(settings_survive_power_loss_unless_the_table_changed) {
    change_everything(r);
    memset(r->sensor.stored.serial_number, 'x', 4); /* read-only values come from the firmware */
    rig_power_cycle(r);
    assert_values(r, "41", "01");
    assert_reads(r, IOL_INDEX_PAGE_2, 1, "77");
    assert_reads(r, IOL_INDEX_SERIAL_NUMBER, 0, "30303432");
    r->sensor.parameters_config.count--;
    rig_power_cycle(r);
    assert_reads(r, INDEX_MODE, 0, "00");
}

RIG_TEST(device_reset_restarts_and_keeps_settings) {
    change_everything(r);
    assert_int_equal(rig_command(r, IOL_COMMAND_DEVICE_RESET), 0);
    rig_await(r, IOL_PORT_NO_DEVICE);
    rig_await(r, IOL_PORT_OPERATE);
    assert_int_equal(r->sensor.last_reset, IOL_COMMAND_DEVICE_RESET);
    assert_values(r, "41", "01");
}

RIG_TEST(application_reset_keeps_the_tags_and_asks_for_an_upload) {
    change_everything(r);
    assert_int_equal(rig_command(r, IOL_COMMAND_APPLICATION_RESET), 0);
    assert_values(r, "41", "00");
    assert_int_equal(data_storage_state(r), 0x80);
    assert_int_equal(r->wake_ups, 0);
}

RIG_TEST(factory_settings_clear_the_flag_and_the_status) {
    change_everything(r);
    assert_int_equal(rig_command(r, IOL_COMMAND_DOWNLOAD_STORE), 0);
    assert_true(iol_device_raise_event(&r->sensor.device, (iol_event){0x7710, 0xF4}));
    assert_int_equal(rig_command(r, IOL_COMMAND_FACTORY_SETTINGS), 0);
    assert_values(r, "2a2a2a", "00");
    assert_reads(r, IOL_INDEX_DEVICE_STATUS, 0, "00");
    assert_int_equal(data_storage_state(r), 0x00);
    assert_int_equal(rig_count_events(r, 0xB4, 0x7710), 1);
}

RIG_TEST(back_to_box_stays_silent_until_the_power_returns) {
    change_everything(r);
    assert_int_equal(rig_command(r, IOL_COMMAND_BACK_TO_BOX), 0);
    rig_await(r, IOL_PORT_NO_DEVICE);
    assert_false(iol_sim_port_await(r->port, IOL_PORT_OPERATE, 5 * IOL_SECOND));
    rig_power_cycle(r);
    assert_values(r, "2a2a2a", "00");
}

RIG_TEST(the_application_may_answer_later_but_not_too_late) {
    iol_request *request = &r->sensor.slow_request;
    iol_smi_job job = {0};
    rig_start(r);
    iol_smi_device_read(r->master, &job, INDEX_SLOW, 0);
    iol_sim_run(r->sim, 4900 * IOL_MILLISECOND);
    assert_false(job.done);
    request->length = 1;
    request->data[0] = 0x5A;
    assert_true(iol_device_respond(&r->sensor.device, request, 0));
    iol_sim_run(r->sim, 50 * IOL_MILLISECOND);
    assert_true(job.done && job.error == 0);
    assert_octets(job.request.data, job.request.length, "5a");

    uint64_t start_ns = iol_sim_now_ns(r->sim);
    assert_int_equal(read_error(r, INDEX_SLOW, 0), IOL_ISDU_TIMEOUT);
    assert_in_range(iol_sim_now_ns(r->sim) - start_ns, 5 * IOL_SECOND, 5100 * IOL_MILLISECOND);
    iol_request stale = *request;
    iol_smi_device_read(r->master, &job, INDEX_SLOW, 0);
    iol_sim_run(r->sim, 50 * IOL_MILLISECOND);
    assert_false(iol_device_respond(&r->sensor.device, &stale, 0));
    assert_true(iol_device_respond(&r->sensor.device, request, 0x8123));
    iol_sim_run(r->sim, 50 * IOL_MILLISECOND);
    assert_int_equal(job.error, 0x8123);
}

RIG_TEST(a_device_without_isdus_has_the_pages) {
    r->sensor.config.identity.capability = IOL_CAPABILITY(0, 0, false);
    rig_start(r);
    assert_int_equal(read_error(r, INDEX_MODE, 0), 0x8011);
    assert_reads(r, IOL_INDEX_PAGE_1, 0, "00 1e 1e 00 11 50 08 fde8 002bd2 0000 00 00");
    assert_int_equal(rig_write(r, IOL_INDEX_PAGE_2, 0, "0102030405060708090a0b0c0d0e0f10"), 0);
    assert_reads(r, IOL_INDEX_PAGE_2, 0, "01020304050607080000000000000000");
    assert_int_equal(rig_write(r, IOL_INDEX_PAGE_1, 1, "5a"), 0x8023);
    assert_int_equal(rig_write(r, IOL_INDEX_PAGE_2, 0, "00"), 0x8034);
    assert_int_equal(read_error(r, IOL_INDEX_PAGE_2, 17), 0x8012);
    assert_int_equal(rig_command(r, COMMAND_TEACH), 0);
    assert_int_equal(rig_command(r, COMMAND_TEACH), 0);
    assert_int_equal(r->sensor.teach_count, 2);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        rig_test(refusals_have_the_standards_codes),
        rig_test(items_are_packed_whole_and_widened_alone),
        rig_test(a_block_is_taken_whole_or_not_at_all),
        rig_test(break_and_lost_communication_drop_what_was_staged),
        rig_test(locks_keep_out_the_master_or_the_buttons),
        rig_test(status_and_process_data_mirror_the_stack),
        rig_test(settings_survive_power_loss_unless_the_table_changed),
        rig_test(device_reset_restarts_and_keeps_settings),
        rig_test(application_reset_keeps_the_tags_and_asks_for_an_upload),
        rig_test(factory_settings_clear_the_flag_and_the_status),
        rig_test(back_to_box_stays_silent_until_the_power_returns),
        rig_test(the_application_may_answer_later_but_not_too_late),
        rig_test(a_device_without_isdus_has_the_pages),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
