#include <string.h>

#include "host/backplane/baggage.h"
#include "tests/host/backplane/fixture.h"

RACK_TEST(a_bounce_is_not_a_change) {
    iol_sim_module *module = plug(f, &iol_bp_digital, 1);
    settle(f);
    for (int32_t i = 0; i < 9; i++) {
        assert_true(iol_sim_module_set_input(module, "IN8", !(i % 2), NULL));
        run_ms(f, 9);
        assert_int_equal(good_value(f, "DIGITAL1.IN8"), 0);
    }
    run_ms(f, 2);
    assert_int_equal(good_value(f, "DIGITAL1.IN8"), 1);
}

RACK_TEST(analogue_values_are_signed_and_have_a_deadband) {
    iol_sim_module *module = plug(f, &iol_bp_analogue, 1);
    settle(f);
    configure(f, "ANALOGUE1.IN4.deadband", 10);
    assert_true(iol_rack_set(f->rack, "ANALOGUE1.OUT4", -32768, NULL));
    assert_false(iol_rack_set(f->rack, "ANALOGUE1.OUT4", 32768, &f->error));
    assert_contains(f->error.message, "must be -32768 to 32767");
    iol_sim_module_set_input(module, "IN4", -1234, NULL);
    run_ms(f, 10);
    assert_int_equal(iol_sim_module_terminal(module, "OUT4"), -32768);
    iol_sim_module_set_input(module, "IN4", -1230, NULL);
    run_ms(f, 10);
    assert_int_equal(good_value(f, "ANALOGUE1.IN4"), -1234);
    run_ms(f, 100);
    assert_int_equal(good_value(f, "ANALOGUE1.IN4"), -1230);
}

RACK_TEST(outputs_are_safe_when_the_controller_dies) {
    iol_sim_module *motor = plug(f, &iol_bp_motor, 1);
    iol_sim_module *analogue = plug(f, &iol_bp_analogue, 2);
    settle(f);
    configure(f, "MOTOR1.OUT1.safe", 1);
    configure(f, "ANALOGUE1.OUT1.safe", -500);
    assert_true(iol_rack_set(f->rack, "MOTOR1.RUN", 1, NULL));
    assert_true(iol_rack_set(f->rack, "ANALOGUE1.OUT1", 9000, NULL));
    settle(f);
    kill_controller(f);
    run_ms(f, 340);
    assert_int_equal(iol_sim_module_terminal(motor, "RUN"), 1);
    assert_int_equal(iol_sim_module_terminal(motor, "OUT1"), 0);
    run_ms(f, 110);
    /* They stay so while a new controller starts, until its program says otherwise. */
    for (unsigned ms = 0; ms < 3000; ms++) {
        assert_int_equal(iol_sim_module_terminal(motor, "RUN"), 0);
        assert_int_equal(iol_sim_module_terminal(motor, "OUT1"), 1);
        assert_int_equal(iol_sim_module_terminal(analogue, "OUT1"), -500);
        if (ms == 1500) {
            restart_controller(f);
        }
        run_ms(f, 1);
    }
    assert_runs_as(f, "MOTOR1", 1);
}

RACK_TEST(a_module_blinks_for_as_long_as_it_is_told) {
    const iol_bp_link *link = iol_sim_module_link(plug(f, &iol_bp_digital, 1));
    settle(f);
    assert_true(iol_rack_blink(f->rack, "DIGITAL1", 3000, NULL));
    run_ms(f, 2990);
    assert_true(link->blinking);
    run_ms(f, 20);
    assert_false(link->blinking);
}

RACK_TEST(a_new_type_is_a_table) {
    static const iol_bp_point points[] = {
        {"FAULT", false, 1}, {"WEIGHT", false, 24}, {"TARE", true, 1}};
    static const iol_bp_type scale = {
        .code = 200, .name = "scale", .prefix = "SCALE", .points = points, .point_count = 3};
    static const iol_bp_type *const types[] = {&scale, NULL};
    iol_sim_module *module = plug(f, &scale, 1);
    settle(f);
    assert_contains(f->log, "! the module of type 200 with serial number 1 is left out");
    f->options.types = types;
    restart_controller(f);
    iol_sim_module_set_input(module, "WEIGHT", -8000000, NULL);
    settle(f);
    assert_int_equal(good_value(f, "SCALE1.WEIGHT"), -8000000);
}

static void assert_type_is_refused(fixture *f, iol_bp_type type, const char *cause) {
    const iol_bp_type *const types[] = {&iol_bp_motor, &type, NULL};
    assert_null(iol_rack_create(f->bus, &(iol_rack_options){.types = types}, &f->error));
    assert_contains(f->error.message, cause);
}

