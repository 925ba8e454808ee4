/* Finds the name that a mistyped one was meant to be. */
#ifndef IOLAB_HOST_SCRIPT_SUGGEST_H
#define IOLAB_HOST_SCRIPT_SUGGEST_H

#include <stddef.h>

#define IOL_NAME_SIZE 48

/* Set `typed`, zero the rest, and offer every name. Of two that are as near, the first wins. */
typedef struct iol_suggestion {
    const char *typed;
    size_t distance;
    char best[IOL_NAME_SIZE]; /* "" while none is near enough */
} iol_suggestion;

void iol_suggestion_offer(iol_suggestion *suggestion, const char *name);

#endif
