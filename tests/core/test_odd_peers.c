/* Peers that stall, lie with a good checksum, or are steered from callbacks. */
#include <string.h>

#include "core/link/m_sequence.h"
#include "tests/support/rig.h"

#define STALL_NS (40 * IOL_MILLISECOND)
#define ROUNDS 60
#define STEPS 150
#define JOBS 3

/* The master's host is busy with something else. */
static void stall_master(rig *r, uint64_t duration_ns) {
    iol_wire_plug(r->wire, IOL_SIDE_MASTER, NULL, NULL);
    iol_sim_run(r->sim, duration_ns);
    iol_wire_plug_master(r->wire, r->master);
}

static void set_outputs(rig *r, const char *outputs, bool valid) {
    assert_int_equal(iol_smi_pd_out(r->master, (const uint8_t *)outputs, strlen(outputs), valid),
                     IOL_ISDU_OK);
}

RIG_TEST(outputs_come_back_after_the_master_has_stalled) {
    set_outputs(r, "a", true);
    rig_start(r);
    assert_reads(r, INDEX_MODE, 0, "00");
    stall_master(r, STALL_NS);
    assert_false(iol_device_get_outputs(&r->sensor.device, NULL, 0));
    iol_sim_run(r->sim, STALL_NS);
    assert_true(iol_device_get_outputs(&r->sensor.device, NULL, 0));
    assert_int_equal(rig_status(r).counters.losses, 0);
}

RIG_TEST(a_block_outlasts_a_stall_but_not_a_master_that_has_gone) {
    const iol_request teach = {INDEX_MODE, .length = 1, .data = {5}};
    rig_start(r);
    assert_int_equal(rig_command(r, IOL_COMMAND_DOWNLOAD_START), 0);
    assert_int_equal(rig_write(r, INDEX_MODE, 0, "01"), 0);
    stall_master(r, STALL_NS);
    assert_int_equal(rig_command(r, IOL_COMMAND_DOWNLOAD_END), 0);
    assert_reads(r, INDEX_MODE, 0, "01");

    assert_int_equal(rig_command(r, IOL_COMMAND_DOWNLOAD_START), 0);
    assert_int_equal(iol_parameters_write_locally(&r->sensor.parameters, &teach), 0x8022);
    stall_master(r, LONG_ENOUGH);
    assert_int_equal(iol_parameters_write_locally(&r->sensor.parameters, &teach), 0);
}

static void expect_good_outputs(rig *r, unsigned cycles) {
    for (unsigned i = 0; i < cycles; i++) {
        uint8_t outputs[4];
        iol_sim_run(r->sim, 3 * IOL_MILLISECOND);
        if (iol_device_get_outputs(&r->sensor.device, outputs, sizeof outputs)) {
            assert_memory_equal(outputs, "good", sizeof outputs);
        }
    }
}

RIG_TEST(interleave_never_passes_invalid_outputs_for_valid) {
    r->sensor.config.identity.revision = IOL_REVISION_1_0;
    r->sensor.config.identity.pd_out = IOL_PD_BITS(32);
    rig_start(r);
    for (unsigned i = 0; i < 200; i++) {
        set_outputs(r, "good", true);
        expect_good_outputs(r, 20 + iol_sim_random(r->sim, 6));
        assert_true(iol_device_get_outputs(&r->sensor.device, NULL, 0));
        set_outputs(r, "junk", false);
        expect_good_outputs(r, 1 + iol_sim_random(r->sim, 8));
    }
}

/* Changes one octet of a few messages, and mends their checksum. */
static void lie(void *user, iol_side from, iol_burst *burst) {
    iol_sim *sim = user;
    if (iol_sim_random(sim, 40) == 0) {
        burst->octets[iol_sim_random(sim, (uint32_t)burst->length)] ^=
            (uint8_t)(1U << iol_sim_random(sim, 8));
        iol_seal(burst->octets, burst->length, from == IOL_SIDE_MASTER ? 1 : burst->length - 1);
    }
}

