/* Values to and from text. */
#include "host/tester/values.h"

#include <ctype.h>
#include <float.h>
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "host/base/parse.h"

#define TEXT_SIZE IOL_TESTER_VALUE_TEXT_SIZE
#define US_PER_MS 1000
#define CYCLE_TIME_STEP_US 100

static const iol_tester_choice flags[] = {{"false", 0}, {"true", 1}, {"off", 0},
                                          {"on", 1},    {"low", 0},  {"high", 1},
                                          {"no", 0},    {"yes", 1},  {NULL, 0}};

/* "type 2 6" is "TYPE_2_6". */
static bool is_same_name(const char *a, const char *b) {
    for (;; a++, b++) {
        a += strspn(a, " _-\t\r\n");
        b += strspn(b, " _-\t\r\n");
        if (*a == '\0' || tolower((unsigned char)*a) != tolower((unsigned char)*b)) {
            return *a == *b;
        }
    }
}

static bool parse_choice(const iol_tester_choice *choice, const char *text, int64_t *number) {
    for (; choice->name; choice++) {
        if (is_same_name(choice->name, text)) {
            *number = choice->number;
            return true;
        }
    }
    return false;
}

/* Other ways to write a choice: "V1.1", "Version 1.1", "Boolean" for "BooleanT", "2_V". */
static bool parse_alias(iol_val value, const char *text, int64_t *number) {
    const iol_tester_choice *choices = iol_tester_describe_value(value)->choices;
    char typed[TEXT_SIZE];
    switch (value) {
    case IOL_VAL_IOLINK_VERSION:
        return parse_choice(choices, text + strspn(text, "VvERSIONersion "), number);
    case IOL_VAL_TYPE:
    case IOL_VAL_ELEMENT_TYPE:
        snprintf(typed, sizeof typed, "%sT", text);
        return parse_choice(choices, typed, number);
    case IOL_VAL_FRAME_TYPE:
        snprintf(typed, sizeof typed, "TYPE%s", text);
        return strchr(text, '_') && parse_choice(choices, typed, number);
    case IOL_VAL_VALUE:
        return parse_choice(flags, text, number);
    default:
        return iol_tester_value_of(value)->format == IOL_FORMAT_FLAG &&
               parse_choice(flags, text, number);
    }
}

static bool parse_real(const char *text, int64_t *number) {
    double real = 0;
    if (!iol_parse_real(text, &real, NULL) || fabs(real) > FLT_MAX) {
        return false;
    }
    float narrow = (float)real;
    uint32_t bits = 0;
    memcpy(&bits, &narrow, sizeof bits);
    *number = bits;
    return true;
}

static bool parse_duration_us(const char *text, int64_t max, int64_t *number) {
    uint64_t ns = 0;
    bool parsed = iol_parse_duration(text, &ns, NULL);
    *number = (int64_t)(ns / IOL_MICROSECOND);
    return parsed && *number <= max;
}

bool iol_tester_parse_number(iol_val value, const char *text, int64_t *number) {
    const iol_tester_value *row = iol_tester_value_of(value);
    if (parse_choice(iol_tester_describe_value(value)->choices, text, number) ||
        parse_alias(value, text, number)) {
        return true;
    }
    if (row->format == IOL_FORMAT_REAL) {
        return parse_real(text, number);
    }
    if (row->format == IOL_FORMAT_DURATION) {
        return parse_duration_us(text, row->max, number);
    }
    if (iol_parse_signed(text, row->min, row->max, number, NULL)) {
        return true;
    }
    if (row->format == IOL_FORMAT_CYCLE_TIME &&
        parse_duration_us(text, IOL_MAX_CYCLE_TIME_US, number)) {
        *number = IOL_CYCLE_TIME(*number);
        return true;
    }
    return false;
}

static void format_duration(int64_t us, char *text) {
    static const struct {
        const char *name;
        int64_t us;
    } units[] = {{"h", 3600000000}, {"min", 60000000}, {"s", 1000000}, {"ms", 1000}, {"us", 1}};
    size_t i = 0;
    while (us % units[i].us != 0 || (us == 0 && units[i].us != US_PER_MS)) {
        i++;
    }
    snprintf(text, TEXT_SIZE, "%" PRId64 "%s", us / units[i].us, units[i].name);
}

static void format_cycle_time(uint8_t code, char *text) {
    uint32_t us = iol_cycle_time_us(code);
    if (us > 0 && IOL_CYCLE_TIME(us) == code) {
        snprintf(text, TEXT_SIZE, "%u.%ums", us / US_PER_MS, us % US_PER_MS / CYCLE_TIME_STEP_US);
    } else {
        snprintf(text, TEXT_SIZE, "0x%02X", code);
    }
}

