#include "host/iodd/stamp.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <zlib.h>

#define MARKER "<Stamp crc=\""
#define BYTE_ORDER_MARK "\xEF\xBB\xBF"
#define MARK_SIZE (sizeof BYTE_ORDER_MARK - 1)

/* One way in which the file may have been saved when it was stamped. */
typedef struct form {
    bool marked;
    const char *line_end; /* NULL for as they are */
} form;

static uLong feed(uLong crc, const char *start, const char *end) {
    return crc32_z(crc, (const Bytef *)start, (size_t)(end - start));
}

static uLong feed_text(uLong crc, const char *text) {
    return feed(crc, text, text + strlen(text));
}

static uLong feed_lines(uLong crc, const char *start, const char *end, const char *line_end) {
    const char *stop = NULL;
    while (line_end && (stop = memchr(start, '\n', (size_t)(end - start))) != NULL) {
        bool has_return = stop > start && stop[-1] == '\r';
        crc = feed_text(feed(crc, start, stop - has_return), line_end);
        start = stop + 1;
    }
    return feed(crc, start, end);
}

static bool has_mark(const char *content, size_t size) {
    return size >= MARK_SIZE && memcmp(content, BYTE_ORDER_MARK, MARK_SIZE) == 0;
}

static bool compute(const char *content, size_t size, const uint32_t *main_crc, form as,
                    uint32_t *result) {
    const char *end = content + size;
    const char *value = memmem(content, size, MARKER, strlen(MARKER));
    value = value ? value + strlen(MARKER) : NULL;
    const char *rest = value ? memchr(value, '"', (size_t)(end - value)) : NULL;
    if (!rest) {
        return false;
    }
    uLong crc = feed_text(0, as.marked ? BYTE_ORDER_MARK : "");
    crc = feed_lines(crc, content + (has_mark(content, size) ? MARK_SIZE : 0), value, as.line_end);
    crc = feed_lines(crc, rest, end, as.line_end);
    if (main_crc) {
        char digits[sizeof "4294967295"];
        snprintf(digits, sizeof digits, "%" PRIu32, *main_crc);
        crc = feed_text(crc, digits);
    }
    *result = (uint32_t)crc;
    return true;
}

bool iol_iodd_stamp(const char *content, size_t size, const uint32_t *main_crc, uint32_t *crc) {
    return compute(content, size, main_crc, (form){has_mark(content, size), NULL}, crc);
}

bool iol_iodd_stamp_matches(const char *content, size_t size, const uint32_t *main_crc,
                            uint32_t stated) {
    static const form forms[] = {{false, NULL},  {true, NULL},  {false, "\r\n"},
                                 {true, "\r\n"}, {false, "\n"}, {true, "\n"}};
    for (size_t i = 0; i < sizeof forms / sizeof forms[0]; i++) {
        uint32_t crc = 0;
        if (compute(content, size, main_crc, forms[i], &crc) && crc == stated) {
            return true;
        }
    }
    return false;
}
