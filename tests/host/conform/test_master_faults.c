/* The master suite passes a sound master, and each of its cases catches a faulty one. */
#include <stdlib.h>
#include <string.h>

#include <iolab/conform.h>

#include "host/base/arena.h"
#include "tests/host/conform/faulty_master.h"
#include "tests/support/support.h"

#define CASES 141
#define HIGHEST_NUMBER 372

static iol_conform_report *run(const iol_master_adapter *adapter, const char *only) {
    iol_error error = {0};
    iol_conform_report *report =
        iol_conform_master(&(iol_conform_master_target){.adapter = adapter},
                           &(iol_conform_options){.only = only}, &error);
    assert_string_equal(error.message, "");
    return report;
}

static void the_wrapper_alone_is_no_fault(void **state) {
    (void)state;
    iol_master_adapter adapter = faulty_master(&(master_fault){NO_FAULT});
    iol_conform_report *report = run(&adapter, NULL);
    assert_int_equal(report->count, CASES);
    assert_int_equal(report->passed, CASES);
    iol_conform_free_report(report);
}

static void each_case_catches_its_faults(void **state) {
    static const struct {
        master_fault fault;
        const char *name;
        const char *cases;
    } rows[] = {
#define ROW(fault, cases) {fault, #fault, cases},
        MASTER_FAULTS(ROW)
#undef ROW
    };
    bool has_failed[HIGHEST_NUMBER + 1] = {false};
    size_t failed_cases = 0;
    size_t misses = 0;
    (void)state;
    for (size_t i = 0; i < IOL_COUNT(rows); i++) {
        iol_master_adapter adapter = faulty_master(&rows[i].fault);
        iol_conform_report *report = run(&adapter, rows[i].cases);
        for (size_t j = 0; j < report->count; j++) {
            const iol_conform_result *result = report->results[j];
            bool *flag = &has_failed[strtoul(result->id + strlen("SDCI_TC_"), NULL, 10)];
            if (result->verdict != IOL_CONFORM_FAILED) {
                print_error("%s misses %s\n", result->id, rows[i].name);
                misses++;
            }
            failed_cases += !*flag;
            *flag = true;
        }
        iol_conform_free_report(report);
    }
    assert_int_equal(misses, 0);
    assert_int_equal(failed_cases, CASES);
}

static void a_failure_shows_what_led_to_it(void **state) {
    (void)state;
    iol_master_adapter adapter = faulty_master(&(master_fault){SHORT_WAKE_UP_PAUSE});
    iol_conform_report *report = run(&adapter, "159");
    assert_string_equal(report->results[0]->expected, "TDWU from wake-up 1 to 2: 30 to 50 ms");
    assert_string_equal(report->results[0]->observed, "29 ms");
    assert_contains(report->results[0]->trace, "# port: autostart\n");
    assert_contains(report->results[0]->trace, "read page 0x02, no reply");
    iol_conform_free_report(report);
}

static void what_an_adapter_lacks_is_skipped_but_can_still_fail(void **state) {
    (void)state;
    master_fault fault = NO_FAULT;
    iol_master_adapter adapter = faulty_master(&fault);
    adapter.ds_to_par_serv = NULL;
    adapter.pd_readback_out = NULL;
    iol_conform_report *report = run(&adapter, "168,359");
    assert_int_equal(report->skipped, 2);
    assert_string_equal(report->results[0]->reason,
                        "the adapter has no `pd_readback_out`; the other checks held");
    assert_string_equal(report->results[1]->reason, "the adapter has no `ds_to_par_serv`");
    iol_conform_free_report(report);

    fault = READS_LOSE_AN_OCTET;
    report = run(&adapter, "168");
    assert_int_equal(report->failed, 1);
    iol_conform_free_report(report);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_wrapper_alone_is_no_fault),
        cmocka_unit_test(each_case_catches_its_faults),
        cmocka_unit_test(a_failure_shows_what_led_to_it),
        cmocka_unit_test(what_an_adapter_lacks_is_skipped_but_can_still_fail),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
