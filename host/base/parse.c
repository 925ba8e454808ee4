#include "host/base/parse.h"

#include <inttypes.h>
#include <locale.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "host/base/arena.h"
#include "host/base/error.h"

#define SPACES " \t\r\n"
#define OCTET_SEPARATORS SPACES ":,"
#define HEX_DIGITS "0123456789abcdefABCDEF"

/* A century: far past any use, and sums of durations still fit 64 bits of nanoseconds. */
#define LONGEST_DURATION_NS (100 * 365 * 86400e9)

static const char *skip_spaces(const char *text) {
    return text + strspn(text, SPACES);
}

static bool has_hex_prefix(const char *text) {
    return text[0] == '0' && (text[1] == 'x' || text[1] == 'X');
}

static unsigned digit_value(char digit) {
    return (unsigned)(digit <= '9' ? digit - '0' : (digit | ' ') - 'a' + 10);
}

typedef struct integer {
    uint64_t magnitude;
    bool negative;
    bool overflowed;
} integer;

static bool read_integer(const char *text, integer *number, iol_error *error) {
    const char *at = skip_spaces(text);
    *number = (integer){.negative = *at == '-'};
    at += *at == '-' || *at == '+';
    unsigned base = has_hex_prefix(at) ? 16 : 10;
    at += base == 16 ? 2 : 0;
    size_t digits = strspn(at, base == 16 ? HEX_DIGITS : "0123456789");
    if (digits == 0 || *skip_spaces(at + digits) != '\0') {
        return iol_fail_input(error, "\"%s\" is not a whole number", text);
    }
    for (size_t i = 0; i < digits; i++) {
        unsigned digit = digit_value(at[i]);
        number->overflowed |= number->magnitude > (UINT64_MAX - digit) / base;
        number->magnitude = number->magnitude * base + digit;
    }
    number->negative &= number->magnitude != 0;
    return true;
}

bool iol_parse_unsigned(const char *text, uint64_t max, uint64_t *value, iol_error *error) {
    integer number;
    if (!read_integer(text, &number, error)) {
        return false;
    }
    if (number.negative || number.overflowed || number.magnitude > max) {
        return iol_fail_input(error, "\"%s\" is outside 0 to %" PRIu64, text, max);
    }
    *value = number.magnitude;
    return true;
}

bool iol_parse_signed(const char *text, int64_t min, int64_t max, int64_t *value,
                      iol_error *error) {
    integer number;
    if (!read_integer(text, &number, error)) {
        return false;
    }
    bool fits = !number.overflowed && number.magnitude <= (uint64_t)INT64_MAX + number.negative;
    int64_t result = (int64_t)(number.negative ? 0 - number.magnitude : number.magnitude);
    if (!fits || result < min || result > max) {
        return iol_fail_input(error, "\"%s\" is outside %" PRId64 " to %" PRId64, text, min, max);
    }
    *value = result;
    return true;
}

/* Returns what follows the number, or NULL if there is no number. */
static const char *read_real(const char *text, double *value) {
    locale_t c_locale = newlocale(LC_NUMERIC_MASK, "C", (locale_t)0);
    if (!c_locale) {
        return NULL;
    }
    char *rest = NULL;
    *value = strtod_l(text, &rest, c_locale);
    freelocale(c_locale);
    return rest == text || !isfinite(*value) ? NULL : skip_spaces(rest);
}

bool iol_parse_real(const char *text, double *value, iol_error *error) {
    const char *rest = read_real(text, value);
    if (!rest || *rest != '\0') {
        return iol_fail_input(error, "\"%s\" is not a number", text);
    }
    return true;
}

bool iol_parse_octets(const char *text, uint8_t *octets, size_t capacity, size_t *length,
                      iol_error *error) {
    *length = 0;
    for (const char *at = text; *(at += strspn(at, OCTET_SEPARATORS)) != '\0';) {
        at += has_hex_prefix(at) ? 2 : 0;
        size_t digits = strspn(at, HEX_DIGITS);
        const char *end = at + digits + (at[digits] == 'h' || at[digits] == 'H');
        if (digits == 0 || (*end != '\0' && !strchr(OCTET_SEPARATORS, *end))) {
            return iol_fail_input(error, "\"%s\" is not hex octets", text);
        }
        if (digits > 1 && digits % 2 != 0) {
            return iol_fail_input(error, "\"%s\" has an odd number of hex digits", text);
        }
        if ((digits + 1) / 2 > capacity - *length) {
            return iol_fail_input(error, "more than %zu octets", capacity);
        }
        for (size_t i = 0; i < digits; i += 2) {
            unsigned first = digit_value(at[i]);
            octets[(*length)++] =
                (uint8_t)(digits == 1 ? first : first << 4 | digit_value(at[i + 1]));
        }
        at = end;
    }
    return true;
}

bool iol_parse_duration(const char *text, uint64_t *duration_ns, iol_error *error) {
    static const struct {
        const char *name;
        double ns;
    } units[] = {{"us", 1e3},   {"ms", 1e6},   {"s", 1e9},    {"sec", 1e9},
                 {"min", 60e9}, {"h", 3600e9}, {"d", 86400e9}};
    double count = 0;
    const char *unit = read_real(text, &count);
    for (size_t i = 0; unit && count >= 0 && i < IOL_COUNT(units); i++) {
        size_t length = strlen(units[i].name);
        if (strncasecmp(unit, units[i].name, length) != 0 || *skip_spaces(unit + length) != '\0') {
            continue;
        }
        if (count * units[i].ns > LONGEST_DURATION_NS) {
            return iol_fail_input(error, "\"%s\" is longer than the limit of 100 years", text);
        }
        *duration_ns = (uint64_t)llround(count * units[i].ns);
        return true;
    }
    return iol_fail_input(error, "\"%s\" is not a duration such as 500ms, 2s, 1min or 48h", text);
}

char *iol_format_octets(const uint8_t *octets, size_t length, char *text) {
    for (size_t i = 0; i < length; i++) {
        text[2 * i] = HEX_DIGITS[octets[i] >> 4];
        text[2 * i + 1] = HEX_DIGITS[octets[i] & 0x0F];
    }
    text[2 * length] = '\0';
    return text;
}
