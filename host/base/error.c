#include "host/base/error.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void iol_error_set(iol_error *error, iol_error_kind kind, const char *format, ...) {
    if (!error) {
        return;
    }
    va_list values;
    va_start(values, format);
    error->kind = kind;
    vsnprintf(error->message, sizeof error->message, format, values);
    va_end(values);
}

void iol_error_prefix(iol_error *error, const char *format, ...) {
    if (!error) {
        return;
    }
    iol_error cause = *error;
    va_list values;
    va_start(values, format);
    vsnprintf(error->message, sizeof error->message, format, values);
    va_end(values);

    size_t used = strlen(error->message);
    int room = (int)(sizeof error->message - used) - (int)sizeof ": ";
    if (room > 0) {
        snprintf(error->message + used, sizeof error->message - used, ": %.*s", room,
                 cause.message);
    }
}
