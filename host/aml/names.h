/* The names of one element's children, which have to be distinct. */
#ifndef IOLAB_HOST_AML_NAMES_H
#define IOLAB_HOST_AML_NAMES_H

#include <stdbool.h>

#include "host/base/arena.h"

typedef struct iol_aml_names {
    struct iol_aml_name_slot *slots;
    size_t slot_count;
    iol_arena arena;
} iol_aml_names;

/* For no more than `count` names. Close it even if this fails. */
bool iol_aml_names_open(iol_aml_names *names, size_t count);
void iol_aml_names_close(iol_aml_names *names);

/* The wish, which must last, without spaces round it; or if that is taken, "wish (2)" and so on.
 * NULL when memory runs out. */
const char *iol_aml_names_take(iol_aml_names *names, const char *wish);

/* Moves past the spaces at the start, and returns the length without those at the end. */
size_t iol_aml_trim(const char **text);

#endif
