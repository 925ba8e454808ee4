#include <string.h>

#include "core/link/isdu.h"
#include "core/link/m_sequence.h"
#include "core/link/page.h"
#include "tests/support/support.h"

TEST(the_checksum_follows_the_equations_of_annex_a) {
    for (unsigned sum = 0; sum < 256; sum++) {
        unsigned d[8];
        for (unsigned i = 0; i < 8; i++) {
            d[i] = (sum ^ 0x52) >> i & 1;
        }
        unsigned expected = (d[7] ^ d[5] ^ d[3] ^ d[1]) << 5 | (d[6] ^ d[4] ^ d[2] ^ d[0]) << 4 |
                            (d[7] ^ d[6]) << 3 | (d[5] ^ d[4]) << 2 | (d[3] ^ d[2]) << 1 |
                            (d[1] ^ d[0]);
        assert_int_equal(iol_checksum_of_xor((uint8_t)sum), expected);
    }
}

TEST(cycle_times_round_up_to_the_next_code) {
    assert_int_equal(iol_cycle_time_us(0x17), 2300);
    assert_int_equal(iol_cycle_time_us(0x62), 20000);
    assert_int_equal(iol_cycle_time_us(0xBF), 132800);
    assert_int_equal(iol_cycle_time_us(0xC1), 0);
    for (uint32_t us = IOL_MIN_CYCLE_TIME_US; us <= IOL_MAX_CYCLE_TIME_US; us++) {
        uint8_t code = IOL_CYCLE_TIME(us);
        assert_true(iol_cycle_time_us(code) >= us && iol_cycle_time_us(code - 1) < us);
    }
}

TEST(process_data_lengths_are_bits_and_then_octets) {
    assert_int_equal(IOL_PD_BITS(16), 0x10);
    assert_int_equal(IOL_PD_BITS(17), 0x82);
    assert_int_equal(IOL_PD_BITS(256), 0x9F);
    assert_int_equal(iol_pd_bits(0x50), 16);
    assert_int_equal(iol_pd_octets(0x89), 10);
}

TEST(operate_types_follow_tables_a9_and_a10) {
    static const struct {
        uint8_t revision, code;
        uint16_t in, out;
        const char *type; /* NULL: there is none */
        uint8_t od;
    } rows[] = {
        {0x11, 0, 0, 0, "TYPE_0", 1},
        {0x11, 1, 0, 0, "TYPE_1_2", 2},
        {0x11, 6, 0, 0, "TYPE_1_V", 8},
        {0x11, 7, 0, 0, "TYPE_1_V", 32},
        {0x11, 0, 1, 0, "TYPE_2_1", 1},
        {0x11, 0, 9, 0, "TYPE_2_2", 1},
        {0x11, 0, 0, 8, "TYPE_2_3", 1},
        {0x11, 0, 0, 16, "TYPE_2_4", 1},
        {0x11, 0, 8, 1, "TYPE_2_5", 1},
        {0x11, 0, 16, 8, "TYPE_2_V", 1},
        {0x11, 0, 24, 0, "TYPE_1_1/1_2", 2},
        {0x11, 4, 8, 24, "TYPE_2_V", 1},
        {0x11, 5, 1, 0, "TYPE_2_V", 2},
        {0x11, 6, 0, 256, "TYPE_2_V", 8},
        {0x11, 7, 256, 256, "TYPE_2_V", 32},
        {0x10, 5, 16, 0, "TYPE_2_2", 1},
        {0x10, 1, 256, 0, "TYPE_1_1/1_2", 2},
        {0x10, 0, 16, 16, "TYPE_1_1/1_2", 2},
        {0x10, 1, 0, 0, "TYPE_1_2", 2},
        {0x11, 4, 16, 16, NULL, 0},
        {0x11, 5, 0, 0, NULL, 0},
        {0x11, 1, 8, 0, NULL, 0},
        {0x11, 2, 0, 0, NULL, 0},
        {0x10, 6, 0, 0, NULL, 0},
    };
    for (size_t i = 0; i < IOL_COUNT(rows); i++) {
        iol_identity identity = {.revision = rows[i].revision,
                                 .capability = IOL_CAPABILITY(0, rows[i].code, true),
                                 .pd_in = IOL_PD_BITS(rows[i].in),
                                 .pd_out = IOL_PD_BITS(rows[i].out)};
        iol_layout layout;
        assert_int_equal(iol_operate_layout(&identity, &layout), rows[i].type != NULL);
        if (rows[i].type) {
            assert_string_equal(iol_m_sequence_name(layout.type), rows[i].type);
            assert_int_equal(layout.od, rows[i].od);
        }
    }
}

