/* The results of a run. */
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "host/base/junit.h"
#include "host/script/runner.h"

const char *iol_run_state_name(iol_run_state state) {
    static const char *const names[] = {"running", "paused", "finished", "stopped", "lost"};
    return names[state];
}

const char *iol_case_outcome_name(iol_case_outcome outcome) {
    static const char *const names[] = {"skipped", "passed", "failed"};
    return names[outcome];
}

void iol_case_judge(iol_runner *runner, size_t index) {
    iol_run_report *report = &runner->report;
    size_t *counts[] = {&report->skipped, &report->passed, &report->failed};
    iol_script_case *result = &runner->cases[index];
    /* A jump may leave a Test before its end. */
    bool is_through =
        result->runs > 0 || (report->state == IOL_RUN_FINISHED && runner->cases_entered[index]);
    --*counts[result->outcome];
    result->outcome = result->failures > 0 ? IOL_CASE_FAILED
                      : is_through         ? IOL_CASE_PASSED
                                           : IOL_CASE_SKIPPED;
    ++*counts[result->outcome];
}

const iol_run_report *iol_runner_report(iol_runner *runner) {
    iol_run_report *report = &runner->report;
    report->line = 0;
    if (report->state < IOL_RUN_FINISHED) {
        report->line = runner->script->steps[runner->position].line;
        report->elapsed_ns = iol_runner_now_ns(runner);
    }
    return report;
}

const iol_script_case *iol_runner_case_at(const iol_runner *runner, size_t i) {
    return i < runner->script->case_count ? &runner->cases[i] : NULL;
}

static bool describe_case(const iol_runner *runner, const iol_script_case *result, iol_arena *arena,
                          iol_junit_case *test) {
    static const iol_junit_outcome outcomes[] = {IOL_JUNIT_SKIPPED, IOL_JUNIT_PASSED,
                                                 IOL_JUNIT_FAILED};
    *test = (iol_junit_case){.name = result->name,
                             .outcome = outcomes[result->outcome],
                             .duration_ns = result->duration_ns,
                             .message = result->message ? result->message : "not run to its end"};
    if (result->outcome != IOL_CASE_FAILED) {
        return true;
    }
    iol_text details = {0};
    iol_text_add(&details, "%s:%u: failures: %" PRIu64 ", runs: %" PRIu64, runner->script->name,
                 result->line, result->failures, result->runs);
    return (test->details = iol_arena_text(arena, details.characters, details.length)) != NULL;
}

bool iol_runner_save_junit(const iol_runner *runner, const char *path, iol_error *error) {
    iol_arena arena = {0};
    size_t count = runner->script->case_count;
    iol_junit_case *tests = iol_arena_alloc(&arena, count + 1, sizeof *tests);
    bool is_whole = tests != NULL;
    for (size_t i = 0; is_whole && i < count; i++) {
        is_whole = describe_case(runner, &runner->cases[i], &arena, &tests[i]);
    }
    if (is_whole && runner->report.state == IOL_RUN_LOST) {
        tests[count++] = (iol_junit_case){
            .name = "connection", .outcome = IOL_JUNIT_ERROR, .message = runner->loss.message};
    }
    const char *slash = strrchr(runner->script->name, '/');
    const char *suite = slash ? slash + 1 : runner->script->name;
    bool is_saved =
        is_whole ? iol_junit_save(path, suite, tests, count, error) : iol_fail_memory(error);
    iol_arena_free(&arena);
    return is_saved;
}
