/* The simulated modules. */
#include <string.h>
#include <strings.h>

#include "host/backplane/rack.h"
#include "host/backplane/sim_module.h"
#include "host/gateway/rack/rack.h"

#define FIRST_SERIAL 101

static const iol_bp_link *link_of(const iol_bay *bay) {
    return iol_sim_module_link(bay->module);
}

/* A module without power forgets all else, so this is a new one on the same wires. */
static void exchange(iol_bay *bay, uint32_t serial) {
    iol_sim_module_plug(bay->module, false);
    bay->module->module.link.serial = serial;
    bay->is_retired = false;
    iol_sim_module_plug(bay->module, true);
}

static iol_bay *append(iol_bench_rack *rack, const iol_bp_type *type, uint32_t serial,
                       iol_error *error) {
    if (rack->bay_count == IOL_BP_MAX_MAC) {
        iol_fail(error, IOL_ERROR_REFUSED, "a rack has room for %d modules", IOL_BP_MAX_MAC);
        return NULL;
    }
    iol_bay *bay = &rack->bays[rack->bay_count];
    bay->module = iol_sim_module_create(rack->bus, type, serial, error);
    rack->bay_count += bay->module != NULL;
    return bay->module ? bay : NULL;
}

static uint32_t new_serial(const iol_bench_rack *rack) {
    uint32_t highest = FIRST_SERIAL - 1;
    for (size_t i = 0; i < rack->bay_count; i++) {
        uint32_t serial = link_of(&rack->bays[i])->serial;
        highest = serial > highest ? serial : highest;
    }
    for (iol_rack_module *module = NULL; (module = iol_rack_next(rack->core, module));) {
        uint32_t serial = iol_rack_module_link(module)->serial;
        highest = serial > highest ? serial : highest;
    }
    return highest + 1;
}

/* ---- At the start ---- */

static bool is_in_a_bay(const iol_bench_rack *rack, const iol_bp_link *link) {
    for (const iol_bay *bay = rack->bays; bay < rack->bays + rack->bay_count; bay++) {
        if (link_of(bay)->type == link->type && link_of(bay)->serial == link->serial) {
            return true;
        }
    }
    return false;
}

static bool is_declared(const iol_bench_rack *rack, const char *name) {
    for (size_t i = 0; i < json_array_size(rack->declared); i++) {
        const char *given =
            json_string_value(json_object_get(json_array_get(rack->declared, i), "name"));
        if (given && strcasecmp(given, name) == 0) {
            return true;
        }
    }
    return false;
}

/* After an edit of the bench file, a module that is still there is the one that it was. */
static uint32_t declared_serial(const iol_bench_rack *rack, const iol_bp_type *type,
                                const char *name) {
    for (iol_rack_module *module = NULL; (module = iol_rack_next(rack->core, module));) {
        const iol_bp_link *link = iol_rack_module_link(module);
        const char *known = iol_rack_module_name(module);
        if (link->type == type && !is_in_a_bay(rack, link) &&
            (name ? strcasecmp(known, name) == 0 : !is_declared(rack, known))) {
            return link->serial;
        }
    }
    return new_serial(rack);
}

static bool check_declared_name(const iol_bench_rack *rack, const char *name, iol_error *error) {
    for (size_t i = 0; i < rack->bay_count; i++) {
        const char *other = rack->bays[i].declared_name;
        if (other && strcasecmp(other, name) == 0) {
            return iol_fail_input(error, "the name %s is there twice", name);
        }
    }
    return iol_rack_check_name(name, IOL_RACK_NAME_SIZE - 1, error);
}

static bool add_declared(iol_bench_rack *rack, const json_t *entry, iol_fault *fault) {
    const char *type_name = NULL;
    const char *name = NULL;
    if (!iol_fields_known(entry, "type name", fault) || !iol_fields_needed(entry, "type", fault) ||
        !iol_field_text(entry, "type", IOL_RACK_NAME_SIZE, &type_name, fault) ||
        !iol_field_text(entry, "name", IOL_RACK_NAME_SIZE, &name, fault) ||
        (name && !check_declared_name(rack, name, &fault->error))) {
        return false;
    }
    const iol_bp_type *type = iol_rack_type_named(type_name, &fault->error);
    iol_bay *bay =
        type ? append(rack, type, declared_serial(rack, type, name), &fault->error) : NULL;
    if (bay) {
        bay->declared_name = name;
    }
    return bay != NULL;
}

static bool restore(iol_bench_rack *rack, size_t position, json_t *entry, iol_error *error) {
    const char *type_name = NULL;
    json_int_t serial = 0;
    if (json_unpack(entry, "{ss sI}", "type", &type_name, "serial", &serial) != 0) {
        return iol_fail_input(error, "its stored simulated modules are damaged");
    }
    if (position < rack->bay_count) {
        exchange(&rack->bays[position], (uint32_t)serial);
        return true;
    }
    const iol_bp_type *type = iol_rack_type_named(type_name, error);
    return type && append(rack, type, (uint32_t)serial, error);
}

