/* Filling an iol_error. Each of these yields false, so that `return iol_fail(...)` reads well, and
 * accepts a NULL error. */
#ifndef IOLAB_HOST_BASE_ERROR_H
#define IOLAB_HOST_BASE_ERROR_H

#include <stdbool.h>

#include <iolab/error.h>

#define IOL_PRINTF(format_at, values_at) __attribute__((format(printf, format_at, values_at)))

void iol_error_set(iol_error *error, iol_error_kind kind, const char *format, ...) IOL_PRINTF(3, 4);

/* Puts "context: " in front of the message. */
void iol_error_prefix(iol_error *error, const char *format, ...) IOL_PRINTF(2, 3);

/* Macros, so that static analysis sees the false. */
#define iol_fail(error, kind, ...) (iol_error_set(error, kind, __VA_ARGS__), iol_failed())
#define iol_fail_input(error, ...) iol_fail(error, IOL_ERROR_INPUT, __VA_ARGS__)
#define iol_fail_memory(error) iol_fail(error, IOL_ERROR_SYSTEM, "out of memory")
#define iol_fail_in(error, ...) (iol_error_prefix(error, __VA_ARGS__), iol_failed())

static inline bool iol_failed(void) {
    return false;
}

#endif
