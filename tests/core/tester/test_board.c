/* Loads, panel and stored scripts, on the simulated board. */
#include <string.h>

#include "host/base/parse.h"
#include "tests/support/tester_rig.h"

TESTER_TEST(an_overload_on_1l_cuts_the_supply) {
    say(r, "SetLoad1L Current=500");
    pass(r, 1000 * MS);
    assert_string_equal(say(r, "GetLoad1L"), "Current=500 Enabled=true Measured=500");
    assert_string_equal(take_events(r), "");
    say(r, "SetLoad1L Current=501");
    pass(r, 1000 * MS);
    assert_string_equal(take_events(r), "fc:1807 fc:1800 ");
    assert_string_equal(say(r, "GetLoad1L Measured"), "Measured=0");
    assert_string_equal(say(r, "GetStatus Supply"), "Supply=false");
    say(r, "DisableLoad1L");
    reach(r, IOL_PORT_OPERATE);
    assert_string_equal(take_events(r), "bc:1807 bc:1800 ");
    assert_string_equal(say(r, "GetLoad1L"), "Current=0 Enabled=false Measured=0");
}

TESTER_TEST(the_other_lines_have_their_own_limits) {
    say(r, "SetLoad2L Current=8000");
    reach(r, IOL_PORT_OPERATE);
    say(r, "SetLoad2L Current=2000");
    pass(r, 200 * MS);
    assert_string_equal(take_events(r), "fc:180f bc:180f ");
    say(r, "SetLoadCQ Current=1000");
    reach(r, IOL_PORT_NO_DEVICE);
    say(r, "DisableLoadCQ");
    reach(r, IOL_PORT_OPERATE);
    assert_string_equal(take_events(r), "fc:1804 fc:1800 bc:1804 bc:1800 ");
    assert_contains(refusal(r, "SetLoadCQ Current=1001"), "0 to 1000 mA");
    say(r, "Unplug");
    say(r, "SetLoad1L Current=8000");
    pass(r, 200 * MS);
    assert_string_equal(take_events(r), "fc:1800 ");
}

TEST(a_port_of_your_own_has_your_limits_and_is_left_whole) {
    iol_sim *sim = iol_sim_create(1, NULL);
    iol_sim_port *port = sim ? iol_sim_port_create(sim, NULL, NULL) : NULL;
    require(port);
    iol_bench *bench =
        iol_bench_create(sim, &(iol_bench_options){.port = port, .limit_ma = {100}}, NULL);
    require(bench && iol_bench_command(bench, "Load1L Current=101", NULL, NULL));
    assert_false(iol_sim_port_await(port, IOL_PORT_OPERATE, 3 * IOL_SECOND));
    iol_bench_destroy(bench);

    bench = iol_bench_create(sim, &(iol_bench_options){.wire = iol_sim_port_wire(port)}, NULL);
    require(bench && iol_bench_command(bench, "Load1L Current=8000", NULL, NULL));
    assert_true(iol_sim_port_await(port, IOL_PORT_OPERATE, 3 * IOL_SECOND));
    iol_port_status status;
    iol_smi_port_status(iol_sim_port_master(port), &status);
    assert_int_equal(status.diagnosis_count, 0);
    iol_bench_destroy(bench);
    iol_sim_port_destroy(port);
    iol_sim_destroy(sim);
}

TESTER_TEST(the_panel_shows_what_it_is_told) {
    const iol_tester_outputs *outputs = iol_bench_outputs(r->bench);
    say(r, "Display Row1=\"Test 7\" Row2=running");
    say(r, "LED Number=3");
    say(r, "OutputPin Pin=2 Level=high");
    assert_string_equal(outputs->rows[0], "Test 7");
    assert_int_equal(outputs->leds, 4);
    assert_int_equal(outputs->pins, 2);
    assert_string_equal(say(r, "GetInputPin Pin=2"), "Pin=2 Level=true");
    iol_bench_drive_pin(r->bench, 2, false);
    say(r, "WaitForInput Pin=2 Level=low");
    refusal(r, "WaitForInput Pin=2 Level=high");
    say(r, "ClearDisplay");
    assert_string_equal(say(r, "GetDisplay"), "Row1= Row2=");
    iol_bench_reset(r->bench);
    assert_int_equal(outputs->leds, 0);
}