/* With the fewest digits that read back as the same float. */
static void format_real(int64_t number, char *text) {
    uint32_t bits = (uint32_t)number;
    float real = 0;
    memcpy(&real, &bits, sizeof real);
    for (int digits = FLT_DIG; digits <= FLT_DECIMAL_DIG; digits++) {
        int64_t again = 0;
        snprintf(text, TEXT_SIZE, "%.*g", digits, (double)real);
        char *comma = strchr(text, ',');
        if (comma) {
            *comma = '.';
        }
        if (parse_real(text, &again) && again == number) {
            return;
        }
    }
}

static void format_octets(const iol_tester_argument *argument, char *text) {
    size_t most = (TEXT_SIZE - sizeof "...") / 2;
    size_t length = argument->octets ? (size_t)argument->number : 0;
    iol_format_octets(argument->octets, length < most ? length : most, text);
    if (length > most) {
        memcpy(text + 2 * most, "...", sizeof "...");
    }
}

char *iol_tester_format_value(const iol_tester_argument *argument, char text[TEXT_SIZE]) {
    const iol_tester_value *row = iol_tester_value_of(argument->value);
    int64_t number = argument->number;
    for (const iol_tester_choice *at = iol_tester_describe_value(argument->value)->choices;
         at->name; at++) {
        if (at->number == number) {
            snprintf(text, TEXT_SIZE, "%s", at->name);
            return text;
        }
    }
    switch (row->format) {
    case IOL_FORMAT_HEX:
        snprintf(text, TEXT_SIZE, "0x%0*" PRIX64, row->width ? 2 * row->width : 8,
                 (uint64_t)number);
        break;
    case IOL_FORMAT_FLAG:
        snprintf(text, TEXT_SIZE, "%s", flags[number != 0].name);
        break;
    case IOL_FORMAT_DURATION:
        format_duration(number, text);
        break;
    case IOL_FORMAT_CYCLE_TIME:
        format_cycle_time((uint8_t)number, text);
        break;
    case IOL_FORMAT_REAL:
        format_real(number, text);
        break;
    case IOL_FORMAT_OCTETS:
        format_octets(argument, text);
        break;
    case IOL_FORMAT_TEXT:
        snprintf(text, TEXT_SIZE, "%.*s", (int)(number < TEXT_SIZE ? number : TEXT_SIZE),
                 argument->octets ? (const char *)argument->octets : "");
        break;
    default:
        snprintf(text, TEXT_SIZE, "%" PRId64, number);
        break;
    }
    return text;
}

static void append(char *text, const char *separator, const char *more) {
    size_t length = strlen(text);
    snprintf(text + length, TEXT_SIZE - length, "%s%s", length > 0 ? separator : "", more);
}

static void format_span(iol_val value, char *text) {
    const iol_tester_value *row = iol_tester_value_of(value);
    const iol_tester_value_text *about = iol_tester_describe_value(value);
    int64_t min = row->min == -1 ? 0 : row->min; /* -1 always has a name */
    if (row->format == IOL_FORMAT_HEX) {
        snprintf(text, TEXT_SIZE, "%" PRId64 " to 0x%" PRIX64, min, (uint64_t)row->max);
    } else if (row->max >= INT32_MAX && row->format == IOL_FORMAT_SIGNED) {
        snprintf(text, TEXT_SIZE, "a whole number of %d bits", row->max > INT32_MAX ? 64 : 32);
    } else if (row->max > UINT32_MAX) {
        snprintf(text, TEXT_SIZE, "a number");
    } else {
        snprintf(text, TEXT_SIZE, "%" PRId64 " to %" PRId64, min, row->max);
    }
    if (*about->unit) {
        append(text, " ", about->unit);
    }
}

static void format_choices(iol_val value, char *text) {
    const iol_tester_value *row = iol_tester_value_of(value);
    const iol_tester_choice *choices = iol_tester_describe_value(value)->choices;
    int64_t count = 0;
    while (choices[count].name) {
        count++;
    }
    text[0] = '\0';
    if (row->format != IOL_FORMAT_CHOICE ||
        (count <= row->max - row->min && value != IOL_VAL_FRAME_TYPE)) {
        format_span(value, text);
    }
    for (int64_t i = 0; i < count; i++) {
        append(text, i + 1 == count ? " or " : ", ", choices[i].name);
    }
}

char *iol_tester_format_limits(iol_val value, char text[TEXT_SIZE]) {
    static const char *const fixed[IOL_FORMAT_TEXT + 1] = {
        [IOL_FORMAT_FLAG] = "true or false",
        [IOL_FORMAT_DURATION] = "a time in us, ms, sec, min or h",
        [IOL_FORMAT_CYCLE_TIME] = "a time up to 132.8ms, or a code up to 0xFF",
        [IOL_FORMAT_REAL] = "a real number"};
    const iol_tester_value *row = iol_tester_value_of(value);
    if (fixed[row->format]) {
        snprintf(text, TEXT_SIZE, "%s", fixed[row->format]);
    } else if (iol_tester_is_string(value)) {
        snprintf(text, TEXT_SIZE, "%s of up to %" PRId64 " octets",
                 row->format == IOL_FORMAT_TEXT ? "text" : "hex", row->max);
    } else {
        format_choices(value, text);
    }
    return text;
}
