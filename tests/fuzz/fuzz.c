#include "tests/fuzz/fuzz.h"

#include <ftw.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "host/base/file.h"
#include "tests/fuzz/fence.h"

#define OPEN_FOLDERS 8

static char folder[PATH_MAX];

void fuzz_fail(const char *condition, const char *file, int line) {
    fprintf(stderr, "%s:%d: this does not hold: %s\n", file, line, condition);
    abort();
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place) {
    (void)status;
    (void)kind;
    (void)place;
    return remove(path);
}

void fuzz_remove(const char *name) {
    nftw(name, remove_entry, OPEN_FOLDERS, FTW_DEPTH | FTW_PHYS);
}

static void remove_folder(void) {
    fuzz_remove(folder);
}

/* NOLINTNEXTLINE(readability-non-const-parameter): libFuzzer's signature. */
int LLVMFuzzerInitialize(int *argc, char ***argv) {
    (void)argc;
    (void)argv;
    const char *parent = getenv("TMPDIR");
    snprintf(folder, sizeof folder, "%s/iolab-fuzz-XXXXXX", parent && *parent ? parent : "/tmp");
    fuzz_check(mkdtemp(folder) && chdir(folder) == 0 && getcwd(folder, sizeof folder));
    fuzz_check(atexit(remove_folder) == 0 && setenv("TMPDIR", folder, 1) == 0);
    fuzz_check(freopen("/dev/null", "r", stdin)); /* which the file "-" means */
    fence_raise(folder);
    return 0;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    fuzz(&(fuzz_input){data, size});
    return 0;
}

static fuzz_input take(fuzz_input *input, size_t length) {
    fuzz_input part = {input->data, length < input->size ? length : input->size};
    input->data += part.size;
    input->size -= part.size;
    return part;
}

uint8_t fuzz_octet(fuzz_input *input) {
    return input->size > 0 ? *take(input, 1).data : 0;
}

uint16_t fuzz_word(fuzz_input *input) {
    uint8_t high = fuzz_octet(input);
    return (uint16_t)(high << CHAR_BIT | fuzz_octet(input));
}

void fuzz_fill(fuzz_input *input, void *octets, size_t length) {
    fuzz_input part = take(input, length);
    memset(octets, 0, length);
    memcpy(octets, part.data, part.size);
}

size_t fuzz_counted(fuzz_input *input, uint8_t *octets, size_t capacity) {
    size_t length = fuzz_octet(input) % (capacity + 1);
    fuzz_fill(input, octets, length);
    return length;
}

bool fuzz_begins(fuzz_input *input, const char *word) {
    size_t length = strlen(word);
    bool begins = input->size >= length && memcmp(input->data, word, length) == 0;
    take(input, begins ? length : 0);
    return begins;
}

fuzz_input fuzz_until(fuzz_input *input, const char *separator) {
    const uint8_t *end = memmem(input->data, input->size, separator, strlen(separator));
    fuzz_input part = take(input, end ? (size_t)(end - input->data) : input->size);
    take(input, strlen(separator));
    return part;
}

char *fuzz_text(fuzz_input *input, const char *separator) {
    fuzz_input part = fuzz_until(input, separator);
    char *text = malloc(part.size + 1);
    fuzz_check(text);
    fuzz_fill(&part, text, part.size + 1);
    return text;
}

const char *fuzz_file(const char *name, fuzz_input content) {
    FILE *file = fopen(name, "wb");
    fuzz_check(file && fwrite(content.data, 1, content.size, file) == content.size);
    fuzz_check(fclose(file) == 0);
    return name;
}

void fuzz_copy(const char *path, const char *name) {
    static uint8_t content[IOL_MEGABYTE / 8];
    char full_path[PATH_MAX];
    snprintf(full_path, sizeof full_path, "%s/%s", IOLAB_SOURCE, path);
    FILE *file = fopen(full_path, "rb");
    fuzz_check(file);
    size_t size = fread(content, 1, sizeof content, file);
    fuzz_check(feof(file) && fclose(file) == 0);
    fuzz_file(name, (fuzz_input){content, size});
}

const iol_iodd *fuzz_sensor(void) {
    static const iol_iodd *sensor;
    if (!sensor) {
        fuzz_copy("examples/iolab-TankSensor-20261220-IODD1.1.xml", "sensor.xml");
        fuzz_check(sensor = iol_iodd_load("sensor.xml", NULL, NULL));
    }
    return sensor;
}

bool fuzz_explained(bool succeeded, const iol_error *error) {
    fuzz_check(succeeded || (error->kind != IOL_ERROR_NONE && error->message[0] != '\0'));
    /* Memory never runs out here, but jansson refuses text that is not UTF-8 in the same way. */
    fuzz_check(succeeded || strcmp(error->message, "out of memory") != 0);
    return succeeded;
}

void fuzz_json(json_t *value) {
    fuzz_check(value && json_dumpb(value, NULL, 0, JSON_ENCODE_ANY) > 0);
    json_decref(value);
}
