/* XML that is put together in memory. Running out of it is noted once, and reported at the end. */
#ifndef IOLAB_HOST_AML_TEXT_H
#define IOLAB_HOST_AML_TEXT_H

#include <stdint.h>
#include <string.h>

#include "host/base/error.h"

#define IOL_AML_DECLARATION "<?xml version=\"1.0\" encoding=\"utf-8\"?>\n"

typedef struct iol_aml_text {
    char *content;
    size_t length;
    size_t capacity;
    bool failed;
} iol_aml_text;

bool iol_aml_text_grow(iol_aml_text *text, size_t more);

static inline void iol_aml_put_part(iol_aml_text *text, const char *part, size_t length) {
    if (text->capacity - text->length > length || iol_aml_text_grow(text, length)) {
        memcpy(text->content + text->length, part, length);
        text->length += length;
    }
}

static inline void iol_aml_put(iol_aml_text *text, const char *markup) {
    iol_aml_put_part(text, markup, strlen(markup));
}

/* Safe in an element and in a quoted attribute, where line breaks and tabs survive too. */
void iol_aml_put_escaped(iol_aml_text *text, const char *value, size_t length);

/* ` name="value"` */
void iol_aml_put_property(iol_aml_text *text, const char *name, const char *value);

/* The content with a NUL after it, for the caller to free. */
char *iol_aml_text_finish(iol_aml_text *text, size_t *size, iol_error *error);

/* FNV-1a, which goes on from `hash`. */
#define IOL_AML_HASH_START UINT64_C(0xCBF29CE484222325)
uint64_t iol_aml_hash(uint64_t hash, const void *content, size_t size);

#endif
