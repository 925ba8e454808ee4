/* The process data, step by step. The headers are spelled as numbers, not with the bridge's names:
 *     in   80 PW  40 DIN2  20 TO  10 DIN1  08 ER  04 JE  02 JA  01 DA
 *     out  40 TI  04 RD  01 JB */
#include "tests/core/bridge/rig.h"

static void read_30(bench *b) {
    assert_inputs(b, 0x80, "");
    bench_feed(b, 1, 30);
    assert_inputs(b, 0x81, "1e");
    bench_put(b, 0x01, "01");
    assert_inputs(b, 0x87, counting(1, 30));
    bench_put(b, 0x00, "");
    assert_inputs(b, 0x80, "");
}

static void write_23(bench *b) {
    b->sent_length = 0;
    bench_put(b, 0x01, "02 17");
    assert_inputs(b, 0x82, "");
    bench_put(b, 0x41, counting(1, 30));
    assert_inputs(b, 0x86, "");
    assert_octets(b->sent, b->sent_length, counting(1, 23));
    bench_put(b, 0x40, "");
    assert_inputs(b, 0x80, "");
}

BENCH_TEST(a_read_of_30_octets) {
    read_30(b);
}

BENCH_TEST(a_read_of_64_octets) {
    bench_feed(b, 1, 64);
    assert_inputs(b, 0x81, "40");
    bench_put(b, 0x01, "01");
    assert_inputs(b, 0x83, counting(1, 30));
    bench_put(b, 0x41, "01");
    assert_inputs(b, 0xA3, counting(31, 30));
    bench_put(b, 0x01, "01");
    assert_inputs(b, 0x87, counting(61, 4));
    bench_put(b, 0x00, "");
    assert_inputs(b, 0x80, "");
}

BENCH_TEST(a_write_of_23_octets) {
    write_23(b);
}

BENCH_TEST(a_write_of_70_octets) {
    bench_put(b, 0x01, "02 46");
    assert_inputs(b, 0x82, "");
    bench_put(b, 0x41, counting(1, 30));
    assert_inputs(b, 0xA2, "");
    bench_put(b, 0x01, counting(31, 30));
    assert_inputs(b, 0x82, "");
    assert_int_equal(b->sent_length, 0);
    bench_put(b, 0x41, counting(61, 10));
    assert_inputs(b, 0x86, "");
    assert_octets(b->sent, b->sent_length, counting(1, 70));
    bench_put(b, 0x40, "");
    assert_inputs(b, 0x80, "");
}

/* The error stays until a reset, and after that both ways work. */
static void recover_from(bench *b, const char *code) {
    assert_inputs(b, 0x88, code);
    bench_put(b, 0x00, "");
    assert_inputs(b, 0x88, code);
    bench_put(b, 0x04, "");
    assert_inputs(b, 0x00, "");
    bench_put(b, 0x00, "");
    read_30(b);
    write_23(b);
    bench_put(b, 0x00, "");
}

BENCH_TEST(errors_1_to_6_are_the_controllers_mistakes) {
    bench_put(b, 0x01, "01");
    recover_from(b, "01");

    iol_smi_pd_out(b->r->master, (const uint8_t[IOL_BRIDGE_PD]){0x01, 0x02, 0x05}, 32, true);
    bench_run_cycles(b, 4);
    recover_from(b, "02");

    bench_put(b, 0x01, "03 05");
    recover_from(b, "03");

    bench_put(b, 0x01, "02 00");
    recover_from(b, "04");

    b->sent_length = 0;
    bench_put(b, 0x01, "02 05");
    bench_put(b, 0x00, "");
    assert_int_equal(b->sent_length, 0);
    recover_from(b, "05");

    bench_feed(b, 1, 31);
    bench_put(b, 0x01, "01");
    bench_put(b, 0x00, "");
    recover_from(b, "06");
}

BENCH_TEST(error_7_comes_with_the_256th_unread_octet) {
    assert_int_equal(rig_write(b->r, INDEX_LINE, 4, "03"), 0);
    bench_feed(b, 0, 200);
    bench_feed(b, 0, 55);
    assert_inputs(b, 0x81, "c8");
    bench_feed(b, 0, 1);
    recover_from(b, "07");
}

