#include "host/ecat/fill.h"

#include <float.h>
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "host/base/utf8.h"
#include "host/ecat/values.h"

#define MAX_WIDTH 255 /* and precision */
#define DIGITS_SIZE (DBL_MAX_10_EXP + MAX_WIDTH + 8)
#define NO_PRECISION (-1)

/* %[position$][flags][width][.precision][length]conversion */
typedef struct place {
    int position; /* from 1; 0 for the next argument */
    bool left;
    bool zeros;
    bool alternate;
    const char *plus;
    int width;
    int precision;
    char conversion;
} place;

static const char *read_count(const char *at, int *count) {
    for (*count = 0; *at >= '0' && *at <= '9'; at++) {
        int more = *count * 10 + (*at - '0');
        *count = more < MAX_WIDTH ? more : MAX_WIDTH;
    }
    return at;
}

/* `at` follows the percent sign. Returns what follows the place, or NULL if this is none. A space
 * is no flag here, so that "100% duty" stays as it is. */
static const char *read_place(const char *at, place *spec) {
    *spec = (place){.plus = "", .precision = NO_PRECISION};
    int position = 0;
    const char *dollar = read_count(at, &position);
    if (*dollar == '$' && position > 0) {
        spec->position = position;
        at = dollar + 1;
    }
    size_t flags = strspn(at, "-+#0");
    spec->left = memchr(at, '-', flags) != NULL;
    spec->zeros = memchr(at, '0', flags) != NULL && !spec->left;
    spec->alternate = memchr(at, '#', flags) != NULL;
    spec->plus = memchr(at, '+', flags) ? "+" : "";
    at = read_count(at + flags, &spec->width);
    if (*at == '.') {
        at = read_count(at + 1, &spec->precision);
    }
    at += strspn(at, "hlL");
    spec->conversion = *at;
    return *at != '\0' && strchr("diuoxXcsfFeEgG", *at) ? at + 1 : NULL;
}

static void put_padding(FILE *out, char filler, int count) {
    for (; count > 0; count--) {
        fputc(filler, out);
    }
}

static void put_words(FILE *out, const place *spec, const char *words, int most_characters) {
    size_t length = 0;
    int characters = 0;
    for (size_t all = strlen(words); length < all && characters != most_characters; characters++) {
        uint32_t character = 0;
        size_t used = iol_utf8_next((const uint8_t *)words + length, all - length, &character);
        length += used > 0 ? used : 1;
    }
    put_padding(out, ' ', spec->left ? 0 : spec->width - characters);
    fwrite(words, 1, length, out);
    put_padding(out, ' ', spec->left ? spec->width - characters : 0);
}

static void put_digits(FILE *out, const place *spec, const char *prefix, const char *digits) {
    int padding = spec->width - (int)(strlen(prefix) + strlen(digits));
    put_padding(out, ' ', spec->left || spec->zeros ? 0 : padding);
    fputs(prefix, out);
    put_padding(out, '0', spec->zeros ? padding : 0);
    fputs(digits, out);
    put_padding(out, ' ', spec->left ? padding : 0);
}

static void put_real(FILE *out, const place *spec, double value) {
    char digits[DIGITS_SIZE];
    switch (spec->conversion) {
    case 'e':
        snprintf(digits, sizeof digits, "%.*e", spec->precision, fabs(value));
        break;
    case 'E':
        snprintf(digits, sizeof digits, "%.*E", spec->precision, fabs(value));
        break;
    case 'f':
    case 'F':
        snprintf(digits, sizeof digits, "%.*f", spec->precision, fabs(value));
        break;
    default:
        snprintf(digits, sizeof digits, "%.*g", spec->precision, fabs(value));
    }
    put_digits(out, spec, value < 0 ? "-" : spec->plus, digits);
}

/* The parameter's own type decides on width and sign, whatever the text expects. */
static void put_integer(FILE *out, const place *spec, const iol_ecat_parameter *parameter) {
    uint64_t bits = iol_ecat_unsigned(parameter);
    int precision = spec->precision > 0 ? spec->precision : 1;
    char digits[DIGITS_SIZE];
    const char *prefix = "";
    switch (spec->conversion) {
    case 'x':
        snprintf(digits, sizeof digits, "%.*" PRIx64, precision, bits);
        prefix = spec->alternate ? "0x" : "";
        break;
    case 'X':
        snprintf(digits, sizeof digits, "%.*" PRIX64, precision, bits);
        prefix = spec->alternate ? "0X" : "";
        break;
    case 'o':
        snprintf(digits, sizeof digits, "%.*" PRIo64, precision, bits);
        prefix = spec->alternate ? "0" : "";
        break;
    case 'c':
        snprintf(digits, sizeof digits, "%c", bits >= ' ' && bits <= '~' ? (char)bits : '?');
        break;
    case 'u':
        snprintf(digits, sizeof digits, "%.*" PRIu64, precision, bits);
        break;
    default:
        prefix = spec->plus;
        if (iol_ecat_has_form(parameter, IOL_ECAT_SIGNED) && iol_ecat_signed(parameter) < 0) {
            prefix = "-";
            bits = 0 - (uint64_t)iol_ecat_signed(parameter);
        }
        snprintf(digits, sizeof digits, "%.*" PRIu64, precision, bits);
    }
    put_digits(out, spec, prefix, digits);
}

static void put_argument(FILE *out, const place *spec, const iol_ecat_argument *argument) {
    const iol_ecat_parameter *parameter = &argument->parameter;
    if (spec->conversion == 's') {
        put_words(out, spec, argument->words, spec->precision);
    } else if (parameter->kind != IOL_ECAT_NUMBER && parameter->kind != IOL_ECAT_TEXT_ID) {
        put_words(out, spec, argument->words, NO_PRECISION);
    } else if (strchr("fFeEgG", spec->conversion) || iol_ecat_has_form(parameter, IOL_ECAT_REAL)) {
        put_real(out, spec, iol_ecat_real(parameter));
    } else {
        put_integer(out, spec, parameter);
    }
}

static void put_filled(FILE *out, const char *at, const iol_ecat_argument *arguments,
                       size_t count) {
    size_t next = 0;
    while (*at != '\0') {
        place spec;
        const char *end = *at == '%' ? read_place(at + 1, &spec) : NULL;
        if (!end) {
            fputc(*at, out);
            at += at[0] == '%' && at[1] == '%' ? 2 : 1;
            continue;
        }
        size_t position = spec.position > 0 ? (size_t)spec.position - 1 : next++;
        if (position < count) {
            put_argument(out, &spec, &arguments[position]);
        } else {
            fputc('?', out);
        }
        at = end;
    }
}

const char *iol_ecat_fill(const char *pattern, const iol_ecat_argument *arguments, size_t count,
                          iol_arena *arena) {
    char *text = NULL;
    size_t length = 0;
    FILE *out = open_memstream(&text, &length);
    if (!out) {
        return NULL;
    }
    put_filled(out, pattern, arguments, count);
    bool written = !ferror(out);
    written &= fclose(out) == 0;
    const char *filled = written && text ? iol_arena_text(arena, text, length) : NULL;
    free(text);
    return filled;
}
