/* What the parts of the loader share. A failure is noted once and sticks: the parts run on without
 * harm, and only the first cause is reported. */
#ifndef IOLAB_HOST_IODD_LOADER_H
#define IOLAB_HOST_IODD_LOADER_H

#include <libxml/hash.h>

#include "host/iodd/model.h"

#define IOL_LOAD_MAX_MODEL_SIZE (64 * IOL_MEGABYTE)
#define IOL_LOAD_MAX_NESTING 32 /* of menus, and of references between datatypes */

/* Something that has an id. */
typedef struct iol_load_symbol {
    const xmlNode *node;
    void *object;
    bool visiting;
    unsigned height; /* of the references below it, itself included; 0 until known */
} iol_load_symbol;

typedef enum iol_load_table {
    IOL_LOAD_TEXTS,
    IOL_LOAD_TRANSLATIONS,
    IOL_LOAD_DATATYPES,
    IOL_LOAD_VARIABLES,
    IOL_LOAD_PROCESS_DATA,
    IOL_LOAD_MENUS,
    IOL_LOAD_TABLE_COUNT,
} iol_load_table;

typedef struct iol_loader {
    iol_iodd_model *model;
    iol_iodd *iodd;
    iol_error *error;
    bool failed;
    bool checking; /* go on past what cannot be read */
    bool legacy;   /* IODD 1.0.1 */
    size_t model_size;

    iol_xml xml;
    iol_xml language_xml;
    const xmlNode *function; /* DeviceFunction */
    iol_arena scratch;
    xmlHashTable *tables[IOL_LOAD_TABLE_COUNT];

    iol_iodd_variable *variables;
    bool *steers; /* for each variable: a condition depends on it */
} iol_loader;

/* ---- Flaws, from slight to grave ---- */

/* Worked around. */
void iol_load_warn(iol_loader *loader, const xmlNode *node, const char *rule, const char *format,
                   ...) IOL_PRINTF(4, 5);
/* Fails a check, but the device can be used. */
void iol_load_fault(iol_loader *loader, const xmlNode *node, const char *rule, const char *format,
                    ...) IOL_PRINTF(4, 5);
/* A value cannot be coded: loading fails, and a check goes on without it. */
void iol_load_lose(iol_loader *loader, const xmlNode *node, const char *rule, const char *format,
                   ...) IOL_PRINTF(4, 5);
/* Even a check ends here. */
void iol_load_refuse(iol_loader *loader, const xmlNode *node, const char *format, ...)
    IOL_PRINTF(3, 4);

/* ---- Memory and attributes ---- */

/* Zeroed, in the model. NULL once loading has failed. */
void *iol_load_alloc(iol_loader *loader, size_t count, size_t size);

/* These copy into the model, and give "" for nothing. */
const char *iol_load_copy(iol_loader *loader, const char *text);
const char *iol_load_format(iol_loader *loader, const char *format, ...) IOL_PRINTF(2, 3);
const char *iol_load_string(iol_loader *loader, const xmlNode *node, const char *attribute);

/* An attribute that must be there. Without it, what the element describes is lost. */
bool iol_load_number(iol_loader *loader, const xmlNode *node, const char *attribute, uint32_t min,
                     uint32_t max, uint32_t *value);

/* Attributes that can be done without. One that is wrong gives a warning and the fallback. */
uint32_t iol_load_number_or(iol_loader *loader, const xmlNode *node, const char *attribute,
                            uint32_t max, uint32_t fallback);
bool iol_load_flag(iol_loader *loader, const xmlNode *node, const char *attribute, bool fallback);
iol_iodd_access iol_load_access(iol_loader *loader, const xmlNode *node, const char *attribute);

/* ---- Ids ---- */

/* Enters the node under its id. NULL, with a finding, if it has none or the id is taken. */
iol_load_symbol *iol_load_define(iol_loader *loader, iol_load_table table, const xmlNode *node,
                                 void *object);
iol_load_symbol *iol_load_lookup(const iol_loader *loader, iol_load_table table, const char *id);

/* What the attribute refers to. NULL, with a finding, if there is no such thing. */
iol_load_symbol *iol_load_follow(iol_loader *loader, iol_load_table table, const xmlNode *node,
                                 const char *attribute);

/* Refuses cycles and excessive depth among a collection's references through that attribute. */
void iol_load_refuse_cycles(iol_loader *loader, iol_load_table table, const xmlNode *collection,
                            const char *attribute);

/* ---- The parts, in the order in which they run ---- */

bool iol_load_is_legacy(const xmlNode *root);

void iol_load_texts(iol_loader *loader, const char *language);
/* The text that the child element of that name refers to. */
const char *iol_load_text(iol_loader *loader, const xmlNode *node, const char *child);
/* NULL if the file has no such text. */
const char *iol_load_text_by_id(iol_loader *loader, const char *id);

void iol_load_device(iol_loader *loader);

void iol_load_datatypes(iol_loader *loader);
/* Gives the variable the shape of the node's Datatype or DatatypeRef; it has its name and access.
 */
bool iol_load_shape(iol_loader *loader, const xmlNode *node, iol_iodd_variable *variable);
/* Gives the variable its items, named after it, and the length that goes with kind and bits. */
iol_iodd_item *iol_load_simple_shape(iol_loader *loader, iol_iodd_variable *variable,
                                     iol_iodd_type type);
iol_iodd_item *iol_load_array_shape(iol_loader *loader, iol_iodd_variable *variable,
                                    iol_iodd_type element, uint32_t count);
/* Reads SingleValue and ValueRange children, and StdSingleValueRef, which picks from the type's. */
void iol_load_ranges(iol_loader *loader, const xmlNode *node, iol_iodd_type *type);

/* A StdVariableRef, without its defaults. Indices 40 and 41 get no shape yet. */
bool iol_load_standard_variable(iol_loader *loader, const xmlNode *node, const char *id,
                                iol_iodd_variable *variable);

/* The node's own default and those of its items. `page` is what an overlay lies over, or NULL. */
void iol_load_defaults(iol_loader *loader, const xmlNode *node, iol_iodd_variable *variable,
                       const uint8_t *page);

void iol_load_variables(iol_loader *loader);
void iol_load_process_data(iol_loader *loader);

/* Some vendors write a direction that the device lacks as one of no bits. */
bool iol_load_is_empty_process_data(const xmlNode *node);

/* The node's Condition child, if it has one. False if that is broken. */
bool iol_load_condition(iol_loader *loader, const xmlNode *node, iol_iodd_condition *condition);

void iol_load_link_settings(iol_loader *loader);
void iol_load_identification_defaults(iol_loader *loader);
void iol_load_menus(iol_loader *loader);

#endif
