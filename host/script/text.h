/* One line of text, built piece by piece. What does not fit is cut off. */
#ifndef IOLAB_HOST_SCRIPT_TEXT_H
#define IOLAB_HOST_SCRIPT_TEXT_H

#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include "host/base/error.h"

#define IOL_TEXT_SIZE 1536
#define IOL_CLEAN_TEXT_SIZE (2 * IOL_TEXT_SIZE)

typedef struct iol_text {
    size_t length;
    char characters[IOL_TEXT_SIZE];
} iol_text;

void iol_text_add(iol_text *text, const char *format, ...) IOL_PRINTF(2, 3);
void iol_text_add_list(iol_text *text, const char *format, va_list values) IOL_PRINTF(2, 0);

/* "0ms", "2.3ms", "48h", "1h 2min 3.5s". */
void iol_text_add_duration(iol_text *text, uint64_t ns);

/* Valid UTF-8, with a space for each control character. Returns `clean`. */
char *iol_text_clean(const iol_text *text, char clean[IOL_CLEAN_TEXT_SIZE]);

#endif
