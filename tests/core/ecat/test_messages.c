#include <string.h>
#include <time.h>

#include "tests/support/support.h"

#include <iolab/ecat.h>

/* From the example project of TcUnit. */
#define EXAMPLE "90e230750002a861c86f619214d1c807 020006 0300d204 0200460000"
#define UNIX_TIME_OF_2000 946684800

static iol_ecat_message decoded(const octet_string *octets) {
    iol_ecat_message message;
    require(iol_ecat_decode(octets->data, octets->length, &message));
    return message;
}

TEST(decodes_and_encodes_the_example) {
    octet_string octets = from_hex(EXAMPLE);
    iol_ecat_message message = decoded(&octets);
    assert_int_equal(iol_ecat_code_type_of(&message), IOL_ECAT_CODE_MANUFACTURER);
    assert_int_equal(message.code, 30000);
    assert_int_equal(message.text_id, 25000);
    assert_int_equal(message.time_ns, 0x07C8D11492616FC8);
    iol_ecat_parameter parameters[3];
    require(iol_ecat_parameter_at(&message, 0, &parameters[0]) == IOL_ECAT_FOUND);
    require(iol_ecat_parameter_at(&message, 1, &parameters[1]) == IOL_ECAT_FOUND);
    assert_int_equal(iol_ecat_parameter_at(&message, 2, &parameters[2]), IOL_ECAT_NOT_ANNOUNCED);
    assert_int_equal(iol_ecat_signed(&parameters[0]), 6);
    assert_int_equal(iol_ecat_signed(&parameters[1]), 1234);

    uint8_t encoded[23];
    assert_int_equal(iol_ecat_encode(&message, parameters, encoded, sizeof encoded), 23);
    assert_memory_equal(encoded, octets.data, sizeof encoded);
    for (size_t capacity = 0; capacity < sizeof encoded; capacity++) {
        assert_int_equal(iol_ecat_encode(&message, parameters, encoded, capacity), 0);
    }
}

TEST(says_where_a_message_is_cut_off) {
    octet_string octets = from_hex(EXAMPLE);
    for (size_t length = 0; length <= octets.length; length++) {
        iol_ecat_message message;
        iol_ecat_parameter parameter;
        bool has_header = iol_ecat_decode(octets.data, length, &message);
        assert_int_equal(has_header, length >= 16);
        if (has_header) {
            assert_int_equal(iol_ecat_parameter_at(&message, 1, &parameter),
                             length >= 23 ? IOL_ECAT_FOUND : IOL_ECAT_CUT_OFF);
        }
    }
}

TEST(sorts_codes_at_the_edges_of_their_ranges) {
    static const uint16_t cases[][2] = {{0xDFFF, 0},      {0xE000, 0xE000}, {0xE7FF, 0xE000},
                                        {0xE800, 0xE800}, {0xE801, 0},      {0xEDFF, 0},
                                        {0xEE00, 0xEE00}, {0xEFFF, 0xEE00}, {0xF000, 0}};
    for (size_t i = 0; i < IOL_COUNT(cases); i++) {
        iol_ecat_message message = {.code_class = cases[i][0]};
        assert_int_equal(iol_ecat_code_type_of(&message), cases[i][1]);
    }
}

TEST(refuses_to_encode_what_no_flag_can_say) {
    static const uint8_t data[0x1000];
    static const iol_ecat_parameter wrong[] = {
        {IOL_ECAT_NUMBER, 0x05, 2, data},   {IOL_ECAT_NUMBER, 0x09, 1, data},
        {IOL_ECAT_NUMBER, 0x1001, 1, data}, {IOL_ECAT_OCTETS, 0, sizeof data, data},
        {IOL_ECAT_TEXT_ID, 0, 1, data},
    };
    uint8_t octets[2 * sizeof data];
    iol_ecat_message message = {.parameter_count = 1};
    for (size_t i = 0; i < IOL_COUNT(wrong); i++) {
        assert_int_equal(iol_ecat_encode(&message, &wrong[i], octets, sizeof octets), 0);
    }
}

TEST(prints_times_as_twincat_and_the_c_library_do) {
    char text[IOL_ECAT_TIME_SIZE];
    assert_string_equal(iol_ecat_format_time(0x07C76560A71025C0, text),
                        "2017-10-05-14:15:44.425035200");
    assert_string_equal(iol_ecat_format_time(UINT64_MAX, text), "2584-07-20-23:34:33.709551615");
    for (uint64_t second = 0; second < 401ULL * 366 * 86400; second += 5 * 86400 - 1) {
        time_t unix_time = (time_t)(UNIX_TIME_OF_2000 + second);
        struct tm date;
        char expected[IOL_ECAT_TIME_SIZE];
        strftime(expected, sizeof expected, "%F-%T.000000007", gmtime_r(&unix_time, &date));
        assert_string_equal(iol_ecat_format_time(second * 1000000000 + 7, text), expected);
    }
}

TEST(walks_the_ring_from_the_oldest) {
    iol_ecat_history history = {.capacity = 4, .newest = 7, .acknowledged = 9};
    static const uint8_t expected[] = {8, 9, 6, 7, 0};
    for (size_t i = 0; i < IOL_COUNT(expected); i++) {
        assert_int_equal(iol_ecat_history_subindex(&history, i), expected[i]);
        assert_int_equal(iol_ecat_is_acknowledged(&history, expected[i]), i < 2);
    }
    history = (iol_ecat_history){.capacity = IOL_ECAT_MAX_CAPACITY, .newest = 255};
    assert_int_equal(iol_ecat_history_subindex(&history, 0), 6);
    assert_int_equal(iol_ecat_history_subindex(&history, 249), 255);
    assert_int_equal(iol_ecat_history_subindex(&(iol_ecat_history){.capacity = 4}, 0), 0);
    assert_false(iol_ecat_is_acknowledged(&(iol_ecat_history){0}, 6));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(decodes_and_encodes_the_example),
        cmocka_unit_test(says_where_a_message_is_cut_off),
        cmocka_unit_test(sorts_codes_at_the_edges_of_their_ranges),
        cmocka_unit_test(refuses_to_encode_what_no_flag_can_say),
        cmocka_unit_test(prints_times_as_twincat_and_the_c_library_do),
        cmocka_unit_test(walks_the_ring_from_the_oldest),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
