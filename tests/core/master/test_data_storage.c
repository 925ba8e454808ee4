#include <string.h>

#include "tests/support/rig.h"

#define SETTLE_NS (2 * IOL_SECOND)
#define IDENTITY "fde8 00002bd2 0000"
#define OBJECTS(tag, mode) "0018 00 " tag " 0040 00 02 01f4 0041 00 01 " mode " 0042 00 04 00050000"

static void assert_backup(const rig *r, const char *after_checksum) {
    uint8_t set[IOL_MAX_BACKUP];
    size_t length = iol_smi_ds_to_par_serv(r->master, set);
    assert_octets(set + 4, length - 4, after_checksum);
}

static void start_at(rig *r, iol_validation level) {
    rig_configure(r, rig_manual(level));
    rig_start(r);
}

static void store_settings(rig *r) {
    assert_int_equal(rig_write(r, IOL_INDEX_APPLICATION_TAG, 0, "6f6b"), 0);
    assert_int_equal(rig_write(r, INDEX_MODE, 0, "05"), 0);
    assert_int_equal(rig_command(r, IOL_COMMAND_DOWNLOAD_STORE), 0);
    iol_sim_run(r->sim, SETTLE_NS);
}

static void pull_and_renew(rig *r) {
    iol_wire_plug(r->wire, IOL_SIDE_DEVICE, NULL, NULL);
    rig_await(r, IOL_PORT_NO_DEVICE);
    sensor_init(&r->sensor);
    rig_forget(r);
}

RIG_TEST(a_factory_fresh_replacement_gets_the_parameters) {
    start_at(r, IOL_BACKUP_AND_RESTORE);
    assert_backup(r, IDENTITY OBJECTS("03 2a2a2a", "00"));
    store_settings(r);
    assert_backup(r, IDENTITY OBJECTS("02 6f6b", "05"));
    assert_int_equal(rig_count_events(r, 0x5C, IOL_PORT_EVENT_UPLOAD_DONE), 2);
    assert_false(r->sensor.stored.header.upload_requested);

    pull_and_renew(r);
    rig_start(r);
    assert_string_equal(r->sensor.stored.tag, "ok");
    assert_reads(r, INDEX_MODE, 0, "05");

    r->sensor.changes = 0;
    rig_power_cycle(r);
    assert_int_equal(r->sensor.changes, 0); /* the checksums agree */
}

RIG_TEST(a_change_made_off_the_master_is_uploaded_at_startup) {
    start_at(r, IOL_BACKUP_AND_RESTORE);
    iol_smi_port_power_off_on(r->master, 100);
    rig_await(r, IOL_PORT_NO_DEVICE);
    const iol_request teach = {INDEX_MODE, .length = 1, .data = {1}};
    assert_int_equal(iol_parameters_write_locally(&r->sensor.parameters, &teach), 0);
    rig_power_cycle(r);
    assert_backup(r, IDENTITY OBJECTS("03 2a2a2a", "01"));
}

RIG_TEST(restore_undoes_changes_in_spite_of_the_parameter_lock) {
    start_at(r, IOL_RESTORE);
    store_settings(r);
    assert_reads(r, INDEX_MODE, 0, "00");
    assert_int_equal(rig_write(r, INDEX_MODE, 0, "01"), 0);
    assert_int_equal(rig_write(r, IOL_INDEX_ACCESS_LOCKS, 0, "0001"), 0);
    rig_power_cycle(r);
    assert_reads(r, INDEX_MODE, 0, "00");
}

RIG_TEST(lower_levels_and_a_new_configuration_keep_no_set) {
    start_at(r, IOL_BACKUP_AND_RESTORE);
    rig_configure(r, rig_manual(IOL_COMPATIBLE_1_1));
    rig_await(r, IOL_PORT_OPERATE);
    store_settings(r);
    assert_backup(r, "0000 00000000 0000");
    assert_int_equal(rig_count_events(r, 0x54, IOL_EVENT_UPLOAD_REQUEST), 0);
}

static void assert_held_by(rig *r, uint16_t fault) {
    rig_await(r, IOL_PORT_DIAG);
    assert_int_equal(rig_count_events(r, 0xFC, fault), 1);
}

