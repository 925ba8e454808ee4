/* The device's link layer, message by message, as a master that may misbehave sees it. */
#include <string.h>

#include "core/link/m_sequence.h"
#include "core/link/timing.h"
#include "tests/support/rig.h"

#define CYCLE_US 3000

static sensor dut;
static uint32_t now_us;

static void pass(uint32_t duration_us) {
    now_us += duration_us;
    iol_device_process(&dut.device, now_us);
    iol_parameters_process(&dut.parameters);
}

static octet_string send_raw(const uint8_t *octets, size_t length) {
    octet_string answer = {0};
    const uint8_t *reply = NULL;
    pass(CYCLE_US);
    for (size_t i = 0; i < length; i++) {
        now_us += iol_bits_us(IOL_COM2, IOL_OCTET_BITS);
        answer.length = iol_device_receive(&dut.device, octets + i, 1, now_us, &reply);
    }
    if (answer.length > 0) {
        memcpy(answer.data, reply, answer.length);
        assert_true(iol_checksum_holds(reply, answer.length, answer.length - 1));
        answer.data[answer.length - 1] &= (uint8_t)~IOL_CHECKSUM_MASK;
    }
    iol_device_process(&dut.device, now_us);
    return answer;
}

/* Both are written without their checksum bits. */
#define assert_answer(message_hex, reply_hex)                                                      \
    do {                                                                                           \
        octet_string message_ = from_hex(message_hex);                                             \
        iol_seal(message_.data, message_.length, 1);                                               \
        octet_string reply_ = send_raw(message_.data, message_.length);                            \
        assert_octets(reply_.data, reply_.length, reply_hex);                                      \
    } while (0)

static void wake(void) {
    now_us = UINT32_MAX - 20000; /* the clock wraps in every test */
    dut.firmware.power_on(&dut);
    iol_device_wake_up(&dut.device, now_us);
}

/* Then a message is: MC, CKT, one octet out, and two of OD if it writes. */
static void reach_operate(void) {
    sensor_init(&dut);
    wake();
    assert_answer("20 00 95", "00");
    assert_answer("21 00 1e", "00");
    assert_answer("20 00 9a", "00");
    assert_answer("20 40 99 00 00 00 00 00 00 00", "00");
}

static iol_device_state device_state(void) {
    return iol_device_get_state(&dut.device);
}

TEST(it_listens_only_from_a_wake_up_until_t_dsio) {
    sensor_init(&dut);
    dut.firmware.power_on(&dut);
    assert_answer("a2 00", "");
    wake();
    pass(IOL_T_DSIO_MIN_US);
    assert_int_equal(device_state(), IOL_DEVICE_ESTABLISH_COM);
    pass(IOL_T_DSIO_MAX_US - IOL_T_DSIO_MIN_US);
    assert_int_equal(device_state(), IOL_DEVICE_SIO);
    wake();
    assert_answer("a2 00", "1e 00");
    pass(10000000);
    assert_answer("a4 00", "11 00");
}

TEST(damage_gets_silence_and_changes_nothing) {
    reach_operate();
    assert_int_equal(send_raw((const uint8_t *)"\xF1\x80\x00", 3).length, 0);
    assert_answer("f1 80", ""); /* cut short */
    pass(CYCLE_US);
    iol_device_receive_error(&dut.device, now_us);
    now_us -= CYCLE_US;
    assert_answer("f1 80 00", ""); /* part of the same message */
    assert_answer("f1 80 00", "00 00 00 00 00");
}

TEST(a_message_of_another_type_leads_back_to_startup) {
    reach_operate();
    assert_answer("a2 00", "");
    assert_answer("a2 00", "1e 00");
    assert_answer("f1 80 00", "");
    assert_int_equal(device_state(), IOL_DEVICE_STARTUP);
}

TEST(a_retried_command_is_answered_in_the_type_it_came_in) {
    reach_operate();
    assert_answer("20 40 99 00 00 00 00 00 00 00", "00");
    assert_answer("20 80 00 97 00", "00 00 00");
    assert_answer("20 80 00 97 00", "00 00 00");
    assert_answer("a2 00", "1e 00");
}

TEST(outputs_are_valid_from_0x98_until_0x99_or_silence) {
    uint8_t output = 0;
    reach_operate();
    assert_answer("f1 80 11", "00 00 00 00 00");
    assert_false(iol_device_get_outputs(&dut.device, &output, 1));
    assert_answer("20 80 22 98 00", "00 00 00");
    assert_true(iol_device_get_outputs(&dut.device, &output, 1));
    assert_int_equal(output, 0x22);
    pass(3 * CYCLE_US * 11 / 10); /* two retries are no silence */
    assert_true(iol_device_get_outputs(&dut.device, NULL, 0));
    pass(CYCLE_US);
    assert_answer("f1 80 33", "00 00 00 00 00");
    assert_false(iol_device_get_outputs(&dut.device, NULL, 0));
    assert_answer("20 80 22 98 00", "00 00 00");
    assert_answer("20 80 22 99 00", "00 00 00");
    assert_false(iol_device_get_outputs(&dut.device, NULL, 0));
}

