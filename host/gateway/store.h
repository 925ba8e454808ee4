/* What the gateway keeps: named documents of several kinds, in one SQLite file. A write that has
 * returned survives a crash. Safe from any thread; writes wait for the disk, so make them without
 * the turn (see iol_gateway_save()). */
#ifndef IOLAB_HOST_GATEWAY_STORE_H
#define IOLAB_HOST_GATEWAY_STORE_H

#include <jansson.h>
#include <stddef.h>

#include "host/base/error.h"

typedef struct iol_store iol_store;

/* Makes the folder if need be. Refuses one that is in use, or that a newer release wrote. */
iol_store *iol_store_open(const char *folder, iol_error *error);
void iol_store_close(iol_store *store);

typedef struct iol_document {
    const char *kind;
    const char *name;    /* NULL, with no content, removes all of the kind */
    const void *content; /* NULL removes it */
    size_t size;
} iol_document;

/* All of them or none. */
bool iol_store_write(iol_store *store, const iol_document *documents, size_t count,
                     iol_error *error);

/* `*content` has a NUL after it and is for the caller to free; it is NULL if there is none. */
bool iol_store_read(iol_store *store, const char *kind, const char *name, char **content,
                    size_t *size, iol_error *error);

bool iol_store_write_json(iol_store *store, const char *kind, const char *name,
                          const json_t *document, iol_error *error);
bool iol_store_read_json(iol_store *store, const char *kind, const char *name, json_t **document,
                         iol_error *error);

/* An array of {name, size, modified}, by name. */
json_t *iol_store_list(iol_store *store, const char *kind, iol_error *error);

#endif
