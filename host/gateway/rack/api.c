/* /api/rack. */
#include "host/gateway/rack/rack.h"

#define RACK "/api/rack"
#define MODULE RACK "/modules/{name}"
#define MAX_TEXT 256
#define BLINK_MS 5000

static iol_bench_rack *rack_of(iol_http *http) {
    iol_bench_rack *rack = iol_gateway_rack(http->gateway);
    if (!rack) {
        iol_http_refuse(http, IOL_CODE_NOT_SUPPORTED,
                        "this bench has no rack: start it with --rack or --baggage");
    }
    return rack;
}

static iol_place *place_of(iol_http *http) {
    iol_bench_rack *rack = rack_of(http);
    iol_place *place =
        rack ? iol_place_named(rack, iol_http_variable(http, "name"), &http->fault.error) : NULL;
    if (rack && !place) {
        http->fault.code = IOL_CODE_NOT_FOUND;
    }
    return place;
}

static iol_place *simulated_place_of(iol_http *http) {
    iol_place *place = place_of(http);
    if (place && !place->bay) {
        iol_http_refuse(http, IOL_CODE_NOT_APPLICABLE, "%s is not simulated",
                        iol_rack_module_name(place->module));
        return NULL;
    }
    return place;
}

/* The body is an object with that one member. */
static bool has_only(iol_http *http, const char *member) {
    return iol_fields_known(http->json, member, &http->fault) &&
           iol_fields_needed(http->json, member, &http->fault);
}

static bool read_text(iol_http *http, const char *member, const char **text) {
    return has_only(http, member) &&
           iol_field_text(http->json, member, MAX_TEXT, text, &http->fault);
}

static bool read_value(iol_http *http, int32_t *value) {
    const json_t *given = json_object_get(http->json, "value");
    int64_t number = json_is_true(given);
    bool ok = has_only(http, "value") &&
              (json_is_boolean(given) ||
               iol_field_integer(http->json, "value", INT32_MIN, INT32_MAX, &number, &http->fault));
    *value = (int32_t)number;
    return ok;
}

static bool get_rack(iol_http *http) {
    iol_bench_rack *rack = rack_of(http);
    return rack && iol_http_json(http, iol_bench_rack_json(rack));
}

/* ---- Modules ---- */

static bool get_module(iol_http *http) {
    iol_place *place = place_of(http);
    if (place) {
        iol_place_sample(place);
    }
    return place && iol_http_json(http, iol_place_json(place));
}

static bool forget_module(iol_http *http) {
    iol_place *place = place_of(http);
    iol_error *error = &http->fault.error;
    return place &&
           iol_rack_forget(place->rack->core, iol_rack_module_name(place->module), error) &&
           iol_bench_rack_follow(place->rack, error);
}

static bool put_name(iol_http *http) {
    iol_place *place = place_of(http);
    const char *name = NULL;
    if (!place || !read_text(http, "name", &name)) {
        return false;
    }
    const char *holder = iol_place_holder(place);
    if (!iol_rack_rename(place->rack->core, iol_rack_module_name(place->module), name,
                         &http->fault.error)) {
        return false;
    }
    /* A program that has lost the name can no longer switch anything off. */
    if (holder != iol_place_holder(place)) {
        iol_place_make_all_safe(place);
    }
    return iol_bench_rack_follow(place->rack, &http->fault.error);
}

static bool post_blink(iol_http *http) {
    iol_place *place = place_of(http);
    return place && iol_rack_blink(place->rack->core, iol_rack_module_name(place->module), BLINK_MS,
                                   &http->fault.error);
}

static bool get_settings(iol_http *http) {
    const iol_place *place = place_of(http);
    return place && iol_http_json(http, iol_place_settings_json(place));
}

static bool put_setting(iol_http *http) {
    const iol_place *place = place_of(http);
    int32_t value = 0;
    if (!place || !read_value(http, &value)) {
        return false;
    }
    char path[MAX_TEXT];
    snprintf(path, sizeof path, "%s.%s", iol_rack_module_name(place->module),
             iol_http_variable(http, "setting"));
    return iol_rack_configure(place->rack->core, path, value, &http->fault.error);
}

