#include <inttypes.h>
#include <string.h>

#include "core/backplane/link.h"
#include "host/backplane/rack.h"
#include "host/gateway/rack/rack.h"

iol_bp_link *iol_place_link(const iol_place *place) {
    return iol_rack_module_link(place->module);
}

iol_rack_status iol_place_status(const iol_place *place) {
    return place->module ? iol_rack_module_status(place->module) : IOL_RACK_UNKNOWN;
}

/* With NULL, the first that is vacant. */
static iol_place *place_of(iol_bench_rack *rack, const iol_rack_module *module) {
    for (iol_place *place = rack->places; place < rack->places + IOL_MAX_PLACES; place++) {
        if (place->module == module) {
            return place;
        }
    }
    return NULL;
}

iol_place *iol_place_named(iol_bench_rack *rack, const char *name, iol_error *error) {
    const iol_rack_module *module = iol_rack_find(rack->core, name, error);
    iol_place *place = module ? place_of(rack, module) : NULL;
    if (module && !place) {
        iol_fail_input(error, "%s has no place in the gateway yet", name);
    }
    return place;
}

/* ---- Keeping them ---- */

json_t *iol_places_record(const iol_bench_rack *rack) {
    json_t *list = json_array();
    for (const iol_place *place = rack->places; place < rack->places + IOL_MAX_PLACES; place++) {
        if (place->module) {
            const iol_bp_link *link = iol_place_link(place);
            list = iol_json_append(
                list, json_pack("{si ss ss sI si}", "place", place->number, "name",
                                iol_rack_module_name(place->module), "type", link->type->name,
                                "serial", (json_int_t)link->serial, "master",
                                place->master ? (int)(place->master - rack->masters) : -1));
        }
    }
    return list;
}

typedef struct entry {
    int place;
    const char *name;
    const char *type;
    json_int_t serial;
    int master;
} entry;

static void restore(iol_bench_rack *rack, const entry *stored, bool by_name) {
    iol_place *place = &rack->places[stored->place];
    iol_rack_module *module = NULL;
    while (!place->module && (module = iol_rack_next(rack->core, module))) {
        const iol_bp_link *link = iol_rack_module_link(module);
        bool fits = by_name ? strcmp(iol_rack_module_name(module), stored->name) == 0
                            : link->serial == stored->serial;
        if (fits && strcmp(link->type->name, stored->type) == 0 && !place_of(rack, module)) {
            place->module = module;
            if (stored->master >= 0 && link->type == &iol_bp_iolink) {
                iol_rack_master_assign(&rack->masters[stored->master], place);
            }
        }
    }
}

static bool restore_all(iol_bench_rack *rack, const json_t *stored, bool by_name,
                        iol_error *error) {
    for (size_t i = 0; i < json_array_size(stored); i++) {
        entry read;
        if (json_unpack(json_array_get(stored, i), "{si ss ss sI si}", "place", &read.place, "name",
                        &read.name, "type", &read.type, "serial", &read.serial, "master",
                        &read.master) != 0 ||
            read.place < 0 || read.place >= IOL_MAX_PLACES ||
            read.master >= (int)rack->master_count) {
            return iol_fail_input(error, "the stored places of its modules are damaged");
        }
        restore(rack, &read, by_name);
    }
    return true;
}

/* The registry may be one step ahead: it then has another name or serial number, but not both. */
bool iol_places_restore(iol_bench_rack *rack, const json_t *stored, iol_error *error) {
    return restore_all(rack, stored, false, error) && restore_all(rack, stored, true, error);
}

static void vacate(iol_place *place) {
    if (place->master) {
        place->master->place = NULL;
    }
    if (place->bay) {
        place->bay->is_retired = !iol_sim_module_is_plugged(place->bay->module);
        place->bay->place = NULL;
    }
    iol_tether_destroy(place->tether);
    place->tether = NULL;
    place->is_tied = false;
    place->module = NULL;
    place->master = NULL;
    place->bay = NULL;
    place->holder = NULL;
}

static void tie(iol_place *place) {
    iol_bench_rack *rack = place->rack;
    const iol_bp_type *type = iol_place_link(place)->type;
    if (place->is_tied ||
        !(type == &iol_bp_serial || (type == &iol_bp_ethernet && rack->makes_taps))) {
        return;
    }
    const iol_tether_place where = {.sim = rack->gateway->sim,
                                    .loop = rack->gateway->loop,
                                    .folder = rack->folder.ports,
                                    .rack = rack->core,
                                    .module = place->module};
    iol_error error;
    place->is_tied = true;
    if (!(place->tether = iol_tether_create(&where, &error))) {
        iol_rack_log(rack->core, true, "%s: %s", iol_rack_module_name(place->module),
                     error.message);
    }
}

