#include "host/ecat/values.h"

#include <float.h>
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <time.h>

#include "core/ecat/octets.h"
#include "host/base/error.h"
#include "host/base/parse.h"
#include "host/base/utf8.h"

#define NUMBER_SIZE 32
#define REAL32_DIGITS 7
#define NS_PER_SECOND 1000000000U
#define UNIX_TIME_OF_2000 946684800

#define UNIT_LENGTH 2 /* of UTF-16 */
#define HIGH_SURROGATE 0xD800U
#define LOW_SURROGATE 0xDC00U
#define SURROGATE_BITS 10
#define SURROGATE_MASK 0x3FFU
#define FIRST_PAIRED 0x10000U
#define REPLACEMENT_CHARACTER 0xFFFDU

static const char *const kind_names[] = {
    [IOL_ECAT_OCTETS] = "OCTETS",
    [IOL_ECAT_ASCII] = "ASCII",
    [IOL_ECAT_UNICODE] = "UNICODE",
    [IOL_ECAT_TEXT_ID] = "TEXTID",
};

const char *iol_ecat_parameter_type_name(const iol_ecat_parameter *parameter) {
    const iol_ecat_number_type *type = iol_ecat_number_type_at(parameter->type_index);
    return type ? type->name : kind_names[parameter->kind];
}

bool iol_ecat_has_form(const iol_ecat_parameter *parameter, iol_ecat_form form) {
    const iol_ecat_number_type *type = iol_ecat_number_type_at(parameter->type_index);
    return type && type->form == form;
}

typedef union real32 {
    float value;
    uint32_t bits;
} real32;

typedef union real64 {
    double value;
    uint64_t bits;
} real64;

double iol_ecat_real(const iol_ecat_parameter *parameter) {
    uint64_t bits = iol_ecat_unsigned(parameter);
    if (iol_ecat_has_form(parameter, IOL_ECAT_REAL)) {
        return parameter->length == sizeof(float) ? (double)(real32){.bits = (uint32_t)bits}.value
                                                  : (real64){.bits = bits}.value;
    }
    return iol_ecat_has_form(parameter, IOL_ECAT_SIGNED) ? (double)iol_ecat_signed(parameter)
                                                         : (double)bits;
}

static void format_number(const iol_ecat_parameter *parameter, char *text) {
    uint64_t bits = iol_ecat_unsigned(parameter);
    if (parameter->kind == IOL_ECAT_TEXT_ID) {
        snprintf(text, NUMBER_SIZE, "0x%04" PRIX64, bits);
    } else if (iol_ecat_has_form(parameter, IOL_ECAT_BOOLEAN)) {
        snprintf(text, NUMBER_SIZE, "%s", bits ? "true" : "false");
    } else if (iol_ecat_has_form(parameter, IOL_ECAT_REAL)) {
        int digits = parameter->length == sizeof(float) ? REAL32_DIGITS : DBL_DIG;
        snprintf(text, NUMBER_SIZE, "%.*g", digits, iol_ecat_real(parameter));
    } else if (iol_ecat_has_form(parameter, IOL_ECAT_SIGNED)) {
        snprintf(text, NUMBER_SIZE, "%" PRId64, iol_ecat_signed(parameter));
    } else {
        snprintf(text, NUMBER_SIZE, "%" PRIu64, bits);
    }
}

static char *put_utf8(char *at, uint32_t character) {
    static const uint8_t leads[] = {0x00, 0xC0, 0xE0, 0xF0};
    int followers = (character >= 0x80) + (character >= 0x800) + (character >= FIRST_PAIRED);
    *at++ = (char)(leads[followers] | character >> 6 * followers);
    while (followers-- > 0) {
        *at++ = (char)(0x80 | (character >> 6 * followers & 0x3F));
    }
    return at;
}

static bool is_surrogate(uint32_t unit, uint32_t half) {
    return (unit & ~SURROGATE_MASK) == half;
}

