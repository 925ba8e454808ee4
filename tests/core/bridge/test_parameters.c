/* Parameters, counters, events and LEDs. */
#include <string.h>

#include "tests/core/bridge/rig.h"

#define WARNING (IOL_EVENT_WARNING | IOL_EVENT_APPLICATION)
#define FAILURE (IOL_EVENT_ERROR | IOL_EVENT_APPLICATION)
#define SECTOR 512

static void assert_link(const bench *b, iol_rate rate, uint32_t cycle_time_us) {
    iol_port_status status = rig_status(b->r);
    assert_int_equal(status.rate, rate);
    assert_int_equal(status.cycle_time_us, cycle_time_us);
    assert_memory_equal(&status.layout, (&(iol_layout){IOL_TYPE_2_V, 2, 32, 32}), 4);
    assert_int_equal(status.counters.retries, status.counters.losses * 2);
}

BENCH_TEST(the_link_has_its_rate_and_cycle) {
    assert_link(b, IOL_COM2, 35200);
    bench_replace(b, (iol_bridge_config){.rate = IOL_COM3, .serial_number = "A7"});
    assert_link(b, IOL_COM3, 4000);
    assert_reads(b->r, 0x15, 0, "41 37");
    bench_replace(b, (iol_bridge_config){.cycle_time_us = 50000});
    assert_link(b, IOL_COM2, 51200);
    bench_replace(b, (iol_bridge_config){.cycle_time_us = 1000});
    assert_in_range(rig_status(b->r).cycle_time_us, 19800, 26000);
}

BENCH_TEST(defaults_ranges_and_rights) {
    rig *r = b->r;
    for (uint16_t index = 0x10; index <= 0x17; index++) {
        iol_request result;
        assert_int_equal(rig_read(r, index, 0, &result), 0);
        assert_int_equal(rig_write(r, index, 0, "41"), IOL_ISDU_ACCESS_DENIED);
    }
    assert_int_equal(rig_write(r, 0x18, 0, counting('A', 32)), 0);
    assert_int_equal(rig_write(r, 0x18, 0, counting('A', 33)), IOL_ISDU_TOO_LONG);
    assert_reads(r, 0x40, 0, "04 01 02 00");
    assert_reads(r, 0x45, 0, "00");
    assert_int_equal(rig_write(r, 0x40, 1, "05"), IOL_ISDU_OUT_OF_RANGE);
    assert_int_equal(rig_write(r, 0x40, 2, "00"), IOL_ISDU_OUT_OF_RANGE);
    assert_int_equal(rig_write(r, 0x40, 3, "06"), IOL_ISDU_OUT_OF_RANGE);
    assert_int_equal(rig_write(r, 0x40, 4, "04"), IOL_ISDU_OUT_OF_RANGE);
    assert_int_equal(rig_write(r, 0x45, 0, "02"), IOL_ISDU_OUT_OF_RANGE);
    assert_int_equal(rig_write(r, 0x46, 0, "00000000"), IOL_ISDU_ACCESS_DENIED);
    assert_int_equal(rig_write(r, 0x40, 3, "05"), IOL_ISDU_OUT_OF_RANGE);
    bench_replace(b, (iol_bridge_config){.has_9_bits = true});
    assert_int_equal(rig_write(r, 0x40, 3, "05"), 0);
    assert_int_equal(b->board->action.line.data_bits, 9);
}

BENCH_TEST(settings_reach_the_board) {
    static const struct {
        const char *record;
        iol_bridge_line line;
    } cases[] = {{"00 02 00 00", {9600, 7, 'E', 2, true, true}},
                 {"01 01 01 01", {19200, 7, 'O', 1, true, false}},
                 {"02 01 02 02", {38400, 8, 'N', 1, false, true}},
                 {"03 01 03 03", {57600, 8, 'E', 1, false, false}},
                 {"04 02 04 00", {115200, 8, 'O', 2, true, true}}};
    for (size_t i = 0; i < IOL_COUNT(cases); i++) {
        assert_int_equal(rig_write(b->r, INDEX_LINE, 0, cases[i].record), 0);
        assert_memory_equal(&b->board->action.line, &cases[i].line,
                            offsetof(iol_bridge_line, uses_cts) + 1);
    }
    assert_false(b->board->action.output_on);
    assert_int_equal(rig_write(b->r, 0x45, 0, "01"), 0);
    assert_true(b->board->action.output_on);
}

