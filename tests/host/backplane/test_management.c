#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "tests/host/backplane/fixture.h"

static void assert_full_rack(fixture *f, uint32_t serial_of_64) {
    bool taken[IOL_BP_MAX_MAC + 1] = {[0] = true};
    for (uint32_t i = 1; i <= IOL_BP_MAX_MAC; i++) {
        char name[IOL_RACK_NAME_SIZE];
        snprintf(name, sizeof name, "DIGITAL%u", i);
        assert_runs_as(f, name, i == 64 ? serial_of_64 : i);
        assert_false(taken[link_of(f, name)->mac]);
        taken[link_of(f, name)->mac] = true;
    }
}

RACK_TEST(a_full_rack_keeps_its_names_over_restart_and_replacement) {
    for (uint32_t serial = IOL_BP_MAX_MAC; serial > 0; serial--) {
        plug(f, &iol_bp_digital, serial);
    }
    run_ms(f, 2000);
    assert_full_rack(f, 64);

    restart_controller(f);
    run_ms(f, 1000);
    assert_full_rack(f, 64);

    iol_sim_module_plug(f->modules[IOL_BP_MAX_MAC - 64], false);
    plug(f, &iol_bp_digital, 1000);
    settle(f);
    assert_full_rack(f, 1000);

    plug(f, &iol_bp_motor, 1001);
    run_ms(f, 600);
    assert_contains(f->log, "! the module of type 2 with serial number 1001 is left out: all 127");
}

RACK_TEST(a_known_module_gets_its_name_and_settings_back) {
    iol_sim_module *first = plug(f, &iol_bp_serial, 7);
    iol_sim_module *second = plug(f, &iol_bp_serial, 8);
    settle(f);
    assert_true(iol_rack_rename(f->rack, "serial1", "BARCODE1", NULL));
    configure(f, "BARCODE1.PORT2.rate", 9600);
    configure(f, "BARCODE1.PORT2.mode", 2);
    iol_sim_module_plug(first, false);
    run_ms(f, 900);
    assert_int_equal(status_of(f, "BARCODE1"), IOL_RACK_SILENT);
    iol_sim_module_plug(second, false);
    settle(f);
    assert_int_equal(status_of(f, "BARCODE1"), IOL_RACK_REMOVED);

    restart_controller(f);
    iol_sim_module_plug(first, true);
    plug(f, &iol_bp_serial, 1);
    settle(f);
    assert_runs_as(f, "BARCODE1", 7);
    assert_runs_as(f, "SERIAL2", 1);
    const iol_bp_link *far = iol_sim_module_link(first);
    assert_int_equal(iol_bp_serial_setting(far, 1, IOL_BP_SERIAL_RATE), 9600);
    assert_int_equal(iol_bp_serial_setting(far, 1, IOL_BP_SERIAL_MODE), 2);
    assert_null(strstr(f->log, "check that"));
}

RACK_TEST(of_several_former_modules_the_last_removed_is_replaced_with_a_warning) {
    for (uint32_t serial = 1; serial <= 3; serial++) {
        plug(f, &iol_bp_motor, serial);
    }
    settle(f);
    static const size_t order[] = {2, 0, 1};
    for (size_t i = 0; i < IOL_COUNT(order); i++) {
        iol_sim_module_plug(f->modules[order[i]], false);
        run_ms(f, 150);
    }
    settle(f);
    restart_controller(f);
    plug(f, &iol_bp_motor, 4);
    plug(f, &iol_bp_digital, 5);
    settle(f);
    assert_runs_as(f, "MOTOR2", 4);
    assert_runs_as(f, "DIGITAL1", 5);
    assert_contains(f->log, "! serial number 4 takes over as MOTOR2, the last removed of 3");
}

RACK_TEST(a_module_swapped_while_the_controller_was_off_takes_over) {
    iol_sim_module *old = plug(f, &iol_bp_motor, 1);
    plug(f, &iol_bp_motor, 2);
    settle(f);
    kill_controller(f);
    iol_sim_module_plug(old, false);
    plug(f, &iol_bp_motor, 3);
    restart_controller(f);
    settle(f);
    assert_runs_as(f, "MOTOR1", 3);
    assert_runs_as(f, "MOTOR2", 2);
}

RACK_TEST(modules_with_addresses_from_another_controller_are_sorted_out) {
    iol_sim_module *kept = plug(f, &iol_bp_digital, 9);
    settle(f);
    kill_controller(f);
    remove(f->options.registry);
    iol_sim_module *fresh = plug(f, &iol_bp_digital, 1);
    restart_controller(f);
    settle(f);
    assert_runs_as(f, "DIGITAL1", 1);
    assert_runs_as(f, "DIGITAL2", 9);
    assert_int_equal(iol_sim_module_link(fresh)->mac, 1);
    assert_int_equal(iol_sim_module_link(kept)->mac, 2);
}

RACK_TEST(a_new_module_gets_its_template) {
    plug(f, &iol_bp_digital, 1);
    settle(f);
    configure(f, "DIGITAL1.OUT2.safe", 1);
    assert_true(iol_rack_set_template(f->rack, "DIGITAL1", "VALVES", NULL));
    restart_controller(f);
    iol_sim_module *module = plug(f, &iol_bp_digital, 2);
    settle(f);
    assert_runs_as(f, "VALVES1", 2);
    assert_int_equal(iol_sim_module_terminal(module, "OUT2"), 1);
}