TEST(the_longest_type_2_1_sequence_is_72_bits) {
    iol_layout layout = {IOL_TYPE_2_1, 1, 1, 0};
    assert_in_range(iol_m_sequence_time_us(layout, IOL_COM1), 15000, 15001);
    assert_int_equal(iol_m_sequence_time_us(layout, IOL_COM3), 313);
}

TEST(requests_take_the_shortest_form) {
    uint8_t isdu[IOL_MAX_ISDU];
    assert_octets(isdu, iol_isdu_encode_request(isdu, false, 0x15, 0, NULL, 0), "93 15 86");
    assert_octets(isdu, iol_isdu_encode_request(isdu, false, 3, 5, NULL, 0), "a4 03 05 a2");
    assert_octets(isdu, iol_isdu_encode_request(isdu, true, 0x1234, 0, (const uint8_t *)"A", 1),
                  "36 12 34 00 41 51");
    assert_octets(isdu, iol_isdu_encode_response(isdu, true, 0, NULL, 0), "52 52");
    assert_octets(isdu, iol_isdu_encode_response(isdu, false, 0x8011, NULL, 0), "c4 80 11 55");
}

TEST(the_length_jumps_from_15_to_17_and_ends_at_238) {
    uint8_t data[IOL_MAX_ISDU_DATA] = {0};
    uint8_t isdu[IOL_MAX_ISDU];
    assert_int_equal(iol_isdu_encode_response(isdu, false, 0, data, 13), 15);
    assert_int_equal(isdu[0], 0xDF);
    assert_int_equal(iol_isdu_encode_response(isdu, false, 0, data, 14), 17);
    assert_octets(isdu, 2, "d1 11");
    assert_int_equal(iol_isdu_encode_request(isdu, true, 0x1234, 1, data, sizeof data), 238);
    iol_isdu request;
    assert_int_equal(iol_isdu_decode_request(isdu, &request), 0);
    assert_true(request.write && request.index == 0x1234 && request.subindex == 1);
    assert_int_equal(request.length, sizeof data);
}

TEST(malformed_isdus_are_named) {
    iol_isdu isdu;
    assert_int_equal(iol_isdu_decode_request(from_hex("93 15 87").data, &isdu), 0x5600);
    assert_int_equal(iol_isdu_decode_request(from_hex("94 15 01 80").data, &isdu), 0x5700);
    assert_int_equal(iol_isdu_decode_request(from_hex("b3 15 a6").data, &isdu), 0x5700);
    assert_int_equal(iol_isdu_decode_request(from_hex("52 52").data, &isdu), 0x5700);
    assert_int_equal(iol_isdu_decode_response(from_hex("53 01 52").data, &isdu), 0x5700);
    assert_int_equal(iol_isdu_decode_response(from_hex("d1 10").data, &isdu), 0x5700);
    assert_int_equal(iol_isdu_decode_response(from_hex("c4 00 00 c4").data, &isdu), 0);
    assert_int_equal(isdu.error, 0x8000);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_checksum_follows_the_equations_of_annex_a),
        cmocka_unit_test(cycle_times_round_up_to_the_next_code),
        cmocka_unit_test(process_data_lengths_are_bits_and_then_octets),
        cmocka_unit_test(operate_types_follow_tables_a9_and_a10),
        cmocka_unit_test(the_longest_type_2_1_sequence_is_72_bits),
        cmocka_unit_test(requests_take_the_shortest_form),
        cmocka_unit_test(the_length_jumps_from_15_to_17_and_ends_at_238),
        cmocka_unit_test(malformed_isdus_are_named),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