static void measure(bench *b, int8_t temperature_c, uint16_t supply_mv) {
    b->board->sensors.temperature_c = temperature_c;
    b->board->sensors.supply_mv = supply_mv;
    iol_sim_run(b->r->sim, IOL_SECOND);
}

static uint32_t read_counter(rig *r, uint16_t index) {
    iol_request result;
    assert_int_equal(rig_read(r, index, 0, &result), 0);
    assert_int_equal(result.length, 4);
    return (uint32_t)result.data[2] << 8 | result.data[3];
}

BENCH_TEST(counters_and_extremes_survive_power_loss_and_resets) {
    assert_int_equal(read_counter(b->r, 0x47), 1);
    measure(b, 40, 24000);
    measure(b, -3, 24000);
    measure(b, 20, 24000);
    assert_reads(b->r, 0x52, 0, "14 28 fd 28 fd");
    iol_sim_run(b->r->sim, 700 * IOL_SECOND);
    assert_in_range(read_counter(b->r, 0x46), 703, 705);
    rig_power_cycle(b->r);
    assert_int_equal(rig_command(b->r, IOL_COMMAND_FACTORY_SETTINGS), 0);
    assert_in_range(read_counter(b->r, 0x46), 600, 602);
    assert_int_equal(read_counter(b->r, 0x47), 2);
    assert_reads(b->r, 0x52, 0, "14 14 14 28 fd");
    assert_reads(b->r, 0x52, 5, "fd");

    iol_sim_run(b->r->sim, 100 * IOL_SECOND);
    measure(b, 20, 15000);
    rig_power_cycle(b->r);
    assert_in_range(read_counter(b->r, 0x46), 700, 704);
}

static void assert_came_and_went(const bench *b, uint16_t code, uint8_t type) {
    assert_int_equal(rig_count_events(b->r, type | IOL_EVENT_APPEARS, code), 1);
    assert_int_equal(rig_count_events(b->r, type | IOL_EVENT_DISAPPEARS, code), 1);
}

BENCH_TEST(events_come_beyond_the_limits) {
    rig_forget(b->r);
    measure(b, 55, 18000);
    measure(b, -5, 18000);
    assert_int_equal(b->r->event_count, 0);
    measure(b, 56, 17999);
    measure(b, 55, 18000);
    measure(b, 56, 17999);
    measure(b, -6, 24000);
    b->board->sensors.output_shorted = true;
    measure(b, 20, 24000);
    assert_reads(b->r, IOL_INDEX_DEVICE_STATUS, 0, "04");
    b->board->sensors.output_shorted = false;
    measure(b, 20, 24000);
    assert_came_and_went(b, 0x4210, WARNING);
    assert_came_and_went(b, 0x4220, WARNING);
    assert_came_and_went(b, 0x5111, WARNING);
    assert_came_and_went(b, 0x7710, FAILURE);
}

/* Over two seconds. */
static void assert_led(bench *b, const bool *led, unsigned pulses, unsigned percent_on) {
    iol_sim_run(b->r->sim, IOL_SECOND);
    unsigned falls = 0;
    unsigned on = 0;
    for (unsigned i = 0; i < 200; i++) {
        bool was_on = *led;
        iol_sim_run(b->r->sim, 10 * IOL_MILLISECOND);
        falls += was_on && !*led;
        on += *led;
    }
    assert_int_equal(falls, pulses);
    assert_int_equal(on / 2, percent_on);
}

