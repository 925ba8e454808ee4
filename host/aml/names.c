#include "host/aml/names.h"

#include <stdio.h>
#include <stdlib.h>

#include "host/aml/text.h"

typedef struct iol_aml_name_slot {
    const char *name;
    unsigned repeats; /* so that the thousandth "Reserved" does not try all those before it */
} slot;

static bool is_space(char character) {
    return character == ' ' || character == '\t' || character == '\r' || character == '\n';
}

size_t iol_aml_trim(const char **text) {
    while (is_space(**text)) {
        (*text)++;
    }
    size_t length = strlen(*text);
    while (length > 0 && is_space((*text)[length - 1])) {
        length--;
    }
    return length;
}

bool iol_aml_names_open(iol_aml_names *names, size_t count) {
    *names = (iol_aml_names){.slot_count = 2 * count + 1};
    names->slots = calloc(names->slot_count, sizeof(slot));
    return names->slots != NULL;
}

void iol_aml_names_close(iol_aml_names *names) {
    free(names->slots);
    iol_arena_free(&names->arena);
}

static slot *slot_for(const iol_aml_names *names, const char *name) {
    size_t at = iol_aml_hash(IOL_AML_HASH_START, name, strlen(name)) % names->slot_count;
    while (names->slots[at].name && strcmp(names->slots[at].name, name) != 0) {
        at = (at + 1) % names->slot_count;
    }
    return &names->slots[at];
}

const char *iol_aml_names_take(iol_aml_names *names, const char *wish) {
    size_t length = iol_aml_trim(&wish);
    if (length == 0) {
        wish = "Unnamed";
    } else if (wish[length] != '\0' && !(wish = iol_arena_text(&names->arena, wish, length))) {
        return NULL;
    }
    slot *first = slot_for(names, wish);
    if (!first->name) {
        return first->name = wish;
    }
    size_t size = strlen(wish) + sizeof " (4294967295)";
    char *numbered = iol_arena_alloc(&names->arena, size, 1);
    slot *place = first;
    while (numbered && place->name) {
        snprintf(numbered, size, "%s (%u)", wish, ++first->repeats + 1);
        place = slot_for(names, numbered);
    }
    return numbered ? (place->name = numbered) : NULL;
}
