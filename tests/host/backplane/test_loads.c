/* Short runs of what `make bench` measures. Their times are of the simulated bus. */
#include "bench/backplane_loads.h"
#include "tests/support/support.h"

static const iol_can_faults none;
static const iol_can_faults lossy = {.lost_ppm = 10000};
static const iol_can_faults awful = {
    .lost_ppm = 30000, .doubled_ppm = 20000, .destroyed_ppm = 20000};

TEST(a_full_rack_has_its_addresses_within_2_s) {
    uint64_t collisions = 0;
    for (uint64_t seed = 0; seed < 4; seed++) {
        discovery_result run = load_discovery(seed, seed % 2 ? lossy : none);
        assert_in_range(run.addressed_ns, 1, 2 * IOL_SECOND);
        assert_in_range(run.running_ns, run.addressed_ns, 3 * IOL_SECOND);
        collisions += run.collisions;
    }
    assert_true(collisions > 0);
}

static void check_serial(uint64_t octets, iol_can_faults faults) {
    serial_result run = load_serial(octets, faults);
    assert_int_equal(run.to_field, octets);
    assert_int_equal(run.to_controller, octets);
    assert_int_equal(run.wrong, 0);
    assert_true(run.bus.lost > run.bus.frames / 125);
    uint64_t line_ns = octets * IOL_SECOND / 11520;
    assert_in_range(run.duration_ns, line_ns - line_ns / 1000, line_ns + line_ns / 20);
}

TEST(serial_loses_no_octet_when_frames_are_lost) {
    check_serial(500000, lossy);
    check_serial(100000, awful);
}

TEST(ethernet_fills_the_bus_and_disturbs_nothing) {
    for (unsigned ways = 1; ways <= 3; ways++) {
        ethernet_result run = load_ethernet(ways & 1, ways & 2, 4 * IOL_SECOND, none);
        assert_true(run.bus_load > 0.98);
        assert_in_range((unsigned)(run.in_kbit_per_s + run.out_kbit_per_s), 400, 504);
        assert_true(ways < 3 || (run.in_kbit_per_s > 100 && run.out_kbit_per_s > 100));
        assert_int_equal(run.wrong, 0);
        assert_in_range(run.worst_change_ns, 50000, 500000);
        assert_true(run.all_stayed_good && run.newcomer_runs);
    }
}

TEST(ethernet_frames_are_whole_on_a_bad_bus) {
    ethernet_result run = load_ethernet(true, true, 4 * IOL_SECOND, awful);
    assert_int_equal(run.wrong, 0);
    assert_true(run.in_kbit_per_s + run.out_kbit_per_s > 200);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_full_rack_has_its_addresses_within_2_s),
        cmocka_unit_test(serial_loses_no_octet_when_frames_are_lost),
        cmocka_unit_test(ethernet_fills_the_bus_and_disturbs_nothing),
        cmocka_unit_test(ethernet_frames_are_whole_on_a_bad_bus),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
