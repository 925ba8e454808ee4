#include <string.h>
#include <unistd.h>

#include "host/base/file.h"
#include "tests/host/trace/formats/items.h"

static void assert_same_items(const reading *read, const reading *written) {
    assert_string_equal(in_words(read), in_words(written));
    for (size_t i = 0; i < read->count; i++) {
        iol_item item = read->items[i];
        item.line = written->items[i].line;
        assert_memory_equal(&item, &written->items[i], sizeof item);
    }
}

static void assert_lossless(const reading *written) {
    assert_true(written->count > 0);
    assert_same_items(read_file(write_trace("trace.txt", written), NULL), written);
    assert_same_items(read_file(write_trace("trace.PCAPNG", written), NULL), written);
}

static void disturb(void *count, iol_side from, iol_burst *burst) {
    unsigned turn = ++*(unsigned *)count % 23;
    burst->bad_parity[0] = turn == 0;
    burst->gap_ns = turn == 5 ? 1234 : 0;
    burst->start_ns += from == IOL_SIDE_DEVICE ? turn : 0;
}

RIG_TEST(text_and_pcapng_lose_nothing) {
    unsigned count = 0;
    iol_wire_set_filter(r->wire, disturb, &count);
    const reading *sent = record_startup(r, IOL_COM2);
    iol_wire_set_filter(r->wire, NULL, NULL);
    assert_contains(in_words(sent), "!");
    assert_lossless(sent);
    assert_lossless(read_file(write_trace("trace.vcd", sent), NULL));
    assert_lossless(read_text("A2 00 -\nA2 00 - 62 68\n- 2D"));
    assert_lossless(read_text("-0.5 A2 00 - 62 68\n0.5 A3 11 - 21 40"));
    assert_lossless(read_text("A2 00 62 68\nA3 11 21 40"));
}

RIG_TEST(a_vcd_shows_what_the_line_does) {
    r->sensor.config.identity.pd_in |= IOL_PD_SIO;
    r->sensor.values.inputs[1] = 1;
    reading *sent = record_startup(r, IOL_COM3);
    sent->items[40].flags |= IOL_ITEM_PARITY_ERROR;
    sent->items[50].flags |= IOL_ITEM_FRAMING_ERROR;
    const reading *read = read_file(write_trace("trace.vcd", sent), NULL);
    assert_string_equal(as_seen_on_the_line(read), as_seen_on_the_line(sent));
    int64_t error_ns =
        read->items[read->count - 1].start_ns - sent->items[sent->count - 1].start_ns;
    assert_true(llabs(error_ns) <= 50);
}

TEST(a_wake_up_against_a_high_line_stays_visible) {
    const reading *sent =
        read_text("# iolab trace 1\n# 0.01 level high\n# 0.02 pulse 80 us\n"
                  "# 0.02008 level low\n# rate COM3\n# response 0\n0.0207 A2 00 -");
    assert_string_equal(in_words(read_file(write_trace("trace.vcd", sent), NULL)),
                        "high pulse low A2 00");
}

RIG_TEST(a_trace_appears_whole_or_not_at_all) {
    iol_error error;
    const char *path = scratch_file("old.vcd", "old", 3);
    iol_trace_writer *writer = iol_trace_writer_create(path, &error);
    iol_trace_writer_attach(writer, r->wire);
    rig_start(r);
    iol_trace_writer_destroy(writer);
    iol_sim_run(r->sim, IOL_SECOND / 100);

    const reading *untimed = read_text("A2 00 - 62 68");
    writer = iol_trace_writer_create(path, &error);
    iol_trace_writer_add(writer, untimed->items, untimed->count);
    assert_false(iol_trace_writer_commit(writer, &error));
    assert_contains(error.message, "needs the time and rate");
    iol_trace_writer_destroy(writer);

    size_t size = 0;
    char *content = iol_file_read(path, IOL_MEGABYTE, &size, NULL);
    assert_string_equal(content, "old");
    free(content);
}

TEST(a_bad_name_and_a_full_disk_are_reported) {
    iol_error error;
    assert_null(iol_trace_writer_create("trace.csv", &error));
    assert_contains(error.message, ".txt, .vcd or .pcapng");

    const char *path = scratch_path("full.txt");
    assert_int_equal(symlink("/dev/full", path), 0);
    iol_trace_writer *writer = iol_trace_writer_create(path, &error);
    assert_false(iol_trace_writer_commit(writer, &error));
    assert_contains(error.message, "No space left");
    iol_trace_writer_destroy(writer);
}

RIG_TEST(a_damaged_trace_is_read_or_refused) {
    static const char *const names[] = {"trace.txt", "trace.vcd", "trace.pcapng"};
    reading *sent = record_startup(r, IOL_COM2);
    sent->count = 40;
    reading *read = new_reading();
    for (size_t i = 0; i < IOL_COUNT(names); i++) {
        size_t size = 0;
        size_t refusals = 0;
        char *content = iol_file_read(write_trace(names[i], sent), IOL_MEGABYTE, &size, NULL);
        require(content);
        for (int round = 0; round < 100; round++) {
            char *place = content + iol_sim_random(r->sim, (uint32_t)size);
            char before = *place;
            *place = (char)iol_sim_random(r->sim, 256);
            read_memory(read, content, size - iol_sim_random(r->sim, 2) * (size_t)round);
            assert_true(read->error.kind == IOL_ERROR_INPUT || read->count > 0);
            refusals += read->error.kind != IOL_ERROR_NONE;
            *place = before;
        }
        assert_in_range(refusals, 1, 99);
        free(content);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        rig_test(text_and_pcapng_lose_nothing),
        rig_test(a_vcd_shows_what_the_line_does),
        cmocka_unit_test(a_wake_up_against_a_high_line_stays_visible),
        rig_test(a_trace_appears_whole_or_not_at_all),
        cmocka_unit_test(a_bad_name_and_a_full_disk_are_reported),
        rig_test(a_damaged_trace_is_read_or_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
