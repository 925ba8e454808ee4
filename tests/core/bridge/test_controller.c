/* The controller's half against the bridge, at a pace of its own. */
#include "tests/core/bridge/rig.h"

#define SCAN_NS (13 * IOL_MILLISECOND)
#define MOST_SCANS 1000

static iol_bridge_controller controller;

static unsigned scan(bench *b) {
    uint8_t inputs[IOL_MAX_PD];
    uint8_t outputs[IOL_BRIDGE_PD];
    bool valid = false;
    iol_sim_run(b->r->sim, SCAN_NS);
    iol_smi_pd_in(b->r->master, inputs, &valid);
    unsigned news = iol_bridge_controller_step(&controller, valid ? inputs : NULL, outputs);
    iol_smi_pd_out(b->r->master, outputs, sizeof outputs, true);
    return news;
}

static unsigned next_news(bench *b) {
    unsigned news = 0;
    for (unsigned i = 0; i < MOST_SCANS && !news; i++) {
        news = scan(b);
    }
    return news;
}

static void send_counting(unsigned length) {
    octet_string message = from_hex(counting(1, length));
    assert_true(iol_bridge_controller_send(&controller, message.data, message.length));
}

static void assert_receives(bench *b, unsigned first, unsigned length) {
    uint8_t message[IOL_BRIDGE_MAX_MESSAGE];
    assert_int_equal(next_news(b), IOL_BRIDGE_RECEIVED);
    size_t received = iol_bridge_controller_receive(&controller, message);
    assert_octets(message, received, counting(first, length));
}

static void assert_works(bench *b) {
    b->sent_length = 0;
    send_counting(61);
    assert_int_equal(next_news(b), IOL_BRIDGE_SENT);
    assert_octets(b->sent, b->sent_length, counting(1, 61));
    bench_feed(b, 9, 60);
    assert_receives(b, 9, 60);
}

BENCH_TEST(it_takes_one_message_of_a_legal_length_at_a_time) {
    const uint8_t octets[256] = {0};
    controller = (iol_bridge_controller){0};
    assert_false(iol_bridge_controller_send(&controller, octets, 0));
    assert_false(iol_bridge_controller_send(&controller, octets, 256));
    send_counting(255);
    assert_false(iol_bridge_controller_send(&controller, octets, 1));
    iol_bridge_controller_reset(&controller);
    assert_int_equal(next_news(b), IOL_BRIDGE_NOT_SENT);
    assert_works(b);
}

BENCH_TEST(a_message_that_could_not_be_sent_is_given_up) {
    controller = (iol_bridge_controller){0};
    b->board->cts = false;
    send_counting(5);
    assert_int_equal(next_news(b), IOL_BRIDGE_FAULT | IOL_BRIDGE_NOT_SENT);
    assert_string_equal(iol_bridge_error_name(iol_bridge_controller_error(&controller)),
                        "could not send");
    b->board->cts = true;
    assert_works(b);
}

BENCH_TEST(a_receive_error_at_any_time_sends_the_message_exactly_once) {
    controller = (iol_bridge_controller){0};
    assert_int_equal(rig_write(b->r, INDEX_LINE, 1, "00"), 0);
    for (unsigned scans = 0; scans < 40; scans++) {
        unsigned news = 0;
        b->sent_length = 0;
        send_counting(70);
        for (unsigned i = 0; i < 150; i++) {
            if (i == scans) {
                iol_bridge_receive_error(&b->board->bridge, IOL_BRIDGE_NOISE, 0);
            }
            news |= scan(b);
        }
        assert_int_equal(news, IOL_BRIDGE_FAULT | IOL_BRIDGE_SENT);
        assert_octets(b->sent, b->sent_length, counting(1, 70));
    }
}

BENCH_TEST(a_power_cut_at_any_time_never_sends_anything_else) {
    controller = (iol_bridge_controller){0};
    for (unsigned scans = 0; scans < 30; scans++) {
        unsigned news = 0;
        b->sent_length = 0;
        assert_true(iol_bridge_controller_send(&controller, from_hex(counting(2, 70)).data, 70));
        for (unsigned i = 0; i < 200; i++) {
            if (i == scans) {
                rig_power_cycle(b->r);
            }
            news |= scan(b);
        }
        assert_true(news & (IOL_BRIDGE_SENT | IOL_BRIDGE_NOT_SENT));
        if (news & IOL_BRIDGE_SENT || b->sent_length > 0) {
            assert_octets(b->sent, b->sent_length, counting(2, 70));
        }
    }
}

BENCH_TEST(a_line_that_is_too_fast_loses_nothing_silently) {
    enum {
        MESSAGES = 200,
        LENGTH = 40
    };
    controller = (iol_bridge_controller){0};
    assert_int_equal(rig_write(b->r, INDEX_LINE, 4, "03"), 0);
    unsigned fed = 0;
    unsigned expected = 0;
    unsigned gaps = 0;
    bool was_warned = false;
    for (unsigned i = 0; i < 2 * MOST_SCANS; i++) {
        uint8_t message[IOL_BRIDGE_MAX_MESSAGE];
        if (i % 8 == 0 && fed < MESSAGES) {
            iol_bridge_board_feed(b->board, from_hex(counting(fed++, LENGTH)).data, LENGTH, true);
        }
        if (scan(b) & IOL_BRIDGE_FAULT) {
            assert_int_equal(iol_bridge_controller_error(&controller), 7);
            was_warned = true;
        }
        size_t length = iol_bridge_controller_receive(&controller, message);
        if (length > 0) {
            assert_octets(message, length, counting(message[0], LENGTH));
            assert_true(message[0] == expected || (was_warned && message[0] > expected));
            gaps += message[0] != expected;
            expected = message[0] + 1U;
            was_warned = false;
        }
    }
    assert_true(gaps > 3 && (expected == MESSAGES || was_warned));
}

BENCH_TEST(rts_holds_off_even_a_sender_that_hardly_pauses) {
    controller = (iol_bridge_controller){0};
    b->board->pause_ns = 1950 * IOL_MICROSECOND; /* it starts before the silence is noticed */
    for (unsigned i = 0; i < 12; i++) {
        iol_bridge_board_feed(b->board, from_hex(counting(i, 203)).data, 203, true);
    }
    iol_sim_run(b->r->sim, IOL_SECOND);
    assert_false(iol_bridge_rts(&b->board->bridge));
    for (unsigned i = 0; i < 12; i++) {
        assert_receives(b, i, 203);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        bench_test(it_takes_one_message_of_a_legal_length_at_a_time),
        bench_test(a_message_that_could_not_be_sent_is_given_up),
        bench_test(a_receive_error_at_any_time_sends_the_message_exactly_once),
        bench_test(a_power_cut_at_any_time_never_sends_anything_else),
        bench_test(a_line_that_is_too_fast_loses_nothing_silently),
        bench_test(rts_holds_off_even_a_sender_that_hardly_pauses),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
