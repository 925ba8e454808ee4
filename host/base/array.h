/* Arrays on the heap that grow by one item at a time. */
#ifndef IOLAB_HOST_BASE_ARRAY_H
#define IOLAB_HOST_BASE_ARRAY_H

#include <stdlib.h>

/* The array, which may have moved, with room for an item behind its first `count`. Without memory
 * it gives NULL, and the array and its capacity stay as they were. */
static inline void *iol_array_make_room(void *items, size_t count, size_t *capacity,
                                        size_t item_size) {
    if (count < *capacity) {
        return items;
    }
    size_t larger = 2 * *capacity + 1;
    void *grown = realloc(items, larger * item_size);
    if (grown) {
        *capacity = larger;
    }
    return grown;
}

#endif