/* All at once, and with no call to iol_device_process(). Returns the length of the reply. */
static size_t send_burst(const char *hex, size_t sealed) {
    octet_string message = from_hex(hex);
    const uint8_t *reply = NULL;
    iol_seal(message.data, sealed, 1);
    now_us += CYCLE_US;
    return iol_device_receive(&dut.device, message.data, message.length, now_us, &reply);
}

TEST(a_message_takes_effect_by_the_next_at_the_latest) {
    uint8_t output = 0;
    reach_operate();
    assert_int_equal(send_burst("20 80 22 98 00", 5), 3);
    assert_int_equal(send_burst("f1 80 33", 3), 5);
    assert_true(iol_device_get_outputs(&dut.device, &output, 1));
    assert_int_equal(output, 0x22);
}

TEST(a_burst_that_is_too_long_gets_silence_and_changes_nothing) {
    reach_operate();
    assert_int_equal(send_burst("20 80 22 97 00 00", 5), 0);
    assert_answer("f1 80 00", "00 00 00 00 00");
}

TEST(inputs_that_change_during_a_message_wait_for_the_next) {
    uint8_t message[] = {0xF1, 0x80, 0x00};
    const uint8_t *reply = NULL;
    reach_operate();
    iol_seal(message, sizeof message, 1);
    iol_device_set_inputs(&dut.device, (const uint8_t[]){0x12, 0x34}, 2, true);
    iol_device_receive(&dut.device, message, 1, now_us, &reply);
    iol_device_set_inputs(&dut.device, (const uint8_t[]){0x56, 0x78}, 2, false);
    require(iol_device_receive(&dut.device, message + 1, 2, now_us, &reply) == 5);
    assert_octets(reply, 4, "00 00 12 34");
    assert_true(iol_checksum_holds(reply, 5, 4) && !(reply[4] & IOL_CKS_PD_INVALID));
    assert_answer("f1 80 00", "00 00 56 78 40");
}

TEST(fallback_leaves_time_for_retries) {
    reach_operate();
    assert_answer("20 80 00 5a 00", "00 00 00");
    assert_answer("20 80 00 5a 00", "00 00 00");
    assert_answer("20 80 00 5a 00", "00 00 00");
    assert_int_equal(device_state(), IOL_DEVICE_OPERATE);
    pass(2 * CYCLE_US);
    assert_int_equal(device_state(), IOL_DEVICE_SIO);
}

TEST(a_legacy_master_gets_legacy_types_only_from_a_compatible_device) {
    sensor_init(&dut);
    wake();
    assert_answer("20 00 99", "00");
    assert_int_equal(device_state(), IOL_DEVICE_STARTUP);

    dut.config.compatible_with_1_0 = true;
    dut.config.identity.pd_in = IOL_PD_BITS(24);
    wake();
    assert_answer("20 00 99", "00");
    iol_device_set_inputs(&dut.device, (const uint8_t *)"abc", 3, true);
    assert_answer("80 40", "61 62 00");
    iol_device_set_inputs(&dut.device, (const uint8_t *)"xyz", 3, false);
    assert_answer("c0 40", "c0 00 80"); /* validity comes by event */
    assert_answer("82 40", "63 00 80"); /* and the pass keeps its image */
}

TEST(isdu_pieces_may_be_repeated_but_not_skipped) {
    reach_operate();
    assert_answer("70 80 00 93 15", "00 00 00");
    assert_answer("61 80 00 86 00", "00 00 00");
    assert_answer("61 80 00 86 00", "00 00 00");
    assert_answer("f0 80 00", "01 00 00 00 00");
    assert_answer("f0 80 00", "d6 30 00 00 00");
    assert_answer("f0 80 00", "d6 30 00 00 00");
    assert_answer("e1 80 00", "30 34 00 00 00");
    assert_answer("e1 80 00", "30 34 00 00 00");
    assert_answer("e3 80 00", "00 00 00 00 00");
    assert_answer("f0 80 00", "00 00 00 00 00");
}

TEST(a_bad_or_aborted_request_gets_no_service) {
    reach_operate();
    assert_answer("70 80 00 93 15", "00 00 00");
    assert_answer("61 80 00 87 00", "00 00 00");
    assert_answer("f0 80 00", "01 00 00 00 00");
    assert_answer("f0 80 00", "00 00 00 00 00");

    assert_answer("70 80 00 93 15", "00 00 00");
    assert_answer("61 80 00 86 00", "00 00 00");
    assert_answer("ff 80 00", "00 00 00 00 00");
    assert_answer("f0 80 00", "00 00 00 00 00");
}

