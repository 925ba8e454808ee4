#include "host/base/csv.h"

#include <math.h>
#include <string.h>
#include <strings.h>

#include "host/base/arena.h"

#define NO_BREAK_SPACE "\xC2\xA0"
#define MINUS_SIGN "\xE2\x88\x92"
#define FULL_DIGITS INT64_C(100000000000000000)
#define LARGEST_EXPONENT 9999

static const int64_t powers_of_ten[] = {1,
                                        10,
                                        100,
                                        1000,
                                        10000,
                                        100000,
                                        1000000,
                                        10000000,
                                        100000000,
                                        1000000000,
                                        10000000000,
                                        100000000000,
                                        1000000000000,
                                        10000000000000,
                                        100000000000000,
                                        1000000000000000,
                                        10000000000000000,
                                        100000000000000000,
                                        1000000000000000000};

char iol_csv_declared_separator(const char *line) {
    line += *line == '"';
    size_t length = strlen("sep=");
    if (strncasecmp(line, "sep=", length) != 0 || line[length] == '\0') {
        return 0;
    }
    const char *rest = line + length + 1;
    return (char)(rest[strspn(rest, "\" ,;\t")] == '\0' ? line[length] : 0);
}

bool iol_csv_is_error(const char *text) {
    if (text[0] != '#') {
        return false;
    }
    size_t length = strcspn(text, ",;\t");
    if (strspn(text, "#") == length) { /* a time that did not fit; without more cells, a rule */
        return length > 2 && text[length + strspn(text + length, ",;\t ")] != '\0';
    }
    for (size_t i = 1; i < length; i++) {
        if (text[i] == ' ' || (text[i] >= 'a' && text[i] <= 'z')) {
            return false;
        }
    }
    return strcspn(text, "!?/") < length || (length == 3 && strncmp(text, "#NV", length) == 0);
}

char iol_csv_separator(const char *line) {
    bool quoted = false;
    bool semicolon = false;
    bool comma = false;
    /* A tab that only pads another separator, or the line, is none. */
    for (const char *at = line + strspn(line, " \t"); *at != '\0'; at++) {
        quoted ^= *at == '"';
        if (!quoted && *at == '\t' && !strchr(",; \t", at[-1]) &&
            !strchr(",;", at[strspn(at, " \t")])) {
            return '\t';
        }
        semicolon |= !quoted && *at == ';';
        comma |= !quoted && *at == ',';
    }
    return (char)(semicolon ? ';' : comma ? ',' : 0);
}

static size_t space_at(const char *at, char separator) {
    if (*at == ' ' || *at == '\t') {
        return *at != separator;
    }
    return at[0] == NO_BREAK_SPACE[0] && at[1] == NO_BREAK_SPACE[1] ? 2 : 0;
}

static char *skip_spaces(char *at, char separator) {
    for (size_t size; (size = space_at(at, separator)) > 0;) {
        at += size;
    }
    return at;
}

static char *trim_end(const char *start, char *end) {
    for (;;) {
        if (end > start && (end[-1] == ' ' || end[-1] == '\t')) {
            end--;
        } else if (end - start >= 2 && space_at(end - 2, 0) == 2) {
            end -= 2;
        } else {
            return end;
        }
    }
}

/* Moves the field's text over its opening quote, and returns where the field ends in the line. */
static char *unquote(char *field, char separator, char **text_end) {
    char *to = field;
    char *at = field + 1;
    for (bool quoted = true; *at != '\0' && (quoted || *at != separator); at++) {
        if (quoted && *at == '"' && at[1] != '"') {
            quoted = false;
        } else {
            at += quoted && *at == '"';
            *to++ = *at;
        }
    }
    *text_end = to;
    return at;
}

