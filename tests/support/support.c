#include "tests/support/support.h"

#include <ftw.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "host/base/parse.h"

#define EXIT_SKIPPED 77
#define OPEN_FOLDERS 8

static iol_arena paths;
static char *scratch_folder;

void check_contains(const char *text, const char *part, const char *file, int line) {
    if (!text || !strstr(text, part)) {
        print_error("\"%s\" is not in \"%s\"\n", part, text ? text : "(null)");
        _fail(file, line);
    }
}

void check_octets(const uint8_t *actual, size_t length, const char *hex, const char *file,
                  int line) {
    octet_string expected = from_hex(hex);
    char expected_text[2 * sizeof expected.data + 1];
    char actual_text[2 * sizeof expected.data + 1];
    require(length <= sizeof expected.data);
    _assert_string_equal(iol_format_octets(actual, length, actual_text),
                         iol_format_octets(expected.data, expected.length, expected_text), file,
                         line);
}

octet_string from_hex(const char *hex) {
    octet_string octets = {0};
    require(iol_parse_octets(hex, octets.data, sizeof octets.data, &octets.length, NULL));
    return octets;
}

static char *join(const char *folder, const char *name) {
    size_t size = strlen(folder) + strlen(name) + 2;
    char *path = iol_arena_alloc(&paths, size, 1);
    require(path);
    snprintf(path, size, "%s/%s", folder, name);
    return path;
}

const char *data_path(const char *relative) {
    const char *folder = getenv("IOLAB_DATA");
    return join(folder ? folder : "../shared/data", relative);
}

void need_data(void) {
    if (access(data_path("."), R_OK) != 0) {
        printf("skipped: %s is not there\n", data_path(""));
        exit(EXIT_SKIPPED);
    }
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place) {
    (void)status, (void)kind, (void)place;
    return remove(path);
}

static void remove_scratch_folder(void) {
    nftw(scratch_folder, remove_entry, OPEN_FOLDERS, FTW_DEPTH | FTW_PHYS);
}

const char *scratch_path(const char *name) {
    if (!scratch_folder) {
        const char *temporary = getenv("TMPDIR");
        scratch_folder = mkdtemp(join(temporary ? temporary : P_tmpdir, "iolab-test-XXXXXX"));
        require(scratch_folder && atexit(remove_scratch_folder) == 0);
    }
    return join(scratch_folder, name);
}

const char *scratch_file(const char *name, const void *content, size_t size) {
    const char *path = scratch_path(name);
    FILE *stream = fopen(path, "wb");
    require(stream && fwrite(content, 1, size, stream) == size && fclose(stream) == 0);
    return path;
}
