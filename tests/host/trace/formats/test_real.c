/* Captures of real masters and sensors. */
#include "tests/host/trace/formats/items.h"

TEST(edges_give_the_octets_of_the_analyzers_own_decoder) {
    const reading *edges = read_file(data_path("captures/com3-torque-edges.csv"), NULL);
    const reading *octets = read_file(data_path("captures/com3-torque-octets.csv"), NULL);
    /* Its first two "octets" are a high level and the wake-up. */
    assert_contains(in_words(edges), "high low pulse A2 00 0A 2E");
    assert_int_equal(edges->items[2].end_ns - edges->items[2].start_ns, 80500);
    assert_int_equal(octets->count, 2926);
    assert_int_equal(edges->count, octets->count + 1);
    for (size_t i = 2; i < octets->count; i++) {
        iol_item expected = octets->items[i];
        expected.line = 0;
        assert_int_equal(expected.rate, IOL_COM3);
        assert_memory_equal(&edges->items[i + 1], &expected, sizeof expected);
    }
}

TEST(decimal_octets_with_dates) {
    const reading *read = read_file(data_path("captures/com2-events-octets.csv"), NULL);
    assert_contains(in_words(read), "FC! F9! A2 00 00! 00! 80 00! FC! F9! A2 00 49 06");
    assert_int_equal(read->count, 12694);
    assert_int_equal(read->info.rate, IOL_COM2);
    assert_int_equal(read->items[read->count - 1].start_ns, 63328772550 - 57084747610);
}

TEST(a_hex_log) {
    const reading *read = read_file(data_path("captures/ifm-ki5307-startup.txt"), NULL);
    assert_contains(in_words(read), "| A6 12 - 00 75 | 20 36 95 - 75 | A7 03 - 01 64");
    assert_int_equal(read->info.skipped_lines, 0);
}

int main(void) {
    need_data();
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(edges_give_the_octets_of_the_analyzers_own_decoder),
        cmocka_unit_test(decimal_octets_with_dates),
        cmocka_unit_test(a_hex_log),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