bool iol_bays_fill(iol_bench_rack *rack, const json_t *stored, iol_fault *fault) {
    for (size_t i = 0; rack->plant && i < IOL_BAGGAGE_SECTIONS; i++) {
        rack->bays[rack->bay_count++] = (iol_bay){
            .module = iol_baggage_plant_picture(rack->plant)->sections[i].station,
            .is_station = true,
        };
    }
    const json_t *then = json_object_get(stored, "declared");
    const json_t *bays = json_object_get(stored, "bays");
    bool is_current = stored && (then == rack->declared || json_equal(then, rack->declared));
    for (size_t i = 0; i < json_array_size(bays) && (is_current || i < rack->bay_count); i++) {
        if (!restore(rack, i, json_array_get(bays, i), &fault->error)) {
            return false;
        }
    }
    for (size_t i = 0; !is_current && i < json_array_size(rack->declared); i++) {
        if (!add_declared(rack, json_array_get(rack->declared, i), fault)) {
            return iol_fail_in(&fault->error, "module %zu", i + 1);
        }
    }
    return true;
}

void iol_bays_empty(iol_bench_rack *rack) {
    for (size_t i = 0; i < rack->bay_count; i++) {
        if (!rack->bays[i].is_station) {
            iol_sim_module_destroy(rack->bays[i].module);
        }
    }
}

json_t *iol_bays_record(const iol_bench_rack *rack) {
    json_t *list = json_array();
    for (const iol_bay *bay = rack->bays; bay < rack->bays + rack->bay_count; bay++) {
        if (bay->is_station || !bay->is_retired) {
            list = iol_json_append(list, json_pack("{ss sI}", "type", link_of(bay)->type->name,
                                                   "serial", (json_int_t)link_of(bay)->serial));
        }
    }
    return json_pack("{sO* so}", "declared", rack->declared, "bays", list);
}

/* ---- While it runs ---- */

/* Where a module has taken another bay's name, that bay gets the name that is left. */
static void join(iol_bay *bay, iol_place *place) {
    iol_bay *other = place->bay;
    if (other) {
        other->place = bay->place;
    }
    if (bay->place) {
        bay->place->bay = other;
    }
    bay->place = place;
    place->bay = bay;
}

static void take_declared_name(iol_bench_rack *rack, iol_bay *bay) {
    iol_error error;
    const char *name = iol_rack_module_name(bay->place->module);
    if (bay->declared_name && strcmp(name, bay->declared_name) != 0 &&
        !iol_rack_rename(rack->core, name, bay->declared_name, &error)) {
        iol_log_write(rack->gateway, NULL, IOL_LOG_WARNING, "Rack: %s", error.message);
    }
    bay->declared_name = NULL;
}

void iol_bays_follow(iol_bench_rack *rack) {
    for (iol_bay *bay = rack->bays; bay < rack->bays + rack->bay_count; bay++) {
        for (iol_place *place = rack->places; place < rack->places + IOL_MAX_PLACES; place++) {
            if (place->module && place != bay->place &&
                iol_place_link(place)->type == link_of(bay)->type &&
                iol_place_link(place)->serial == link_of(bay)->serial) {
                join(bay, place);
                take_declared_name(rack, bay);
            }
        }
    }
}

static uint64_t last_heard_ns(const iol_place *place) {
    return place ? place->module->heard_ns : 0;
}

static bool is_away(const iol_place *place) {
    return iol_place_status(place) != IOL_RACK_GOOD ||
           (place->bay && !iol_sim_module_is_plugged(place->bay->module));
}

/* A new module takes the name that was removed last. Where belts or devices are wired to the bay,
 * that had better be its own. */
static bool check_order(const iol_bench_rack *rack, const iol_bay *bay, iol_error *error) {
    const iol_bp_type *type = link_of(bay)->type;
    bool is_wired = bay->is_station || type == &iol_bp_iolink;
    for (size_t i = 0; is_wired && i < IOL_MAX_PLACES; i++) {
        const iol_place *other = &rack->places[i];
        if (other->module && other != bay->place && iol_place_link(other)->type == type &&
            is_away(other) && last_heard_ns(other) >= last_heard_ns(bay->place)) {
            return iol_fail(
                error, IOL_ERROR_REFUSED,
                "a new module would take over as %s, which was pulled later: see to that one first",
                iol_rack_module_name(other->module));
        }
    }
    return true;
}

bool iol_bay_replace(iol_bench_rack *rack, iol_bay *bay, iol_error *error) {
    if (!check_order(rack, bay, error)) {
        return false;
    }
    exchange(bay, new_serial(rack));
    return true;
}

bool iol_bay_add(iol_bench_rack *rack, const iol_bp_type *type, iol_error *error) {
    iol_bay *last = NULL;
    for (iol_bay *bay = rack->bays; bay < rack->bays + rack->bay_count; bay++) {
        if (link_of(bay)->type == type && !iol_sim_module_is_plugged(bay->module) &&
            (!last || last_heard_ns(bay->place) > last_heard_ns(last->place))) {
            last = bay;
        }
    }
    return last ? iol_bay_replace(rack, last, error)
                : append(rack, type, new_serial(rack), error) != NULL;
}
