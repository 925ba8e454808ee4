/* Names and values as people write them. */
#include <string.h>

#include "host/tester/values.h"
#include "tests/support/support.h"

static void assert_mistake(const char *line, const char *message) {
    iol_tester_request request;
    iol_error error;
    assert_false(iol_tester_request_parse(&request, line, &error));
    assert_int_equal(error.kind, IOL_ERROR_INPUT);
    assert_contains(error.message, message);
}

TEST(mistakes_are_named) {
    assert_mistake("SetLoad3L", "no function 'SetLoad3L'");
    assert_mistake("SetLoad1L Curent=1", "Load1L has no value 'Curent'");
    assert_mistake("SetLoad1L", "Load1L: Current is needed");
    assert_mistake("SetLoad2L current=123456", "Current must be 0 to 8000 mA, not '123456'");
    assert_mistake("SetLoad1L Current=1 current=2", "given twice");
    assert_mistake("SetLoad1L Measured=1", "Measured cannot be written");
    assert_mistake("GetLoad1L Current=1", "takes no value in a read");
    assert_mistake("GetPlug", "Plug cannot be read");
    assert_mistake("Status", "use GetStatus");
    assert_mistake("DeviceParameter Baudrate=COM4", "COM1, COM2 or COM3");
    assert_mistake("Wait Time=1day", "a time in");
    assert_mistake("Display Row1=\"open", "quote");
    assert_mistake("Display Row1=12345678901234567890123456789012345678901", "up to 40");
}

static void assert_number(iol_val value, const char *text, int64_t expected) {
    int64_t number = 0;
    assert_true(iol_tester_parse_number(value, text, &number));
    assert_int_equal(number, expected);
}

TEST(other_spellings_are_taken) {
    assert_number(IOL_VAL_IOLINK_VERSION, "Version 1.0", 10);
    assert_number(IOL_VAL_IOLINK_VERSION, "11", 11);
    assert_number(IOL_VAL_FRAME_TYPE, "type 2 6", IOL_TYPE_2_6);
    assert_number(IOL_VAL_FRAME_TYPE, "2_V", IOL_TYPE_2_V);
    assert_number(IOL_VAL_TYPE, "float32", 3);
    assert_number(IOL_VAL_ENABLED, "ON", 1);
    assert_number(IOL_VAL_MIN_CYCLE_TIME, "10ms", 0x49);
    assert_number(IOL_VAL_TIME, "48h", 172800000000);
    assert_number(IOL_VAL_REAL, "-2.5", 0xC0200000);
}

TEST(what_is_printed_reads_back) {
    for (iol_val value = IOL_VAL_NONE + 1; value < IOL_VAL_END; value++) {
        const iol_tester_value *row = iol_tester_value_of(value);
        for (int64_t n = -1; n < 300 && !iol_tester_is_string(value); n++) {
            char text[IOL_TESTER_VALUE_TEXT_SIZE];
            iol_tester_argument argument = {value, n < 256 ? n : n * n * n * 37, NULL};
            if (argument.number >= row->min && argument.number <= row->max) {
                assert_number(value, iol_tester_format_value(&argument, text), argument.number);
            }
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(mistakes_are_named),
        cmocka_unit_test(other_spellings_are_taken),
        cmocka_unit_test(what_is_printed_reads_back),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
