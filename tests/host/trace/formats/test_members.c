/* sigrok sessions with samples of any width, in members of any size. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <zip.h>

#include "host/base/file.h"
#include "tests/host/trace/formats/items.h"

#define MEGAHERTZ 4

typedef struct session {
    size_t unit;
    unsigned probe; /* of C/Q; the one below it has a clock */
    size_t idle_us;
    size_t member_size;
    zip_int32_t method;
} session;

static void add_member(zip_t *zip, const char *name, const void *content, size_t size,
                       zip_int32_t method) {
    zip_int64_t index = zip_file_add(zip, name, zip_source_buffer(zip, content, size, 0), 0);
    assert_true(index >= 0);
    assert_int_equal(zip_set_file_compression(zip, (zip_uint64_t)index, method, 1), 0);
}

/* It has A2 00 at COM2. */
static const char *write_session(session way) {
    static const size_t edges_us[] = {0, 52, 78, 156, 182, 208, 286, 547};
    size_t size = (way.idle_us + 1000) * MEGAHERTZ * way.unit;
    uint8_t *samples = calloc(1, size);
    require(samples);
    for (size_t i = 0, edges = 0; i < 1000 * MEGAHERTZ; i++) {
        edges += edges < IOL_COUNT(edges_us) && i == edges_us[edges] * MEGAHERTZ;
        size_t both = edges % 2 * 2 + i / 3 % 2;
        samples[(way.idle_us * MEGAHERTZ + i) * way.unit + way.probe / 8] =
            (uint8_t)(both << (way.probe % 8 - 1));
    }
    char metadata[200];
    snprintf(metadata, sizeof metadata,
             "capturefile=logic-1\nsamplerate=%d MHz\nunitsize=%zu\nprobe%u=CLK\nprobe%u=CQ\n",
             MEGAHERTZ, way.unit, way.probe, way.probe + 1);
    const char *path = scratch_path("made.sr");
    zip_t *zip = zip_open(path, ZIP_CREATE | ZIP_TRUNCATE, NULL);
    require(zip);
    for (size_t at = 0; at < size; at += way.member_size) {
        char name[32];
        snprintf(name, sizeof name, "logic-1-%zu", at / way.member_size + 1);
        add_member(zip, name, samples + at,
                   size - at < way.member_size ? size - at : way.member_size, way.method);
    }
    add_member(zip, "metadata", metadata, strlen(metadata), ZIP_CM_STORE);
    assert_int_equal(zip_close(zip), 0);
    free(samples);
    return path;
}

TEST(samples_are_read_across_members_and_pieces) {
    static const session sessions[] = {
        {1, 1, 1000, IOL_MEGABYTE, ZIP_CM_DEFLATE},
        {2, 15, 8000, IOL_MEGABYTE, ZIP_CM_DEFLATE},
        {3, 18, 5400, IOL_MEGABYTE, ZIP_CM_DEFLATE},
        {4, 31, 1000, 1001, ZIP_CM_DEFLATE},
        {8, 63, 1000, 4099, ZIP_CM_STORE},
        {12, 9, 1300, IOL_MEGABYTE, ZIP_CM_STORE},
        {3, 2, 900000, 16 * IOL_MEGABYTE, ZIP_CM_DEFLATE},
    };
    for (size_t i = 0; i < IOL_COUNT(sessions); i++) {
        const reading *read = read_file(write_session(sessions[i]), NULL);
        assert_string_equal(in_words(read), "A2 00");
        assert_int_equal(read->items[0].start_ns, sessions[i].idle_us * 1000);
        assert_int_equal(read->items[1].start_ns, (sessions[i].idle_us + 286) * 1000);
        assert_int_equal(read->info.position, read->info.size);
    }
}

TEST(damage_in_a_member_is_found) {
    enum {
        IN_FIRST_MEMBER = 70
    };
    static const zip_int32_t methods[] = {ZIP_CM_DEFLATE, ZIP_CM_STORE};
    for (size_t i = 0; i < IOL_COUNT(methods); i++) {
        size_t size = 0;
        char *content =
            iol_file_read(write_session((session){1, 1, 1000, IOL_MEGABYTE, methods[i]}),
                          IOL_MEGABYTE, &size, NULL);
        require(content);
        memset(content + IN_FIRST_MEMBER, 0x55, sizeof(uint64_t));
        reading *read = new_reading();
        read_memory(read, content, size);
        assert_contains(read->error.message, "damaged");
        free(content);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(samples_are_read_across_members_and_pieces),
        cmocka_unit_test(damage_in_a_member_is_found),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
