/* The files below a folder, in an order that does not depend on the file system. */
#ifndef IOLAB_HOST_AML_WALK_H
#define IOLAB_HOST_AML_WALK_H

#include "host/base/arena.h"
#include "host/base/error.h"

typedef struct iol_aml_walk {
    bool (*wants)(const char *name);
    const char *excluded_folder; /* or NULL */
    const char **paths;
    size_t count;
    size_t capacity;
    iol_arena arena;
} iol_aml_walk;

/* Lists the files that are wanted, or `path` alone if it is no folder. Hidden files and links to
 * folders are passed over; a subfolder that cannot be read is listed, so that reading it tells why.
 * Free the walk even if this fails. */
bool iol_aml_walk_list(iol_aml_walk *walk, const char *path, iol_error *error);
void iol_aml_walk_free(iol_aml_walk *walk);

#endif
