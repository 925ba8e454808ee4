/* The IODDs that the gateway knows: uploaded, named by the bench file, or of simulated devices. */
#ifndef IOLAB_HOST_GATEWAY_LIBRARY_H
#define IOLAB_HOST_GATEWAY_LIBRARY_H

#include <stdatomic.h>

#include <iolab/iodd.h>

#include "host/gateway/gateway.h"

/* An IODD and where it came from. Whoever holds it may read it, with or without the turn. */
typedef struct iol_description {
    iol_iodd *iodd;
    char *name;    /* a path, or what an upload was called */
    char *content; /* of an upload; NULL for a path */
    size_t size;

    /* private */
    atomic_uint holders;
    struct iol_description *next; /* in the library */
} iol_description;

/* These are slow, and need no turn. The result is held once. */
iol_description *iol_description_load(const char *path, iol_error *error);
iol_description *iol_description_of(const char *name, const void *content, size_t size,
                                    iol_error *error);

/* The same model in another language, for iol_iodd_free(). */
iol_iodd *iol_description_translate(const iol_description *description, const char *language,
                                    iol_error *error);

/* The main XML file, which lasts as long as the description. */
const char *iol_description_main(const iol_description *description, size_t *size);

/* False if the main file states a CRC, and has another. */
bool iol_description_is_as_stamped(const iol_description *description);

/* Whether this is an IODD at all, or a zip with one, however faulty. */
bool iol_description_is_in(const void *content, size_t size);

/* Both accept NULL. */
iol_description *iol_description_hold(iol_description *description);
void iol_description_release(iol_description *description);

/* ---- With the turn. The library has one for each VendorID, DeviceID and revision ---- */

bool iol_identity_is_same(const iol_identity *a, const iol_identity *b);

/* The best for that device, or NULL. */
iol_description *iol_library_find(const iol_gateway *gateway, const iol_identity *identity);

/* Those of the bench file, and over them the uploads. */
bool iol_library_open(iol_gateway *gateway, iol_error *error);
void iol_library_close(iol_gateway *gateway);

/* These are stored: they need the edit lock, and wait. */
bool iol_library_add(iol_gateway *gateway, iol_description *upload, iol_error *error);
bool iol_library_remove(iol_gateway *gateway, iol_description *upload, iol_error *error);

#endif
