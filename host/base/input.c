#include "host/base/input.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "host/base/arena.h"
#include "host/base/error.h"

static bool fail_reading(const iol_input *input, iol_error *error) {
    return iol_fail(error, errno == ENOMEM ? IOL_ERROR_SYSTEM : IOL_ERROR_INPUT, "%s: %s",
                    input->name, strerror(errno));
}

bool iol_input_open(iol_input *input, const char *path, iol_error *error) {
    bool standard = strcmp(path, "-") == 0;
    *input = (iol_input){.name = strdup(standard ? "standard input" : path)};
    if (!input->name) {
        return iol_fail_memory(error);
    }
    input->stream = standard ? stdin : fopen(path, "rbe");
    if (!input->stream) {
        return fail_reading(input, error);
    }
    struct stat status;
    if (fstat(fileno(input->stream), &status) == 0 && S_ISREG(status.st_mode)) {
        input->size = (uint64_t)status.st_size;
    }
    input->head_size = fread(input->head, 1, sizeof input->head, input->stream);
    return !ferror(input->stream) || fail_reading(input, error);
}

bool iol_input_open_memory(iol_input *input, const char *name, const void *content, size_t size,
                           iol_error *error) {
    *input = (iol_input){.name = strdup(name), .memory = size > 0 ? content : "", .size = size};
    input->head_size = size < sizeof input->head ? size : sizeof input->head;
    memcpy(input->head, input->memory, input->head_size);
    return input->name || iol_fail_memory(error);
}

void iol_input_close(iol_input *input) {
    if (input->stream && input->stream != stdin) {
        fclose(input->stream);
    }
    free(input->name);
    *input = (iol_input){0};
}

bool iol_input_read(iol_input *input, void *buffer, size_t size, size_t *count, iol_error *error) {
    const uint8_t *held = input->memory ? input->memory : input->head;
    uint64_t held_size = input->memory ? input->size : input->head_size;
    *count = 0;
    if (input->position < held_size) {
        *count = held_size - input->position < size ? (size_t)(held_size - input->position) : size;
        memcpy(buffer, held + input->position, *count);
    }
    if (input->stream && !feof(input->stream)) {
        *count += fread((uint8_t *)buffer + *count, 1, size - *count, input->stream);
    }
    input->position += *count;
    return !input->stream || !ferror(input->stream) || fail_reading(input, error);
}

bool iol_input_starts_with(const iol_input *input, const char *magic, size_t size) {
    return input->head_size >= size && memcmp(input->head, magic, size) == 0;
}

const char *iol_input_kind(const iol_input *input) {
    static const struct {
        const char *magic;
        const char *kind;
    } kinds[] = {
        {"PK\3\4", "a zip archive or an Excel workbook"},
        {"\xD0\xCF\x11\xE0", "an Excel or Word document"},
        {"\x1F\x8B", "a gzip archive"},
        {"7z\xBC\xAF", "a 7-Zip archive"},
        {"%PDF-", "a PDF document"},
        {"\x89PNG", "a PNG picture"},
        {"\xFF\xD8\xFF", "a JPEG picture"},
        {"\177ELF", "a program"},
        {"\xD4\xC3\xB2\xA1", "a pcap file of network packets"},
        {"<SALEAE>", "a binary export of Saleae Logic"},
    };
    for (size_t i = 0; i < IOL_COUNT(kinds); i++) {
        if (iol_input_starts_with(input, kinds[i].magic, strlen(kinds[i].magic))) {
            return kinds[i].kind;
        }
    }
    return NULL;
}