RACK_TEST(a_type_that_does_not_fit_is_refused) {
    iol_bp_point points[IOL_BP_MAX_POINTS + 1] = {
        {"A", false, 30}, {"B", false, 30}, {"C", false, 5}};
    iol_bp_type type = {.code = 128, .name = "x", .prefix = "X", .points = points};
    type.point_count = 3;
    assert_type_is_refused(f, type, "more than 64 bits");
    assert_null(iol_sim_module_create(f->bus, &type, 1, &f->error));
    points[2].bits = 0;
    assert_type_is_refused(f, type, "1 to 30 bits");
    type.point_count = IOL_BP_MAX_POINTS + 1;
    assert_type_is_refused(f, type, "more than 24 points");
    assert_type_is_refused(f, (iol_bp_type){.code = 127, .name = "x", .prefix = "X"}, "below 128");
    assert_type_is_refused(f, (iol_bp_type){.code = 128, .name = "x"}, "a prefix");
    assert_type_is_refused(f, (iol_bp_type){.code = 128, .name = "x", .prefix = "1"}, "no name");
    assert_type_is_refused(f, (iol_bp_type){.code = 128, .name = "motor", .prefix = "X"}, "same");
}

static size_t flood(iol_sim_module *module, unsigned port) {
    static const uint8_t octets[4096];
    return iol_sim_module_write(module, port, octets, sizeof octets);
}

RACK_TEST(a_serial_port_that_is_not_read_drops_rts_and_spares_the_other) {
    iol_sim_module *module = plug(f, &iol_bp_serial, 1);
    settle(f);
    iol_bp_link *link = link_of(f, "SERIAL1");
    size_t written = flood(module, 0);
    run_ms(f, 1000);
    assert_false(iol_bp_serial_is_ready(iol_sim_module_link(module), 0));

    uint8_t octets[100];
    iol_sim_module_write(module, 1, (const uint8_t *)"abc", 3);
    run_ms(f, 10);
    assert_octets(octets, iol_bp_link_read(link, 1, octets, sizeof octets), "616263");

    size_t read = 0;
    for (unsigned i = 0; i < 100; i++) {
        read += iol_bp_link_read(link, 0, octets, sizeof octets);
        iol_rack_poll(f->rack);
        run_ms(f, 10);
    }
    assert_int_equal(read, written);
    assert_int_equal(iol_bp_serial_overruns(link, 0), 0);
}

RACK_TEST(without_flow_control_an_overrun_is_logged) {
    iol_sim_module *module = plug(f, &iol_bp_serial, 1);
    settle(f);
    configure(f, "SERIAL1.PORT1.rts_cts", 0);
    for (unsigned i = 0; i < 2; i++) {
        flood(module, 0);
        run_ms(f, 500);
    }
    assert_contains(f->log, "! SERIAL1 has lost received octets");
}

RACK_TEST(a_serial_line_takes_the_time_of_its_rate_and_stop_bits) {
    iol_sim_module *module = plug(f, &iol_bp_serial, 1);
    settle(f);
    configure(f, "SERIAL1.PORT1.rate", 9600);
    configure(f, "SERIAL1.PORT1.stop_bits", 2);
    uint8_t octets[2000] = {0};
    assert_int_equal(iol_bp_link_write(link_of(f, "SERIAL1"), 0, octets, sizeof octets), 2000);
    run_ms(f, 1000);
    assert_in_range(iol_sim_module_read(module, 0, octets, sizeof octets), 9600 / 11 - 4,
                    9600 / 11);
}

static bool arrives(fixture *f, unsigned port, const char *destination) {
    uint8_t frame[60] = {0};
    memcpy(frame, from_hex(destination).data, 6);
    iol_sim_module_write(f->modules[0], port, frame, sizeof frame);
    run_ms(f, 10);
    return iol_bp_link_read(link_of(f, "ETHERNET1"), 0, frame, sizeof frame) == sizeof frame;
}

RACK_TEST(ethernet_has_two_ports_and_a_multicast_filter) {
    plug(f, &iol_bp_ethernet, 1);
    settle(f);
    assert_true(iol_bp_ethernet_has_carrier(link_of(f, "ETHERNET1"), 1));
    assert_true(arrives(f, 1, "01005e000002"));
    /* The CRC of 01:00:5e:00:00:01 is 0x7FA32D9B, and so its bit is 31. */
    configure(f, "ETHERNET1.multicast_low", INT32_MIN);
    configure(f, "ETHERNET1.multicast_high", 0);
    run_ms(f, 10);
    assert_true(arrives(f, 0, "01005e000001"));
    assert_false(arrives(f, 0, "01005e000002"));
    assert_true(arrives(f, 0, "ffffffffffff"));
    assert_true(arrives(f, 0, "020000000001"));
}

