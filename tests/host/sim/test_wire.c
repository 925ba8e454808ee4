#include <string.h>

#include <iolab/sim.h>

#include "tests/support/support.h"

typedef struct listener {
    uint8_t octets[IOL_MAX_BURST];
    size_t length;
    unsigned errors;
    uint64_t last_ns;
} listener;

static uint64_t idle(void *self, iol_wire *wire) {
    (void)self, (void)wire;
    return IOL_NEVER;
}

static void hear(void *self, iol_wire *wire, const uint8_t *octets, size_t length) {
    listener *end = self;
    memcpy(end->octets + end->length, octets, length);
    end->length += length;
    end->last_ns = iol_sim_now_ns(iol_wire_sim(wire));
}

static void hear_error(void *self, iol_wire *wire) {
    (void)wire;
    ((listener *)self)->errors++;
}

/* The master sends a probe, and if `talks_over`, the device does too. Returns what the device
 * hears. */
static listener probe(iol_rate sent_at, iol_rate heard_at, iol_filter *filter, bool talks_over) {
    static const iol_peer peer = {.process = idle, .receive = hear, .receive_error = hear_error};
    listener ends[2] = {0};
    iol_sim *sim = iol_sim_create(0, NULL);
    iol_wire *wire = iol_wire_create(sim, NULL);
    iol_wire_plug(wire, IOL_SIDE_MASTER, &peer, &ends[0]);
    iol_wire_plug(wire, IOL_SIDE_DEVICE, &peer, &ends[1]);
    iol_wire_listen(wire, IOL_SIDE_MASTER, sent_at);
    iol_wire_listen(wire, IOL_SIDE_DEVICE, heard_at);
    iol_wire_set_filter(wire, filter, NULL);
    iol_wire_send(wire, IOL_SIDE_MASTER, 0, (const uint8_t *)"\xA2\x00", 2);
    if (talks_over) {
        iol_wire_send(wire, IOL_SIDE_DEVICE, 1000, (const uint8_t *)"\x55", 1);
    }
    iol_sim_run(sim, IOL_SECOND);
    iol_wire_destroy(wire);
    iol_sim_destroy(sim);
    return ends[1];
}

TEST(octets_take_eleven_bit_times) {
    listener device = probe(IOL_COM2, IOL_COM2, NULL, false);
    assert_octets(device.octets, device.length, "a2 00");
    assert_in_range(device.last_ns, 572900, 572930);
}

static void leave_one_bit(void *user, iol_side from, iol_burst *burst) {
    (void)user, (void)from;
    burst->gap_ns = iol_bit_time_ns(burst->rate);
}

/* A logic analyzer set to COM2 shows a real master's COM3 probe as one octet with a parity error,
 * and its COM1 probe as three broken octets and a good 0x80. */
TEST(another_rate_is_heard_as_a_real_uart_hears_it) {
    listener device = probe(IOL_COM3, IOL_COM2, leave_one_bit, false);
    assert_true(device.length == 0 && device.errors == 1);
    device = probe(IOL_COM1, IOL_COM2, NULL, false);
    assert_octets(device.octets, device.length, "80");
    assert_int_equal(device.errors, 3);
}

static void add_faults(void *user, iol_side from, iol_burst *burst) {
    (void)user, (void)from;
    burst->gap_ns = 100000;
    burst->bad_parity[0] = 1;
}

TEST(a_filter_adds_gaps_and_parity_errors) {
    listener device = probe(IOL_COM2, IOL_COM2, add_faults, false);
    assert_octets(device.octets, device.length, "00");
    assert_int_equal(device.errors, 1);
    assert_in_range(device.last_ns, 672900, 672930);
}

TEST(a_collision_damages_the_octets) {
    listener device = probe(IOL_COM2, IOL_COM2, NULL, true);
    assert_true(device.length == 0 && device.errors > 0);
}

typedef struct alarm_clock {
    iol_sim *sim;
    iol_timer *timer;
    uint64_t due_ns;
    unsigned rings;
} alarm_clock;

static void ring(void *user) {
    alarm_clock *alarm = user;
    assert_int_equal(iol_sim_now_ns(alarm->sim), alarm->due_ns);
    assert_true(iol_sim_next_ns(alarm->sim) >= alarm->due_ns);
    if (++alarm->rings < 10) {
        alarm->due_ns += iol_sim_random(alarm->sim, 1000);
        iol_timer_set(alarm->timer, alarm->due_ns);
    }
}

TEST(timers_fire_in_order_of_time) {
    alarm_clock alarms[50];
    iol_sim *sim = iol_sim_create(7, NULL);
    for (size_t i = 0; i < IOL_COUNT(alarms); i++) {
        alarms[i] = (alarm_clock){sim, iol_timer_create(sim, ring, &alarms[i], NULL),
                                  iol_sim_random(sim, 1000), 0};
        iol_timer_set(alarms[i].timer, alarms[i].due_ns);
    }
    for (size_t i = 0; i < IOL_COUNT(alarms); i += 2) {
        iol_timer_destroy(alarms[i].timer);
    }
    iol_sim_run(sim, IOL_SECOND);
    assert_int_equal(iol_sim_now_ns(sim), IOL_SECOND);
    for (size_t i = 1; i < IOL_COUNT(alarms); i += 2) {
        assert_true(alarms[i].rings == 10 && alarms[i - 1].rings == 0);
        iol_timer_destroy(alarms[i].timer);
    }
    iol_sim_destroy(sim);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(octets_take_eleven_bit_times),
        cmocka_unit_test(another_rate_is_heard_as_a_real_uart_hears_it),
        cmocka_unit_test(a_filter_adds_gaps_and_parity_errors),
        cmocka_unit_test(a_collision_damages_the_octets),
        cmocka_unit_test(timers_fire_in_order_of_time),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
