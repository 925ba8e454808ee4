/* Variables, items and codes, by number and by the names that users type. */
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "host/base/error.h"
#include "host/base/parse.h"
#include "host/base/utf8.h"
#include "host/iodd/values.h"

#define LIST_SIZE 700
#define NUMBER_SIZE 32
#define ID_PREFIX "V_"

static int compare_index(const void *index, const void *variable) {
    return *(const uint16_t *)index - ((const iol_iodd_variable *)variable)->index;
}

const iol_iodd_variable *iol_iodd_variable_at(const iol_iodd *iodd, uint16_t index) {
    return bsearch(&index, iodd->variables, iodd->variable_count, sizeof *iodd->variables,
                   compare_index);
}

const iol_iodd_item *iol_iodd_item_at(const iol_iodd_variable *variable, uint8_t subindex) {
    for (size_t i = 0; i < variable->item_count; i++) {
        if (variable->items[i].subindex == subindex) {
            return &variable->items[i];
        }
    }
    return NULL;
}

const iol_iodd_item *iol_iodd_need_item(const iol_iodd_variable *variable, uint8_t subindex,
                                        iol_error *error) {
    const iol_iodd_item *item = iol_iodd_item_at(variable, subindex);
    if (!item && subindex == 0) {
        iol_fail_input(error, "%s has several items; name one", variable->name);
    } else if (!item) {
        iol_fail_input(error, "%s has no subindex %u", variable->name, subindex);
    }
    return item;
}

static const char *name_of(const iol_iodd_code *codes, size_t count, uint16_t code) {
    for (size_t i = 0; i < count; i++) {
        if (codes[i].code == code && codes[i].name[0] != '\0') {
            return codes[i].name;
        }
    }
    return NULL;
}

const char *iol_iodd_event_name(const iol_iodd *iodd, iol_event event) {
    bool own = iodd && !(event.qualifier & IOL_EVENT_FROM_MASTER);
    const char *name = own ? name_of(iodd->events, iodd->event_count, event.code) : NULL;
    return name ? name : iol_event_name(event);
}

const char *iol_iodd_error_name(const iol_iodd *iodd, uint16_t code) {
    const char *name = iodd ? name_of(iodd->errors, iodd->error_count, code) : NULL;
    return name ? name : iol_isdu_error_name(code);
}

/* ---- Names ---- */

size_t iol_iodd_trim(const char **text, size_t length) {
    for (; length > 0 && isspace((unsigned char)**text); length--) {
        ++*text;
    }
    while (length > 0 && isspace((unsigned char)(*text)[length - 1])) {
        length--;
    }
    return length;
}

/* Latin-1, Greek and Cyrillic all have their small letters 32 after the capitals. */
static uint32_t lower_case(uint32_t character) {
    bool capital = (character >= 'A' && character <= 'Z') ||
                   (character >= 0xC0 && character <= 0xDE && character != 0xD7) ||
                   (character >= 0x391 && character <= 0x3A9) ||
                   (character >= 0x410 && character <= 0x42F);
    return capital ? character + ('a' - 'A') : character;
}

/* The next character that counts, or 0 at the end. */
static uint32_t next_character(const char **at, const char *end, iol_iodd_match match) {
    while (*at < end) {
        uint32_t character = 0;
        size_t size = iol_utf8_next((const uint8_t *)*at, (size_t)(end - *at), &character);
        *at += size ? size : 1;
        if (match != IOL_IODD_MATCH_LETTERS || character >= 0x80 || isalnum((int)character)) {
            return match == IOL_IODD_MATCH_EXACTLY ? character : lower_case(character);
        }
    }
    return 0;
}

bool iol_iodd_matches(const char *name, const char *text, size_t length, iol_iodd_match match) {
    const char *name_end = name + strlen(name);
    const char *text_end = text + length;
    for (bool empty = true;; empty = false) {
        uint32_t character = next_character(&name, name_end, match);
        if (character != next_character(&text, text_end, match)) {
            return false;
        }
        if (character == 0) {
            return !empty;
        }
    }
}

typedef struct search {
    iol_iodd_match match;
    size_t count;
    iol_iodd_parameter first;
    char list[LIST_SIZE];
} search;

static void add_candidate(search *found, const iol_iodd_variable *variable, uint8_t subindex) {
    if (found->count++ == 0) {
        found->first = (iol_iodd_parameter){variable, variable->index, subindex};
    }
    size_t used = strlen(found->list);
    const char *separator = used ? ", " : "";
    if (subindex == 0) {
        snprintf(found->list + used, sizeof found->list - used, "%s%u (%s)", separator,
                 variable->index, variable->id);
    } else {
        snprintf(found->list + used, sizeof found->list - used, "%s%u.%u (in %s)", separator,
                 variable->index, subindex, variable->name);
    }
}

static bool conclude(const search *found, const char *text, iol_iodd_parameter *parameter,
                     iol_error *error) {
    *parameter = found->first;
    return found->count == 1 ||
           iol_fail_input(error, "\"%s\" is ambiguous; it could be %s", text, found->list);
}

static bool read_number(const char *text, size_t length, uint64_t *number) {
    char word[NUMBER_SIZE];
    return length < sizeof word && snprintf(word, sizeof word, "%.*s", (int)length, text) > 0 &&
           iol_parse_unsigned(word, UINT64_MAX, number, NULL);
}