BENCH_TEST(the_leds_have_their_patterns) {
    const iol_bridge_action *action = &b->board->action;
    assert_led(b, &action->link_led, 2, 90);
    assert_led(b, &action->power_led, 0, 100);
    b->board->sensors.supply_mv = 17000;
    assert_led(b, &action->power_led, 2, 50);
    b->board->sensors.output_shorted = true;
    assert_led(b, &action->power_led, 4, 50);
    iol_wire_plug(b->r->wire, IOL_SIDE_MASTER, NULL, NULL);
    assert_led(b, &action->link_led, 0, 100);
}

static struct {
    iol_memory_flash memory;
    iol_flash flash;
    uint8_t octets[2 * SECTOR];
    size_t power; /* octets that can still be changed */
    bool is_stuck;
} chip;

static void erase(void *user, uint32_t address) {
    (void)user;
    for (size_t i = 0; i < SECTOR && chip.power > 0; i++, chip.power--) {
        chip.octets[address + i] = 0xFF;
    }
}

static void program(void *user, uint32_t address, const uint8_t *octets) {
    (void)user;
    if (chip.power > 0) {
        chip.power--;
        chip.octets[address] &= *octets;
    }
}

static bool is_busy(void *user) {
    (void)user;
    return chip.is_stuck;
}

static void use_chip(bench *b) {
    memset(&chip, 0, sizeof chip);
    iol_memory_flash_init(&chip.memory, chip.octets, SECTOR, 1);
    chip.flash = chip.memory.flash;
    chip.flash.erase = erase;
    chip.flash.program = program;
    chip.flash.is_busy = is_busy;
    chip.power = SIZE_MAX;
    bench_replace(b, (iol_bridge_config){.flash = &chip.flash});
}

BENCH_TEST(a_power_cut_at_any_octet_leaves_the_old_or_the_new_settings) {
    use_chip(b);
    assert_int_equal(rig_write(b->r, INDEX_LINE, 0, "01 02 03 01"), 0);
    bench_run_cycles(b, 4);
    uint8_t before[sizeof chip.octets];
    memcpy(before, chip.octets, sizeof before);
    /* One of two writes in a row begins with an erasure. */
    for (unsigned writes_before = 0; writes_before < 2; writes_before++) {
        bool completed = false;
        for (size_t power = 0; !completed; power++) {
            memcpy(chip.octets, before, sizeof before);
            for (unsigned i = 0; i <= writes_before; i++) {
                rig_power_cycle(b->r);
                bench_run_cycles(b, 2);
            }
            chip.power = power;
            assert_int_equal(rig_write(b->r, INDEX_LINE, 0, "02 01 04 03"), 0);
            bench_run_cycles(b, 2);
            completed = chip.power > 0;
            chip.power = 0;
            rig_power_cycle(b->r);
            bool is_new = completed || b->board->action.line.baud == 38400;
            assert_reads(b->r, INDEX_LINE, 0, is_new ? "02 01 04 03" : "01 02 03 01");
            assert_false(is_new && power < 200);
            chip.power = SIZE_MAX;
        }
    }
}

BENCH_TEST(storing_delays_no_answer_and_a_failure_is_reported) {
    use_chip(b);
    chip.is_stuck = true;
    assert_int_equal(rig_write(b->r, 0x45, 0, "01"), 0);
    assert_reads(b->r, 0x45, 0, "01");
    chip.is_stuck = false;
    chip.power = 0;
    iol_sim_run(b->r->sim, IOL_SECOND);
    chip.power = SIZE_MAX;
    assert_int_equal(rig_write(b->r, 0x45, 0, "01"), 0);
    iol_sim_run(b->r->sim, IOL_SECOND);
    assert_came_and_went(b, 0x5000, FAILURE);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        bench_test(the_link_has_its_rate_and_cycle),
        bench_test(defaults_ranges_and_rights),
        bench_test(settings_reach_the_board),
        bench_test(counters_and_extremes_survive_power_loss_and_resets),
        bench_test(events_come_beyond_the_limits),
        bench_test(the_leds_have_their_patterns),
        bench_test(a_power_cut_at_any_octet_leaves_the_old_or_the_new_settings),
        bench_test(storing_delays_no_answer_and_a_failure_is_reported),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
