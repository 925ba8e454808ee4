/* A capture of our own stacks replays without a difference, and a changed one with the change. */
#include "core/link/m_sequence.h"
#include "host/trace/replay.h"
#include "tests/host/trace/findings.h"
#include "tests/support/rig.h"

static recording tape;
static iol_replay_result result;

static void replay_tape(iol_side played) {
    iol_replay *replay = iol_replay_create(NULL);
    iol_monitor *monitor = iol_monitor_create(
        &(iol_monitor_config){.on_record = iol_replay_collect, .user = replay}, NULL);
    require(replay && monitor);
    iol_monitor_add(monitor, tape.items, tape.count);
    iol_monitor_finish(monitor);
    assert_true(iol_replay_run(replay, played, &result, NULL));
    iol_monitor_destroy(monitor);
    iol_replay_destroy(replay);
}

static void run_cycles(rig *r, unsigned count) {
    iol_sim_run(r->sim, IOL_MICROSECOND * count * rig_status(r).cycle_time_us);
}

static void record_a_run(rig *r) {
    recording_start(&tape, r->wire);
    rig_start(r);
    iol_smi_pd_out(r->master, (const uint8_t[IOL_MAX_PD]){7}, rig_status(r).pd_out_length, true);
    run_cycles(r, 20);
    iol_device_set_inputs(&r->sensor.device, (const uint8_t[]){1, 2, 3}, 3, true);
    assert_int_equal(rig_write(r, INDEX_LIMIT, 0, "7fff"), IOL_ISDU_ABOVE_LIMIT);
    iol_device_raise_event(&r->sensor.device, (iol_event){0x4000, 0xF4});
    assert_reads(r, IOL_INDEX_SERIAL_NUMBER, 0, "30303432");
    run_cycles(r, 20);
    rig_configure(r, (iol_port_config){.mode = IOL_MODE_DI});
    rig_await(r, IOL_PORT_DI);
}

static void assert_no_difference(void) {
    for (iol_side side = IOL_SIDE_MASTER; side <= IOL_SIDE_DEVICE; side++) {
        replay_tape(side);
        if (result.difference_count > 0) {
            fail_msg("the %s differs at M-sequence %u", side ? "master" : "device",
                     (unsigned)result.differences[0].place.sequence);
        }
        assert_true(result.played > 60 && result.played == result.sequences);
    }
}

RIG_TEST(with_data_storage) {
    rig_configure(r, rig_manual(IOL_BACKUP_AND_RESTORE));
    record_a_run(r);
    assert_no_difference();
}

RIG_TEST(with_interleave) {
    r->sensor.config.identity.revision = IOL_REVISION_1_0;
    r->sensor.config.identity.pd_in = IOL_PD_BITS(24);
    record_a_run(r);
    assert_no_difference();
}

/* The second reply of the startup now says that the device has an event. */
static void flag_an_early_reply(void *user, iol_side from, iol_burst *burst) {
    unsigned *replies = user;
    if (from == IOL_SIDE_DEVICE && ++*replies == 2) {
        burst->octets[1] |= IOL_CKS_EVENT;
        iol_seal(burst->octets, burst->length, 1);
    }
}

RIG_TEST(a_difference_is_shown_where_it_is) {
    unsigned replies = 0;
    iol_wire_set_filter(r->wire, flag_an_early_reply, &replies);
    record_a_run(r);
    replay_tape(IOL_SIDE_MASTER);
    assert_int_equal(result.difference_count, 1);
    assert_int_equal(result.differences[0].place.sequence, 2);
    assert_int_equal(result.differences[0].recorded.data[1] & IOL_CKS_EVENT, IOL_CKS_EVENT);
    assert_int_equal(result.differences[0].ours.data[1] & IOL_CKS_EVENT, 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        rig_test(with_data_storage),
        rig_test(with_interleave),
        rig_test(a_difference_is_shown_where_it_is),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
