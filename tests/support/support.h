/* cmocka, and what every C test needs. Tests run in the project's root. */
#ifndef IOLAB_TESTS_SUPPORT_H
#define IOLAB_TESTS_SUPPORT_H

#include <setjmp.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>

#include <cmocka.h>

#include "host/base/arena.h"

#define TEST(name) static void name(void **state __attribute__((unused)))

/* assert_true that static analysis knows not to return. */
#define require(condition)                                                                         \
    ((condition) ? (void)0 : (_assert_true(0, #condition, __FILE__, __LINE__), abort()))

#define assert_contains(text, part) check_contains(text, part, __FILE__, __LINE__)
void check_contains(const char *text, const char *part, const char *file, int line);

/* Compares octets with hex as users type it. */
#define assert_octets(actual, length, hex) check_octets(actual, length, hex, __FILE__, __LINE__)
void check_octets(const uint8_t *actual, size_t length, const char *hex, const char *file,
                  int line);

typedef struct octet_string {
    uint8_t data[256];
    size_t length;
} octet_string;

octet_string from_hex(const char *hex);

/* Call first in the main() of a program that reads other people's files: without them it exits
 * as skipped. */
void need_data(void);

/* These paths last until the program ends, when the scratch folder is removed. */
const char *data_path(const char *relative);
const char *scratch_path(const char *name);
const char *scratch_file(const char *name, const void *content, size_t size);

#endif
