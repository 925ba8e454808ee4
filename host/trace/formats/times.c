#include "host/trace/formats/times.h"

#include <stdlib.h>
#include <string.h>

#include <iolab/sim.h>

#include "core/link/timing.h"
#include "host/base/arena.h"
#include "host/base/csv.h"

#define SECONDS_PER_DAY 86400
#define NS_PER_DAY (SECONDS_PER_DAY * IOL_NS_PER_SECOND)
#define NS_PER_US 1000
#define FASTEST_ODD_CLOCK_MHZ 64
#define FASTEST_SAMPLE_RATE INT64_C(10000000000)
#define FIRST_YEAR 1900
#define LAST_YEAR 2090

static bool is_digit(char character) {
    return character >= '0' && character <= '9';
}

/* One to four digits. */
static bool read_digits(const char **at, int *value) {
    const char *start = *at;
    for (*value = 0; is_digit(**at) && *at - start < 4; ++*at) {
        *value = *value * 10 + (**at - '0');
    }
    return *at > start;
}

static bool read_after(const char **at, char mark, int *value) {
    return **at == mark && (++*at, read_digits(at, value));
}

static int64_t days_since_1970(int year, int month, int day) {
    year -= month <= 2;
    int day_from_march = (153 * ((month + 9) % 12) + 2) / 5 + day - 1;
    return year * 365 + year / 4 - year / 100 + year / 400 + day_from_march - 719468;
}

/* A date that does not begin with its year may have day and month either way round. It is left
 * out, since the timeline sees midnight pass. */
static const char *read_date(const char *text, int64_t *days) {
    const char *at = text;
    int year = 0;
    int month = 0;
    int day = 0;
    if (!read_digits(&at, &year) || (*at != '-' && *at != '.' && *at != '/')) {
        return text;
    }
    char mark = *at;
    if (!read_after(&at, mark, &month) || !read_after(&at, mark, &day) ||
        (*at != 'T' && *at != ' ')) {
        return text;
    }
    if (year >= FIRST_YEAR && year <= LAST_YEAR && month <= 12 && day <= 31) {
        *days = days_since_1970(year, month, day);
    }
    return at + 1;
}

static const char *read_zone(const char *text, int64_t *seconds) {
    const char *at = text + (*text == '+' || *text == '-');
    int hours = 0;
    int minutes = 0;
    if (at == text || !read_digits(&at, &hours)) {
        return text + (*text == 'Z' || *text == 'z');
    }
    if (at - text > 3) {
        minutes = hours % 100;
        hours /= 100;
    } else {
        read_after(&at, ':', &minutes);
    }
    *seconds -= (*text == '-' ? -60 : 60) * (hours * 60 + minutes);
    return at;
}

static const char *read_time_of_day(const char *text, iol_time *time) {
    int64_t days = 0;
    const char *at = read_date(text, &days);
    int hour = 0;
    int minute = 0;
    iol_decimal second;
    int64_t second_ns = 0;
    if (!read_digits(&at, &hour) || !read_after(&at, ':', &minute) || *at != ':' ||
        !is_digit(at[1]) || !(at = iol_decimal_read(at + 1, &second)) ||
        !iol_decimal_scale(second, IOL_SECONDS_SHIFT, &second_ns) ||
        second_ns > 61 * IOL_NS_PER_SECOND) {
        return NULL;
    }
    if (at[0] == ' ' && (at[1] == 'A' || at[1] == 'P') && at[2] == 'M') {
        hour = hour % 12 + (at[1] == 'P' ? 12 : 0);
        at += 3;
    }
    int64_t seconds = days * SECONDS_PER_DAY + (hour * 60 + minute) * 60;
    at = read_zone(at, &seconds);
    *time = (iol_time){seconds * IOL_NS_PER_SECOND + second_ns, second.exponent + IOL_SECONDS_SHIFT,
                       true};
    return at;
}

static const char *read_unit(const char *text, int *shift) {
    static const struct {
        const char *name;
        int shift;
    } units[] = {{"s", 9}, {"ms", 6}, {"us", 3}, {"\u00B5s", 3}, {"\u03BCs", 3}, {"ns", 0}};
    const char *at = text + (*text == ' ');
    for (size_t i = 0; (uint8_t)*at >= 'm' && i < IOL_COUNT(units); i++) {
        size_t length = strlen(units[i].name);
        if (strncmp(at, units[i].name, length) == 0 && at[length] < 'a') {
            *shift = units[i].shift;
            return at + length;
        }
    }
    return text;
}

