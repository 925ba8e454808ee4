/* The runner and the reports, on a suite of three made-up cases. */
#include <string.h>

#include "host/base/file.h"
#include "host/conform/suite.h"
#include "tests/support/support.h"

static void count_clean_up(void *count) {
    ++*(int *)count;
}

static void fail_in_clean_up(void *trial) {
    iol_trial_fail(trial, "a later failure", "to be ignored");
}

static void fail_after_polling(iol_trial *trial) {
    iol_transcript *transcript = iol_trial_transcript(trial);
    iol_trial_defer(trial, fail_in_clean_up, trial);
    iol_trial_step(trial, "polling");
    for (uint64_t i = 1; i <= 100; i++) {
        iol_transcript_octets(transcript, IOL_SIDE_MASTER, i * IOL_MILLISECOND,
                              from_hex("a200").data, 2);
        iol_transcript_octets(transcript, IOL_SIDE_DEVICE, 0, from_hex("171b").data, 2);
    }
    iol_expect_code(trial, "<MinCycleTime>", 0x17, 0x28);
}

static void play(iol_trial *trial, const iol_case *test, void *clean_ups) {
    iol_trial_wire(trial);
    iol_trial_defer(trial, count_clean_up, clean_ups);
    iol_trial_remark(trial, "measured \xB5s");
    iol_skip_unless(trial, test->number != 2, "no outputs");
    if (test->number == 30) {
        fail_after_polling(trial);
    }
}

static const iol_case first[] = {{1, "7.1.1", "Passes", .row = NULL},
                                 {2, "7.1.2", "Skips", .row = NULL}};
static const iol_case second[] = {{30, "7.10.1", "Fails", .row = NULL}};
static const iol_section sections[] = {IOL_SECTION("First", first),
                                       IOL_SECTION("Second part", second)};
static const iol_suite suite = {"made-up",
                                (const iol_section *const[]){sections, sections + 1, NULL}, play};

static iol_conform_report *run(iol_conform_options options, iol_error *error) {
    int clean_ups = 0;
    iol_conform_report *report = iol_suite_run(&suite, &clean_ups, "<target>", &options, error);
    assert_int_equal(clean_ups, report && !options.list_only ? report->count : 0);
    return report;
}

TEST(each_verdict_comes_with_its_evidence) {
    iol_conform_report *report = run((iol_conform_options){0}, NULL);
    require(report && report->count == 3);
    assert_true(report->passed == 1 && report->skipped == 1 && report->failed == 1);
    assert_string_equal(report->results[0]->remarks, "measured µs");
    assert_string_equal(report->results[1]->reason, "no outputs");
    const iol_conform_result *failure = report->results[2];
    assert_string_equal(failure->id, "SDCI_TC_0030");
    assert_string_equal(failure->expected, "<MinCycleTime>: 0x28");
    assert_string_equal(failure->observed, "0x17");
    assert_contains(failure->trace, "# polling\n0.001000 A2 00 - 17 1B ");
    assert_contains(failure->trace, "# read page 0x02, 100 times\n");
    iol_conform_free_report(report);
}

TEST(cases_are_chosen_by_id_clause_section_and_shard) {
    static const struct {
        iol_conform_options options;
        const char *initials;
    } rows[] = {
        {{.only = "sdci_tc_0002"}, "S"},
        {{.only = "TC_0030, 1"}, "PF"},
        {{.only = "7.1"}, "PS"},
        {{.only = "7", .list_only = true}, "PSF"},
        {{.only = "second part"}, "F"},
        {{.shard = 1, .shard_count = 2}, "PF"},
        {{.shard = 2, .shard_count = 2}, "S"},
        {{.only = "2,30", .shard = 2, .shard_count = 2}, "F"},
    };
    for (size_t i = 0; i < IOL_COUNT(rows); i++) {
        iol_conform_report *report = run(rows[i].options, NULL);
        require(report && report->count == strlen(rows[i].initials));
        for (size_t k = 0; k < report->count; k++) {
            assert_int_equal(report->results[k]->title[0], rows[i].initials[k]);
        }
        iol_conform_free_report(report);
    }
}

TEST(a_choice_that_names_nothing_is_refused) {
    iol_error error;
    assert_null(run((iol_conform_options){.only = "1,7.2"}, &error));
    assert_contains(error.message, "\"7.2\"");
    assert_null(run((iol_conform_options){.only = ""}, &error));
    assert_null(run((iol_conform_options){.shard = 3, .shard_count = 2}, &error));
    assert_contains(error.message, "no shard 3 of 2");
}

TEST(texts_stay_text_in_the_page) {
    iol_conform_report *report = run((iol_conform_options){0}, NULL);
    require(iol_conform_save_html(report, scratch_path("report.html"), NULL));
    size_t size = 0;
    char *page = iol_file_read(scratch_path("report.html"), IOL_MEGABYTE, &size, NULL);
    assert_contains(page, "&lt;target&gt;");
    assert_contains(page, "<dd>&lt;MinCycleTime&gt;: 0x28");
    assert_contains(page, "--passed:");
    free(page);
    iol_conform_free_report(report);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_verdict_comes_with_its_evidence),
        cmocka_unit_test(cases_are_chosen_by_id_clause_section_and_shard),
        cmocka_unit_test(a_choice_that_names_nothing_is_refused),
        cmocka_unit_test(texts_stay_text_in_the_page),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
