/* Changing octets at random makes XML and JSON malformed, and so tests little but the libraries
 * that parse them. Most changes here keep the syntax: to one value, or to whole lines. */
#include <ctype.h>
#include <string.h>

#include "host/base/arena.h"
#include "tests/fuzz/fuzz.h"

#define MAX_PIECE 1024

size_t LLVMFuzzerMutate(uint8_t *data, size_t size, size_t capacity);
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t capacity, unsigned seed);

/* clang-format off */
static const char *const edges[] = {
    "", "0", "1", "2", "3", "7", "8", "9", "16", "31", "32", "33", "40", "41", "63", "64", "65",
    "127", "128", "232", "233", "255", "256", "1856", "1857", "65535", "65536", "-1", "-129",
    "2147483648", "4294967295", "4294967296", "9223372036854775807", "-9223372036854775808",
    "18446744073709551615", "18446744073709551616", "0.5", "1e308", "-1e308", "1e-320", "NaN",
    "INF", "true", "false", "null", "[]", "{}", "%s%n", "\xC3\xA4\xE2\x82\xAC\xF0\x9F\x94\xA7",
};
/* clang-format on */

typedef struct text {
    uint8_t *data;
    size_t size;
    size_t capacity;
    uint64_t random;
} text;

typedef struct span {
    size_t start;
    size_t length;
} span;

static size_t draw(text *self, size_t bound) {
    self->random = self->random * UINT64_C(6364136223846793005) + 1;
    return (size_t)(self->random >> 33) % bound;
}

static span any_line(text *self) {
    size_t start = draw(self, self->size);
    while (start > 0 && self->data[start - 1] != '\n') {
        start--;
    }
    const uint8_t *end = memchr(self->data + start, '\n', self->size - start);
    return (span){start, (end ? (size_t)(end + 1 - self->data) : self->size) - start};
}

/* What stands in quotes after "=" or ":", or a number. */
static span any_value(text *self) {
    const uint8_t *data = self->data;
    size_t start = draw(self, self->size);
    while (start < self->size && !isdigit(data[start]) &&
           !(start >= 2 && data[start - 1] == '"' && strchr("=:[", data[start - 2]))) {
        start++;
    }
    bool is_quoted = start > 0 && data[start - 1] == '"';
    size_t end = start;
    while (end < self->size && (is_quoted ? data[end] != '"' : isdigit(data[end]))) {
        end++;
    }
    return (span){start, end - start};
}

static size_t copy(const text *self, span from, uint8_t piece[MAX_PIECE]) {
    size_t length = from.length < MAX_PIECE ? from.length : MAX_PIECE;
    memcpy(piece, self->data + from.start, length);
    return length;
}

static size_t replace(text *self, span old, const void *piece, size_t length) {
    size_t size = self->size - old.length + length;
    if (size > self->capacity) {
        return self->size;
    }
    uint8_t *at = self->data + old.start;
    memmove(at + length, at + old.length, self->size - old.start - old.length);
    memcpy(at, piece, length);
    return size;
}

/* Makes a value long, and keeps it valid UTF-8 if it was. */
static size_t repeat(text *self, uint8_t piece[MAX_PIECE], size_t length) {
    size_t total = length;
    for (size_t goal = draw(self, MAX_PIECE); length > 0 && total + length <= goal;) {
        memcpy(piece + total, piece, length);
        total += length;
    }
    return total;
}

size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t capacity, unsigned seed) {
    enum {
        EDGE,
        OTHER_VALUE,
        CHANGED_VALUE,
        LONG_VALUE,
        NO_LINE,
        OTHER_LINE,
        ANYTHING,
        CHOICES
    };
    if (size == 0) {
        return LLVMFuzzerMutate(data, size, capacity);
    }
    text self = {data, size, capacity, seed};
    uint8_t piece[MAX_PIECE];
    span value = any_value(&self);
    const char *edge = edges[draw(&self, IOL_COUNT(edges))];
    size_t length = copy(&self, value, piece);
    switch (draw(&self, CHOICES + 1)) {
    case EDGE:
        return replace(&self, value, edge, strlen(edge));
    case OTHER_VALUE:
        return replace(&self, value, piece, copy(&self, any_value(&self), piece));
    case CHANGED_VALUE:
        return replace(&self, value, piece, LLVMFuzzerMutate(piece, length, sizeof piece));
    case LONG_VALUE:
        return replace(&self, value, piece, repeat(&self, piece, length));
    case NO_LINE:
        return replace(&self, any_line(&self), "", 0);
    case OTHER_LINE:
        length = copy(&self, any_line(&self), piece);
        return replace(&self, (span){any_line(&self).start, 0}, piece, length);
    default:
        return LLVMFuzzerMutate(data, size, capacity);
    }
}