static bool is_called(const iol_iodd_variable *variable, const char *text, size_t length,
                      iol_iodd_match match) {
    length = iol_iodd_trim(&text, length);
    uint64_t index = 0;
    if (read_number(text, length, &index)) {
        return index == variable->index;
    }
    bool prefixed = strncmp(variable->id, ID_PREFIX, strlen(ID_PREFIX)) == 0;
    return iol_iodd_matches(variable->id, text, length, match) ||
           iol_iodd_matches(variable->name, text, length, match) ||
           (match == IOL_IODD_MATCH_LETTERS && prefixed &&
            iol_iodd_matches(variable->id + strlen(ID_PREFIX), text, length, match));
}

/* Candidates are of `variable`, and their names are those of its `layout`. */
static void search_items(search *found, const iol_iodd_variable *variable,
                         const iol_iodd_variable *layout, const char *text) {
    size_t length = iol_iodd_trim(&text, strlen(text));
    uint64_t subindex = 0;
    if (read_number(text, length, &subindex)) {
        if (subindex <= UINT8_MAX) {
            add_candidate(found, variable, (uint8_t)subindex);
        }
        return;
    }
    for (size_t i = 0; layout->packed && i < layout->item_count; i++) {
        if (iol_iodd_matches(layout->items[i].name, text, length, found->match)) {
            add_candidate(found, variable, layout->items[i].subindex);
        }
    }
}

static void search_variables(search *found, const iol_iodd *iodd, const char *text) {
    const iol_iodd_variable *end = iodd->variables + iodd->variable_count;
    for (const iol_iodd_variable *variable = iodd->variables; variable < end; variable++) {
        if (strcmp(variable->id, text) == 0) { /* ids are unique, and settle any ambiguity */
            *found = (search){0};
            add_candidate(found, variable, 0);
            return;
        }
        /* Without its punctuation, "SP.1" would be the variable "SP1". */
        bool dotted = found->match == IOL_IODD_MATCH_LETTERS && strchr(text, '.');
        if (!dotted && is_called(variable, text, strlen(text), found->match)) {
            add_candidate(found, variable, 0);
        }
    }
    if (found->count > 0) {
        return;
    }
    for (const iol_iodd_variable *variable = iodd->variables; variable < end; variable++) {
        for (const char *dot = text; (dot = strchr(dot, '.')) != NULL; dot++) {
            if (is_called(variable, text, (size_t)(dot - text), found->match)) {
                search_items(found, variable, variable, dot + 1);
            }
        }
    }
    if (found->count > 0) {
        return;
    }
    for (const iol_iodd_variable *variable = iodd->variables; variable < end; variable++) {
        search_items(found, variable, variable, text);
    }
}

static bool read_address(const char *text, uint64_t *index, uint64_t *subindex) {
    size_t length = strcspn(text, ".");
    return read_number(text, length, index) &&
           (text[length] == '\0' ||
            read_number(text + length + 1, strlen(text + length + 1), subindex));
}

bool iol_iodd_is_address(const char *text) {
    uint64_t number = 0;
    return read_address(text, &number, &number);
}

bool iol_iodd_find(const iol_iodd *iodd, const char *text, iol_iodd_parameter *parameter,
                   iol_error *error) {
    uint64_t index = 0;
    uint64_t subindex = 0;
    if (read_address(text, &index, &subindex)) {
        if (index > UINT16_MAX || subindex > UINT8_MAX) {
            return iol_fail_input(error, "\"%s\" is past index 65535 or subindex 255", text);
        }
        *parameter = (iol_iodd_parameter){iol_iodd_variable_at(iodd, (uint16_t)index),
                                          (uint16_t)index, (uint8_t)subindex};
        return true;
    }
    for (iol_iodd_match match = 0; match < IOL_IODD_MATCH_COUNT; match++) {
        search found = {.match = match};
        search_variables(&found, iodd, text);
        if (found.count > 0) {
            return conclude(&found, text, parameter, error);
        }
    }
    return iol_fail_input(error, "%s has no parameter \"%s\"", iodd->device_name, text);
}

bool iol_iodd_find_item(const iol_iodd_variable *variable, const char *text,
                        const iol_iodd_state *state, iol_iodd_parameter *parameter,
                        iol_error *error) {
    const iol_iodd_variable *layout = iol_iodd_layout(variable, state);
    for (iol_iodd_match match = 0; match < IOL_IODD_MATCH_COUNT; match++) {
        search found = {.match = match};
        search_items(&found, variable, layout, text);
        if (found.count > 0) {
            return conclude(&found, text, parameter, error) &&
                   iol_iodd_need_item(layout, parameter->subindex, error);
        }
    }
    char list[LIST_SIZE] = "";
    for (size_t i = 0; i < layout->item_count; i++) {
        size_t used = strlen(list);
        snprintf(list + used, sizeof list - used, "%s%u \"%s\"", i ? ", " : "",
                 layout->items[i].subindex, layout->items[i].name);
    }
    return iol_fail_input(error, "%s has no item \"%s\"; it has %s", layout->name, text, list);
}