TEST(the_pages_are_not_served_as_isdus) {
    reach_operate();
    assert_answer("70 80 00 93 01", "00 00 00");
    assert_answer("61 80 00 92 00", "00 00 00");
    assert_answer("f0 80 00", "01 00 00 00 00");
    assert_answer("f0 80 00", "c4 80 00 00 00");
    assert_answer("e1 80 00", "11 55 00 00 00");
}

TEST(a_retried_confirmation_does_not_take_the_next_event) {
    reach_operate();
    assert_true(iol_device_raise_event(&dut.device, (iol_event){0x1801, 0x54}));
    assert_true(iol_device_raise_event(&dut.device, (iol_event){0x1802, 0x54}));
    assert_answer("c0 80 00", "81 00 00 00 80");
    assert_answer("c3 80 00", "01 00 00 00 80");
    assert_answer("40 80 00 ff 00", "00 00 00");
    assert_answer("40 80 00 ff 00", "00 00 00");
    assert_answer("c0 80 00", "81 00 00 00 80");
    assert_answer("c3 80 00", "02 00 00 00 80");
}

TEST(disappears_waits_50_ms) {
    reach_operate();
    assert_true(iol_device_raise_event(&dut.device, (iol_event){0x4210, 0xE4}));
    assert_true(iol_device_raise_event(&dut.device, (iol_event){0x4210, 0xA4}));
    assert_answer("c1 80 00", "e4 00 00 00 80");
    assert_answer("40 80 00 00 00", "00 00 00");
    pass(35000);
    assert_answer("c0 80 00", "80 00 00 00 00");
    pass(5000);
    assert_answer("c1 80 00", "a4 00 00 00 80");
}

TEST(a_full_queue_refuses_and_loses_nothing) {
    reach_operate();
    for (uint16_t i = 0; i < IOL_DEVICE_MAX_CAUSES; i++) {
        assert_true(iol_device_raise_event(&dut.device, (iol_event){i, 0xF4}));
    }
    assert_false(iol_device_raise_event(&dut.device, (iol_event){0x99, 0xF4}));
    for (size_t i = IOL_DEVICE_MAX_CAUSES; i < IOL_DEVICE_EVENT_QUEUE; i++) {
        assert_true(iol_device_raise_event(&dut.device, (iol_event){0x99, 0x54}));
    }
    assert_false(iol_device_raise_event(&dut.device, (iol_event){1, 0xB4}));
    assert_answer("c0 80 00", "81 00 00 00 80");
    assert_answer("40 80 00 00 00", "00 00 00");
    assert_true(iol_device_raise_event(&dut.device, (iol_event){1, 0xB4}));
}

static int guard_depth;
static unsigned guard_count;

static void guard(void *user, bool enter) {
    (void)user;
    guard_depth += enter ? 1 : -1;
    guard_count++;
    assert_in_range(guard_depth, 0, 1);
}

TEST(guards_come_in_pairs_and_do_not_nest) {
    reach_operate();
    dut.config.guard = guard;
    assert_true(iol_device_raise_event(&dut.device, (iol_event){0x4210, 0xE4}));
    assert_answer("70 80 00 14 02", "00 00 80");
    assert_answer("61 80 00 80 96", "00 00 80");
    assert_answer("f0 80 00", "01 00 00 00 80");
    assert_answer("f0 80 00", "52 52 00 00 80");
    assert_answer("f1 80 00", "00 00 00 00 80");
    pass(1);
    assert_int_equal(device_state(), IOL_DEVICE_SIO);
    assert_true(guard_count > 0 && guard_depth == 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(it_listens_only_from_a_wake_up_until_t_dsio),
        cmocka_unit_test(damage_gets_silence_and_changes_nothing),
        cmocka_unit_test(a_message_of_another_type_leads_back_to_startup),
        cmocka_unit_test(a_retried_command_is_answered_in_the_type_it_came_in),
        cmocka_unit_test(outputs_are_valid_from_0x98_until_0x99_or_silence),
        cmocka_unit_test(a_message_takes_effect_by_the_next_at_the_latest),
        cmocka_unit_test(a_burst_that_is_too_long_gets_silence_and_changes_nothing),
        cmocka_unit_test(inputs_that_change_during_a_message_wait_for_the_next),
        cmocka_unit_test(fallback_leaves_time_for_retries),
        cmocka_unit_test(a_legacy_master_gets_legacy_types_only_from_a_compatible_device),
        cmocka_unit_test(isdu_pieces_may_be_repeated_but_not_skipped),
        cmocka_unit_test(a_bad_or_aborted_request_gets_no_service),
        cmocka_unit_test(the_pages_are_not_served_as_isdus),
        cmocka_unit_test(a_retried_confirmation_does_not_take_the_next_event),
        cmocka_unit_test(disappears_waits_50_ms),
        cmocka_unit_test(a_full_queue_refuses_and_loses_nothing),
        cmocka_unit_test(guards_come_in_pairs_and_do_not_nest),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
