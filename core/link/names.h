#ifndef IOLAB_CORE_LINK_NAMES_H
#define IOLAB_CORE_LINK_NAMES_H

#include <stdint.h>

typedef struct iol_named_code {
    uint16_t code;
    const char *name;
} iol_named_code;

/* The table ends with a NULL name, which is also the result for an unknown code. */
const char *iol_name_of(const iol_named_code *table, uint16_t code);

#endif
