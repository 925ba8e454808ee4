#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include <iolab/conform.h>

#include "host/base/arena.h"
#include "host/base/error.h"
#include "host/base/junit.h"

IOL_PRINTF(2, 3) static const char *text_of(iol_arena *arena, const char *format, ...) {
    char *text = NULL;
    va_list values;
    va_start(values, format);
    int length = vasprintf(&text, format, values);
    va_end(values);
    if (length < 0) {
        return NULL;
    }
    const char *copy = iol_arena_text(arena, text, (size_t)length);
    free(text);
    return copy;
}

static bool convert(iol_arena *arena, const char *suite, const iol_conform_result *result,
                    iol_junit_case *test) {
    bool failed = result->verdict == IOL_CONFORM_FAILED;
    *test = (iol_junit_case){
        .group = text_of(arena, "%s.%s", suite, result->section),
        .name = text_of(arena, "%s %s %s", result->id, result->clause, result->title),
        .outcome = failed                                  ? IOL_JUNIT_FAILED
                   : result->verdict == IOL_CONFORM_PASSED ? IOL_JUNIT_PASSED
                                                           : IOL_JUNIT_SKIPPED,
        .duration_ns = result->duration_ns,
        .message =
            failed ? text_of(arena, "expected %s; observed %s", result->expected, result->observed)
                   : result->reason,
        .details = result->trace,
        .output = result->remarks};
    return test->group && test->name && test->message;
}

bool iol_conform_save_junit(const iol_conform_report *report, const char *path, iol_error *error) {
    iol_arena arena = {0};
    iol_junit_case *cases = iol_arena_alloc(&arena, report->count, sizeof *cases);
    const char *name = text_of(&arena, "iolab conform %s", report->suite);
    bool converted = cases && name;
    for (size_t i = 0; converted && i < report->count; i++) {
        converted = convert(&arena, report->suite, report->results[i], &cases[i]);
    }
    bool saved = converted ? iol_junit_save(path, name, cases, report->count, error)
                           : iol_fail_memory(error);
    iol_arena_free(&arena);
    return saved;
}
