#include "host/iodd/literal.h"

#include <math.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <time.h>

#include "host/base/error.h"
#include "host/base/parse.h"
#include "host/iodd/packing.h"

#define DIGITS "0123456789"
#define NUMBER_SIZE 64

/* Times are 32.32 bits of seconds. A TimeT counts from 1900, and wraps in 2036. */
#define FRACTION_BITS 32
#define ONE_SECOND ((int64_t)1 << FRACTION_BITS)
#define SECONDS_1900_TO_1970 INT64_C(2208988800)
#define FIRST_SECOND INT64_C(0x9DFF4400) /* 1984; those below are after the wrap */

bool iol_iodd_parse_boolean(const char *text, bool *value, iol_error *error) {
    bool is_true = strcasecmp(text, "true") == 0 || strcmp(text, "1") == 0;
    if (!is_true && strcasecmp(text, "false") != 0 && strcmp(text, "0") != 0) {
        return iol_fail_input(error, "\"%s\" is not true or false", text);
    }
    *value = is_true;
    return true;
}

static bool parse_float(const char *text, double *value, iol_error *error) {
    const char *word = text + (text[0] == '-' || text[0] == '+');
    if (strcasecmp(word, "INF") == 0 || strcasecmp(word, "NaN") == 0) {
        *value = strcasecmp(word, "NaN") == 0 ? NAN : text[0] == '-' ? -INFINITY : INFINITY;
        return true;
    }
    if (!iol_parse_real(text, value, error)) {
        return false;
    }
    *value = (float)*value;
    return isfinite(*value) || iol_fail_input(error, "\"%s\" is too large for a Float32T", text);
}

/* Reads ".567", if it is there, in units of 2^-32 s. */
static int64_t read_fraction(const char **at) {
    double fraction = 0;
    if (**at == '.') {
        size_t digits = strspn(*at + 1, DIGITS);
        for (size_t i = digits; i > 0; i--) {
            fraction = (fraction + ((*at)[i] - '0')) / 10;
        }
        *at += 1 + digits;
    }
    int64_t units = llround(ldexp(fraction, FRACTION_BITS));
    return units < ONE_SECOND ? units : ONE_SECOND - 1;
}

static bool parse_time(const char *text, uint64_t *time, iol_error *error) {
    struct tm date = {0};
    const char *at = strptime(text, "%Y-%m-%d", &date);
    if (at && (*at == 'T' || *at == ' ')) {
        at = strptime(at + 1, "%H:%M:%S", &date);
    }
    int64_t fraction = at ? read_fraction(&at) : 0;
    int day = date.tm_mday;
    int64_t seconds = (int64_t)timegm(&date) + SECONDS_1900_TO_1970;
    if (!at || at[*at == 'Z'] != '\0' || date.tm_mday != day) {
        return iol_fail_input(error, "\"%s\" is not a time such as 2026-12-20T08:30:00.5", text);
    }
    if (seconds < FIRST_SECOND || seconds >= FIRST_SECOND + ONE_SECOND) {
        return iol_fail_input(error, "\"%s\" is outside 1984-01-01 to 2120-02-07", text);
    }
    *time = (uint64_t)seconds << FRACTION_BITS | (uint64_t)fraction;
    return true;
}

/* "-PT1.5S", and for users "1.5", "1.5 s" and "1500ms". */
static bool parse_time_span(const char *text, int64_t *span, iol_error *error) {
    const char *magnitude = text + (text[0] == '-' || text[0] == '+');
    bool iso = strncmp(magnitude, "PT", 2) == 0;
    const char *at = magnitude + (iso ? 2 : 0);
    size_t digits = strspn(at, DIGITS);
    char whole[NUMBER_SIZE];
    snprintf(whole, sizeof whole, "%.*s", (int)digits, at);
    at += digits;
    int64_t fraction = read_fraction(&at);
    uint64_t seconds = 0;
    uint64_t ns = 0;
    if (strcmp(at, iso ? "S" : "") != 0 || !iol_parse_unsigned(whole, UINT64_MAX, &seconds, NULL)) {
        if (!iol_parse_duration(magnitude, &ns, NULL)) {
            return iol_fail_input(error, "\"%s\" is not a time span such as PT1.5S or 1500ms",
                                  text);
        }
        const uint64_t ns_per_second = 1000000000;
        seconds = ns / ns_per_second;
        fraction = llround(ldexp((double)(ns % ns_per_second) / 1e9, FRACTION_BITS));
    }
    uint64_t units = (seconds << FRACTION_BITS) + (uint64_t)fraction;
    bool negative = text[0] == '-';
    if (seconds > UINT32_MAX || units > (uint64_t)INT64_MAX + negative) {
        return iol_fail_input(error, "\"%s\" is longer than a TimeSpanT's 68 years", text);
    }
    *span = (int64_t)(negative ? 0 - units : units);
    return true;
}

bool iol_iodd_parse_literal(const iol_iodd_type *type, const char *text, iol_iodd_number *number,
                            iol_error *error) {
    iol_iodd_range limits = iol_iodd_limits(type);
    bool flag = false;
    switch (type->kind) {
    case IOL_IODD_BOOLEAN:
        if (!iol_iodd_parse_boolean(text, &flag, error)) {
            return false;
        }
        number->u = flag;
        return true;
    case IOL_IODD_UINTEGER:
        return iol_parse_unsigned(text, limits.upper.u, &number->u, error);
    case IOL_IODD_INTEGER:
        return iol_parse_signed(text, limits.lower.i, limits.upper.i, &number->i, error);
    case IOL_IODD_FLOAT32:
        return parse_float(text, &number->f, error);
    case IOL_IODD_TIME:
        return parse_time(text, &number->u, error);
    case IOL_IODD_TIME_SPAN:
        return parse_time_span(text, &number->i, error);
    default:
        return iol_fail_input(error, "a %s is not a number", iol_iodd_kind_name(type->kind));
    }
}

static int64_t seconds_since_1970(uint64_t time) {
    int64_t seconds = (int64_t)(time >> FRACTION_BITS);
    return seconds + (seconds < FIRST_SECOND ? ONE_SECOND : 0) - SECONDS_1900_TO_1970;
}

double iol_iodd_seconds(iol_iodd_kind kind, iol_iodd_number number) {
    if (kind == IOL_IODD_TIME_SPAN) {
        return ldexp((double)number.i, -FRACTION_BITS);
    }
    return (double)seconds_since_1970(number.u) + ldexp((uint32_t)number.u, -FRACTION_BITS);
}

void iol_iodd_format_time(uint64_t time, char text[IOL_IODD_TIME_SIZE]) {
    const int64_t ms_per_second = 1000;
    int64_t ms = ((uint32_t)time * ms_per_second + ONE_SECOND / 2) >> FRACTION_BITS;
    time_t seconds = (time_t)(seconds_since_1970(time) + ms / ms_per_second);
    struct tm date = {0};
    gmtime_r(&seconds, &date);
    size_t length = strftime(text, IOL_IODD_TIME_SIZE, "%Y-%m-%dT%H:%M:%S", &date);
    snprintf(text + length, IOL_IODD_TIME_SIZE - length, ".%03d", (int)(ms % ms_per_second));
}
