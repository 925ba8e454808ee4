#include <string.h>

#include "tests/host/backplane/fixture.h"
#include "tests/support/rig.h"

#define PORT 2

static sensor device;
static unsigned warnings;
static iol_backup stored;

static void on_event(void *user, iol_event event) {
    (void)user;
    warnings +=
        event.code == 0x4210 && (event.qualifier & IOL_EVENT_MODE_MASK) == IOL_EVENT_APPEARS;
}

static void on_backup(void *user, const iol_backup *backup) {
    (void)user;
    stored = *backup;
}

static iol_sim_module *plug_master(fixture *f, uint32_t serial) {
    iol_sim_module *module = plug(f, &iol_bp_iolink, serial);
    sensor_init(&device);
    /* With its longest parameter in it, a backup takes more than one message. */
    static iol_parameter table[32];
    uint16_t count = device.parameters_config.count;
    require(count <= IOL_COUNT(table));
    for (uint16_t i = 0; i < count; i++) {
        table[i] = device.parameters_config.table[i];
        table[i].flags |= table[i].index == INDEX_BLOB ? IOL_BACKED_UP : 0;
    }
    device.parameters_config.table = table;
    iol_wire_plug_device(iol_sim_port_wire(iol_sim_module_port(module, PORT)), &device.firmware);
    return module;
}

static iol_bp_link *start(fixture *f) {
    iol_can_bus_set_faults(f->bus, (iol_can_faults){.lost_ppm = 10000, .doubled_ppm = 10000});
    plug_master(f, 1);
    settle(f);
    iol_bp_link *link = link_of(f, "IOLINK1");
    iol_bp_iolink_listen(link, PORT, (iol_bp_iolink_listener){on_event, on_backup, NULL});
    return link;
}

static iol_port_status port_status(fixture *f, unsigned port) {
    iol_port_status status;
    iol_bp_iolink_status(link_of(f, "IOLINK1"), port, &status);
    return status;
}

static bool is_done(void *job) {
    return ((iol_smi_job *)job)->done;
}

static iol_smi_job transfer(fixture *f, iol_request request) {
    iol_smi_job job = {.request = request};
    iol_bp_iolink_submit(link_of(f, "IOLINK1"), PORT, &job);
    iol_rack_poll(f->rack);
    require(iol_sim_run_until(f->sim, is_done, &job, LONG_ENOUGH));
    return job;
}

static iol_master_port *master_of(fixture *f) {
    return iol_sim_port_master(iol_sim_module_port(f->modules[0], PORT));
}

RACK_TEST(the_status_is_that_of_the_master_in_the_module) {
    start(f);
    iol_port_status far;
    iol_port_status near = port_status(f, PORT);
    iol_smi_port_status(master_of(f), &far);
    assert_int_equal(near.state, IOL_PORT_OPERATE);
    assert_int_equal(near.rate, IOL_COM2);
    assert_int_equal(near.identity.vendor_id, SENSOR_VENDOR_ID);
    assert_int_equal(near.identity.device_id, SENSOR_DEVICE_ID);
    assert_int_equal(near.identity.revision, IOL_REVISION_1_1);
    assert_int_equal(near.cycle_time_us, far.cycle_time_us);
    assert_memory_equal(&near.layout, &far.layout, sizeof far.layout);
    assert_in_range(near.counters.m_sequences, far.counters.m_sequences - 200,
                    far.counters.m_sequences);
    assert_int_equal(port_status(f, 0).state, IOL_PORT_NO_DEVICE);
}

RACK_TEST(process_data_goes_both_ways_and_outputs_end_with_the_controller) {
    iol_bp_link *link = start(f);
    uint8_t octets[IOL_MAX_PD];
    bool valid = false;
    iol_device_set_inputs(&device.device, (const uint8_t[]){0x12, 0x34}, 2, true);
    assert_int_equal(iol_bp_iolink_pd_out(link, PORT, (const uint8_t[]){0x5A}, 1, true), 0);
    iol_rack_poll(f->rack);
    run_ms(f, 100);
    assert_octets(octets, iol_bp_iolink_pd_in(link, PORT, octets, &valid), "1234");
    assert_true(valid);
    assert_true(iol_device_get_outputs(&device.device, octets, 1));
    assert_int_equal(octets[0], 0x5A);

    kill_controller(f);
    run_ms(f, 500);
    assert_false(iol_device_get_outputs(&device.device, octets, 1));
}

