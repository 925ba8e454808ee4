#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "host/base/array.h"
#include "host/base/error.h"
#include "host/base/file.h"
#include "host/base/lines.h"
#include "host/base/parse.h"
#include "host/ecat/dump.h"

#define MAX_FILE_SIZE (32 * IOL_MEGABYTE)
#define SPACES " \t\r\n"
#define HEX_DIGITS "0123456789abcdefABCDEF"
#define IEC_HEX "16#"
#define DUMP_WIDTH 16
#define DUMP_OFFSET_DIGITS 8
#define LABEL "10F3:"
#define SIGN_EXTENSION "0xffffff"
#define NO_BREAK_SPACE "\xC2\xA0"

static bool starts_with(const char *text, const char *start) {
    return strncasecmp(text, start, strlen(start)) == 0;
}

static void blank_all(char *text, const char *part) {
    for (char *at = text; (at = strstr(at, part)) != NULL;) {
        memset(at, ' ', strlen(part));
    }
}

/* Takes away comments, quotes, the marks of arrays in C, Structured Text and Python, and the empty
 * cells at the end of a table's row. */
static char *tidy(char *line) {
    static const char *const marks[] = {NO_BREAK_SPACE, "\"", "'", "\\x", "[", "]", "{", "}"};
    for (char *at = line; (at = strstr(at, IEC_HEX)) != NULL; at++) {
        bool is_prefix = (at == line || !isalnum((unsigned char)at[-1])) &&
                         isxdigit((unsigned char)at[strlen(IEC_HEX)]);
        if (is_prefix) {
            memset(at, ' ', strlen(IEC_HEX));
        }
    }
    line[strcspn(line, "#")] = '\0';
    char *comment = strstr(line, "//");
    if (comment) {
        *comment = '\0';
    }
    line += starts_with(line, "b'\\x");
    for (size_t i = 0; i < IOL_COUNT(marks); i++) {
        blank_all(line, marks[i]);
    }
    size_t length = strlen(line);
    while (length > 0 && strchr(SPACES ";,", line[length - 1])) {
        line[--length] = '\0';
    }
    return line + strspn(line, SPACES);
}

/* A program that prints signed chars with %x shows 0xE0 as 0xffffffe0. */
static void undo_sign_extension(char *hex) {
    size_t extension = strlen(SIGN_EXTENSION);
    for (char *at = hex; (at = strcasestr(at, SIGN_EXTENSION)) != NULL; at += extension) {
        if (strspn(at + extension, HEX_DIGITS) == 2 && at[extension] >= '8') {
            memset(at, ' ', extension);
        }
    }
}

/* "00-E0-21", as .NET prints octets. */
static void blank_dashes(char *hex) {
    for (char *at = hex; (at = strchr(at, '-')) != NULL; at++) {
        if (at > hex && isxdigit((unsigned char)at[-1]) && isxdigit((unsigned char)at[1])) {
            *at = ' ';
        }
    }
}

static bool add_hex(iol_ecat_dump *dump, char *hex, uint8_t subindex, iol_error *error) {
    undo_sign_extension(hex);
    blank_dashes(hex);
    size_t capacity = strlen(hex) + 1;
    uint8_t *octets = malloc(capacity);
    if (!octets) {
        return iol_fail_memory(error);
    }
    size_t length = 0;
    bool added = iol_parse_octets(hex, octets, capacity, &length, error);
    if (added && subindex == 0) {
        added = iol_ecat_dump_add_octets(dump, octets, length, error);
    } else if (added) {
        added = iol_ecat_dump_add_slot(dump, (iol_ecat_slot){octets, length, subindex}, error);
    }
    free(octets);
    return added;
}

/* A row of an object list has a name and flags, such as "RO P", before its value. */
static char *value_of_row(char *row) {
    char *value = row;
    for (char *at = row; *at != '\0'; at++) {
        bool rights = at > row && !isalnum((unsigned char)at[-1]) &&
                      (starts_with(at, "RO") || starts_with(at, "RW")) &&
                      !isalnum((unsigned char)at[2]);
        if (rights) {
            value = at + 2 + (starts_with(at + 2, " P") && !isalnum((unsigned char)at[4]) ? 2 : 0);
        } else if (*at == '=' || (*at == ';' && !strchr(at + 1, ';')) ||
                   (*at == '\t' && strspn(value, HEX_DIGITS SPACES "xX") < (size_t)(at - value))) {
            value = at + 1;
        }
    }
    return value + strspn(value, SPACES ",:>");
}

static bool parse_status(char *text, uint8_t subindex, uint64_t *value, iol_error *error) {
    text[strcspn(text, "(")] = '\0'; /* as in "0x07 (7)" */
    if (subindex == IOL_ECAT_NEW_MESSAGES && isalpha((unsigned char)*text)) {
        *value = strcasecmp(text, "true") == 0;
        return *value || strcasecmp(text, "false") == 0 ||
               iol_fail_input(error, "\"%s\" is neither TRUE nor FALSE", text);
    }
    return iol_parse_unsigned(text, subindex == IOL_ECAT_FLAGS ? UINT16_MAX : UINT8_MAX, value,
                              error);
}

