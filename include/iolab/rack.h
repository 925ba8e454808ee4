/* A rack: the backplane's controller, with modules known by name, on a CAN bus of the simulator;
 * and simulated modules for it. Nothing here waits: it all lives on the simulator's timers, and may
 * be called between runs, from a timer, or from its own callbacks. Not thread-safe. */
#ifndef IOLAB_RACK_H
#define IOLAB_RACK_H

#include <iolab/can.h>

#ifdef __cplusplus
extern "C" {
#endif

/* A name is 1 to 31 letters, digits, '_' and '-', and begins with a letter. Case does not count. */
#define IOL_RACK_NAME_SIZE 32

typedef struct iol_rack iol_rack;

/* A name in the registry, and whichever module bears it. It lasts as long as the rack. */
typedef struct iol_rack_module iol_rack_module;

/* Values will be added: take any but the first as bad. */
typedef enum iol_rack_status {
    IOL_RACK_GOOD = 0,
    IOL_RACK_SILENT = 1,  /* the module is starting, or has not been heard for its watchdog time */
    IOL_RACK_REMOVED = 2, /* a former module: the name waits for a replacement */
    IOL_RACK_UNKNOWN = 3, /* no module has that name, or it has no such point */
} iol_rack_status;

/* "good", "silent", "removed", "unknown". */
const char *iol_rack_status_name(iol_rack_status status);

/* Members will be added, and 0 will be their default: use designated initializers. */
typedef struct iol_rack_options {
    const char *registry;    /* the file, which one rack uses at a time; NULL keeps nothing */
    uint32_t poll_period_ms; /* 500; from 100 to 600000 */
    uint8_t missed_polls;    /* 3 */
    uint32_t keep_former_s;  /* how long former modules are remembered; 90 days */
    const iol_bp_type *const *types; /* all that it knows, ended by NULL; iol_bp_types */

    /* A module is new, or has another name or status. */
    void (*on_module)(void *user, iol_rack_module *module);
    /* A line for the log. */
    void (*on_log)(void *user, bool is_fault, const char *text);
    void *user;
} iol_rack_options;

/* The registry's modules are there at once, silent or removed, without a call of `on_module`. */
iol_rack *iol_rack_create(iol_can_bus *bus, const iol_rack_options *options, iol_error *error);

/* IO-Link jobs that are on their way end with an error. */
void iol_rack_destroy(iol_rack *rack);

/* ---- Modules ---- */

/* Active and former ones, oldest first: the first for NULL, and NULL after the last. */
iol_rack_module *iol_rack_next(const iol_rack *rack, const iol_rack_module *module);
iol_rack_module *iol_rack_find(const iol_rack *rack, const char *name, iol_error *error);

const char *iol_rack_module_name(const iol_rack_module *module);
iol_rack_status iol_rack_module_status(const iol_rack_module *module);

/* For its type, serial number, MAC ID, values and settings; and for its channels. After
 * iol_bp_link_read() or _write(), call iol_rack_poll(). */
iol_bp_link *iol_rack_module_link(iol_rack_module *module);
void iol_rack_poll(iol_rack *rack);

/* For up to a minute. */
bool iol_rack_blink(iol_rack *rack, const char *name, uint32_t duration_ms, iol_error *error);

/* These are stored before they return, and change nothing if they fail. A setting is named like
 * "BELT1.watchdog_ms" or "BELT1.IN1.debounce_ms". */
bool iol_rack_rename(iol_rack *rack, const char *name, const char *new_name, iol_error *error);
bool iol_rack_configure(iol_rack *rack, const char *setting, int32_t value, iol_error *error);

/* Drops a former module from the registry. */
bool iol_rack_forget(iol_rack *rack, const char *name, iol_error *error);

/* From now on, new modules of this module's type get its settings, and `prefix` and a number as
 * their name. */
bool iol_rack_set_template(iol_rack *rack, const char *name, const char *prefix, iol_error *error);

/* ---- Named I/O: a point is "BELT1.RUN" ---- */

/* Unless the status is good, an input's value is the last that was heard, or 0. */
iol_rack_status iol_rack_get(const iol_rack *rack, const char *point, int32_t *value);

/* An output of a module that is away keeps the value for its return or its replacement. */
bool iol_rack_set(iol_rack *rack, const char *point, int32_t value, iol_error *error);

/* ---- Simulated modules ---- */

typedef struct iol_sim_module iol_sim_module;

/* It is plugged in. */
iol_sim_module *iol_sim_module_create(iol_can_bus *bus, const iol_bp_type *type, uint32_t serial,
                                      iol_error *error);
void iol_sim_module_destroy(iol_sim_module *module);

/* A pulled module has no power: its outputs are 0, and it forgets everything. */
void iol_sim_module_plug(iol_sim_module *module, bool plugged);
bool iol_sim_module_is_plugged(const iol_sim_module *module);

/* Its own end: for its type, serial number, MAC ID, settings and `blinking`. */
const iol_bp_link *iol_sim_module_link(const iol_sim_module *module);

/* Its terminals, by the point's name: "IN1". What it does not have reads as 0. */
bool iol_sim_module_set_input(iol_sim_module *module, const char *point, int32_t value,
                              iol_error *error);
int32_t iol_sim_module_terminal(const iol_sim_module *module, const char *point);

/* The far ends of its serial lines or Ethernet cables, as iol_bp_link_read() and _write(). A serial
 * line takes the time that its settings give. */
size_t iol_sim_module_read(iol_sim_module *module, unsigned port, uint8_t *octets, size_t capacity);
size_t iol_sim_module_write(iol_sim_module *module, unsigned port, const uint8_t *octets,
                            size_t length);

#ifdef __cplusplus
}
#endif
#endif