RACK_TEST(parameters_of_any_length_are_written_and_read) {
    start(f);
    iol_request request = {.index = INDEX_BLOB, .write = true, .length = IOL_MAX_ISDU_DATA};
    for (uint8_t i = 0; i < IOL_MAX_ISDU_DATA; i++) {
        request.data[i] = i ^ 0xA5;
    }
    assert_int_equal(transfer(f, request).error, IOL_ISDU_OK);
    iol_smi_job job = transfer(f, (iol_request){.index = INDEX_BLOB});
    assert_int_equal(job.request.length, IOL_MAX_ISDU_DATA);
    assert_memory_equal(job.request.data, request.data, IOL_MAX_ISDU_DATA);
    assert_int_equal(transfer(f, (iol_request){.index = 999}).error, IOL_ISDU_NO_INDEX);

    iol_sim_module_plug(f->modules[0], false);
    assert_int_equal(transfer(f, request).error, IOL_SMI_DEVICE_NOT_ACCESSIBLE);
    assert_int_equal(port_status(f, PORT).state, IOL_PORT_NOT_AVAILABLE);
}

RACK_TEST(an_event_arrives_once_and_stands_in_the_status) {
    start(f);
    warnings = 0;
    iol_device_raise_event(
        &device.device,
        (iol_event){.code = 0x4210,
                    .qualifier = IOL_EVENT_APPEARS | IOL_EVENT_WARNING | IOL_EVENT_APPLICATION});
    run_ms(f, 500);
    assert_int_equal(warnings, 1);
    assert_int_equal(port_status(f, PORT).diagnoses[0].code, 0x4210);
}

RACK_TEST(a_port_is_configured_and_switched_off) {
    iol_bp_link *link = start(f);
    iol_port_config config = rig_manual(IOL_COMPATIBLE_1_1);
    config.device_id++;
    assert_int_equal(iol_bp_iolink_configure(link, PORT, &config), IOL_ISDU_OK);
    assert_int_equal(iol_bp_iolink_configure(link, 0, &(iol_port_config){.mode = IOL_MODE_DI}), 0);
    assert_int_equal(iol_bp_iolink_configure(link, 1, &(iol_port_config){.mode = 9}),
                     IOL_SMI_INCONSISTENT_ARGUMENTS);
    iol_bp_iolink_power_off_on(link, 3, IOL_STAY_OFF);
    iol_rack_poll(f->rack);
    settle(f);
    assert_int_equal(port_status(f, PORT).state, IOL_PORT_DIAG);
    assert_int_equal(port_status(f, 0).state, IOL_PORT_DI);
    assert_int_equal(port_status(f, 3).state, IOL_PORT_POWER_OFF);
}

RACK_TEST(a_backup_outlives_both_the_module_and_the_device) {
    iol_bp_link *link = start(f);
    iol_request limit = {.index = INDEX_LIMIT, .write = true, .length = 2, .data = {0x01, 0x23}};
    assert_int_equal(transfer(f, limit).error, IOL_ISDU_OK);
    iol_request blob = {.index = INDEX_BLOB, .write = true, .length = IOL_MAX_ISDU_DATA};
    memset(blob.data, 'x', sizeof blob.data);
    assert_int_equal(transfer(f, blob).error, IOL_ISDU_OK);
    iol_port_config config = rig_manual(IOL_BACKUP_AND_RESTORE);
    iol_bp_iolink_configure(link, PORT, &config);
    iol_rack_poll(f->rack);
    run_ms(f, 6000);
    assert_true(stored.length > IOL_MAX_ISDU_DATA);
    assert_int_equal(iol_bp_iolink_set_backup(link, PORT, stored.octets, stored.length - 1U),
                     IOL_SMI_INCONSISTENT_BACKUP);

    iol_sim_module_destroy(f->modules[--f->count]);
    plug_master(f, 2);
    run_ms(f, 8000);
    assert_int_equal(port_status(f, PORT).state, IOL_PORT_OPERATE);
    iol_smi_job job = transfer(f, (iol_request){.index = INDEX_LIMIT});
    assert_octets(job.request.data, job.request.length, "0123");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        rack_test(the_status_is_that_of_the_master_in_the_module),
        rack_test(process_data_goes_both_ways_and_outputs_end_with_the_controller),
        rack_test(parameters_of_any_length_are_written_and_read),
        rack_test(an_event_arrives_once_and_stands_in_the_status),
        rack_test(a_port_is_configured_and_switched_off),
        rack_test(a_backup_outlives_both_the_module_and_the_device),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
