#include "host/base/junit.h"

#include <inttypes.h>

#include "host/base/file.h"
#include "host/base/markup.h"

#define NS_PER_MS 1000000

static void write_attribute(FILE *stream, const char *name, const char *value) {
    fprintf(stream, " %s=\"", name);
    iol_markup_write(stream, value);
    fputc('"', stream);
}

static void write_time(FILE *stream, uint64_t ns) {
    uint64_t ms = ns / NS_PER_MS;
    fprintf(stream, " time=\"%" PRIu64 ".%03" PRIu64 "\"", ms / 1000, ms % 1000);
}

static void write_case(FILE *stream, const char *suite, const iol_junit_case *test) {
    static const char *const elements[] = {[IOL_JUNIT_FAILED] = "failure",
                                           [IOL_JUNIT_ERROR] = "error",
                                           [IOL_JUNIT_SKIPPED] = "skipped"};
    const char *element = elements[test->outcome];
    fputs("    <testcase", stream);
    write_attribute(stream, "classname", test->group ? test->group : suite);
    write_attribute(stream, "name", test->name);
    write_time(stream, test->duration_ns);
    fputc('>', stream);
    if (element) {
        fprintf(stream, "<%s", element);
        write_attribute(stream, "message", test->message);
        fputc('>', stream);
        iol_markup_write(stream, test->details);
        fprintf(stream, "</%s>", element);
    }
    if (test->output && *test->output) {
        fputs("<system-out>", stream);
        iol_markup_write(stream, test->output);
        fputs("</system-out>", stream);
    }
    fputs("</testcase>\n", stream);
}

static void write_suite(FILE *stream, const char *suite, const iol_junit_case *cases,
                        size_t count) {
    size_t totals[IOL_JUNIT_SKIPPED + 1] = {0};
    uint64_t duration_ns = 0;
    for (size_t i = 0; i < count; i++) {
        totals[cases[i].outcome]++;
        duration_ns += cases[i].duration_ns;
    }
    fputs("  <testsuite", stream);
    write_attribute(stream, "name", suite);
    fprintf(stream, " tests=\"%zu\" failures=\"%zu\" errors=\"%zu\" skipped=\"%zu\"", count,
            totals[IOL_JUNIT_FAILED], totals[IOL_JUNIT_ERROR], totals[IOL_JUNIT_SKIPPED]);
    write_time(stream, duration_ns);
    fputs(">\n", stream);
    for (size_t i = 0; i < count; i++) {
        write_case(stream, suite, &cases[i]);
    }
    fputs("  </testsuite>\n", stream);
}

bool iol_junit_save(const char *path, const char *suite, const iol_junit_case *cases, size_t count,
                    iol_error *error) {
    iol_output output;
    if (!iol_output_open(&output, path, error)) {
        return false;
    }
    fputs("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites>\n", output.stream);
    write_suite(output.stream, suite, cases, count);
    fputs("</testsuites>\n", output.stream);
    return iol_output_commit(&output, error);
}
