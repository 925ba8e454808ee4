#include "cli/output.h"

#include <stdarg.h>
#include <stdlib.h>

#include "host/base/utf8.h"

/* Enough for any measured value, and few enough that 0.1 * 3 prints as 0.3. */
#define JSON_DIGITS 15

static void put_safely(FILE *stream, const char *text) {
    for (const unsigned char *at = (const unsigned char *)text; *at != '\0'; at++) {
        if (iol_utf8_is_c1_control((const char *)at)) {
            fprintf(stream, "\\x%02x", *++at);
        } else if ((*at < ' ' && *at != '\n') || *at == 0x7F) {
            fprintf(stream, "\\x%02x", *at);
        } else {
            putc_unlocked(*at, stream);
        }
    }
}

IOL_PRINTF(2, 0) static void print_safely(FILE *stream, const char *format, va_list values) {
    char *text = NULL;
    if (vasprintf(&text, format, values) < 0) {
        fputs("iolab: out of memory\n", stderr);
        exit(CLI_ENVIRONMENT);
    }
    put_safely(stream, text);
    free(text);
}

cli_status cli_fail(const iol_error *error) {
    fflush(stdout);
    fputs("iolab: ", stderr);
    put_safely(stderr, error->message);
    fputc('\n', stderr);
    switch (error->kind) {
    case IOL_ERROR_REFUSED:
        return CLI_FAILED;
    case IOL_ERROR_INPUT:
        return CLI_BAD_INPUT;
    default:
        return CLI_ENVIRONMENT;
    }
}

void cli_warn(const char *format, ...) {
    va_list values;
    va_start(values, format);
    fputs("iolab: warning: ", stderr);
    print_safely(stderr, format, values);
    fputc('\n', stderr);
    va_end(values);
}

void cli_printf(const char *format, ...) {
    va_list values;
    va_start(values, format);
    print_safely(stdout, format, values);
    va_end(values);
}

cli_status cli_print_json(json_t *object, cli_status status) {
    char *text = json_dumps(object, JSON_INDENT(2) | JSON_REAL_PRECISION(JSON_DIGITS));
    json_decref(object);
    if (!text) {
        return cli_fail(&(iol_error){IOL_ERROR_SYSTEM, "out of memory"});
    }
    puts(text);
    free(text);
    return status;
}