RIG_TEST(a_locked_device_is_held) {
    start_at(r, IOL_NO_CHECK);
    assert_int_equal(rig_write(r, IOL_INDEX_ACCESS_LOCKS, 0, "0002"), 0);
    rig_configure(r, rig_manual(IOL_BACKUP_AND_RESTORE));
    assert_held_by(r, IOL_PORT_EVENT_BACKUP_OTHER);
}

RIG_TEST(a_set_from_a_server_is_checked_and_downloaded) {
    start_at(r, IOL_RESTORE);
    static const char *const bad[] = {"01020304" IDENTITY "0041 00 02 01",
                                      "01020304 fde8 00002bd3 0000", "0102"};
    for (size_t i = 0; i < IOL_COUNT(bad); i++) {
        octet_string set = from_hex(bad[i]);
        assert_int_equal(iol_smi_par_serv_to_ds(r->master, set.data, set.length), 0x4039);
    }
    octet_string set = from_hex("01020304" IDENTITY "0041 00 01 01");
    assert_int_equal(iol_smi_par_serv_to_ds(r->master, set.data, set.length), 0);
    rig_await(r, IOL_PORT_OPERATE);
    assert_reads(r, INDEX_MODE, 0, "01");

    set = from_hex("01020305" IDENTITY "0041 00 01 05 0040 00 02 7fff");
    assert_int_equal(iol_smi_par_serv_to_ds(r->master, set.data, set.length), 0);
    assert_held_by(r, IOL_PORT_EVENT_BACKUP_DOWNLOAD);
    assert_reads(r, INDEX_MODE, 0, "01"); /* after a Break, and with nothing taken */
    assert_backup(r, IDENTITY "0041 00 01 05 0040 00 02 7fff");
}

#define MOST_OBJECTS 410
#define FIRST_INDEX 0x1000

static iol_parameter many[MOST_OBJECTS];
static uint8_t images[3][sizeof(iol_image_header) + MOST_OBJECTS];

/* One-octet parameters, five octets each in the set. */
static void use_many_parameters(sensor *s, uint16_t count) {
    for (uint16_t i = 0; i < count; i++) {
        many[i] = (iol_parameter){.index = FIRST_INDEX + i,
                                  .offset = (uint16_t)(sizeof(iol_image_header) + i),
                                  .length = 1,
                                  .flags = IOL_READ_WRITE | IOL_BACKED_UP};
    }
    s->parameters_config = (iol_parameters_config){.table = many,
                                                   .count = count,
                                                   .image_size = sizeof images[0],
                                                   .defaults = images[0],
                                                   .values = images[1],
                                                   .staged = images[2],
                                                   .data_storage = true,
                                                   .further_list_index = 0x2000};
    s->config.rate = IOL_COM3;
}

RIG_TEST(long_lists_are_chained) {
    use_many_parameters(&r->sensor, 409);
    start_at(r, IOL_BACKUP_AND_RESTORE);
    assert_int_equal(rig_write(r, FIRST_INDEX + 408, 0, "77"), 0);
    assert_int_equal(rig_command(r, IOL_COMMAND_DOWNLOAD_STORE), 0);
    assert_reads(r, FIRST_INDEX, 0, "00"); /* waits for the upload */
    uint8_t set[IOL_MAX_BACKUP];
    assert_int_equal(iol_smi_ds_to_par_serv(r->master, set), 12 + 409 * 5);
    rig_power_cycle(r);
    assert_reads(r, FIRST_INDEX + 408, 0, "77");
}

RIG_TEST(a_set_over_2048_octets_is_refused) {
    use_many_parameters(&r->sensor, MOST_OBJECTS);
    rig_configure(r, rig_manual(IOL_BACKUP_AND_RESTORE));
    rig_plug(r);
    assert_held_by(r, IOL_PORT_EVENT_BACKUP_SIZE);
}

