/* Text from a description, made fit for identifiers, comments and string literals. */
#include <inttypes.h>
#include <search.h>
#include <stdarg.h>
#include <string.h>

#include "host/base/utf8.h"
#include "host/generate/writer.h"

char *iol_c_format(iol_c_writer *w, const char *format, ...) {
    va_list values;
    va_start(values, format);
    size_t size = (size_t)vsnprintf(NULL, 0, format, values) + 1;
    va_end(values);
    char *text = iol_arena_alloc(&w->arena, size, 1);
    if (!text) {
        w->out_of_memory = true;
        return w->nothing;
    }
    va_start(values, format);
    vsnprintf(text, size, format, values);
    va_end(values);
    return text;
}

static bool is_lower(char c) {
    return c >= 'a' && c <= 'z';
}

static bool is_upper(char c) {
    return c >= 'A' && c <= 'Z';
}

static bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

const char *iol_c_upper(iol_c_writer *w, const char *name) {
    char *upper = iol_c_format(w, "%s", name);
    for (char *at = upper; *at; at++) {
        *at = (char)(is_lower(*at) ? *at - 'a' + 'A' : *at);
    }
    return upper;
}

/* "tankHeight" and "LEDMode" each have two words. */
static bool starts_word(const char *at) {
    return is_upper(at[0]) && (is_lower(at[-1]) || (is_upper(at[-1]) && is_lower(at[1])));
}

const char *iol_c_word(iol_c_writer *w, const char *text, const char *fallback) {
    char word[IOL_C_MAX_WORD + 2];
    size_t length = 0;
    bool gap = false;
    for (const char *at = text; *at && length < IOL_C_MAX_WORD; at++) {
        if (!is_lower(*at) && !is_upper(*at) && !is_digit(*at)) {
            gap = true;
            continue;
        }
        if (length > 0 && (gap || starts_word(at))) {
            word[length++] = '_';
        }
        word[length++] = (char)(is_upper(*at) ? *at - 'A' + 'a' : *at);
        gap = false;
    }
    return length > 0 ? iol_c_format(w, "%.*s", (int)length, word) : fallback;
}

typedef struct taken_name {
    const char *key;
    unsigned last_number; /* that it was tried with, so that many equal names take no longer */
} taken_name;

static int compare(const void *one, const void *other) {
    return strcmp(((const taken_name *)one)->key, ((const taken_name *)other)->key);
}

/* NULL if the name was free; else its earlier use. */
static taken_name *take(iol_c_writer *w, const char *space, const char *name) {
    taken_name *entry = iol_arena_alloc(&w->arena, 1, sizeof *entry);
    taken_name **found = NULL;
    if (entry) {
        *entry = (taken_name){iol_c_format(w, "%s %s", space, name), 1};
        found = (taken_name **)tsearch(entry, &w->taken, compare);
    }
    w->out_of_memory |= !found;
    return w->out_of_memory || !found || *found == entry ? NULL : *found;
}

const char *iol_c_unique(iol_c_writer *w, const char *space, const char *name) {
    const char *candidate = name;
    taken_name *first = take(w, space, name);
    for (bool is_taken = first != NULL; is_taken; is_taken = take(w, space, candidate) != NULL) {
        candidate = iol_c_format(w, "%s_%u", name, ++first->last_number);
    }
    return candidate;
}

static void leave_to_arena(void *key) {
    (void)key;
}

void iol_c_forget_names(iol_c_writer *w) {
    tdestroy(w->taken, leave_to_arena);
    w->taken = NULL;
}

/* Controls, line separators, and the marks that make an editor show text in another order. */
static bool is_hidden(uint32_t c) {
    return c < ' ' || (c >= 0x7F && c <= 0x9F) || (c >= 0x200B && c <= 0x200F) ||
           (c >= 0x2028 && c <= 0x202E) || (c >= 0x2066 && c <= 0x2069);
}

/* The two ends of a comment, and the start of a trigraph. */
static bool is_token(char first, char second) {
    return (first == '*' && second == '/') || (first == '/' && second == '*') ||
           (first == '?' && second == '?');
}

const char *iol_c_remark(iol_c_writer *w, const char *text, size_t most) {
    char remark[4 * IOL_C_COLUMNS];
    size_t length = 0;
    const char *end = text + strlen(text);
    for (size_t count = 0; text < end && count < most && count < IOL_C_COLUMNS; count++) {
        uint32_t character = 0;
        size_t size = iol_utf8_next((const uint8_t *)text, (size_t)(end - text), &character);
        if (size == 0 || is_hidden(character)) {
            remark[length++] = ' ';
            text += size ? size : 1;
            continue;
        }
        if (length > 0 && is_token(remark[length - 1], *text)) {
            remark[length++] = ' ';
        }
        memcpy(remark + length, text, size);
        length += size;
        text += size;
    }
    return iol_c_format(w, "%.*s%s", (int)length, length ? remark : "", text < end ? "..." : "");
}

const char *iol_c_string(iol_c_writer *w, const uint8_t *octets, size_t length) {
    char text[4 * UINT8_MAX + 1] = "";
    size_t at = 0;
    for (size_t i = 0; i < length && i < UINT8_MAX; i++) {
        uint8_t c = octets[i];
        if (c < ' ' || c > '~') {
            /* Unlike a hex escape, it ends after three digits. */
            at += (size_t)snprintf(text + at, sizeof text - at, "\\%03o", c);
        } else {
            at += (size_t)snprintf(text + at, sizeof text - at, "%s%c",
                                   strchr("\"\\?", c) ? "\\" : "", c);
        }
    }
    return iol_c_format(w, "\"%s\"", text);
}

const char *iol_c_signed(iol_c_writer *w, int64_t value) {
    return value == INT64_MIN ? "INT64_MIN" : iol_c_format(w, "%" PRId64, value);
}

void iol_c_define(iol_c_writer *w, const char *name, const char *value) {
    fprintf(w->out, "#define %s_%s %s\n", w->upper_prefix,
            iol_c_unique(w, "macro", iol_c_upper(w, name)), value);
}
