#include <libxml/parser.h>

#include "host/base/file.h"
#include "host/base/junit.h"
#include "tests/support/support.h"

TEST(a_report_is_well_formed_whatever_the_text) {
    const iol_junit_case cases[] = {
        {.name = "quick", .duration_ns = 1500000000, .output = "21.4 °C"},
        {"ISDU", "<b> & \"c\"", IOL_JUNIT_FAILED, .message = "got \x01\xff", .details = "]]>"},
        {.name = "later", .outcome = IOL_JUNIT_SKIPPED, .message = "no outputs"},
    };
    const char *path = scratch_path("report.xml");
    require(iol_junit_save(path, "suite", cases, IOL_COUNT(cases), NULL));
    size_t size = 0;
    char *text = iol_file_read(path, IOL_MEGABYTE, &size, NULL);
    assert_contains(text, "tests=\"3\" failures=\"1\" errors=\"0\" skipped=\"1\" time=\"1.500\"");
    assert_contains(text, "classname=\"ISDU\" name=\"&lt;b&gt; &amp; &quot;c&quot;\"");
    assert_contains(text, "<failure message=\"got \\x01\\xFF\">]]&gt;</failure>");
    assert_contains(text, "<system-out>21.4 °C</system-out>");
    xmlDoc *document = xmlReadMemory(text, (int)size, NULL, NULL, XML_PARSE_NONET);
    assert_non_null(document);
    xmlFreeDoc(document);
    free(text);
}

TEST(a_full_disk_is_an_error) {
    iol_error error;
    assert_false(iol_junit_save("/dev/full", "suite", NULL, 0, &error));
    assert_contains(error.message, "/dev/full");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_report_is_well_formed_whatever_the_text),
        cmocka_unit_test(a_full_disk_is_an_error),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
