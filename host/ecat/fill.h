/* Filling the printf-style places of an ESI text. The text comes from a file, so it is never
 * given to printf as a format. */
#ifndef IOLAB_HOST_ECAT_FILL_H
#define IOLAB_HOST_ECAT_FILL_H

#include "host/base/arena.h"

#include <iolab/ecat.h>

typedef struct iol_ecat_argument {
    iol_ecat_parameter parameter;
    const char *words; /* for %s, and for any place if the parameter is no number */
} iol_ecat_argument;

/* A place without an argument becomes "?"; what is no place stays as it is. NULL when memory runs
 * out. */
const char *iol_ecat_fill(const char *pattern, const iol_ecat_argument *arguments, size_t count,
                          iol_arena *arena);

#endif
