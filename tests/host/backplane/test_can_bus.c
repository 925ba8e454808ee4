#include <string.h>

#include "host/sim/can_bits.h"
#include "tests/support/support.h"

#define NODES 3
#define KEPT 8

typedef struct peer {
    iol_can_node node;
    iol_can_frame frame;
    unsigned to_send;
    unsigned heard;
    iol_can_frame frames[KEPT];
    uint64_t times_ns[KEPT];
} peer;

static iol_sim *sim;
static iol_can_bus *bus;
static peer peers[NODES];

static bool transmit(void *user, uint16_t waiting, iol_can_frame *frame) {
    peer *self = user;
    if (waiting != IOL_CAN_NO_ID || self->to_send == 0) {
        return false;
    }
    self->to_send--;
    *frame = self->frame;
    return true;
}

static void receive(void *user, const iol_can_frame *frame) {
    peer *self = user;
    self->times_ns[self->heard % KEPT] = iol_sim_now_ns(sim);
    self->frames[self->heard++ % KEPT] = *frame;
}

static int setup(void **state) {
    (void)state;
    require((sim = iol_sim_create(1, NULL)) && (bus = iol_can_bus_create(sim, 0, NULL)));
    for (size_t i = 0; i < NODES; i++) {
        peers[i] = (peer){.node = {.transmit = transmit, .receive = receive, .user = &peers[i]}};
        iol_can_node_attach(&peers[i].node, bus);
    }
    return 0;
}

static int teardown(void **state) {
    (void)state;
    iol_can_bus_destroy(bus);
    iol_sim_destroy(sim);
    return 0;
}

static void send(size_t node, uint16_t id, uint8_t octet, unsigned count) {
    peers[node].frame = (iol_can_frame){.id = id, .length = 1, .data = {octet}};
    peers[node].to_send = count;
    iol_can_node_wake(&peers[node].node);
}

/* From the start bit to the end of the intermission. */
static unsigned frame_bits(const iol_can_frame *frame) {
    iol_can_bits bits;
    iol_can_encode(frame, &bits);
    return bits.count + IOL_CAN_TRAILER_BITS + IOL_CAN_INTERMISSION_BITS;
}

/* 34 dominant bits up to the end of the CRC, which is 0, take a stuff bit after every five. */
TEST(a_frame_of_zeros_has_six_stuff_bits) {
    assert_int_equal(frame_bits(&(iol_can_frame){0}), 47 + 6);
}

/* A receiver's view: without the stuff bits, the frame divides by the standard's polynomial. */
TEST(frames_are_stuffed_and_have_a_valid_crc) {
    for (unsigned run = 0; run < 2000; run++) {
        iol_can_frame frame = {.id = (uint16_t)iol_sim_random(sim, 0x800),
                               .length = (uint8_t)(run % 9)};
        for (size_t i = 0; i < frame.length; i++) {
            frame.data[i] = (uint8_t)(run % 2 ? iol_sim_random(sim, 256) : 0x3C);
        }
        iol_can_bits bits;
        iol_can_encode(&frame, &bits);
        unsigned remainder = 0;
        unsigned plain = 0;
        for (unsigned i = 0, same = 0; i < bits.count; i++) {
            bool repeats = i > 0 && bits.levels[i] == bits.levels[i - 1];
            if (same == 5) {
                assert_false(repeats);
            } else {
                remainder = remainder << 1 | bits.levels[i];
                remainder ^= remainder & 0x8000 ? 0xC599 : 0; /* x15+x14+x10+x8+x7+x4+x3+1 */
                plain++;
            }
            same = repeats ? same + 1 : 1;
        }
        assert_int_equal(plain, 34 + 8 * frame.length);
        assert_int_equal(remainder, 0);
        assert_in_range(frame_bits(&frame), 47 + 8 * frame.length, 55 + 10 * frame.length);
    }
}

