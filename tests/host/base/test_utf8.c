#include "host/base/utf8.h"
#include "tests/support/support.h"

static size_t length_of(const char *hex) {
    octet_string octets = from_hex(hex);
    uint32_t character = 0;
    return iol_utf8_next(octets.data, octets.length, &character);
}

TEST(only_well_formed_characters_count) {
    assert_int_equal(length_of("41"), 1);
    assert_int_equal(length_of("c2b0"), 2);
    assert_int_equal(length_of("e282ac"), 3);
    assert_int_equal(length_of("f48fbfbf"), 4);
    const char *broken[] = {"", "80", "c2", "c241", "c080", "e09fbf", "eda080", "f4908080", "ff"};
    for (size_t i = 0; i < IOL_COUNT(broken); i++) {
        assert_int_equal(length_of(broken[i]), 0);
    }
}

TEST(strays_are_read_as_latin_1) {
    char text[16];
    assert_string_equal(iol_utf8_repair(from_hex("b043 c2b0 ff").data, 5, text), "°C°ÿ");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(only_well_formed_characters_count),
        cmocka_unit_test(strays_are_read_as_latin_1),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
