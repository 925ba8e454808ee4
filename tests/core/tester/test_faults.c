/* The Faults group, and the trace that shows what the master does about them. */
#include <stdio.h>
#include <string.h>

#include "tests/support/tester_rig.h"

static size_t count_of(const char *text, const char *part) {
    size_t count = 0;
    for (; (text = strstr(text, part)); text++) {
        count++;
    }
    return count;
}

TESTER_TEST(two_bad_answers_are_survived_and_three_are_not) {
    static const char *const faults[] = {"WrongChecksum",       "SkipAnswers",
                                         "ParityError Octet=9", "ShortAnswer",
                                         "AnswerGaps Bits=15",  "LateAnswer Bits=30"};
    for (size_t i = 0; i < sizeof faults / sizeof *faults; i++) {
        iol_port_counters before = port_status(r).counters;
        say(r, "%s Count=2", faults[i]);
        pass(r, 100 * MS);
        assert_int_equal(port_status(r).counters.retries, before.retries + 2);
        assert_int_equal(port_status(r).counters.losses, before.losses);
        say(r, "%s Count=3", faults[i]);
        reach(r, IOL_PORT_OPERATE);
        assert_string_equal(take_events(r), "fc:1800 bc:1800 ");
    }
    assert_string_equal(say(r, "GetSkipAnswers"), "Count=0 Hits=5");
}

TESTER_TEST(a_fault_waits_for_its_message_and_follows_the_retries) {
    say(r, "WrongChecksum Count=2 State=PREOPERATE MasterCommand=DeviceOperate");
    say(r, "SkipAnswers MC=0xA7");
    pass(r, 100 * MS);
    assert_int_equal(port_status(r).counters.retries, 0);
    say(r, "ResetTraceBuffer");
    say(r, "PowerLoss");
    reach(r, IOL_PORT_OPERATE);
    assert_int_equal(count_of(trace_text(r), "9900\nfault WrongChecksum"), 2);
    assert_contains(r->text, "message a703\nfault SkipAnswers\nmessage a703\nanswer fd");
}

TESTER_TEST(a_long_answer_runs_into_the_next_message) {
    say(r, "ResetTraceBuffer");
    say(r, "LongAnswer Octets=32");
    pass(r, 100 * MS);
    assert_contains(trace_text(r), "5555555555555555\n");
    assert_true(port_status(r).counters.retries > 0);
    reach(r, IOL_PORT_OPERATE);
}

TESTER_TEST(invalid_data_lasts_so_many_answers) {
    say(r, "InvalidData Count=10");
    pass(r, 30 * MS);
    assert_false(port_status(r).inputs_valid);
    pass(r, 30 * MS);
    assert_true(port_status(r).inputs_valid);
    assert_int_equal(port_status(r).counters.retries, 0);
}

TESTER_TEST(unplugging_and_power_loss_keep_only_the_stored) {
    say(r, "CreateIndex Index=64 Type=UIntegerT Length=1");
    master_writes(r, 64, 0, "07");
    say(r, "Event Code=0x4000 Mode=Appears");
    say(r, "Unplug");
    pass(r, 5000 * MS);
    assert_int_equal(port_status(r).state, IOL_PORT_NO_DEVICE);
    assert_string_equal(say(r, "GetStatus State Supply"), "State=OFF Supply=false");
    say(r, "Plug");
    reach(r, IOL_PORT_OPERATE);
    assert_int_equal(port_status(r).diagnosis_count, 0);

    say(r, "PowerLoss Time=2s At=ISDURequest Index=64");
    assert_string_equal(master_writes(r, 64, 0, "08"), "!1000");
    pass(r, 1900 * MS);
    assert_string_equal(say(r, "GetStatus State Supply"), "State=OFF Supply=true");
    reach(r, IOL_PORT_OPERATE);
    assert_string_equal(master_reads(r, 64, 0), "07");
    say(r, "Unplug Time=1s After=5");
    reach(r, IOL_PORT_NO_DEVICE);
    reach(r, IOL_PORT_OPERATE);
}

TESTER_TEST(isdu_faults_give_the_standards_errors) {
    static const char *const cases[][2] = {
        {"ISDUError Error=0x8123", "!8123"},
        {"ISDUWrongChecksum", "!5600"},
        {"ISDUIllegalService", "!5700"},
        {"ISDUIllegalService FirstOctet=0", "!1000"},
        {"ISDUResponse Data=d3abd3", "!5600"},
        {"ISDUResponse Data=d3ab78", "ab"},
        {"ISDUBusy", "!1100"},
        {"ISDUError Error=0x8011 Index=22", "30"},
        {"ISDUError Error=0x8011 Direction=Write", "30"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        say(r, "%s", cases[i][0]);
        assert_string_equal(master_reads(r, 21, 0), cases[i][1]);
        assert_string_equal(master_reads(r, 21, 0), "30");
    }
    uint64_t start_ns = iol_sim_now_ns(r->sim);
    say(r, "ISDUBusy Time=2s");
    assert_string_equal(master_reads(r, 21, 0), "30");
    assert_in_range(iol_sim_now_ns(r->sim) - start_ns, 2000 * MS, 2050 * MS);
}

TESTER_TEST(a_response_may_come_without_busy) {
    for (size_t instant = 0; instant <= 1; instant++) {
        say(r, "Behavior InstantISDU=%zu", instant);
        say(r, "ResetTraceBuffer");
        assert_string_equal(master_reads(r, 21, 0), "30");
        assert_int_equal(count_of(trace_text(r), "message f0"), 2 - instant);
    }
}

static uint32_t retries_with_seed(tester_rig *r, int seed) {
    uint32_t before = port_status(r).counters.retries;
    say(r, "RandomSeed Seed=%d", seed);
    say(r, "WrongChecksum OneIn=100");
    pass(r, 400000 * MS);
    say(r, "WrongChecksum Count=0");
    pass(r, 100 * MS);
    return port_status(r).counters.retries - before;
}

TESTER_TEST(random_faults_keep_their_rate_and_follow_the_seed) {
    uint32_t first = retries_with_seed(r, 1);
    assert_in_range(first, 900, 1100);
    assert_int_not_equal(retries_with_seed(r, 2), first);
    assert_int_equal(retries_with_seed(r, 1), first);
}

TESTER_TEST(the_rules_have_a_limit_that_a_loop_does_not_reach) {
    for (int i = 0; i < 100; i++) {
        say(r, "ISDUError Error=0x8000 Index=%d", i % 24);
    }
    assert_contains(refusal(r, "SkipAnswers"), "no room");
    say(r, "ISDUError Count=0");
    say(r, "SkipAnswers Count=Forever");
    reach(r, IOL_PORT_NO_DEVICE);
    say(r, "ClearFaults");
    reach(r, IOL_PORT_OPERATE);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        tester_test(two_bad_answers_are_survived_and_three_are_not),
        tester_test(a_fault_waits_for_its_message_and_follows_the_retries),
        tester_test(a_long_answer_runs_into_the_next_message),
        tester_test(invalid_data_lasts_so_many_answers),
        tester_test(unplugging_and_power_loss_keep_only_the_stored),
        tester_test(isdu_faults_give_the_standards_errors),
        tester_test(a_response_may_come_without_busy),
        tester_test(random_faults_keep_their_rate_and_follow_the_seed),
        tester_test(the_rules_have_a_limit_that_a_loop_does_not_reach),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
