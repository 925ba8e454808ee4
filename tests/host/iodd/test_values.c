#include <math.h>
#include <string.h>

#include "host/iodd/describe.h"
#include "host/iodd/json.h"
#include "tests/host/iodd/fixtures.h"

#define MODE_INDEX 77

static iol_iodd *types;
static iol_iodd *tank;
static iol_error error;

static const uint8_t *read_mode(void *mode, uint16_t index, size_t *length) {
    *length = 1;
    return index == MODE_INDEX ? mode : NULL;
}

static iol_iodd_values *decode(const iol_iodd *iodd, const char *name, const char *hex,
                               const iol_iodd_state *present) {
    iol_iodd_parameter at = must_find(iodd, name);
    octet_string octets = from_hex(hex);
    return iol_iodd_decode(at.variable, at.subindex, octets.data, octets.length, present, &error);
}

static const char *shown(const iol_iodd *iodd, const char *name, const char *hex,
                         const iol_iodd_state *present) {
    static char text[IOL_IODD_DESCRIPTION_SIZE];
    iol_iodd_values *values = decode(iodd, name, hex, present);
    if (!values) {
        return error.message;
    }
    iol_iodd_describe_value(&values->values[values->count - 1], text);
    iol_iodd_free_values(values);
    return text;
}

static void assert_encodes(const iol_iodd *iodd, const char *name, const char *text,
                           const char *hex) {
    iol_iodd_parameter at = must_find(iodd, name);
    iol_iodd_data data;
    if (!iol_iodd_encode(at.variable, at.subindex, text, NULL, &data, &error)) {
        fail_msg("%s", error.message);
    }
    assert_octets(data.octets, data.length, hex);
}

static const char *refusal(const iol_iodd *iodd, const char *name, const char *text) {
    iol_iodd_parameter at = must_find(iodd, name);
    iol_iodd_data data;
    assert_false(iol_iodd_encode(at.variable, at.subindex, text, NULL, &data, &error));
    return error.message;
}

static uint16_t verdict(const iol_iodd *iodd, const char *name, const char *hex) {
    iol_iodd_parameter at = must_find(iodd, name);
    octet_string octets = from_hex(hex);
    return iol_iodd_validate(at.variable, at.subindex, octets.data, octets.length);
}

TEST(each_type_goes_both_ways) {
    static const char *const cases[][3] = {
        {"Flag", "true", "ff"},
        {"Flag", "false", "00"},
        {"Twelve", "FB2Eh", "fb2e"},
        {"Three", "16777215", "00ffffff"},
        {"Wide", "18446744073709551615", "ffffffffffffffff"},
        {"Long", "-9223372036854775807", "8000000000000001"},
        {"Real", "0.1", "3dcccccd"},
        {"Real", "-INF", "ff800000"},
        {"Real", "3.4028235e+38", "7f7fffff"},
        {"Octets", "0x55,0xAA", "55aa"},
        {"Time", "1984-01-01T00:00:00.000", "9dff4400 00000000"},
        {"Time", "2036-02-07T06:28:16.500", "00000000 80000000"},
        {"Span", "-1.5 s", "fffffffe 80000000"},
        {"Array.5", "1111 1101b", "fd"},
        {"Kelvin", "0 °C", "00000aab"},
        {"Kelvin", "-0.3 °C", "00000aa8"},
        {"40", "-0.5 mm", "ffffff"},
    };
    for (size_t i = 0; i < IOL_COUNT(cases); i++) {
        assert_encodes(types, cases[i][0], cases[i][1], cases[i][2]);
        assert_string_equal(shown(types, cases[i][0], cases[i][2], NULL), cases[i][1]);
    }
}