static void format_unicode(const iol_ecat_parameter *parameter, char *text) {
    size_t units = parameter->length / UNIT_LENGTH;
    for (size_t i = 0; i < units; i++) {
        uint32_t character = iol_get_le16(parameter->data + UNIT_LENGTH * i);
        uint32_t next = i + 1 < units ? iol_get_le16(parameter->data + UNIT_LENGTH * (i + 1)) : 0;
        if (is_surrogate(character, HIGH_SURROGATE) && is_surrogate(next, LOW_SURROGATE)) {
            character = FIRST_PAIRED + ((character & SURROGATE_MASK) << SURROGATE_BITS) +
                        (next & SURROGATE_MASK);
            i++;
        } else if (is_surrogate(character, HIGH_SURROGATE) ||
                   is_surrogate(character, LOW_SURROGATE)) {
            character = REPLACEMENT_CHARACTER;
        }
        text = put_utf8(text, character);
    }
    *text = '\0';
}

const char *iol_ecat_format_parameter(const iol_ecat_parameter *parameter, iol_arena *arena) {
    char *text = iol_arena_alloc(arena, 2 * (size_t)parameter->length + NUMBER_SIZE, 1);
    if (!text) {
        return NULL;
    }
    if (parameter->kind == IOL_ECAT_OCTETS) {
        iol_format_octets(parameter->data, parameter->length, text);
    } else if (parameter->kind == IOL_ECAT_ASCII) {
        size_t length = strnlen((const char *)parameter->data, parameter->length);
        iol_utf8_repair(parameter->data, length, text);
    } else if (parameter->kind == IOL_ECAT_UNICODE) {
        format_unicode(parameter, text);
    } else {
        format_number(parameter, text);
    }
    return text;
}

static bool parse_real(const char *text, size_t length, uint64_t *bits, iol_error *error) {
    double value = 0;
    if (!iol_parse_real(text, &value, error)) {
        return false;
    }
    if (length == sizeof(double)) {
        *bits = (real64){.value = value}.bits;
        return true;
    }
    if (fabs(value) > FLT_MAX) {
        return iol_fail_input(error, "\"%s\" is too large for 32 bits", text);
    }
    *bits = (real32){.value = (float)value}.bits;
    return true;
}

static bool parse_bits(const char *text, const iol_ecat_parameter *parameter, uint64_t *bits,
                       iol_error *error) {
    uint64_t max = UINT64_MAX >> 8 * (sizeof max - parameter->length);
    if (iol_ecat_has_form(parameter, IOL_ECAT_REAL)) {
        return parse_real(text, parameter->length, bits, error);
    }
    if (iol_ecat_has_form(parameter, IOL_ECAT_BOOLEAN)) {
        *bits = strcasecmp(text, "true") == 0;
        return *bits || strcasecmp(text, "false") == 0 || iol_parse_unsigned(text, 1, bits, error);
    }
    if (iol_ecat_has_form(parameter, IOL_ECAT_SIGNED)) {
        int64_t highest = (int64_t)(max / 2);
        int64_t value = 0;
        bool parsed = iol_parse_signed(text, -highest - 1, highest, &value, error);
        *bits = (uint64_t)value;
        return parsed;
    }
    return iol_parse_unsigned(text, max, bits, error);
}

static bool parse_string(const char *text, iol_ecat_kind kind, uint8_t *data, size_t *length,
                         iol_error *error) {
    size_t unit = kind == IOL_ECAT_ASCII ? 1 : UNIT_LENGTH;
    *length = 0;
    for (size_t left = strlen(text); left > 0;) {
        uint32_t character = 0;
        size_t used = iol_utf8_next((const uint8_t *)text, left, &character);
        if (used == 0 || (kind == IOL_ECAT_ASCII && used > 1)) {
            return iol_fail_input(error, "not %s", kind == IOL_ECAT_ASCII ? "ASCII" : "UTF-8");
        }
        if (character >= FIRST_PAIRED) {
            character -= FIRST_PAIRED;
            iol_put_le(data + *length, unit, HIGH_SURROGATE | character >> SURROGATE_BITS);
            *length += unit;
            character = LOW_SURROGATE | (character & SURROGATE_MASK);
        }
        iol_put_le(data + *length, unit, character);
        *length += unit;
        text += used;
        left -= used;
    }
    return true;
}

static bool is_word(const char *text, size_t length, const char *word) {
    return strlen(word) == length && strncasecmp(text, word, length) == 0;
}

