#include "host/aml/text.h"

#include <stdlib.h>

#include "host/base/utf8.h"

#define FIRST_CAPACITY 4096
#define FNV_PRIME UINT64_C(0x100000001B3)
#define REPLACEMENT_CHARACTER "\xEF\xBF\xBD"
#define FIRST_NON_ASCII 0x80

bool iol_aml_text_grow(iol_aml_text *text, size_t more) {
    size_t capacity = 2 * (text->length + more) + FIRST_CAPACITY;
    char *content = text->failed ? NULL : realloc(text->content, capacity);
    if (!content) {
        text->failed = true;
        return false;
    }
    text->content = content;
    text->capacity = capacity;
    return true;
}

/* NULL if the character at `at` stands for itself. File names bring what XML cannot hold. */
static const char *escape_of(const uint8_t *at, size_t left, size_t *size) {
    static const char *const escapes[FIRST_NON_ASCII] = {
        ['&'] = "&amp;", ['<'] = "&lt;",   ['>'] = "&gt;",   ['"'] = "&quot;",
        ['\t'] = "&#9;", ['\n'] = "&#10;", ['\r'] = "&#13;",
    };
    *size = 1;
    if (*at < FIRST_NON_ASCII) {
        return escapes[*at] || *at >= ' ' ? escapes[*at] : REPLACEMENT_CHARACTER;
    }
    uint32_t character = 0;
    size_t length = iol_utf8_next(at, left, &character);
    *size = length ? length : 1;
    return length && character != 0xFFFE && character != 0xFFFF ? NULL : REPLACEMENT_CHARACTER;
}

void iol_aml_put_escaped(iol_aml_text *text, const char *value, size_t length) {
    size_t done = 0;
    for (size_t at = 0, size = 0; at < length; at += size) {
        const char *escape = escape_of((const uint8_t *)value + at, length - at, &size);
        if (escape) {
            iol_aml_put_part(text, value + done, at - done);
            iol_aml_put(text, escape);
            done = at + size;
        }
    }
    iol_aml_put_part(text, value + done, length - done);
}

void iol_aml_put_property(iol_aml_text *text, const char *name, const char *value) {
    iol_aml_put(text, " ");
    iol_aml_put(text, name);
    iol_aml_put(text, "=\"");
    iol_aml_put_escaped(text, value, strlen(value));
    iol_aml_put(text, "\"");
}

char *iol_aml_text_finish(iol_aml_text *text, size_t *size, iol_error *error) {
    iol_aml_put_part(text, "", 1);
    if (text->failed) {
        free(text->content);
        iol_fail_memory(error);
        return NULL;
    }
    *size = text->length - 1;
    return text->content;
}

uint64_t iol_aml_hash(uint64_t hash, const void *content, size_t size) {
    const uint8_t *octets = content;
    for (size_t i = 0; i < size; i++) {
        hash = (hash ^ octets[i]) * FNV_PRIME;
    }
    return hash;
}
