#ifndef IOLAB_HOST_BACKPLANE_JSON_H
#define IOLAB_HOST_BACKPLANE_JSON_H

#include <jansson.h>

/* Adds the value under a key or, for NULL, at the end. If either is NULL or memory runs out, both
 * are released and it gives NULL: so a whole document needs one check. */
static inline json_t *iol_json_with(json_t *container, const char *key, json_t *value) {
    if ((key ? json_object_set_new(container, key, value)
             : json_array_append_new(container, value)) != 0) {
        json_decref(container);
        return NULL;
    }
    return container;
}

#endif
