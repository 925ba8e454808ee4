/* UTF-8 that comes from files and devices, and so may be broken. */
#ifndef IOLAB_HOST_BASE_UTF8_H
#define IOLAB_HOST_BASE_UTF8_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* The length of the character that `octets` starts with, or 0 if that is not valid UTF-8. */
size_t iol_utf8_next(const uint8_t *octets, size_t length, uint32_t *character);

/* Valid UTF-8, with stray octets read as Latin-1. `text` needs 2 * length + 1 characters. */
char *iol_utf8_repair(const uint8_t *octets, size_t length, char *text);

/* Whether the text starts with one of the two-octet controls, which terminals obey as they do ESC.
 */
bool iol_utf8_is_c1_control(const char *text);

#endif
