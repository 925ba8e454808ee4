/* The gateway's rack. All of this needs the turn.
 *
 * Each name of the registry has a *place*: a number that it keeps through restarts, renaming and
 * replacement, and from which its addresses follow. In a simulated rack, modules sit in *bays*. */
#ifndef IOLAB_HOST_GATEWAY_RACK_RACK_H
#define IOLAB_HOST_GATEWAY_RACK_RACK_H

#include "host/backplane/rack.h"
#include "host/backplane/sim_module.h"
#include "host/backplane/station_parts.h"
#include "host/gateway/bench_file.h"
#include "host/gateway/http.h"

#define IOL_MAX_PLACES 200
#define IOL_MAX_RACK_MASTERS (IOL_MAX_MASTERS + 1 - IOL_FIRST_RACK_MASTER)

typedef struct iol_bench_rack iol_bench_rack;
typedef struct iol_place iol_place;

/* Its wiring stays when the module in it is exchanged. */
typedef struct iol_bay {
    iol_sim_module *module;
    iol_place *place;          /* whose name its module has, or had last; may be NULL */
    const char *declared_name; /* from the bench file, or NULL */
    bool is_station;           /* of the baggage line, which owns the module */
    bool is_retired;           /* its name was forgotten */
} iol_bay;

/* A master of the gateway. It outlasts a forgotten module, so that no other port's address moves.
 */
typedef struct iol_rack_master {
    iol_bench_rack *rack;
    iol_gateway_master *master;
    iol_place *place;   /* NULL while it is vacant */
    const iol_bay *bay; /* that its ports' lines belong to, or NULL */
} iol_rack_master;

/* What clients see of a place, but for its settings. */
typedef struct iol_place_view {
    char name[IOL_RACK_NAME_SIZE]; /* empty while it is vacant */
    int32_t values[IOL_BP_MAX_POINTS];
    int32_t terminals[IOL_BP_MAX_POINTS];
    const char *holder;
    iol_rack_status status;
    uint32_t serial;
    bool is_plugged;
    bool is_blinking;
} iol_place_view;

struct iol_place {
    iol_bench_rack *rack;
    unsigned number;         /* from 0 */
    iol_rack_module *module; /* NULL while it is vacant */
    iol_rack_master *master;
    iol_bay *bay;
    iol_tether *tether; /* its ptys or its TAP, or NULL */
    bool is_tied;       /* or that has failed */
    const char *holder; /* "a Modbus client" while that alone may set its outputs; else NULL */

    iol_place_view view; /* as last sampled */
    uint64_t revision;   /* counts the changes of that */
    uint64_t published;  /* the revision that WebSocket clients have */
};

struct iol_bench_rack {
    iol_gateway *gateway;
    iol_subscriber subscriber;
    json_t *declared; /* the bench file's simulated modules, or NULL */
    const char *bus_name;
    const char *key; /* of what is stored: the demonstration has a registry of its own */
    bool is_simulated;
    bool makes_taps;
    iol_station_folder folder;
    iol_can_bus *bus;
    iol_can_bridge *bridge; /* to the real bus; NULL while that is lost */
    iol_rack *core;
    iol_baggage_plant *plant;
    iol_baggage_program *program;

    iol_place places[IOL_MAX_PLACES];
    iol_bay bays[IOL_BP_MAX_MAC];
    size_t bay_count;
    iol_rack_master masters[IOL_MAX_RACK_MASTERS];
    size_t master_count;
    iol_bp_link idle; /* of vacant masters */

    json_t *stored; /* the places and bays, as they are on the disk */
    bool has_news;
    unsigned ticks;
};

extern const iol_service iol_rack_service;
extern const iol_http_route iol_api_rack_routes[];

/* NULL for a bench without one. */
iol_bench_rack *iol_gateway_rack(const iol_gateway *gateway);

/* Brings places, bays and masters in line with the registry, and stores them. */
bool iol_bench_rack_follow(iol_bench_rack *rack, iol_error *error);

/* ---- places.c ---- */

bool iol_places_restore(iol_bench_rack *rack, const json_t *stored, iol_error *error);
bool iol_places_follow(iol_bench_rack *rack, iol_error *error);
void iol_places_untie(iol_bench_rack *rack);
json_t *iol_places_record(const iol_bench_rack *rack);

iol_place *iol_place_named(iol_bench_rack *rack, const char *name, iol_error *error);
iol_rack_status iol_place_status(const iol_place *place);
void iol_place_sample(iol_place *place);

/* `holder`, or else the baggage line's program; or NULL. */
const char *iol_place_holder(const iol_place *place);

/* The rest is not for vacant places. */
iol_bp_link *iol_place_link(const iol_place *place);
bool iol_place_find_point(const iol_place *place, const char *name, unsigned *point,
                          iol_fault *fault);

/* Whether `writer` may give the point this value. It is compared with `holder` by its address, and
 * is NULL for one that never holds. */
bool iol_place_may_set(const iol_place *place, unsigned point, int64_t value, const char *writer,
                       iol_fault *fault);
void iol_place_set(iol_place *place, unsigned point, int32_t value);

/* To their settings `safe`. */
void iol_place_make_safe(iol_place *place, unsigned point);
void iol_place_make_all_safe(iol_place *place);

/* ---- bays.c ---- */

/* The line's stations, and then the stored modules, or else those of the bench file. */
bool iol_bays_fill(iol_bench_rack *rack, const json_t *stored, iol_fault *fault);
void iol_bays_empty(iol_bench_rack *rack);
void iol_bays_follow(iol_bench_rack *rack);
json_t *iol_bays_record(const iol_bench_rack *rack);

/* These plug in a module with a new serial number. Adding takes a bay of that type whose module is
 * pulled, if there is one. */
bool iol_bay_replace(iol_bench_rack *rack, iol_bay *bay, iol_error *error);
bool iol_bay_add(iol_bench_rack *rack, const iol_bp_type *type, iol_error *error);

/* ---- masters.c ---- */

/* Makes vacant masters until there are so many. */
bool iol_rack_masters_extend(iol_bench_rack *rack, size_t count, iol_error *error);
void iol_rack_master_assign(iol_rack_master *master, iol_place *place);

/* Gives an IO-Link master module its master, and a simulated one its devices. */
bool iol_rack_masters_follow(iol_bench_rack *rack, iol_error *error);

/* ---- json.c ---- */

json_t *iol_bench_rack_json(iol_bench_rack *rack);
json_t *iol_place_json(const iol_place *place);
json_t *iol_place_settings_json(const iol_place *place);
json_t *iol_baggage_json(const iol_bench_rack *rack);

#endif