TEST(the_lower_identifier_wins_and_the_other_follows) {
    send(0, 0x124, 1, 1);
    send(1, 0x123, 2, 1);
    iol_sim_run(sim, IOL_MILLISECOND);
    assert_int_equal(peers[2].heard, 2);
    assert_int_equal(peers[2].frames[0].id, 0x123);
    assert_int_equal(peers[2].times_ns[0], (frame_bits(&peers[1].frame) - 3) * 1000);
    assert_int_equal(peers[2].times_ns[1] - peers[2].times_ns[0],
                     frame_bits(&peers[0].frame) * 1000);
    assert_int_equal(peers[0].heard, 1);
    assert_int_equal(iol_can_bus_counters(bus)->error_frames, 0);
}

TEST(equal_frames_merge) {
    send(0, 0x123, 7, 1);
    send(1, 0x123, 7, 1);
    iol_sim_run(sim, IOL_MILLISECOND);
    assert_int_equal(peers[2].heard, 1);
    assert_int_equal(iol_can_bus_counters(bus)->collisions, 0);
}

TEST(different_data_collides_until_the_senders_are_passive) {
    send(0, 0x123, 0x80, 1);
    send(1, 0x123, 0x7F, 1);
    iol_sim_run(sim, 10 * IOL_MILLISECOND);
    assert_int_equal(iol_can_bus_counters(bus)->error_frames, 128 / 8);
    assert_int_equal(peers[2].heard, 2);
    assert_int_equal(peers[2].frames[0].data[0], 0x7F);
    assert_int_equal(peers[1].node.transmit_errors, 128 - 1);
    assert_int_equal(peers[0].node.transmit_errors, 128 + 8 - 1);
    assert_int_equal(peers[2].node.receive_errors, 16 - 2);
}

TEST(a_node_alone_turns_passive_but_not_bus_off) {
    iol_can_node_detach(&peers[1].node);
    iol_can_node_detach(&peers[2].node);
    send(0, 0x123, 0, 1);
    iol_sim_run(sim, IOL_SECOND);
    assert_int_equal(peers[0].node.transmit_errors, 128);
    iol_can_node_attach(&peers[1].node, bus);
    iol_sim_run(sim, IOL_MILLISECOND);
    assert_int_equal(peers[1].heard, 1);
}

static bool is_bus_off(void *user) {
    (void)user;
    return iol_can_bus_counters(bus)->bus_offs > 0;
}

TEST(bus_off_comes_after_32_errors_and_lasts_1408_bits) {
    iol_can_bus_set_faults(bus, (iol_can_faults){.destroyed_ppm = 1000000});
    send(0, 0x123, 0, 1);
    assert_true(iol_sim_run_until(sim, is_bus_off, NULL, IOL_SECOND));
    assert_int_equal(iol_can_bus_counters(bus)->error_frames, 32);
    iol_can_bus_set_faults(bus, (iol_can_faults){0});
    uint64_t off_ns = iol_sim_now_ns(sim);
    iol_sim_run(sim, IOL_SECOND);
    assert_int_equal(peers[1].heard, 1);
    assert_int_equal(peers[1].times_ns[0] - off_ns, (1408 + frame_bits(&peers[0].frame)) * 1000);
    assert_int_equal(peers[0].node.transmit_errors, 0);
}

TEST(frames_are_lost_and_doubled_as_often_as_asked) {
    iol_can_bus_set_faults(bus, (iol_can_faults){.lost_ppm = 10000, .doubled_ppm = 20000});
    send(0, 0x123, 0, 10000);
    iol_sim_run(sim, IOL_SECOND);
    const iol_can_counters *counters = iol_can_bus_counters(bus);
    assert_in_range(counters->lost, 70, 130);
    assert_in_range(counters->doubled, 160, 240);
    assert_int_equal(peers[1].heard, 10000 - counters->lost + counters->doubled);
}

#define bus_test(name) cmocka_unit_test_setup_teardown(name, setup, teardown)

int main(void) {
    const struct CMUnitTest tests[] = {
        bus_test(a_frame_of_zeros_has_six_stuff_bits),
        bus_test(frames_are_stuffed_and_have_a_valid_crc),
        bus_test(the_lower_identifier_wins_and_the_other_follows),
        bus_test(equal_frames_merge),
        bus_test(different_data_collides_until_the_senders_are_passive),
        bus_test(a_node_alone_turns_passive_but_not_bus_off),
        bus_test(bus_off_comes_after_32_errors_and_lasts_1408_bits),
        bus_test(frames_are_lost_and_doubled_as_often_as_asked),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
