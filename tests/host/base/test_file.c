#include <unistd.h>

#include "host/base/file.h"
#include "tests/support/support.h"

static void assert_content(const char *path, const char *expected) {
    size_t size = 0;
    char *content = iol_file_read(path, IOL_MEGABYTE, &size, NULL);
    assert_string_equal(content, expected);
    free(content);
}

TEST(reading_stops_at_the_limit) {
    const char *large = scratch_file("large", "", 0);
    assert_int_equal(truncate(large, IOL_MEGABYTE + 1), 0);
    const char *const paths[] = {large, "/dev/zero"};
    for (size_t i = 0; i < IOL_COUNT(paths); i++) {
        size_t size = 0;
        iol_error error;
        assert_null(iol_file_read(paths[i], IOL_MEGABYTE, &size, &error));
        assert_contains(error.message, "limit of 1 MB");
    }
}

TEST(an_output_appears_only_when_committed) {
    const char *path = scratch_file("out", "old", 3);
    iol_output output;
    require(iol_output_open(&output, path, NULL));
    fputs("dropped", output.stream);
    iol_output_discard(&output);
    assert_content(path, "old");

    require(iol_output_open(&output, path, NULL));
    fputs("new", output.stream);
    assert_true(iol_output_commit(&output, NULL));
    assert_content(path, "new");
}

TEST(a_failed_write_is_reported) {
    iol_output output;
    iol_error error;
    require(iol_output_open(&output, "/dev/full", &error));
    fputs("lost", output.stream);
    assert_false(iol_output_commit(&output, &error));
    assert_contains(error.message, "No space left");
    assert_false(iol_output_open(&output, scratch_path("missing/out"), &error));
    assert_contains(error.message, "missing/out: No such file");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(reading_stops_at_the_limit),
        cmocka_unit_test(an_output_appears_only_when_committed),
        cmocka_unit_test(a_failed_write_is_reported),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