RACK_TEST(polls_and_their_number_can_be_set) {
    f->options.poll_period_ms = 15000;
    f->options.missed_polls = 2;
    restart_controller(f);
    iol_sim_module *module = plug(f, &iol_bp_digital, 1);
    plug(f, &iol_bp_digital, 2);
    run_ms(f, 14000);
    iol_sim_module_plug(module, false);
    run_ms(f, 15900);
    assert_int_equal(status_of(f, "DIGITAL1"), IOL_RACK_SILENT);
    run_ms(f, 200);
    assert_int_equal(status_of(f, "DIGITAL1"), IOL_RACK_REMOVED);
    assert_runs_as(f, "DIGITAL2", 2);
}

static void watch_who(void *user, uint64_t time_ns, const iol_can_frame *frame) {
    (void)time_ns;
    if (frame->id == 0x781) {
        assert_int_equal(frame->length, 0);
        ++*(unsigned *)user;
    }
}

RACK_TEST(only_the_controller_sends_who) {
    unsigned count = 0;
    plug(f, &iol_bp_digital, 1);
    run_ms(f, 750);
    iol_can_bus_set_monitor(f->bus, watch_who, &count);
    run_ms(f, 5000);
    assert_int_equal(count, 10);
}

static bool opens(fixture *f, const char *content) {
    kill_controller(f);
    scratch_file("registry.json", content, strlen(content));
    return (f->rack = iol_rack_create(f->bus, &f->options, &f->error));
}

#define REGISTRY(modules) "{\"version\": 1, \"templates\": [], \"modules\": [" modules "]}"
#define MOTOR(name, rest) "{\"name\": \"" name "\", \"type\": \"motor\", \"serial\": " rest "}"

RACK_TEST(old_former_modules_are_purged) {
    assert_true(opens(f, REGISTRY(MOTOR("OLD", "1, \"removal\": 1, \"removedAt\": 1000"))));
    plug(f, &iol_bp_motor, 2);
    settle(f);
    restart_controller(f);
    assert_int_equal(status_of(f, "OLD"), IOL_RACK_UNKNOWN);
    assert_int_equal(link_of(f, "MOTOR1")->serial, 2);
}

RACK_TEST(a_bad_registry_is_refused_with_its_cause) {
    assert_null(iol_rack_create(f->bus, &f->options, &f->error));
    assert_contains(f->error.message, "another rack is using it");
    static const char *const cases[][2] = {
        {"{\"version\": 2}", "from a newer iolab"},
        {"{\n\"version\"", "registry.json:2: "},
        {REGISTRY(MOTOR("A", "1") "," MOTOR("a", "2")), "entry 2 of \"modules\": a is there twice"},
        {"{\r\"version\": 1,\r}", "registry.json:3: "},
        {REGISTRY(MOTOR("\xC4", "1")), "\u00C4"},
        {REGISTRY(MOTOR("A", "-1")), "out of range"},
        {REGISTRY(MOTOR("../A", "1")), "is no name"},
        {REGISTRY(MOTOR("A", "1, \"settings\": {\"RUN.safe\": 2}")), "RUN.safe must be 0 to 1"},
    };
    for (size_t i = 0; i < IOL_COUNT(cases); i++) {
        assert_false(opens(f, cases[i][0]));
        assert_contains(f->error.message, cases[i][1]);
    }
}

RACK_TEST(a_change_that_cannot_be_stored_is_not_made) {
    plug(f, &iol_bp_digital, 1);
    settle(f);
    assert_int_equal(remove(f->options.registry) | mkdir(f->options.registry, 0700), 0);
    assert_false(iol_rack_rename(f->rack, "DIGITAL1", "LAMPS", &f->error));
    assert_false(iol_rack_configure(f->rack, "DIGITAL1.cycle_ms", 50, &f->error));
    assert_contains(f->error.message, "cannot write");
    assert_int_equal(link_of(f, "DIGITAL1")->settings[IOL_BP_CYCLE_MS], 100);

    plug(f, &iol_bp_digital, 2);
    settle(f);
    assert_contains(f->log, "names are not kept");
    assert_int_equal(rmdir(f->options.registry), 0);
    settle(f);
    restart_controller(f);
    assert_int_equal(link_of(f, "DIGITAL2")->serial, 2);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        rack_test(a_full_rack_keeps_its_names_over_restart_and_replacement),
        rack_test(a_known_module_gets_its_name_and_settings_back),
        rack_test(of_several_former_modules_the_last_removed_is_replaced_with_a_warning),
        rack_test(a_module_swapped_while_the_controller_was_off_takes_over),
        rack_test(modules_with_addresses_from_another_controller_are_sorted_out),
        rack_test(a_new_module_gets_its_template),
        rack_test(polls_and_their_number_can_be_set),
        rack_test(only_the_controller_sends_who),
        rack_test(old_former_modules_are_purged),
        rack_test(a_bad_registry_is_refused_with_its_cause),
        rack_test(a_change_that_cannot_be_stored_is_not_made),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