size_t iol_csv_split(char *line, char separator, char **fields, size_t capacity) {
    size_t count = 0;
    size_t filled = 0;
    char *at = line;
    for (bool more = true; more; at += more) {
        char *field = at = skip_spaces(at, separator);
        bool quoted = *field == '"';
        char *end = NULL;
        if (quoted) {
            at = unquote(field, separator, &end);
        } else {
            while (*at != separator && *at != '\0') {
                at++;
            }
            end = at;
        }
        more = *at != '\0';
        *trim_end(field, end) = '\0';
        if (count < capacity) {
            fields[count] = quoted ? skip_spaces(field, 0) : field;
        }
        count++;
        filled = *field != '\0' ? count : filled;
    }
    for (; count < capacity; count++) {
        fields[count] = at;
    }
    return filled;
}

static bool is_digit(char character) {
    return character >= '0' && character <= '9';
}

static const char *read_exponent(const char *text, int *exponent) {
    if (*text != 'e' && *text != 'E') {
        return text;
    }
    const char *at = text + 1 + (text[1] == '-' || text[1] == '+');
    if (!is_digit(*at)) {
        return text;
    }
    int size = 0;
    for (; is_digit(*at); at++) {
        size = size > LARGEST_EXPONENT ? size : size * 10 + (*at - '0');
    }
    *exponent += text[1] == '-' ? -size : size;
    return at;
}

const char *iol_decimal_read(const char *text, iol_decimal *number) {
    bool typeset = *text == MINUS_SIGN[0] && strncmp(text, MINUS_SIGN, strlen(MINUS_SIGN)) == 0;
    bool negative = typeset || *text == '-';
    const char *start = text + (typeset ? strlen(MINUS_SIGN) : *text == '-' || *text == '+');
    const char *at = start;
    int64_t digits = 0;
    int exponent = 0;
    for (; is_digit(*at); at++) {
        if (digits < FULL_DIGITS) {
            digits = digits * 10 + (*at - '0');
        } else {
            exponent++;
        }
    }
    if ((*at == '.' || *at == ',') && is_digit(at[1])) {
        for (at++; is_digit(*at); at++) {
            if (digits < FULL_DIGITS) {
                digits = digits * 10 + (*at - '0');
                exponent--;
            }
        }
    }
    if (at == start) {
        return NULL;
    }
    at = read_exponent(at, &exponent);
    *number = (iol_decimal){negative ? -digits : digits, exponent};
    return at;
}

bool iol_decimal_scale(iol_decimal number, int shift, int64_t *value) {
    int exponent = number.exponent + shift;
    int known = (int)IOL_COUNT(powers_of_ten);
    if (number.digits == 0 || exponent <= -known) {
        *value = 0;
        return true;
    }
    if (exponent >= 0) {
        return exponent < known &&
               !__builtin_mul_overflow(number.digits, powers_of_ten[exponent], value);
    }
    int64_t half = powers_of_ten[-exponent] / 2;
    *value = (number.digits + (number.digits < 0 ? -half : half)) / powers_of_ten[-exponent];
    return true;
}

bool iol_csv_number(const char *field, double *value) {
    iol_decimal number;
    const char *rest = iol_decimal_read(field, &number);
    if (!rest || *rest != '\0') {
        return false;
    }
    /* Dividing by an exact power rounds 0.3 as a compiler does; multiplying by 0.1 does not. */
    double digits = (double)number.digits;
    *value = number.exponent < 0 ? digits / pow(10, -number.exponent)
                                 : digits * pow(10, number.exponent);
    return isfinite(*value);
}

void iol_csv_write_field(FILE *stream, const char *text) {
    double number = 0;
    char first = text[strspn(text, " ")];
    bool formula = first != '\0' && strchr("=+-@\t\r", first) && !iol_csv_number(text, &number);
    bool quoted = strpbrk(text, ",;\t\"\r\n") != NULL;
    fputs(quoted ? "\"" : "", stream);
    fputs(formula ? "'" : "", stream);
    for (const char *at = text; *at != '\0'; at++) {
        if (*at == '"') {
            fputc('"', stream);
        }
        fputc(*at, stream);
    }
    fputs(quoted ? "\"" : "", stream);
}
