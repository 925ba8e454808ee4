/* The runner as a guest in someone else's simulator, and scripts that a device runs alone. */
#include <string.h>

#include <iolab/script.h>
#include <iolab/tester_text.h>

#include "tests/support/support.h"

#define DEVICE 5

static iol_error error;
static iol_sim *sim;
static iol_bench *bench;
static iol_script *script;
static iol_runner *runner;
static size_t log_lines;

static void pass_on(void *user, iol_event event) {
    (void)user;
    if (runner) {
        iol_runner_notice(runner, DEVICE, event);
    }
}

static void count_line(void *user, const iol_run_entry *entry) {
    (void)user, (void)entry;
    log_lines++;
}

/* A port that has been in OPERATE for a while. */
static int set_up(void **state) {
    (void)state;
    sim = iol_sim_create(0, &error);
    bench = sim ? iol_bench_create(sim, NULL, &error) : NULL;
    require(bench);
    iol_sim_port_on_event(iol_bench_port(bench), pass_on, NULL);
    iol_sim_run(sim, 3 * IOL_SECOND);
    log_lines = 0;
    return 0;
}

static int tear_down(void **state) {
    (void)state;
    iol_runner_destroy(runner);
    iol_script_free(script);
    iol_bench_destroy(bench);
    iol_sim_destroy(sim);
    runner = NULL;
    script = NULL;
    return 0;
}

static void parse(const char *text) {
    iol_script_free(script);
    script = iol_script_parse("s.xml", text, strlen(text), NULL, &error);
    require(script);
}

static void start(const char *text) {
    parse(text);
    iol_runner_options options = {.sim = sim,
                                  .stations = &(iol_station){DEVICE, bench},
                                  .station_count = 1,
                                  .log = count_line};
    runner = iol_runner_create(script, &options, &error);
    require(runner);
}

static const iol_run_report *after_ms(uint64_t ms) {
    iol_sim_run(sim, ms * IOL_MILLISECOND);
    return iol_runner_report(runner);
}

static unsigned load_ma(void) {
    return iol_bench_outputs(bench)->load_ma[IOL_LOAD_1L];
}

TEST(it_goes_on_as_the_simulator_runs) {
    start("<SetLoad1L Current='100'/>\n<Wait Time='1s'/>\n<SkipAnswers Count='3'/>\n"
          "<ExpectEvent Code='0x1800' Within='1s'/>");
    assert_int_equal(load_ma(), 0);
    assert_int_equal(after_ms(999)->line, 2);
    assert_int_equal(load_ma(), 100);
    assert_int_equal(after_ms(2)->line, 4);
    const iol_run_report *report = after_ms(500);
    assert_int_equal(report->state, IOL_RUN_FINISHED);
    assert_int_equal(report->passed, 3);
    assert_in_range(report->elapsed_ns / IOL_MILLISECOND, 1000, 1020);
}

TEST(pause_step_resume_and_stop) {
    start("<SetLoad1L Current='1'/>\n<SetLoad1L Current='2'/>\n<Wait Time='1s'/>\n"
          "<SetLoad1L Current='3'/>\n<Wait Time='1h'/>\n<SetLoad1L Current='4'/>");
    iol_runner_pause(runner);
    assert_int_equal(after_ms(100)->line, 1);
    iol_runner_step(runner);
    assert_int_equal(after_ms(100)->line, 2);
    assert_int_equal(load_ma(), 1);
    iol_runner_resume(runner);
    assert_int_equal(after_ms(100)->line, 3);
    iol_runner_pause(runner);
    assert_int_equal(after_ms(5000)->line, 4);
    assert_int_equal(load_ma(), 2);
    iol_runner_resume(runner);
    assert_int_equal(after_ms(1)->line, 5);
    iol_runner_stop(runner);
    iol_runner_resume(runner);
    assert_int_equal(after_ms(1)->state, IOL_RUN_STOPPED);
    assert_int_equal(load_ma(), 3);
    assert_int_equal(iol_runner_case_at(runner, 3)->outcome, IOL_CASE_SKIPPED);
}

