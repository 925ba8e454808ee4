#include "host/base/markup.h"

#include <stdbool.h>
#include <string.h>

#include "host/base/utf8.h"

static const char *entity_of(uint32_t character) {
    switch (character) {
    case '&':
        return "&amp;";
    case '<':
        return "&lt;";
    case '>':
        return "&gt;";
    case '"':
        return "&quot;";
    case '\'':
        return "&#39;";
    default:
        return NULL;
    }
}

static bool is_allowed(uint32_t character) {
    return character < ' ' ? character == '\n' || character == '\t'
                           : character != 0xFFFE && character != 0xFFFF;
}

void iol_markup_write(FILE *stream, const char *text) {
    const uint8_t *at = (const uint8_t *)text;
    for (size_t left = text ? strlen(text) : 0, size = 0; left > 0; at += size, left -= size) {
        uint32_t character = 0;
        size = iol_utf8_next(at, left, &character);
        if (size == 0 || !is_allowed(character)) {
            fprintf(stream, "\\x%02X", *at);
            size = 1;
        } else if (entity_of(character)) {
            fputs(entity_of(character), stream);
        } else {
            fwrite(at, 1, size, stream);
        }
    }
}
