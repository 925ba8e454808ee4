#include "core/backplane/link.h"
#include "host/backplane/rack.h"
#include "host/gateway/modbus/map.h"
#include "host/gateway/rack/rack.h"

static json_t *point_json(const iol_place *place, unsigned index) {
    const iol_bp_point *point = &iol_place_link(place)->type->points[index];
    iol_bp_setting range = iol_bp_point_range(point);
    json_t *object =
        json_pack("{ss sb si si si si}", "name", point->name, "output", point->is_output, "min",
                  range.min, "max", range.max, "value", place->view.values[index], "register",
                  iol_modbus_point_address(place, index));
    return place->bay ? iol_json_set(object, "terminal", json_integer(place->view.terminals[index]))
                      : object;
}

static json_t *channels_json(const iol_tether *tether) {
    json_t *list = json_array();
    for (unsigned i = 0; tether && iol_tether_name(tether, i); i++) {
        list = iol_json_append(list, iol_json_text(iol_tether_name(tether, i)));
    }
    return list;
}

json_t *iol_place_json(const iol_place *place) {
    const iol_place_view *view = &place->view;
    json_t *object =
        json_pack("{si sI ss}", "place", place->number, "revision", (json_int_t)place->revision,
                  "status", iol_rack_status_name(view->status));
    if (!place->module) {
        return object;
    }
    const iol_bp_link *link = iol_place_link(place);
    json_t *points = json_array();
    for (unsigned i = 0; i < link->type->point_count; i++) {
        points = iol_json_append(points, point_json(place, i));
    }
    json_t *simulated = place->bay
                            ? json_pack("{sb sb sb}", "plugged", view->is_plugged, "blinking",
                                        view->is_blinking, "wired", place->bay->is_station)
                            : NULL;
    json_t *master = place->master ? json_integer(place->master->master->number) : NULL;
    json_t *rest = json_pack("{ss ss sI si ss? so? so? so so}", "name", view->name, "type",
                             link->type->name, "serial", (json_int_t)view->serial, "mac", link->mac,
                             "holder", view->holder, "master", master, "simulated", simulated,
                             "channels", channels_json(place->tether), "points", points);
    if (json_object_update_new(object, rest) != 0) {
        json_decref(object);
        return NULL;
    }
    return object;
}

json_t *iol_place_settings_json(const iol_place *place) {
    const iol_bp_link *link = iol_place_link(place);
    json_t *list = json_array();
    for (unsigned i = 0; i < iol_bp_setting_count(link->type); i++) {
        char name[IOL_RACK_SETTING_NAME_SIZE];
        iol_bp_setting setting = iol_bp_setting_at(link->type, i);
        list = iol_json_append(
            list, json_pack("{ss si si si}", "name", iol_rack_setting_name(link->type, i, name),
                            "min", setting.min, "max", setting.max, "value", link->settings[i]));
    }
    return list;
}

static json_t *sections_json(const iol_bench_rack *rack, const iol_baggage_picture *picture) {
    json_t *list = json_array();
    for (size_t i = 0; i < IOL_BAGGAGE_SECTIONS; i++) {
        const struct iol_baggage_section *section = &picture->sections[i];
        const iol_place *place = rack->bays[i].place;
        list = iol_json_append(list, json_pack("{so? sb sb sb}", "place",
                                               place ? json_integer(place->number) : NULL, "moving",
                                               section->moving, "entryEye", section->entry_eye,
                                               "exitEye", section->exit_eye));
    }
    return list;
}

json_t *iol_baggage_json(const iol_bench_rack *rack) {
    const iol_baggage_picture *picture = iol_baggage_plant_picture(rack->plant);
    json_t *bags = json_array();
    for (unsigned i = 0; i < picture->bag_count; i++) {
        bags = iol_json_append(bags, json_pack("{si si}", "number", picture->bags[i].number,
                                               "frontMm", picture->bags[i].front_mm));
    }
    const char *program = !rack->program                                  ? "none"
                          : iol_baggage_program_is_running(rack->program) ? "running"
                                                                          : "stopped";
    return json_pack("{ss so so sb si si si s{si si si si}}", "program", program, "sections",
                     sections_json(rack, picture), "bags", bags, "takeAway", picture->take_away,
                     "fed", picture->fed, "delivered", picture->delivered, "crashes",
                     picture->crashes, "layout", "sectionMm", IOL_BAGGAGE_SECTION_MM, "bagMm",
                     IOL_BAGGAGE_BAG_MM, "entryEyeMm", IOL_BAGGAGE_ENTRY_EYE_MM, "exitEyeMm",
                     IOL_BAGGAGE_EXIT_EYE_MM);
}

json_t *iol_bench_rack_json(iol_bench_rack *rack) {
    json_t *modules = json_array();
    for (iol_place *place = rack->places; place < rack->places + IOL_MAX_PLACES; place++) {
        iol_place_sample(place);
        modules = place->module ? iol_json_append(modules, iol_place_json(place)) : modules;
    }
    json_t *types = json_array();
    for (const iol_bp_type *const *type = iol_bp_types; *type; type++) {
        types = iol_json_append(types, json_string((*type)->name));
    }
    return json_pack("{so sb so so so?}", "bus", iol_json_text(rack->bus_name), "simulated",
                     rack->is_simulated, "types", types, "modules", modules, "baggage",
                     rack->plant ? iol_baggage_json(rack) : NULL);
}
