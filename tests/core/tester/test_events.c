/* The Events group, as the master reports it. */
#include <string.h>

#include "tests/support/tester_rig.h"

static const char *delivered(tester_rig *r) {
    pass(r, 500 * MS);
    return take_events(r);
}

TESTER_TEST(any_qualifier_arrives_as_it_is) {
    say(r, "CreateIndex Index=36 Type=UIntegerT Length=1 Access=ro");
    say(r, "Event Code=0x4210 Mode=Appears Type=Warning");
    say(r, "Event Code=0x1234");
    say(r, "Event Code=0x0001 Mode=Reserved Type=Reserved Instance=7");
    say(r, "Event Code=0x5100 Mode=Disappears");
    assert_string_equal(say(r, "GetEvent Pending"), "Pending=4");
    assert_string_equal(delivered(r), "e4:4210 54:1234 07:0001 b4:5100 ");
    assert_string_equal(master_reads(r, 36, 0), "02");
    assert_string_equal(say(r, "GetEvent Pending"), "Pending=0");
}

TESTER_TEST(a_queue_fills_the_slots_that_it_is_told) {
    say(r, "QueueEvent Code=6 Slot=6");
    say(r, "QueueEvent Code=2 Slot=2");
    assert_string_equal(delivered(r), "");
    say(r, "ResetTraceBuffer");
    say(r, "SendEvents");
    assert_string_equal(delivered(r), "54:0002 54:0006 ");
    assert_contains(trace_text(r), "answer a200"); /* the StatusCode, then the inputs */
}

TESTER_TEST(a_long_queue_goes_six_at_a_time_among_other_events) {
    for (int code = 1; code <= 7; code++) {
        say(r, "QueueEvent Code=%d", code);
    }
    say(r, "SendEvents");
    pass(r, 10 * MS);
    say(r, "Event Code=0x99");
    assert_string_equal(delivered(r),
                        "54:0001 54:0002 54:0003 54:0004 54:0005 54:0006 54:0099 54:0007 ");
}

TESTER_TEST(a_queue_outlasts_a_break) {
    say(r, "QueueEvent Code=1");
    say(r, "SendEvents");
    say(r, "SkipAnswers Count=3 At=EventRead");
    reach(r, IOL_PORT_OPERATE);
    assert_int_equal(port_status(r).counters.losses, 1);
    assert_contains(delivered(r), "54:0001 ");
}

TESTER_TEST(events_may_have_no_details) {
    say(r, "SendEvents StatusCode=0x1F");
    assert_int_equal(strlen(delivered(r)), 5 * strlen("54:ff80 "));
    assert_contains(r->text, ":6320");
    assert_contains(r->text, ":ff10");
    say(r, "Behavior EventDetails=false");
    say(r, "Event Code=0x6320 Type=Error");
    assert_contains(delivered(r), ":6320");
}

TESTER_TEST(an_event_waits_for_its_point) {
    say(r, "CreateIndex Index=64 Type=StringT Text=0123456789");
    say(r, "Event Code=0x1811 At=ISDUResponse Index=64 After=3");
    master_reads(r, 21, 0);
    assert_string_equal(delivered(r), "");
    assert_string_equal(master_reads(r, 64, 0), "30313233343536373839");
    assert_string_equal(take_events(r), "54:1811 ");

    say(r, "Event Code=0x4000 Mode=Appears State=PREOPERATE");
    assert_string_equal(delivered(r), "");
    say(r, "PowerLoss");
    reach(r, IOL_PORT_OPERATE);
    assert_contains(delivered(r), "f4:4000");
}

TESTER_TEST(a_legacy_device_tells_validity_by_event) {
    say(r, "DeviceParameter IOLinkVersion=1.0");
    reach(r, IOL_PORT_OPERATE);
    say(r, "InputData Valid=false");
    pass(r, 100 * MS);
    assert_false(port_status(r).inputs_valid);
    say(r, "InputData Valid=true");
    pass(r, 100 * MS);
    assert_true(port_status(r).inputs_valid);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        tester_test(any_qualifier_arrives_as_it_is),
        tester_test(a_queue_fills_the_slots_that_it_is_told),
        tester_test(a_long_queue_goes_six_at_a_time_among_other_events),
        tester_test(a_queue_outlasts_a_break),
        tester_test(events_may_have_no_details),
        tester_test(an_event_waits_for_its_point),
        tester_test(a_legacy_device_tells_validity_by_event),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
