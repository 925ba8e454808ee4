/* An IODD as C: the stack's constant tables, and typed accessors. */
#ifndef IOLAB_HOST_GENERATE_GENERATE_H
#define IOLAB_HOST_GENERATE_GENERATE_H

#include <iolab/iodd.h>
#include <iolab/parameters.h>

/* What an IODD cannot say of a variable. */
typedef struct iol_generate_mark {
    const char *variable; /* as iol_iodd_find() takes it */
    uint8_t flag;         /* IOL_RETAINED, IOL_VOLATILE or IOL_DELEGATED */
} iol_generate_mark;

typedef struct iol_generate_options {
    const char *path;    /* of both files; ".c" or ".h" at its end is left off */
    const char *prefix;  /* of all names; NULL to make it from the path */
    const char *include; /* how the source includes the header; NULL for its file name */
    const iol_generate_mark *marks;
    size_t mark_count;
} iol_generate_options;

/* Writes PATH.h and PATH.c. They depend on nothing but the description and the options. */
bool iol_generate_c(const iol_iodd *iodd, const iol_generate_options *options, iol_error *error);

#endif