typedef struct babbler {
    iol_can_node node;
    iol_sim *sim;
    unsigned left;
} babbler;

static bool babble(void *user, uint16_t waiting, iol_can_frame *frame) {
    babbler *self = user;
    if (waiting != IOL_CAN_NO_ID || self->left == 0) {
        return false;
    }
    self->left--;
    frame->id = (uint16_t)(iol_sim_random(self->sim, 16) << 7 | iol_sim_random(self->sim, 7));
    frame->length = (uint8_t)iol_sim_random(self->sim, 9);
    for (size_t i = 0; i < IOL_CAN_MAX_DATA; i++) {
        frame->data[i] =
            (uint8_t)iol_sim_random(self->sim, iol_sim_random(self->sim, 2) ? 24 : 256);
    }
    return true;
}

static void ignore(void *user, const iol_can_frame *frame) {
    (void)user;
    (void)frame;
}

RACK_TEST(the_rack_outlives_a_node_that_sends_nonsense) {
    for (uint32_t i = 0; iol_bp_types[i]; i++) {
        plug(f, iol_bp_types[i], 0xA0B0C000 + i);
    }
    settle(f);
    babbler noise = {.node = {.transmit = babble, .receive = ignore, .user = &noise},
                     .sim = f->sim,
                     .left = 30000};
    iol_can_node_attach(&noise.node, f->bus);
    run_ms(f, 6000);
    iol_can_node_detach(&noise.node);
    assert_int_equal(noise.left, 0);
    settle(f);
    assert_runs_as(f, "DIGITAL1", 0xA0B0C000);
    assert_runs_as(f, "IOLINK1", 0xA0B0C005);
}

static bool any_belt_moves(const iol_baggage_picture *picture) {
    return picture->sections[0].moving || picture->sections[1].moving ||
           picture->sections[2].moving;
}

RACK_TEST(the_baggage_line_stops_without_a_station_and_goes_on_with_a_new_one) {
    iol_baggage_plant *plant = iol_baggage_plant_create(f->bus, NULL);
    iol_baggage_program *program = iol_baggage_program_create(f->sim, f->rack, NULL);
    require(plant && program);
    const iol_baggage_picture *picture = iol_baggage_plant_picture(plant);
    for (uint32_t round = 0; round < 9; round++) {
        uint32_t delivered = picture->delivered;
        run_ms(f, 20000 + 130 * round);
        assert_true(iol_baggage_program_is_running(program));
        assert_true(picture->delivered > delivered);

        unsigned section = round % IOL_BAGGAGE_SECTIONS;
        iol_sim_module_plug(picture->sections[section].station, false);
        run_ms(f, 120);
        assert_false(iol_baggage_program_is_running(program) || any_belt_moves(picture));
        run_ms(f, round * 500);
        assert_false(any_belt_moves(picture));
        assert_true(iol_baggage_plant_replace(plant, section, 100 + round, NULL));
    }
    settle(f);
    assert_runs_as(f, "MOTOR3", 108);
    assert_int_equal(picture->crashes, 0);
    assert_int_equal(picture->fed, picture->delivered + picture->bag_count);
    iol_baggage_program_destroy(program);
    iol_baggage_plant_destroy(plant);
}

RACK_TEST(bags_crash_on_a_line_without_its_program) {
    iol_baggage_plant *plant = iol_baggage_plant_create(f->bus, NULL);
    require(plant);
    settle(f);
    assert_true(iol_rack_set(f->rack, "MOTOR1.RUN", 1, NULL) &&
                iol_rack_set(f->rack, "MOTOR1.OUT1", 1, NULL));
    run_ms(f, 10000);
    assert_true(iol_baggage_plant_picture(plant)->crashes > 0);
    iol_baggage_plant_destroy(plant);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        rack_test(a_bounce_is_not_a_change),
        rack_test(analogue_values_are_signed_and_have_a_deadband),
        rack_test(outputs_are_safe_when_the_controller_dies),
        rack_test(a_module_blinks_for_as_long_as_it_is_told),
        rack_test(a_new_type_is_a_table),
        rack_test(a_type_that_does_not_fit_is_refused),
        rack_test(a_serial_port_that_is_not_read_drops_rts_and_spares_the_other),
        rack_test(without_flow_control_an_overrun_is_logged),
        rack_test(a_serial_line_takes_the_time_of_its_rate_and_stop_bits),
        rack_test(ethernet_has_two_ports_and_a_multicast_filter),
        rack_test(the_rack_outlives_a_node_that_sends_nonsense),
        rack_test(the_baggage_line_stops_without_a_station_and_goes_on_with_a_new_one),
        rack_test(bags_crash_on_a_line_without_its_program),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
