/* Numbers, octets and durations as users type them. Spaces round a value do not matter, and
 * neither does the locale. Errors quote the text. */
#ifndef IOLAB_HOST_BASE_PARSE_H
#define IOLAB_HOST_BASE_PARSE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <iolab/error.h>

/* Decimal, or hexadecimal after 0x. A leading 0 does not mean octal. */
bool iol_parse_unsigned(const char *text, uint64_t max, uint64_t *value, iol_error *error);
bool iol_parse_signed(const char *text, int64_t min, int64_t max, int64_t *value, iol_error *error);

/* A finite number with a decimal point. */
bool iol_parse_real(const char *text, double *value, iol_error *error);

/* "a200", "A2 00", "a2:00", "0xA2, 0x00", "A2h 00h". */
bool iol_parse_octets(const char *text, uint8_t *octets, size_t capacity, size_t *length,
                      iol_error *error);

/* A number and one of us, ms, s, sec, min, h, d: "500ms", "2.3 ms", "48h". */
bool iol_parse_duration(const char *text, uint64_t *duration_ns, iol_error *error);

/* Lower-case hex without separators. `text` needs 2 * length + 1 characters; returns it. */
char *iol_format_octets(const uint8_t *octets, size_t length, char *text);

#endif
