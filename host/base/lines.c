#include "host/base/lines.h"

#include <endian.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "host/base/error.h"
#include "host/base/file.h"
#include "host/base/utf8.h"

#define CHUNK_SIZE ((size_t)64 * 1024)
#define WORD_SIZE sizeof(uint64_t)
/* A line at the limit, a chunk that grew on its way from UTF-16, and a word to read past them. */
#define BUFFER_SIZE (IOL_LINE_LIMIT + 2 * CHUNK_SIZE + WORD_SIZE)
#define EACH_OCTET(value) (UINT64_C(0x0101010101010101) * (value))
#define BYTE_ORDER_MARK "\xEF\xBB\xBF"
#define REPLACEMENT_CHARACTER 0xFFFD
#define DOS_END_OF_FILE 0x1A

typedef enum encoding {
    ONE_OCTET,
    UTF16_LE,
    UTF16_BE
} encoding;

struct iol_lines {
    iol_input *input;
    iol_input own_input;
    encoding encoding;
    uint32_t high_surrogate;
    bool exhausted, failed, after_cr, unfinished;
    uint64_t number;
    size_t limit;     /* 0 for none */
    char *next, *end; /* what is left in `buffer`; a NUL follows */
    char *recoded;
    uint8_t raw[CHUNK_SIZE];
    char buffer[BUFFER_SIZE];
};

/* Without a mark, UTF-16 shows in the zero half of its ASCII characters. */
static encoding find_encoding(const iol_input *input) {
    size_t zeros[2] = {0};
    for (size_t i = 0; i < input->head_size; i++) {
        zeros[i % 2] += input->head[i] == 0;
    }
    size_t most = input->head_size / 4;
    if (iol_input_starts_with(input, "\xFF\xFE", 2) || (zeros[1] > most && zeros[0] <= most / 4)) {
        return UTF16_LE;
    }
    if (iol_input_starts_with(input, "\xFE\xFF", 2) || (zeros[0] > most && zeros[1] <= most / 4)) {
        return UTF16_BE;
    }
    return ONE_OCTET;
}

static char *put_character(char *to, uint32_t character) {
    static const uint8_t lead[] = {0x00, 0xC0, 0xE0, 0xF0};
    int more = (character >= 0x80) + (character >= 0x800) + (character >= 0x10000);
    *to++ = (char)(lead[more] | character >> 6 * more);
    while (more-- > 0) {
        *to++ = (char)(0x80 | (character >> 6 * more & 0x3F));
    }
    return to;
}

static void append_utf16(iol_lines *lines, size_t size) {
    size_t high = lines->encoding == UTF16_LE;
    for (size_t i = 0; i + 1 < size; i += 2) {
        uint32_t unit = (uint32_t)lines->raw[i + high] << 8 | lines->raw[i + 1 - high];
        uint32_t first = lines->high_surrogate;
        lines->high_surrogate = (unit & 0xFC00) == 0xD800 ? unit : 0;
        if ((unit & 0xFC00) == 0xDC00) {
            unit =
                first ? 0x10000 + ((first & 0x3FF) << 10 | (unit & 0x3FF)) : REPLACEMENT_CHARACTER;
        }
        if (!lines->high_surrogate) {
            lines->end = put_character(lines->end, unit);
        }
    }
}

static bool refill(iol_lines *lines, iol_error *error) {
    size_t kept = (size_t)(lines->end - lines->next);
    lines->next = memmove(lines->buffer, lines->next, kept);
    lines->end = lines->next + kept;
    size_t size = 0;
    void *target = lines->encoding == ONE_OCTET ? (void *)lines->end : lines->raw;
    bool read = iol_input_read(lines->input, target, CHUNK_SIZE, &size, error);
    if (lines->encoding == ONE_OCTET) {
        lines->end += size;
    } else {
        append_utf16(lines, size);
    }
    *lines->end = '\0';
    lines->exhausted = size < CHUNK_SIZE;
    return read && (lines->limit == 0 || lines->input->position <= lines->limit ||
                    iol_fail_input(error, "%s: larger than the limit of %zu MB", lines->input->name,
                                   lines->limit / IOL_MEGABYTE));
}

static bool start(iol_lines *lines, iol_input *input, iol_error *error) {
    const char *kind = iol_input_kind(input);
    if (kind) {
        return iol_fail_input(error, "%s: this is %s, not text", input->name, kind);
    }
    lines->input = input;
    lines->encoding = find_encoding(input);
    lines->next = lines->end = lines->buffer;
    return true;
}

static iol_lines *create(const char *path, iol_input *input, iol_error *error) {
    iol_lines *lines = calloc(1, sizeof *lines);
    if (!lines) {
        iol_fail_memory(error);
    } else if ((!input && !iol_input_open(&lines->own_input, path, error)) ||
               !start(lines, input ? input : &lines->own_input, error)) {
        iol_lines_close(lines);
        return NULL;
    }
    return lines;
}

iol_lines *iol_lines_open(const char *path, iol_error *error) {
    return create(path, NULL, error);
}

iol_lines *iol_lines_of(iol_input *input, iol_error *error) {
    return create(input->name, input, error);
}

void iol_lines_limit(iol_lines *lines, size_t limit) {
    lines->limit = limit;
}

void iol_lines_close(iol_lines *lines) {
    if (lines) {
        iol_input_close(&lines->own_input);
        free(lines->recoded);
        free(lines);
    }
}

bool iol_lines_failed(const iol_lines *lines) {
    return lines->failed;
}

