/* The three kinds of saved settings: what they hold, and by which elements. */
#ifndef IOLAB_HOST_CONTROL_SETTINGS_H
#define IOLAB_HOST_CONTROL_SETTINGS_H

#include <iolab/tester_client.h>

#define IOL_SETTINGS_VERSION 1
#define IOL_SETTINGS_KINDS 3

enum {
    IOL_SETTINGS_MAX_LISTS = 16,
    IOL_SETTINGS_MAX_ENTRIES = 70,
    IOL_SETTINGS_INDEX_SIZE = 2,
    IOL_SETTINGS_ENTRY_SIZE = 3, /* the index, and a subindex */
};

typedef struct iol_settings_field {
    const char *element;
    iol_val value;
    bool is_coded; /* its number is in <Coding>, beside a <StringRepresentation> for people */
} iol_settings_field;

typedef struct iol_settings_layout {
    const char *root;
    const char *notice; /* its element, or NULL */
    iol_fct function;
    const iol_settings_field *fields; /* end with a NULL element; NULL for the list */
} iol_settings_layout;

const iol_settings_layout *iol_settings_layout_of(iol_settings_kind kind);

typedef struct iol_settings_list {
    uint8_t entries[IOL_SETTINGS_MAX_ENTRIES * IOL_SETTINGS_ENTRY_SIZE];
    size_t length;
} iol_settings_list;

struct iol_settings {
    iol_settings_kind kind;
    char *notice;
    iol_tester_call values; /* numbers only: the layout's function's, and some of Page1 */
    iol_settings_list lists[IOL_SETTINGS_MAX_LISTS];
    size_t list_count; /* at least 1 */
};

iol_settings *iol_settings_create(iol_settings_kind kind, iol_error *error);

#endif
