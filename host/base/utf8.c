#include "host/base/utf8.h"

#include <stdbool.h>
#include <string.h>

#define LAST_CHARACTER 0x10FFFF

size_t iol_utf8_next(const uint8_t *octets, size_t length, uint32_t *character) {
    static const uint32_t smallest[] = {0, 0, 0x80, 0x800, 0x10000};
    if (length == 0) {
        return 0;
    }
    *character = octets[0];
    if (octets[0] < 0x80) {
        return 1;
    }
    size_t size = octets[0] >= 0xF0 ? 4 : octets[0] >= 0xE0 ? 3 : 2;
    if (octets[0] < 0xC0 || octets[0] >= 0xF8 || size > length) {
        return 0;
    }
    uint32_t code = octets[0] & (0x7FU >> size);
    for (size_t i = 1; i < size; i++) {
        if ((octets[i] & 0xC0) != 0x80) {
            return 0;
        }
        code = code << 6 | (octets[i] & 0x3FU);
    }
    bool surrogate = code >= 0xD800 && code <= 0xDFFF;
    if (code < smallest[size] || code > LAST_CHARACTER || surrogate) {
        return 0;
    }
    *character = code;
    return size;
}

char *iol_utf8_repair(const uint8_t *octets, size_t length, char *text) {
    char *end = text;
    for (size_t at = 0; at < length;) {
        uint32_t character = 0;
        size_t size = iol_utf8_next(octets + at, length - at, &character);
        if (size > 0) {
            end = mempcpy(end, octets + at, size);
            at += size;
        } else {
            *end++ = (char)(0xC0 | octets[at] >> 6);
            *end++ = (char)(0x80 | (octets[at++] & 0x3F));
        }
    }
    *end = '\0';
    return text;
}

bool iol_utf8_is_c1_control(const char *text) {
    const uint8_t *octets = (const uint8_t *)text;
    return octets[0] == 0xC2 && octets[1] >= 0x80 && octets[1] <= 0x9F;
}