void iol_places_untie(iol_bench_rack *rack) {
    for (size_t i = 0; i < IOL_MAX_PLACES; i++) {
        iol_tether_destroy(rack->places[i].tether);
    }
}

bool iol_places_follow(iol_bench_rack *rack, iol_error *error) {
    for (iol_place *place = rack->places; place < rack->places + IOL_MAX_PLACES; place++) {
        if (iol_place_status(place) == IOL_RACK_UNKNOWN) {
            vacate(place);
        }
    }
    for (iol_rack_module *module = NULL; (module = iol_rack_next(rack->core, module));) {
        iol_place *place = place_of(rack, module);
        if (!place && !(place = place_of(rack, NULL))) {
            return iol_fail(error, IOL_ERROR_REFUSED,
                            "all %d places are taken: forget a former module to make room for %s",
                            IOL_MAX_PLACES, iol_rack_module_name(module));
        }
        place->module = module;
        tie(place);
    }
    return true;
}

/* ---- Their points ---- */

const char *iol_place_holder(const iol_place *place) {
    for (unsigned i = 1; place->module && place->rack->program && i <= IOL_BAGGAGE_SECTIONS; i++) {
        char name[IOL_RACK_NAME_SIZE];
        snprintf(name, sizeof name, "%s%u", iol_bp_motor.prefix, i);
        if (iol_rack_find(place->rack->core, name, NULL) == place->module) {
            return "the baggage line's program";
        }
    }
    return place->holder;
}

static void view_module(const iol_place *place, iol_place_view *view) {
    const iol_bp_link *link = iol_place_link(place);
    snprintf(view->name, sizeof view->name, "%s", iol_rack_module_name(place->module));
    memcpy(view->values, link->values, sizeof view->values);
    view->holder = iol_place_holder(place);
    view->serial = link->serial;
    if (!place->bay) {
        return;
    }
    const iol_sim_module *simulated = place->bay->module;
    view->is_plugged = iol_sim_module_is_plugged(simulated);
    view->is_blinking = iol_sim_module_link(simulated)->blinking;
    for (unsigned i = 0; i < link->type->point_count; i++) {
        view->terminals[i] = iol_sim_module_terminal(simulated, link->type->points[i].name);
    }
}

static bool is_same_view(const iol_place_view *a, const iol_place_view *b) {
    return strcmp(a->name, b->name) == 0 && a->holder == b->holder && a->status == b->status &&
           a->serial == b->serial && a->is_plugged == b->is_plugged &&
           a->is_blinking == b->is_blinking &&
           memcmp(a->values, b->values, sizeof a->values) == 0 &&
           memcmp(a->terminals, b->terminals, sizeof a->terminals) == 0;
}

void iol_place_sample(iol_place *place) {
    iol_place_view view = {.status = iol_place_status(place)};
    if (place->module) {
        view_module(place, &view);
    }
    if (!is_same_view(&view, &place->view)) {
        place->view = view;
        place->revision++;
    }
}

bool iol_place_find_point(const iol_place *place, const char *name, unsigned *point,
                          iol_fault *fault) {
    bool found = iol_rack_find_point(iol_place_link(place)->type, name, point, &fault->error);
    fault->code = found ? IOL_CODE_NONE : IOL_CODE_NOT_FOUND;
    return found;
}

bool iol_place_may_set(const iol_place *place, unsigned point, int64_t value, const char *writer,
                       iol_fault *fault) {
    const char *name = iol_rack_module_name(place->module);
    const char *holder = iol_place_holder(place);
    const iol_bp_point *kind = &iol_place_link(place)->type->points[point];
    iol_bp_setting range = iol_bp_point_range(kind);
    if (!kind->is_output) {
        return iol_refuse(fault, IOL_CODE_NOT_APPLICABLE, "%s.%s is an input", name, kind->name);
    }
    if (holder && holder != writer) {
        return iol_refuse(fault, IOL_CODE_LOCKED, "%s holds the outputs of %s", holder, name);
    }
    return (value >= range.min && value <= range.max) ||
           iol_refuse(fault, IOL_CODE_OUT_OF_RANGE, "%s.%s must be %d to %d, not %" PRId64, name,
                      kind->name, range.min, range.max, value);
}

void iol_place_set(iol_place *place, unsigned point, int32_t value) {
    iol_bp_link *link = iol_place_link(place);
    if (link->values[point] != value) {
        iol_bp_link_set_output(link, point, value);
        iol_rack_poll(place->rack->core);
    }
}

void iol_place_make_safe(iol_place *place, unsigned point) {
    iol_place_set(place, point, iol_bp_point_setting(iol_place_link(place), point));
}

void iol_place_make_all_safe(iol_place *place) {
    const iol_bp_type *type = iol_place_link(place)->type;
    for (unsigned point = 0; point < type->point_count; point++) {
        if (type->points[point].is_output) {
            iol_place_make_safe(place, point);
        }
    }
}