static bool add_status(iol_ecat_dump *dump, char *text, uint8_t subindex, iol_error *error) {
    uint64_t value = 0;
    if (!parse_status(text, subindex, &value, error)) {
        return false;
    }
    switch (subindex) {
    case IOL_ECAT_CAPACITY:
        dump->history.capacity = (uint8_t)value;
        break;
    case IOL_ECAT_NEWEST:
        dump->history.newest = (uint8_t)value;
        break;
    case IOL_ECAT_ACKNOWLEDGED:
        dump->history.acknowledged = (uint8_t)value;
        break;
    case IOL_ECAT_NEW_MESSAGES:
        dump->history.new_messages = value != 0;
        break;
    default:
        dump->history.flags = (uint16_t)value;
    }
    return iol_ecat_dump_claim(dump, subindex, error);
}

/* `text` follows the label. */
static bool add_row(iol_ecat_dump *dump, char *text, iol_error *error) {
    char *rest = NULL;
    unsigned long subindex = strtoul(text, &rest, 16);
    if (rest == text || subindex > UINT8_MAX) {
        return iol_fail_input(error, "expected a subindex from 00 to FF after " LABEL);
    }
    if (subindex == 0) {
        return true;
    }
    char *value = value_of_row(rest);
    return subindex < IOL_ECAT_FIRST_MESSAGE ? add_status(dump, value, (uint8_t)subindex, error)
                                             : add_hex(dump, value, (uint8_t)subindex, error);
}

/* An object list goes on with rows such as "10F8  Actual Time Stamp  RO  0x0". */
static bool is_other_object(char *row) {
    size_t digits = strspn(row, HEX_DIGITS);
    return digits == strlen("10F8") && (strstr(row, "RO") || strstr(row, "RW"));
}

static bool add_line(iol_ecat_dump *dump, char *line, iol_error *error) {
    char *text = tidy(line);
    char *label = text + (starts_with(text, "0x") ? 2 : 0);
    if (starts_with(label, LABEL)) {
        return add_row(dump, label + strlen(LABEL), error);
    }
    bool is_heading = dump->count == 0 && starts_with(text, "Index");
    return *text == '\0' || is_heading || (dump->is_history && is_other_object(label)) ||
           add_hex(dump, text, 0, error);
}

bool iol_ecat_dump_add_line(iol_ecat_dump *dump, const char *line, iol_error *error) {
    char *copy = strdup(line);
    bool added = copy ? add_line(dump, copy, error) : iol_fail_memory(error);
    free(copy);
    return added;
}

/* The lines of xxd or hexdump -C, which together are one message or the whole object. */
typedef struct listing {
    uint8_t *octets;
    size_t length;
    size_t room;
} listing;

/* The last line of hexdump has only the offset. */
static bool is_listing_line(const listing *open, const char *text) {
    const char *rest = text + strspn(text, HEX_DIGITS);
    return rest - text == DUMP_OFFSET_DIGITS && strtoul(text, NULL, 16) == open->length &&
           (starts_with(rest, ": ") || starts_with(rest, "  ") || (!*rest && open->length > 0));
}

static bool add_listing_line(listing *open, char *text, iol_error *error) {
    char *hex = text + DUMP_OFFSET_DIGITS;
    char *characters = *hex == ':' ? strstr(hex, "  ") : strchr(hex, '|');
    if (characters) {
        *characters = '\0';
    }
    uint8_t row[DUMP_WIDTH];
    size_t count = 0;
    if (!iol_parse_octets(hex, row, sizeof row, &count, error)) {
        return false;
    }
    for (size_t i = 0; i < count; i++) {
        uint8_t *octets = iol_array_make_room(open->octets, open->length, &open->room, 1);
        if (!octets) {
            return iol_fail_memory(error);
        }
        open->octets = octets;
        octets[open->length++] = row[i];
    }
    return true;
}

static bool end_listing(iol_ecat_dump *dump, listing *open, iol_error *error) {
    size_t length = open->length;
    open->length = 0;
    return length == 0 || iol_ecat_dump_add_octets(dump, open->octets, length, error);
}

static bool add_file_line(iol_ecat_dump *dump, listing *open, char *text, iol_error *error) {
    if (open->length > 0 && strcmp(text, "*") == 0) {
        return iol_fail_input(error, "the dump leaves lines out: make it with hexdump -v");
    }
    if (!is_listing_line(open, text) && !end_listing(dump, open, error)) {
        return false;
    }
    return is_listing_line(open, text) ? add_listing_line(open, text, error)
                                       : add_line(dump, text, error);
}

bool iol_ecat_dump_add_file(iol_ecat_dump *dump, const char *path, iol_error *error) {
    iol_lines *lines = iol_lines_open(path, error);
    if (!lines) {
        return false;
    }
    iol_lines_limit(lines, MAX_FILE_SIZE);
    const char *name = strcmp(path, "-") == 0 ? "standard input" : path;
    listing open = {0};
    bool added = true;
    for (iol_line line; added && iol_lines_next(lines, &line, error);) {
        added = add_file_line(dump, &open, line.text, error) ||
                iol_fail_in(error, "%s:%" PRIu64, name, line.number);
    }
    added = added && !iol_lines_failed(lines) &&
            (end_listing(dump, &open, error) || iol_fail_in(error, "%s", name));
    free(open.octets);
    iol_lines_close(lines);
    return added;
}
