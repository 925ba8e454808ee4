#include "host/base/parse.h"
#include "tests/support/support.h"

TEST(whole_numbers_are_decimal_or_hex) {
    uint64_t value = 0;
    assert_true(iol_parse_unsigned(" 010 ", 255, &value, NULL));
    assert_int_equal(value, 10);
    assert_true(iol_parse_unsigned("0XfF", 255, &value, NULL));
    assert_int_equal(value, 255);
    assert_true(iol_parse_unsigned("18446744073709551615", UINT64_MAX, &value, NULL));
    assert_true(value == UINT64_MAX);
    int64_t negative = 0;
    assert_true(iol_parse_signed("-9223372036854775808", INT64_MIN, 0, &negative, NULL));
    assert_true(negative == INT64_MIN);
}

TEST(bad_numbers_are_quoted) {
    static const char *const bad[] = {"", "0x", "1.5", "12a", "-1", "256", "18446744073709551617"};
    for (size_t i = 0; i < IOL_COUNT(bad); i++) {
        uint64_t value = 0;
        iol_error error;
        assert_false(iol_parse_unsigned(bad[i], 255, &value, &error));
        assert_int_equal(error.kind, IOL_ERROR_INPUT);
        assert_contains(error.message, bad[i]);
    }
    int64_t whole = 0;
    assert_false(iol_parse_signed("9223372036854775808", INT64_MIN, INT64_MAX, &whole, NULL));
    double real = 0;
    assert_false(iol_parse_real("nan", &real, NULL));
    assert_false(iol_parse_real("1,5", &real, NULL));
}

TEST(octets_take_any_usual_spelling) {
    static const char *const good[] = {"a200", "A2 00", "a2:0", "0xA2, 0x00", "A2h 00h", "0xa200"};
    static const char *const bad[] = {"a20", "a2 zz", "a2-00", "0x", "010203"};
    uint8_t octets[2];
    size_t length = 0;
    for (size_t i = 0; i < IOL_COUNT(good); i++) {
        assert_true(iol_parse_octets(good[i], octets, sizeof octets, &length, NULL));
        assert_int_equal(length, 2);
        assert_memory_equal(octets, "\xA2\x00", 2);
    }
    for (size_t i = 0; i < IOL_COUNT(bad); i++) {
        assert_false(iol_parse_octets(bad[i], octets, sizeof octets, &length, NULL));
    }
}

TEST(durations_need_a_unit) {
    uint64_t ns = 0;
    assert_true(iol_parse_duration("2.3 ms", &ns, NULL));
    assert_int_equal(ns, 2300000);
    assert_true(iol_parse_duration("48H", &ns, NULL));
    assert_int_equal(ns, 172800000000000);
    assert_false(iol_parse_duration("5", &ns, NULL));
    assert_false(iol_parse_duration("-1s", &ns, NULL));
    assert_false(iol_parse_duration("1e30h", &ns, NULL));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(whole_numbers_are_decimal_or_hex),
        cmocka_unit_test(bad_numbers_are_quoted),
        cmocka_unit_test(octets_take_any_usual_spelling),
        cmocka_unit_test(durations_need_a_unit),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
