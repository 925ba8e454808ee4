/* The insides of a rack. */
#ifndef IOLAB_HOST_BACKPLANE_RACK_H
#define IOLAB_HOST_BACKPLANE_RACK_H

#include <iolab/rack.h>

#include "core/backplane/controller.h"
#include "core/backplane/serial.h"
#include "host/base/error.h"

#define IOL_RACK_MAX_STRANGERS 256
#define IOL_RACK_SETTING_NAME_SIZE 64
#define IOL_RACK_PREFIX_LENGTH 24 /* leaves room for a number */

struct iol_rack_module {
    iol_bp_link link; /* first, so that the controller's links are modules too */
    char name[IOL_RACK_NAME_SIZE];
    uint8_t last_mac;
    uint64_t removal;     /* of a former module: later ones have higher numbers */
    int64_t removed_at_s; /* Unix time */
    uint64_t heard_ns;
    bool is_forgotten;
    bool is_news; /* for `on_module` */
    iol_rack_status status;
    uint32_t overruns;     /* that are in the log */
    iol_timer *on_traffic; /* fired after each of its frames; may be NULL */
    struct iol_rack_module *next;
};

typedef struct iol_rack_template {
    char prefix[IOL_RACK_PREFIX_LENGTH + 1]; /* empty where the type has none */
    int32_t settings[IOL_BP_MAX_SETTINGS];
} iol_rack_template;

typedef struct iol_rack_stranger {
    uint8_t type_code;
    uint32_t serial;
    bool answered; /* in this round */
    bool refused;  /* and logged */
} iol_rack_stranger;

struct iol_rack {
    iol_rack_options options;
    iol_sim *sim;
    iol_timer *timer;
    iol_can_node node;
    iol_bp_controller controller;
    iol_rack_module *modules;
    iol_rack_template *templates; /* one for each of `options.types` */
    iol_rack_stranger strangers[IOL_RACK_MAX_STRANGERS];
    size_t stranger_count;
    uint64_t removals;
    bool is_passive; /* as last logged */

    char *registry;
    int lock;
    bool is_unsaved;
    bool save_failed; /* and that is in the log */
};

void iol_rack_log(const iol_rack *rack, bool is_fault, const char *format, ...) IOL_PRINTF(3, 4);

/* A former module with its type's initial settings, at the end of the list. */
iol_rack_module *iol_rack_append(iol_rack *rack, const iol_bp_type *type, iol_error *error);

/* The type must be one of the rack's. */
iol_rack_template *iol_rack_template_of(const iol_rack *rack, const iol_bp_type *type);

/* ---- types.c ---- */

/* Of iol_bp_types. */
const iol_bp_type *iol_rack_type_named(const char *name, iol_error *error);

/* Whether a type that a program brings along fits the frames and a link. */
bool iol_rack_check_type(const iol_bp_type *type, iol_error *error);

/* Also that no two have the same code or name. */
bool iol_rack_check_types(const iol_bp_type *const *types, iol_error *error);

/* ---- naming.c: the controller's callbacks ---- */

void iol_rack_on_stranger(void *user, uint8_t type_code, uint32_t serial);
void iol_rack_on_round(void *user);
void iol_rack_on_removed(void *user, iol_bp_link *link);

/* ---- named_io.c ---- */

bool iol_rack_check_name(const char *name, size_t max_length, iol_error *error);

/* Of "BELT1.IN1.debounce_ms": the module, and in `*rest` what follows the first dot. */
iol_rack_module *iol_rack_find_owner(const iol_rack *rack, const char *path, const char **rest,
                                     iol_error *error);

/* "IN1.debounce_ms". Returns `name`. */
char *iol_rack_setting_name(const iol_bp_type *type, unsigned index,
                            char name[IOL_RACK_SETTING_NAME_SIZE]);
bool iol_rack_find_setting(const iol_bp_type *type, const char *name, unsigned *index,
                           iol_error *error);
bool iol_rack_find_point(const iol_bp_type *type, const char *name, unsigned *index,
                         iol_error *error);

/* ---- registry.c ---- */

/* Locks the file, and reads it if it is there. */
bool iol_registry_open(iol_rack *rack, const char *path, iol_error *error);
void iol_registry_close(iol_rack *rack);

/* The file is replaced whole, and is on the disk when this returns. */
bool iol_registry_save(iol_rack *rack, iol_error *error);

#endif