/* Sends it in pieces that part the packets. */
static void store_script(tester_rig *r, const char *const *lines) {
    uint8_t script[2048] = {IOL_TESTER_SCRIPT_VERSION};
    size_t length = 1;
    for (; *lines; lines++) {
        iol_tester_request request;
        uint8_t payload[IOL_CONTROL_MAX_PAYLOAD];
        require(iol_tester_request_parse(&request, *lines, NULL));
        iol_packet packet = {.from_pc = true,
                             .pid = IOL_FCT_PID(request.call.function->code),
                             .write = request.call.form == IOL_FORM_WRITE,
                             .payload = payload,
                             .length = iol_tester_encode(&request.call, payload, sizeof payload)};
        length += iol_control_encode(&packet, 0, script + length);
    }
    for (size_t at = 0; at < length; at += 20) {
        char hex[41];
        say(r, "StoreScript Offset=%zu Data=%s", at,
            iol_format_octets(script + at, length - at < 20 ? length - at : 20, hex));
    }
}

TESTER_TEST(a_script_loops_jumps_and_outlives_a_bad_line) {
    store_script(r, (const char *[]){"Repeat CommandIndex=2 Counter=-1", "Event Code=0xBAD",
                                     "WrongChecksum", "WriteIndex Index=99 Value=1",
                                     "Wait Time=100ms", "Repeat CommandIndex=2 Counter=2",
                                     "Repeat CommandIndex=2 Counter=1", "GetLoad1L", NULL});
    say(r, "RunScript");
    pass(r, 599 * MS);
    assert_string_equal(say(r, "GetScriptStatus Running"), "Running=true");
    pass(r, 2 * MS);
    assert_string_equal(say(r, "GetScriptStatus Running Failures FirstFailure"),
                        "Running=false Failures=1 FirstFailure=3");
    assert_int_equal(port_status(r).counters.retries, 6);
    assert_string_equal(take_events(r), "");
}

TESTER_TEST(a_script_runs_on_while_the_master_gives_no_supply) {
    store_script(r, (const char *[]){"Load1L Current=4000", "Wait Time=1sec", "DisableLoad1L",
                                     "WaitForInput Pin=1 Level=high", "LED Number=1",
                                     "WaitForInput Pin=2 Level=high Timeout=1min", "LED Number=2",
                                     NULL});
    say(r, "RunScript");
    reach(r, IOL_PORT_OPERATE);
    assert_string_equal(take_events(r), "fc:1807 fc:1800 bc:1807 bc:1800 ");
    assert_int_equal(iol_bench_outputs(r->bench)->leds, 0);
    iol_bench_drive_pin(r->bench, 1, true);
    pass(r, 59999 * MS);
    assert_int_equal(iol_bench_outputs(r->bench)->leds, 1);
    pass(r, 2 * MS);
    assert_int_equal(iol_bench_outputs(r->bench)->leds, 3);
    assert_string_equal(say(r, "GetScriptStatus FirstFailure"), "FirstFailure=5");
}

TESTER_TEST(an_endless_loop_lets_time_pass_and_a_damaged_script_does_not_run) {
    store_script(r, (const char *[]){"LED Number=1", "Repeat CommandIndex=0 Counter=-1", NULL});
    say(r, "RunScript");
    assert_string_equal(master_reads(r, 21, 0), "30");
    say(r, "StopScript");
    assert_string_equal(say(r, "GetScriptStatus Running"), "Running=false");
    say(r, "StoreScript Offset=5 Data=00");
    assert_contains(refusal(r, "RunScript"), "not valid");
    refusal(r, "Wait Time=1s");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        tester_test(an_overload_on_1l_cuts_the_supply),
        tester_test(the_other_lines_have_their_own_limits),
        cmocka_unit_test(a_port_of_your_own_has_your_limits_and_is_left_whole),
        tester_test(the_panel_shows_what_it_is_told),
        tester_test(a_script_loops_jumps_and_outlives_a_bad_line),
        tester_test(a_script_runs_on_while_the_master_gives_no_supply),
        tester_test(an_endless_loop_lets_time_pass_and_a_damaged_script_does_not_run),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