static void meddle(rig *r) {
    uint32_t choice = iol_sim_random(r->sim, 60);
    if (choice <= IOL_RESTORE) {
        rig_configure(r, rig_manual((iol_validation)choice));
    } else if (choice == IOL_RESTORE + 1) {
        rig_configure(r, (iol_port_config){.mode = IOL_MODE_DI});
    } else if (choice == IOL_RESTORE + 2) {
        iol_smi_port_power_off_on(r->master, (uint16_t)iol_sim_random(r->sim, 3));
    } else {
        set_outputs(r, "ab", choice % 2);
    }
}

static void meddle_on_event(void *user, iol_event event) {
    (void)event;
    meddle(user);
}

static void meddle_on_done(iol_smi_job *job) {
    meddle(job->user);
}

static void submit(rig *r, iol_smi_job *job) {
    static const uint16_t indices[] = {0, 1, 2, 12, 24, 37, INDEX_RECORD, INDEX_ARRAY, INDEX_BLOB};
    uint16_t index = indices[iol_sim_random(r->sim, IOL_COUNT(indices))];
    uint8_t subindex = iol_sim_random(r->sim, 2) ? 0 : (uint8_t)iol_sim_random(r->sim, 5);
    uint8_t data[IOL_MAX_ISDU_DATA] = {(uint8_t)iol_sim_random(r->sim, 7)};
    size_t length = iol_sim_random(r->sim, 2) ? 1 : iol_sim_random(r->sim, sizeof data + 1);
    *job = (iol_smi_job){.on_done = meddle_on_done, .user = r};
    if (iol_sim_random(r->sim, 2)) {
        iol_smi_device_write(r->master, job, index, subindex, data, length);
    } else {
        iol_smi_device_read(r->master, job, index, subindex);
    }
}

static void plug_any_sensor(rig *r) {
    iol_identity *identity = &r->sensor.config.identity;
    iol_layout layout;
    sensor_init(&r->sensor);
    do {
        unsigned bits_in = 8 * iol_sim_random(r->sim, 2) * iol_sim_random(r->sim, IOL_MAX_PD + 1);
        unsigned bits_out = 8 * iol_sim_random(r->sim, 2) * iol_sim_random(r->sim, IOL_MAX_PD + 1);
        identity->capability = (uint8_t)(iol_sim_random(r->sim, 64) | IOL_CAPABILITY_ISDU);
        identity->pd_in = IOL_PD_BITS(bits_in);
        identity->pd_out = IOL_PD_BITS(bits_out);
    } while (!iol_operate_layout(identity, &layout));
    rig_plug(r);
}

RIG_TEST(every_job_ends_and_the_link_recovers_when_the_lies_stop) {
    for (unsigned round = 0; round < ROUNDS; round++) {
        iol_smi_job jobs[JOBS] = {{.done = true}, {.done = true}, {.done = true}};
        plug_any_sensor(r);
        iol_wire_set_filter(r->wire, lie, r->sim);
        iol_sim_port_on_event(r->port, meddle_on_event, r);
        for (unsigned step = 0; step < STEPS; step++) {
            if (jobs[step % JOBS].done) {
                submit(r, &jobs[step % JOBS]);
            }
            iol_device_raise_event(&r->sensor.device, (iol_event){0x1800, 0x54});
            iol_sim_run(r->sim, IOL_MILLISECOND * iol_sim_random(r->sim, 200));
        }
        iol_wire_set_filter(r->wire, NULL, NULL);
        iol_sim_port_on_event(r->port, NULL, NULL);
        iol_sim_run(r->sim, 2 * LONG_ENOUGH);
        assert_true(jobs[0].done && jobs[1].done && jobs[2].done);
        rig_configure(r, rig_manual(IOL_COMPATIBLE_1_1));
        rig_await(r, IOL_PORT_OPERATE);
        assert_reads(r, IOL_INDEX_SERIAL_NUMBER, 0, "30303432");
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        rig_test(outputs_come_back_after_the_master_has_stalled),
        rig_test(a_block_outlasts_a_stall_but_not_a_master_that_has_gone),
        rig_test(interleave_never_passes_invalid_outputs_for_valid),
        rig_test(every_job_ends_and_the_link_recovers_when_the_lies_stop),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