TEST(users_spell_values_in_many_ways) {
    assert_encodes(types, "Twelve", "-1234", "fb2e");
    assert_encodes(types, "Twelve", "0xFFF", "ffff");
    assert_encodes(types, "Three", " 23.00 ", "00000017");
    assert_encodes(types, "Span", "-PT1.5S", "fffffffe 80000000");
    assert_encodes(types, "Span", "250ms", "00000000 40000000");
    assert_encodes(types, "Time", "raw:1", "00000000 00000001");
    assert_encodes(types, "Text", "", "00");
    assert_encodes(types, "40", "length=2", "000004");
    assert_encodes(tank, "Temperature Limit", "21.5C", "00d7");
    assert_encodes(tank, "Temperature Limit", "0.35", "0004");
    assert_encodes(tank, "Temperature Limit", "-0.35", "fffc");
    assert_encodes(tank, "Temperature Limit", "raw:215", "00d7");
    assert_encodes(tank, "Medium", "oil", "01");
    assert_encodes(tank, "24", "hex:00", "6865783a3030");
}

TEST(items_are_packed_from_the_last_octet) {
    assert_encodes(types, "Array", "2,-2,-1,-3,3", "2deb");
    assert_encodes(types, "Array", "2=0", "71ff");
    assert_encodes(types, "Mixed", "\"a,\", -2, 1", "612c00 fff9");
    assert_encodes(types, "Mixed", "hex:01", "01");
    assert_encodes(tank, "Switching Output", "logic=normally closed, Delay=60 s", "a258");
    assert_string_equal(shown(types, "Array", "2deb", NULL), "0000 0011b");
    assert_string_equal(shown(types, "Mixed.1", "61b000", NULL), "\"a°\"");
}

TEST(what_cannot_be_meant_is_refused) {
    assert_contains(refusal(types, "Three", "16777216"), "out of range; allowed: 0 to 16777215");
    assert_contains(refusal(types, "Three", "-1"), "out of range");
    assert_contains(refusal(types, "Three", "1.5"), "not a whole number");
    assert_contains(refusal(types, "Wide", "18446744073709551616"), "out of range");
    assert_contains(refusal(types, "Long", "-9223372036854775809"), "out of range");
    assert_contains(refusal(types, "Real", "1e39"), "out of range");
    assert_contains(refusal(types, "Flag", "2"), "allowed: false, true");
    assert_contains(refusal(types, "Text", "°"), "not US-ASCII");
    assert_contains(refusal(types, "Time", "2026-02-30"), "not a time");
    assert_contains(refusal(types, "Time", "1983-12-31"), "outside 1984");
    assert_contains(refusal(types, "Array", "1,2"), "has 5 items, not 2");
    assert_contains(refusal(types, "Mixed", "1=long"), "has 3 octets, not 4");
    assert_contains(refusal(tank, "Temperature Limit", "70 °F"), "-40.0 to 125.0 °C");
    assert_contains(refusal(tank, "Temperature Limit", "21,5"), "not understood");
    assert_string_equal(shown(tank, "80", "01", NULL), "Switch Points has 4 octets, not 1");
    assert_string_equal(shown(tank, "80.3", "01", NULL), "Switch Points has no subindex 3");
}

TEST(the_device_is_left_to_refuse) {
    assert_encodes(tank, "Tank Height", "300", "0bb8");
    assert_encodes(types, "Text", "abcde", "6162636465");
    assert_int_equal(verdict(tank, "Tank Height", "07d0"), IOL_ISDU_OK);
    assert_int_equal(verdict(tank, "Tank Height", "07d1"), IOL_ISDU_ABOVE_LIMIT);
    assert_int_equal(verdict(tank, "Tank Height", "0063"), IOL_ISDU_BELOW_LIMIT);
    assert_int_equal(verdict(tank, "Tank Height", "64"), IOL_ISDU_TOO_SHORT);
    assert_int_equal(verdict(tank, "65.1", "0064"), IOL_ISDU_NO_SUBINDEX);
    assert_int_equal(verdict(tank, "Medium", "03"), IOL_ISDU_OUT_OF_RANGE);
    assert_int_equal(verdict(tank, "Density", "7fc00000"), IOL_ISDU_OUT_OF_RANGE);
    assert_int_equal(verdict(tank, "Switch Points", "0000 07d1"), IOL_ISDU_ABOVE_LIMIT);
    assert_int_equal(verdict(types, "Gaps", "00"), IOL_ISDU_OUT_OF_RANGE);
    assert_int_equal(verdict(types, "Twelve", "0800"), IOL_ISDU_ABOVE_LIMIT);
    assert_int_equal(verdict(types, "Text", "61"), IOL_ISDU_OK);
    assert_int_equal(verdict(types, "Text", "6162636465"), IOL_ISDU_TOO_LONG);
    assert_int_equal(verdict(types, "Mixed", "0000000000"), IOL_ISDU_OK);
    assert_int_equal(verdict(types, "2", "82"), IOL_ISDU_OK);
    assert_int_equal(verdict(types, "2", "80"), IOL_ISDU_NO_FUNCTION);
}

