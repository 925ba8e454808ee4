#include <string.h>

#include "host/base/csv.h"
#include "tests/support/support.h"

TEST(the_separator_is_found) {
    assert_int_equal(iol_csv_separator("1,5;2,5"), ';');
    assert_int_equal(iol_csv_separator("1,5\t2,5"), '\t');
    assert_int_equal(iol_csv_separator("\"a;b\",\tc\t"), ',');
    assert_int_equal(iol_csv_separator("alone"), 0);
    assert_int_equal(iol_csv_declared_separator("sep=;"), ';');
    assert_int_equal(iol_csv_declared_separator("sep=september"), 0);
}

TEST(fields_lose_quotes_and_spaces) {
    char line[] = " a , \"b,\"\"c\"\" \" ,,\u00A0d\u00A0,,";
    char *fields[8];
    assert_int_equal(iol_csv_split(line, ',', fields, 8), 4);
    const char *const expected[] = {"a", "b,\"c\"", "", "d", "", "", "", ""};
    for (size_t i = 0; i < IOL_COUNT(expected); i++) {
        assert_string_equal(fields[i], expected[i]);
    }
    char wide[] = "1\t\t3";
    assert_int_equal(iol_csv_split(wide, '\t', fields, 2), 3);
    assert_string_equal(fields[1], "");
}

TEST(numbers_keep_their_digits) {
    double value = 0;
    assert_true(iol_csv_number("-0,3", &value) && value == -0.3);
    assert_true(iol_csv_number("\u22121.5E-06", &value) && value == -1.5e-6);
    assert_false(iol_csv_number("1.234,5", &value));
    assert_false(iol_csv_number("1e999", &value));
    assert_false(iol_csv_number("", &value));

    iol_decimal number;
    int64_t ns = 0;
    assert_string_equal(iol_decimal_read("86400.0000000015 s", &number), " s");
    assert_true(iol_decimal_scale(number, 9, &ns));
    assert_int_equal(ns, 86400000000002);
    assert_false(iol_decimal_scale(number, 15, &ns));
}

TEST(written_text_stays_text) {
    static const char *const cases[][2] = {{"plain", "plain"},    {"-1.5", "-1.5"},
                                           {"=1+1", "'=1+1"},     {"-2+3", "'-2+3"},
                                           {"@a,b", "\"'@a,b\""}, {"2\" pipe", "\"2\"\" pipe\""}};
    for (size_t i = 0; i < IOL_COUNT(cases); i++) {
        char written[32];
        FILE *stream = fmemopen(written, sizeof written, "w");
        require(stream);
        iol_csv_write_field(stream, cases[i][0]);
        fclose(stream);
        assert_string_equal(written, cases[i][1]);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_separator_is_found),
        cmocka_unit_test(fields_lose_quotes_and_spaces),
        cmocka_unit_test(numbers_keep_their_digits),
        cmocka_unit_test(written_text_stays_text),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