const char *iol_time_read(const char *text, int shift, iol_time *time) {
    iol_decimal number;
    const char *rest = iol_decimal_read(text, &number);
    if (!rest) {
        return NULL;
    }
    if (*rest == '-' || *rest == ':' || *rest == '/' || *rest == '.') {
        const char *after = read_time_of_day(text, time);
        if (after) {
            return after;
        }
    }
    rest = read_unit(rest, &shift);
    *time = (iol_time){.last_place = number.exponent + shift};
    bool fits = iol_decimal_scale(number, shift, &time->ns) && time->ns < IOL_LATEST_NS &&
                time->ns > -IOL_LATEST_NS;
    return fits ? rest : NULL;
}

int64_t iol_timeline_place(iol_timeline *timeline, iol_time time) {
    if (!time.of_day) {
        return time.ns;
    }
    if (!timeline->started) {
        *timeline = (iol_timeline){true, time.ns, time.ns};
    }
    if (time.ns < NS_PER_DAY && timeline->last_ns - time.ns > NS_PER_DAY / 2 &&
        timeline->origin_ns > -IOL_LATEST_NS) {
        timeline->origin_ns -= NS_PER_DAY;
    }
    timeline->last_ns = time.ns;
    return time.ns - timeline->origin_ns;
}

static bool fits_clock(const int64_t *times_ns, size_t count, int64_t mhz, int64_t rounding_ns) {
    for (size_t i = 1; i < count; i++) {
        int64_t phase = llabs(times_ns[i] - times_ns[i - 1]) % NS_PER_US * mhz % NS_PER_US;
        if (phase > rounding_ns * mhz && NS_PER_US - phase > rounding_ns * mhz) {
            return false;
        }
    }
    return true;
}

uint32_t iol_time_resolution(const int64_t *times_ns, size_t count) {
    int64_t divisor = 0;
    for (size_t i = 1; i < count && divisor != 1; i++) {
        for (int64_t other = llabs(times_ns[i] - times_ns[i - 1]); other != 0;) {
            int64_t remainder = divisor % other;
            divisor = other;
            other = remainder;
        }
    }
    /* The period of 24 MHz is no whole number of the file's units, and hides in their rounding. */
    for (int64_t mhz = 1;
         divisor > 0 && divisor < NS_PER_US / 4 / mhz && mhz <= FASTEST_ODD_CLOCK_MHZ; mhz++) {
        if (fits_clock(times_ns, count, mhz, divisor)) {
            return (uint32_t)(NS_PER_US / mhz + 1 + divisor);
        }
    }
    return (uint32_t)(divisor < IOL_NS_PER_SECOND ? divisor : IOL_NS_PER_SECOND);
}

uint64_t iol_sample_rate_read(const char *text) {
    iol_decimal number;
    const char *unit = iol_decimal_read(text + strspn(text, " "), &number);
    if (!unit) {
        return 0;
    }
    char prefix = unit[strspn(unit, " ")];
    int shift = prefix == 'G' ? 9 : prefix == 'M' ? 6 : prefix == 'k' || prefix == 'K' ? 3 : 0;
    int64_t rate = 0;
    bool fits = iol_decimal_scale(number, shift, &rate) && rate > 0 && rate <= FASTEST_SAMPLE_RATE;
    return fits ? (uint64_t)rate : 0;
}

int64_t iol_sample_time_ns(uint64_t sample, uint64_t rate) {
    if (sample / rate >= IOL_LATEST_NS / IOL_NS_PER_SECOND) {
        return IOL_LATEST_NS;
    }
    return (int64_t)(sample / rate * IOL_SECOND + (sample % rate * IOL_SECOND + rate / 2) / rate);
}

int64_t iol_octet_time_ns(iol_rate rate) {
    return rate == IOL_RATE_NONE ? 0 : (int64_t)IOL_OCTET_BITS * iol_bit_time_ns(rate);
}
