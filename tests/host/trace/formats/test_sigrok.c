/* Files that sigrok-cli itself writes. */
#include <spawn.h>
#include <stdio.h>
#include <sys/wait.h>
#include <unistd.h>

#include "host/base/file.h"
#include "tests/host/trace/formats/items.h"

#define EXIT_SKIPPED 77

static bool sigrok(const char *const *arguments) {
    pid_t child = 0;
    int status = 0;
    return posix_spawnp(&child, arguments[0], NULL, NULL, (char *const *)arguments, environ) == 0 &&
           waitpid(child, &status, 0) == child && status == 0;
}

static const char *convert(const char *from, const char *input, const char *output,
                           const char *name) {
    const char *path = scratch_path(name);
    unlink(path);
    assert_true(sigrok((const char *[]){"sigrok-cli", "-i", from, "-O", output, "-o", path,
                                        input ? "-I" : NULL, input, NULL}));
    return path;
}

static reading *record_briefly(rig *r) {
    reading *sent = record_startup(r, IOL_COM3);
    int64_t shift_ns = sent->items[1].start_ns - 1000000;
    for (size_t i = 0; i < sent->count; i++) {
        sent->items[i].start_ns -= i > 0 ? shift_ns : sent->items[0].start_ns;
        sent->items[i].end_ns -= shift_ns;
    }
    return sent;
}

RIG_TEST(sessions_and_their_exports_are_read) {
    static const char *const exports[] = {"srzip", "vcd", "csv", "csv:time=true",
                                          "csv:time=true:dedup=true:label=channel"};
    const reading *sent = record_briefly(r);
    const char *session = convert(write_trace("a.vcd", sent), "vcd:downsample=3", "srzip", "a.sr");
    for (size_t i = 0; i < IOL_COUNT(exports); i++) {
        const reading *read = read_file(convert(session, NULL, exports[i], "export"), NULL);
        assert_string_equal(as_seen_on_the_line(read), as_seen_on_the_line(sent));
        assert_string_equal(read->channel, "CQ");
        assert_true(llabs(read->items[read->count - 1].start_ns -
                          sent->items[sent->count - 1].start_ns) < 1000);
        assert_int_equal(read->info.position, read->info.size);
    }
}

RIG_TEST(a_session_is_read_from_memory_unless_it_is_cut_short) {
    const reading *sent = record_briefly(r);
    size_t size = 0;
    char *content = iol_file_read(convert(write_trace("b.vcd", sent), "vcd", "srzip", "b.sr"),
                                  IOL_MEGABYTE, &size, NULL);
    reading *read = new_reading();
    read_memory(read, content, size);
    assert_string_equal(as_seen_on_the_line(read), as_seen_on_the_line(sent));
    read_memory(read, content, size / 2);
    assert_contains(in_words(read), "cut short");
    free(content);
}

TEST(other_signals_are_refused) {
    const char *path = scratch_path("demo.sr");
    assert_true(
        sigrok((const char *[]){"sigrok-cli", "-d", "demo:logic_channels=12:analog_channels=1",
                                "-c", "samplerate=1m", "--samples", "50000", "-o", path, NULL}));
    assert_contains(in_words(read_file(path, NULL)), "no IO-Link on channel D0, D1");
}

int main(void) {
    if (!sigrok((const char *[]){"sigrok-cli", "-O", "null", "--show", NULL})) {
        puts("skipped: sigrok-cli is not installed");
        return EXIT_SKIPPED;
    }
    const struct CMUnitTest tests[] = {
        rig_test(sessions_and_their_exports_are_read),
        rig_test(a_session_is_read_from_memory_unless_it_is_cut_short),
        cmocka_unit_test(other_signals_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