/* ---- Points ---- */

static bool find_point(iol_http *http, const iol_place *place, unsigned *point) {
    return place &&
           iol_place_find_point(place, iol_http_variable(http, "point"), point, &http->fault);
}

static bool get_point(iol_http *http) {
    const iol_place *place = place_of(http);
    unsigned point = 0;
    return find_point(http, place, &point) &&
           iol_http_json(http, json_pack("{si ss}", "value", iol_place_link(place)->values[point],
                                         "status", iol_rack_status_name(iol_place_status(place))));
}

static bool put_point(iol_http *http) {
    iol_place *place = place_of(http);
    unsigned point = 0;
    int32_t value = 0;
    if (!find_point(http, place, &point) || !read_value(http, &value) ||
        !iol_place_may_set(place, point, value, NULL, &http->fault)) {
        return false;
    }
    iol_place_set(place, point, value);
    return true;
}

/* ---- Simulated modules ---- */

static bool put_terminal(iol_http *http) {
    const iol_place *place = simulated_place_of(http);
    unsigned point = 0;
    int32_t value = 0;
    if (!find_point(http, place, &point) || !read_value(http, &value)) {
        return false;
    }
    if (place->bay->is_station) {
        return iol_http_refuse(http, IOL_CODE_LOCKED, "the inputs of %s are wired to the line",
                               iol_rack_module_name(place->module));
    }
    return iol_sim_module_set_input(place->bay->module, iol_http_variable(http, "point"), value,
                                    &http->fault.error);
}

static bool put_plugged(iol_http *http) {
    const iol_place *place = simulated_place_of(http);
    bool plugged = false;
    if (!place || !has_only(http, "plugged") ||
        !iol_field_flag(http->json, "plugged", &plugged, &http->fault)) {
        return false;
    }
    iol_sim_module_plug(place->bay->module, plugged);
    return true;
}

static bool post_replacement(iol_http *http) {
    const iol_place *place = simulated_place_of(http);
    return place && iol_bay_replace(place->rack, place->bay, &http->fault.error) &&
           iol_bench_rack_follow(place->rack, &http->fault.error);
}

static bool post_module(iol_http *http) {
    iol_bench_rack *rack = rack_of(http);
    const char *type_name = NULL;
    if (!rack || !read_text(http, "type", &type_name)) {
        return false;
    }
    if (!rack->is_simulated) {
        return iol_http_refuse(http, IOL_CODE_NOT_APPLICABLE, "this rack is not simulated");
    }
    iol_error *error = &http->fault.error;
    const iol_bp_type *type = iol_rack_type_named(type_name, error);
    return type && iol_bay_add(rack, type, error) && iol_bench_rack_follow(rack, error);
}

const iol_http_route iol_api_rack_routes[] = {
    {"GET", RACK, get_rack, 0, NULL},
    {"POST", RACK "/modules", post_module, IOL_ROUTE_JSON, NULL},
    {"GET", MODULE, get_module, 0, NULL},
    {"DELETE", MODULE, forget_module, 0, NULL},
    {"PUT", MODULE "/name", put_name, IOL_ROUTE_JSON, NULL},
    {"POST", MODULE "/blink", post_blink, 0, NULL},
    {"GET", MODULE "/settings", get_settings, 0, NULL},
    {"PUT", MODULE "/settings/{setting}", put_setting, IOL_ROUTE_JSON, NULL},
    {"GET", MODULE "/points/{point}", get_point, 0, NULL},
    {"PUT", MODULE "/points/{point}", put_point, IOL_ROUTE_JSON, NULL},
    {"PUT", MODULE "/terminals/{point}", put_terminal, IOL_ROUTE_JSON, NULL},
    {"PUT", MODULE "/plugged", put_plugged, IOL_ROUTE_JSON, NULL},
    {"POST", MODULE "/replacement", post_replacement, 0, NULL},
    {0},
};
