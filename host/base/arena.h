/* Memory for many small things that are freed together. A zeroed arena is an empty one. */
#ifndef IOLAB_HOST_BASE_ARENA_H
#define IOLAB_HOST_BASE_ARENA_H

#include <stddef.h>

#define IOL_COUNT(array) (sizeof(array) / sizeof((array)[0]))

typedef struct iol_arena {
    struct iol_arena_block *newest;
} iol_arena;

/* Zeroed room for `count` things. NULL only when memory runs out, even for a count of 0. */
void *iol_arena_alloc(iol_arena *arena, size_t count, size_t size);

/* A terminated copy of `length` characters. */
char *iol_arena_text(iol_arena *arena, const char *text, size_t length);

void iol_arena_free(iol_arena *arena);

#endif