RIG_TEST(a_failed_upload_keeps_the_old_set) {
    use_many_parameters(&r->sensor, 2);
    start_at(r, IOL_BACKUP_AND_RESTORE);
    assert_int_equal(rig_write(r, FIRST_INDEX, 0, "77"), 0);
    many[1].flags ^= IOL_READABLE;
    assert_int_equal(rig_command(r, IOL_COMMAND_DOWNLOAD_STORE), 0);
    iol_sim_run(r->sim, SETTLE_NS);
    assert_int_equal(rig_count_events(r, 0xFC, IOL_PORT_EVENT_BACKUP_UPLOAD), 1);
    assert_backup(r, IDENTITY "1000 00 01 00 1001 00 01 00");
    assert_int_equal(iol_smi_port_state(r->master), IOL_PORT_OPERATE);
    assert_int_equal(rig_write(r, FIRST_INDEX, 0, "78"), 0); /* the upload was broken off */
}

RIG_TEST(page_2_in_the_list_goes_through_the_page_channel) {
    static const iol_parameter page = {IOL_INDEX_PAGE_2, offsetof(sensor_image, page_2),
                                       IOL_PAGE_SIZE, .flags = IOL_READ_WRITE | IOL_BACKED_UP};
    r->sensor.parameters_config.table = &page;
    r->sensor.parameters_config.count = 1;
    start_at(r, IOL_BACKUP_AND_RESTORE);
    assert_int_equal(rig_write(r, IOL_INDEX_PAGE_2, 2, "77"), 0);
    assert_int_equal(rig_command(r, IOL_COMMAND_DOWNLOAD_STORE), 0);
    iol_sim_run(r->sim, SETTLE_NS);
    assert_backup(r, IDENTITY "0001 00 10 00770000 00000000 00000000 00000000");
    r->sensor.has_stored = false;
    rig_power_cycle(r);
    assert_reads(r, IOL_INDEX_PAGE_2, 2, "77");
}

RIG_TEST(a_backup_from_erased_flash_is_not_handed_on) {
    memset(r->master->setup->backup, 0xFF, sizeof(iol_backup));
    assert_backup(r, "0000 00000000 0000");
}

static void count_store(void *user, const iol_backup *backup) {
    *(unsigned *)user += backup->length > 0;
}

RIG_TEST(ports_take_turns_with_one_workspace) {
    enum {
        PORTS = 4
    };
    static struct {
        iol_master_port port;
        iol_port_setup setup;
        iol_backup backup;
        sensor sensor;
        iol_wire *wire;
    } ports[PORTS];
    static iol_upload_workspace workspace;
    iol_port_config config = rig_manual(IOL_BACKUP_AND_RESTORE);
    unsigned stores = 0;
    for (size_t i = 0; i < PORTS; i++) {
        ports[i].setup = (iol_port_setup){&ports[i].backup, &workspace, .on_backup = count_store,
                                          .user = &stores};
        assert_int_equal(iol_master_init(&ports[i].port, &ports[i].setup, &config), 0);
        require((ports[i].wire = iol_wire_create(r->sim, NULL)));
        sensor_init(&ports[i].sensor);
        iol_wire_plug_master(ports[i].wire, &ports[i].port);
        iol_wire_plug_device(ports[i].wire, &ports[i].sensor.firmware);
        ports[i].sensor.values.tag[0] = (char)('a' + i);
    }
    iol_sim_run(r->sim, 5 * IOL_SECOND);
    assert_int_equal(stores, PORTS);
    for (size_t i = 0; i < PORTS; i++) {
        assert_int_equal(iol_smi_port_state(&ports[i].port), IOL_PORT_OPERATE);
        assert_int_equal(ports[i].backup.octets[IOL_BACKUP_HEADER + 4], 'a' + i);
        iol_wire_destroy(ports[i].wire);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        rig_test(a_factory_fresh_replacement_gets_the_parameters),
        rig_test(a_change_made_off_the_master_is_uploaded_at_startup),
        rig_test(restore_undoes_changes_in_spite_of_the_parameter_lock),
        rig_test(lower_levels_and_a_new_configuration_keep_no_set),
        rig_test(a_locked_device_is_held),
        rig_test(a_set_from_a_server_is_checked_and_downloaded),
        rig_test(long_lists_are_chained),
        rig_test(a_set_over_2048_octets_is_refused),
        rig_test(a_failed_upload_keeps_the_old_set),
        rig_test(page_2_in_the_list_goes_through_the_page_channel),
        rig_test(a_backup_from_erased_flash_is_not_handed_on),
        rig_test(ports_take_turns_with_one_workspace),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