TEST(a_loop_that_takes_no_time_lets_time_pass) {
    start("<Repeat CommandIndex='0' Counter='-1'/>");
    assert_int_equal(after_ms(10)->state, IOL_RUN_RUNNING);
    assert_int_equal(log_lines, 101);
}

TEST(a_read_may_outlive_its_runner) {
    start("<ISDUBusy Time='1s'/><MasterRead Index='21'/>");
    assert_int_equal(after_ms(100)->state, IOL_RUN_RUNNING);
    iol_runner_destroy(runner);
    runner = NULL;
    start("<MasterRead Index='21'/>");
    assert_int_equal(after_ms(500)->passed, 0);
    assert_int_equal(after_ms(1000)->passed, 1);
}

TEST(a_script_from_memory_reads_no_file) {
    parse("<LoadIODD File='examples/iolab-TankSensor-20261220-IODD1.1.xml'/>");
    assert_contains(iol_script_mistake_at(script, 0)->message, "only a script in a file");
}

static void store(const char *text) {
    size_t size = 0;
    parse(text);
    uint8_t *octets = iol_script_compile(script, &size, &error);
    require(octets);
    iol_tester_call call;
    iol_tester_begin(&call, IOL_FCT_STORE_SCRIPT, IOL_FORM_WRITE);
    iol_tester_put_octets(&call, IOL_VAL_DATA, octets, size);
    assert_int_equal(iol_bench_execute(bench, &call, NULL).error, IOL_CONTROL_OK);
    assert_true(iol_bench_command(bench, "RunScript", NULL, &error));
    free(octets);
}

TEST(a_compiled_script_runs_alone) {
    store("<Test><Log Text='a'/><Repeat Times='2'><SetLoad1L Current='1'/><Wait Time='1s'/>"
          "<Repeat Times='2'><SetLoad1L Current='2'/><Wait Time='1s'/></Repeat></Repeat></Test>"
          "<Repeat CommandIndex='7' Counter='1'/><SetLoad1L Current='9'/><Log Text='b'/>");
    static const unsigned each_second[] = {1, 2, 2, 1, 2, 2, 2};
    iol_sim_run(sim, IOL_SECOND / 2);
    for (size_t i = 0; i < IOL_COUNT(each_second); i++) {
        iol_tester_call status;
        assert_true(iol_bench_command(bench, "GetScriptStatus", &status, &error));
        assert_int_equal(iol_tester_get(&status, IOL_VAL_RUNNING, -1), i < 6);
        assert_int_equal(iol_tester_get(&status, IOL_VAL_FAILURES, -1), 0);
        assert_int_equal(load_ma(), each_second[i]);
        iol_sim_run(sim, IOL_SECOND);
    }
}

static const char *why_not_stored(const char *text) {
    size_t size = 0;
    parse(text);
    uint8_t *octets = iol_script_compile(script, &size, &error);
    require(!octets);
    return error.message;
}

TEST(what_needs_a_pc_is_not_compiled) {
    assert_contains(why_not_stored("<Plug/>\n<ExpectLoad1L Current='1'/>"),
                    "s.xml:2: ExpectLoad1L");
    assert_contains(why_not_stored("<MasterRead Index='1'/>"), "needs a PC");
    assert_contains(why_not_stored("<Repeat For='1s'><Plug/></Repeat>"), "use Times");
    assert_contains(why_not_stored("<Plug Device='1'/><Plug Device='2'/>"), "one device");
    assert_contains(why_not_stored("<Wait Time='1day'/>"), "1day");
}

#define WITH_PORT(test) cmocka_unit_test_setup_teardown(test, set_up, tear_down)

int main(void) {
    const struct CMUnitTest tests[] = {
        WITH_PORT(it_goes_on_as_the_simulator_runs),
        WITH_PORT(pause_step_resume_and_stop),
        WITH_PORT(a_loop_that_takes_no_time_lets_time_pass),
        WITH_PORT(a_read_may_outlive_its_runner),
        WITH_PORT(a_script_from_memory_reads_no_file),
        WITH_PORT(a_compiled_script_runs_alone),
        WITH_PORT(what_needs_a_pc_is_not_compiled),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