BENCH_TEST(error_7_also_comes_if_rts_is_ignored) {
    b->board->ignores_rts = true;
    bench_feed(b, 0, 513);
    recover_from(b, "07");
}

BENCH_TEST(errors_8_to_10_come_from_the_uart) {
    static const uint8_t errors[] = {IOL_BRIDGE_PARITY, IOL_BRIDGE_NOISE, IOL_BRIDGE_FRAMING};
    static const char *const codes[] = {"08", "09", "0a"};
    for (size_t i = 0; i < IOL_COUNT(errors); i++) {
        uint32_t now_us = (uint32_t)(iol_sim_now_ns(b->r->sim) / IOL_MICROSECOND);
        iol_bridge_receive_error(&b->board->bridge, errors[i], now_us);
        bench_feed(b, 0, 5);
        recover_from(b, codes[i]);
    }
}

BENCH_TEST(error_11_comes_when_cts_stays_low) {
    b->board->cts = false;
    bench_put(b, 0x01, "02 03");
    bench_put(b, 0x41, "aa bb cc");
    iol_sim_run(b->r->sim, 800 * IOL_MILLISECOND);
    assert_inputs(b, 0x82, "");
    iol_sim_run(b->r->sim, 200 * IOL_MILLISECOND);
    b->board->cts = true;
    recover_from(b, "0b");
}

BENCH_TEST(an_announced_size_never_changes) {
    bench_feed(b, 1, 3);
    bench_feed(b, 4, 2);
    assert_inputs(b, 0x81, "03");
    bench_put(b, 0x01, "02 01");
    assert_inputs(b, 0x83, "03");
    bench_put(b, 0x41, "ee");
    bench_put(b, 0x40, "");
    assert_inputs(b, 0x81, "03");
    bench_put(b, 0x41, "01");
    assert_inputs(b, 0x87, "01 02 03");
    iol_smi_pd_out(b->r->master, (const uint8_t[IOL_BRIDGE_PD]){0}, IOL_BRIDGE_PD, true);
    bool da_fell = false;
    for (unsigned i = 0; i < 5; i++) {
        uint8_t inputs[IOL_MAX_PD];
        bench_run_cycles(b, 1);
        iol_smi_pd_in(b->r->master, inputs, NULL);
        da_fell |= inputs[0] == 0x80;
    }
    assert_true(da_fell);
    assert_inputs(b, 0x81, "02");
}

static uint8_t size_after_pause(bench *b, uint64_t pause_us) {
    uint8_t inputs[IOL_MAX_PD];
    bench_put(b, 0x04, "");
    bench_put(b, 0x00, "");
    b->board->pause_ns = pause_us * IOL_MICROSECOND;
    iol_bridge_board_feed(b->board, (const uint8_t *)"abc", 3, true);
    bench_feed(b, 0, 2);
    iol_smi_pd_in(b->r->master, inputs, NULL);
    return inputs[1];
}

BENCH_TEST(a_silence_or_255_octets_end_a_message) {
    bench_feed(b, 0, 300);
    assert_inputs(b, 0x81, "ff");
    assert_int_equal(size_after_pause(b, 1800), 5);
    assert_int_equal(size_after_pause(b, 2000), 3);
    assert_int_equal(rig_write(b->r, INDEX_LINE, 1, "00"), 0);
    assert_int_equal(size_after_pause(b, 2500), 5);
    assert_int_equal(size_after_pause(b, 3646), 3); /* 3.5 characters at 9600 baud */
    assert_int_equal(rig_write(b->r, 0x41, 0, "00c8"), 0);
    assert_int_equal(size_after_pause(b, 18000), 5);
    assert_int_equal(size_after_pause(b, 20000), 3);
}

BENCH_TEST(a_reset_works_at_any_time_and_the_inputs_always) {
    assert_int_equal(rig_write(b->r, INDEX_LINE, 1, "00"), 0);
    b->board->sensors.inputs[0] = true;
    b->board->cts = false;
    bench_put(b, 0x01, "02 03");
    bench_put(b, 0x41, "aa bb cc");
    assert_inputs(b, 0x92, "");
    b->board->sensors.inputs[0] = false;
    b->board->sensors.inputs[1] = true;
    bench_put(b, 0x45, "");
    assert_inputs(b, 0x40, "");
    assert_false(iol_bridge_rts(&b->board->bridge));
    b->board->sensors.inputs[1] = false;
    b->board->cts = true;
    bench_put(b, 0x00, "");
    assert_int_equal(b->sent_length, 0);
    write_23(b);
}