static bool parse_type(const char *name, size_t length, iol_ecat_parameter *parameter) {
    for (iol_ecat_kind kind = IOL_ECAT_OCTETS; kind <= IOL_ECAT_TEXT_ID; kind++) {
        if (is_word(name, length, kind_names[kind])) {
            *parameter = (iol_ecat_parameter){
                .kind = kind, .length = kind == IOL_ECAT_TEXT_ID ? IOL_ECAT_TEXT_ID_LENGTH : 0};
            return true;
        }
    }
    for (uint16_t index = 0; index <= UINT8_MAX; index++) {
        const iol_ecat_number_type *type = iol_ecat_number_type_at(index);
        if (type && is_word(name, length, type->name)) {
            *parameter = (iol_ecat_parameter){.type_index = index, .length = type->length};
            return true;
        }
    }
    return false;
}

static bool parse_data(const char *text, iol_ecat_parameter *parameter, uint8_t *data,
                       size_t capacity, iol_error *error) {
    if (parameter->length > 0) {
        uint64_t bits = 0;
        bool parsed = parse_bits(text, parameter, &bits, error);
        iol_put_le(data, parameter->length, bits);
        return parsed;
    }
    size_t length = 0;
    bool parsed = parameter->kind == IOL_ECAT_OCTETS
                      ? iol_parse_octets(text, data, capacity, &length, error)
                      : parse_string(text, parameter->kind, data, &length, error);
    if (parsed && length > IOL_ECAT_MAX_PARAMETER_LENGTH) {
        return iol_fail_input(error, "longer than the limit of %d octets",
                              IOL_ECAT_MAX_PARAMETER_LENGTH);
    }
    parameter->length = (uint16_t)length;
    return parsed;
}

bool iol_ecat_parse_parameter(const char *text, iol_arena *arena, iol_ecat_parameter *parameter,
                              iol_error *error) {
    size_t name_length = strcspn(text, ":");
    if (text[name_length] == '\0' || !parse_type(text, name_length, parameter)) {
        return iol_fail_input(error,
                              "\"%s\" is not TYPE:VALUE with a type such as BOOL, INT16, UINT8, "
                              "REAL32, OCTETS, ASCII, UNICODE or TEXTID",
                              text);
    }
    const char *value = text + name_length + 1;
    size_t capacity = UNIT_LENGTH * strlen(value) + sizeof(uint64_t);
    uint8_t *data = iol_arena_alloc(arena, capacity, 1);
    if (!data) {
        return iol_fail_memory(error);
    }
    parameter->data = data;
    return parse_data(value, parameter, data, capacity, error);
}

static bool parse_date(const char *text, uint64_t *time_ns) {
    struct tm date = {0};
    const char *at = strptime(text, "%Y-%m-%d", &date);
    at = at && *at != '\0' && strchr("-T ", *at) ? strptime(at + 1, "%H:%M:%S", &date) : NULL;
    if (!at) {
        return false;
    }
    uint64_t fraction_ns = 0;
    if (*at == '.') {
        at++;
        for (uint32_t weight = NS_PER_SECOND / 10; weight > 0 && *at >= '0' && *at <= '9';
             weight /= 10) {
            fraction_ns += (uint64_t)(*at++ - '0') * weight;
        }
    }
    at += *at == 'Z';
    int day = date.tm_mday; /* timegm turns 30 February into March */
    int64_t seconds = (int64_t)timegm(&date) - UNIX_TIME_OF_2000;
    *time_ns = (uint64_t)seconds * NS_PER_SECOND + fraction_ns;
    return *at == '\0' && date.tm_mday == day && seconds >= 0 &&
           (uint64_t)seconds <= (UINT64_MAX - fraction_ns) / NS_PER_SECOND;
}

bool iol_ecat_parse_time(const char *text, uint64_t *time_ns, iol_error *error) {
    return iol_parse_unsigned(text, UINT64_MAX, time_ns, NULL) || parse_date(text, time_ns) ||
           iol_fail_input(error,
                          "\"%s\" is neither nanoseconds nor a time from 2000 to 2584 such as "
                          "2017-10-10-05:20:39.893",
                          text);
}