TEST(layout_and_unit_follow_the_state) {
    uint8_t mode = 0;
    iol_iodd_state present = {read_mode, &mode};
    assert_string_equal(shown(types, "40", "ffffff", &present), "16777215");
    assert_string_equal(shown(types, "Fine", "00038fef", &present), "233455 V");
    /* Its menu is hidden, and halves round away from zero. */
    assert_string_equal(shown(types, "Fine", "00038fef", NULL), "23.346 A");
    assert_string_equal(shown(types, "Fine", "fffc7011", NULL), "-23.346 A");
    mode = 9;
    assert_ptr_equal(iol_iodd_layout(types->pd_in, &present), &types->pd_in->layouts[1]);
}

TEST(setting_an_item_keeps_the_others) {
    uint8_t image[] = {0x00, 0x0F};
    assert_true(iol_iodd_set_number(tank->pd_out, 1, 40.04, NULL, image, &error));
    assert_octets(image, 2, "190f");
    assert_true(iol_iodd_set(tank->pd_out, 2, "off", NULL, image, &error));
    assert_false(iol_iodd_set(tank->pd_out, 0, "1=0,2=maybe", NULL, image, &error));
    assert_false(iol_iodd_set_number(tank->pd_out, 1, NAN, NULL, image, &error));
    assert_octets(image, 2, "190e");
    assert_true(iol_iodd_set_number(tank->pd_out, 1, 1e30, NULL, image, &error));
    assert_octets(image, 2, "fffe");
    assert_true(iol_iodd_set_number(tank->pd_out, 1, -1, NULL, image, &error));
    assert_octets(image, 2, "000e");
}

TEST(json_survives_any_value) {
    static const char *const cases[][3] = {
        {"Wide", "8000000000000000", "\"9223372036854775808\""},
        {"Long", "8000000000000000", "-9223372036854775808"},
        {"Real", "7fc00001", "\"NaN\""},
        {"Text", "ff2200", "\"ÿ\\\"\""},
        {"Flag", "01", "true"},
    };
    for (size_t i = 0; i < IOL_COUNT(cases); i++) {
        iol_iodd_values *values = decode(types, cases[i][0], cases[i][1], NULL);
        require(values);
        json_t *array = iol_iodd_values_json(values);
        char *text =
            json_dumps(json_object_get(json_array_get(array, 0), "value"), JSON_ENCODE_ANY);
        assert_string_equal(text, cases[i][2]);
        free(text);
        json_decref(array);
        iol_iodd_free_values(values);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_type_goes_both_ways),
        cmocka_unit_test(users_spell_values_in_many_ways),
        cmocka_unit_test(items_are_packed_from_the_last_octet),
        cmocka_unit_test(what_cannot_be_meant_is_refused),
        cmocka_unit_test(the_device_is_left_to_refuse),
        cmocka_unit_test(layout_and_unit_follow_the_state),
        cmocka_unit_test(setting_an_item_keeps_the_others),
        cmocka_unit_test(json_survives_any_value),
    };
    types = must_load(TYPES_IODD, NULL);
    tank = must_load(TANK_IODD, NULL);
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    iol_iodd_free(types);
    iol_iodd_free(tank);
    return failures;
}