/* The first octet that is not printable ASCII, found a word at a time. */
static char *skip_plain(char *at) {
    for (;; at += WORD_SIZE) {
        uint64_t word = 0;
        memcpy(&word, at, sizeof word);
        word = le64toh(word);
        uint64_t found = (word | (word - EACH_OCTET(' '))) & EACH_OCTET(0x80);
        if (found) {
            return at + __builtin_ctzll(found) / 8;
        }
    }
}

static bool is_utf8(const iol_line *line) {
    uint32_t character = 0;
    size_t size = 1;
    for (size_t at = 0; at < line->length && size > 0; at += size) {
        size = iol_utf8_next((const uint8_t *)line->text + at, line->length - at, &character);
    }
    return size > 0;
}

static bool recode_windows_1252(iol_lines *lines, iol_line *line, iol_error *error) {
    static const uint16_t from_0x80[32] = {
        0x20AC, 0xFFFD, 0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021, 0x02C6, 0x2030, 0x0160,
        0x2039, 0x0152, 0xFFFD, 0x017D, 0xFFFD, 0xFFFD, 0x2018, 0x2019, 0x201C, 0x201D, 0x2022,
        0x2013, 0x2014, 0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0xFFFD, 0x017E, 0x0178};
    free(lines->recoded);
    char *end = lines->recoded = malloc(3 * line->length + 1);
    if (!end) {
        return iol_fail_memory(error);
    }
    for (size_t i = 0; i < line->length; i++) {
        uint8_t octet = (uint8_t)line->text[i];
        end = put_character(end, (octet & 0xE0) == 0x80 ? from_0x80[octet & 0x1F] : octet);
    }
    *end = '\0';
    line->text = lines->recoded;
    line->length = (size_t)(end - lines->recoded);
    return true;
}

/* Files that were joined have a mark at the start of later lines too. */
static bool decode(iol_lines *lines, iol_line *line, iol_error *error) {
    size_t mark = strlen(BYTE_ORDER_MARK);
    while (strncmp(line->text, BYTE_ORDER_MARK, mark) == 0) {
        line->text += mark;
        line->length -= mark;
    }
    return is_utf8(line) || recode_windows_1252(lines, line, error);
}

/* Sets `*stop` to the line's end, or to the end of what is buffered. */
static bool scan(iol_lines *lines, char **stop, bool *ascii, iol_error *error) {
    char *at = skip_plain(lines->next);
    for (; *at != '\n' && *at != '\r' && at != lines->end; at = skip_plain(at + 1)) {
        uint8_t octet = (uint8_t)*at;
        if (octet < '\a') {
            return iol_fail_input(error, "%s:%" PRIu64 ": this is binary data, not text",
                                  lines->input->name, lines->number + 1);
        }
        if (octet == DOS_END_OF_FILE) {
            *at = ' ';
        }
        *ascii &= octet < 0x80;
    }
    *stop = at;
    return (size_t)(at - lines->next) <= IOL_LINE_LIMIT ||
           iol_fail_input(error, "%s:%" PRIu64 ": the line is longer than the limit of 1 MB",
                          lines->input->name, lines->number + 1);
}

/* Not inlined, so that the usual line does not pay for the registers that this needs. */
__attribute__((noinline)) static bool read_any_line(iol_lines *lines, iol_line *line,
                                                    iol_error *error) {
    while (!lines->failed) {
        if (lines->after_cr && lines->next != lines->end) {
            lines->next += *lines->next == '\n';
            lines->after_cr = false;
        }
        char *stop = NULL;
        bool ascii = true;
        if (!scan(lines, &stop, &ascii, error)) {
            lines->failed = true;
        } else if (stop == lines->end && !lines->exhausted) {
            lines->failed = !refill(lines, error);
        } else if (lines->next == lines->end) {
            return false;
        } else {
            *line = (iol_line){lines->next, (size_t)(stop - lines->next), ++lines->number};
            bool crlf = stop[0] == '\r' && stop[1] == '\n';
            lines->after_cr = stop[0] == '\r' && !crlf;
            lines->unfinished = stop == lines->end;
            lines->next = stop + crlf + (stop != lines->end);
            *stop = '\0';
            lines->failed = !ascii && !decode(lines, line, error);
            return !lines->failed;
        }
    }
    return false;
}

bool iol_lines_next(iol_lines *lines, iol_line *line, iol_error *error) {
    char *stop = skip_plain(lines->next);
    size_t length = (size_t)(stop - lines->next);
    size_t crlf = stop[0] == '\r';
    if (stop[crlf] != '\n' || lines->after_cr || lines->failed || length > IOL_LINE_LIMIT) {
        return read_any_line(lines, line, error);
    }
    *line = (iol_line){lines->next, length, ++lines->number};
    *stop = '\0';
    lines->next = stop + crlf + 1;
    return true;
}

bool iol_lines_is_unfinished(const iol_lines *lines, const iol_line *line) {
    return lines->unfinished && line->number == lines->number;
}

char *iol_lines_read_all(const char *path, size_t limit, iol_error *error) {
    iol_lines *lines = iol_lines_open(path, error);
    if (!lines) {
        return NULL;
    }
    iol_lines_limit(lines, limit);
    char *text = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&text, &size);
    bool is_held = stream != NULL;
    for (iol_line line; is_held && iol_lines_next(lines, &line, error);) {
        is_held = (line.number == 1 || fputc('\n', stream) != EOF) && fputs(line.text, stream) >= 0;
    }
    is_held = stream && fclose(stream) == 0 && is_held && text;
    if (lines->failed || !(is_held || iol_fail_memory(error))) {
        free(text);
        text = NULL;
    }
    iol_lines_close(lines);
    return text;
}
