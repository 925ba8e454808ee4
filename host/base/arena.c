#include "host/base/arena.h"

#include <stdalign.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#define BLOCK_SIZE ((size_t)32 * 1024)

typedef struct iol_arena_block {
    struct iol_arena_block *older;
    size_t size;
    size_t used;
    alignas(max_align_t) unsigned char room[];
} block;

void *iol_arena_alloc(iol_arena *arena, size_t count, size_t size) {
    if (size != 0 && count > SIZE_MAX / 2 / size) {
        return NULL;
    }
    size_t needed = (count * size + alignof(max_align_t) - 1) & ~(alignof(max_align_t) - 1);
    block *newest = arena->newest;
    if (!newest || newest->size - newest->used < needed) {
        size_t room = needed > BLOCK_SIZE ? needed : BLOCK_SIZE;
        newest = calloc(1, sizeof *newest + room);
        if (!newest) {
            return NULL;
        }
        newest->older = arena->newest;
        newest->size = room;
        arena->newest = newest;
    }
    void *memory = newest->room + newest->used;
    newest->used += needed;
    return memory;
}

char *iol_arena_text(iol_arena *arena, const char *text, size_t length) {
    char *copy = iol_arena_alloc(arena, length + 1, 1);
    return copy ? memcpy(copy, text, length) : NULL;
}

void iol_arena_free(iol_arena *arena) {
    while (arena->newest) {
        block *older = arena->newest->older;
        free(arena->newest);
        arena->newest = older;
    }
}