BENCH_TEST(the_rest_of_a_discarded_message_is_no_message) {
    assert_int_equal(rig_write(b->r, INDEX_LINE, 0, "00 01 02 03"), 0);
    bench_put(b, 0x04, "");
    bench_feed(b, 0, 255); /* takes 266 ms */
    bench_put(b, 0x00, "");
    read_30(b);
}

BENCH_TEST(a_silence_of_one_turn_of_the_clock_is_a_silence) {
    iol_bridge *bridge = &b->board->bridge;
    bench_feed(b, 0, 3);
    bench_put(b, 0x04, "");
    bench_put(b, 0x00, "");
    iol_bridge_receive(bridge, 'x', bridge->ring.last_us + 1);
    bench_run_cycles(b, 3);
    assert_inputs(b, 0x81, "01");
}

BENCH_TEST(a_block_from_before_a_restart_is_no_command) {
    bench_put(b, 0x01, "02 40");
    bench_put(b, 0x41, "02 01 ff");
    rig_power_cycle(b->r);
    bench_run_cycles(b, 8);
    recover_from(b, "05");
}

static bool is_ready(void *user) {
    uint8_t inputs[IOL_MAX_PD];
    bool valid = false;
    return iol_smi_pd_in(user, inputs, &valid) > 0 && valid && inputs[0] & 0x80;
}

BENCH_TEST(a_job_may_begin_as_soon_as_the_bridge_is_ready) {
    iol_smi_pd_out(b->r->master, NULL, 0, false);
    rig_power_cycle(b->r);
    assert_true(iol_sim_run_until(b->r->sim, is_ready, b->r->master, IOL_SECOND));
    write_23(b);
}

BENCH_TEST(rs485_drives_the_line_only_while_it_sends) {
    bench_replace(b, (iol_bridge_config){.rs485 = true});
    iol_bridge *bridge = &b->board->bridge;
    b->board->cts = false;
    assert_false(b->board->action.line.uses_rts || b->board->action.line.uses_cts);
    bench_put(b, 0x01, "02 17");
    uint8_t outputs[IOL_BRIDGE_PD] = {0x41, [IOL_BRIDGE_PD - 1] = 0x41};
    iol_smi_pd_out(b->r->master, outputs, sizeof outputs, true);
    unsigned driven_us = 0;
    for (unsigned us = 0; us < 150000; us += 10) {
        iol_sim_run(b->r->sim, 10 * IOL_MICROSECOND);
        if (iol_bridge_driver_enable(bridge)) {
            driven_us += 10;
            iol_bridge_receive(bridge, 0, 0); /* its own echo */
        }
    }
    assert_in_range(driven_us, 1990, 2000); /* 23 octets of 10 bits at 115200 baud */
    bench_put(b, 0x00, "");
    read_30(b);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        bench_test(a_read_of_30_octets),
        bench_test(a_read_of_64_octets),
        bench_test(a_write_of_23_octets),
        bench_test(a_write_of_70_octets),
        bench_test(errors_1_to_6_are_the_controllers_mistakes),
        bench_test(error_7_comes_with_the_256th_unread_octet),
        bench_test(error_7_also_comes_if_rts_is_ignored),
        bench_test(errors_8_to_10_come_from_the_uart),
        bench_test(error_11_comes_when_cts_stays_low),
        bench_test(an_announced_size_never_changes),
        bench_test(a_silence_or_255_octets_end_a_message),
        bench_test(a_reset_works_at_any_time_and_the_inputs_always),
        bench_test(the_rest_of_a_discarded_message_is_no_message),
        bench_test(a_silence_of_one_turn_of_the_clock_is_a_silence),
        bench_test(a_block_from_before_a_restart_is_no_command),
        bench_test(a_job_may_begin_as_soon_as_the_bridge_is_ready),
        bench_test(rs485_drives_the_line_only_while_it_sends),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
