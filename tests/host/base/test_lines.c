#include <stdio.h>
#include <string.h>

#include "host/base/lines.h"
#include "tests/support/support.h"

/* Each line as "number:text|", and then the error if there is one. */
static const char *read_all(const void *content, size_t size) {
    static char all[2 * IOL_ERROR_MESSAGE_SIZE];
    iol_error error = {0};
    iol_lines *lines = iol_lines_open(scratch_file("lines", content, size), &error);
    iol_line line;
    int used = 0;
    while (lines && iol_lines_next(lines, &line, &error)) {
        assert_int_equal(line.length, strlen(line.text));
        used += sprintf(all + used, "%d:%.20s|", (int)line.number, line.text);
    }
    assert_int_equal(!lines || iol_lines_failed(lines), error.kind != IOL_ERROR_NONE);
    snprintf(all + used, sizeof all - (size_t)used, "%s", error.message);
    iol_lines_close(lines);
    return all;
}

#define READ(literal) read_all(literal, sizeof(literal) - 1)

TEST(any_line_end_will_do) {
    assert_string_equal(READ("a\nb\r\n\r\nc\rd"), "1:a|2:b|3:|4:c|5:d|");
    assert_string_equal(READ(""), "");
}

TEST(any_encoding_becomes_utf8) {
    assert_string_equal(READ("\xEF\xBB\xBF°C\n"), "1:°C|");
    assert_string_equal(READ("\xB0 \x80\n"), "1:° €|");
    assert_string_equal(READ("\xFF\xFE\xB0\0\r\0\n\0\x3D\xD8\0\xDE"), "1:°|2:\U0001F600|");
    assert_string_equal(READ("\xFE\xFF\0\xB0\0\n\x20\xAC"), "1:°|2:€|");
    assert_string_equal(READ("x\0\n\0y\0"), "1:x|2:y|");
    assert_string_equal(READ("\0x\0\n\0y"), "1:x|2:y|");
}

TEST(binary_data_is_refused) {
    assert_contains(READ("some text\nand a\0"), "lines:2: this is binary data");
    assert_contains(READ("PK\3\4"), "a zip archive");
}

TEST(lines_may_be_as_long_as_the_limit_and_end_anywhere) {
    static char content[IOL_LINE_LIMIT + 8];
    for (size_t length = 65534; length < 65538; length++) {
        memset(content, 'x', length);
        strncpy(content + length, "\r\nb", 4);
        assert_string_equal(read_all(content, length + 3), "1:xxxxxxxxxxxxxxxxxxxx|2:b|");
    }
    memset(content, 'x', sizeof content);
    assert_string_equal(read_all(content, IOL_LINE_LIMIT), "1:xxxxxxxxxxxxxxxxxxxx|");
    assert_contains(read_all(content, IOL_LINE_LIMIT + 1), "lines:1: the line is longer than");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_line_end_will_do),
        cmocka_unit_test(any_encoding_becomes_utf8),
        cmocka_unit_test(binary_data_is_refused),
        cmocka_unit_test(lines_may_be_as_long_as_the_limit_and_end_anywhere),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
