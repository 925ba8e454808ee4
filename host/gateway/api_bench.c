/* /api: the bench, what is on its ports, and the log. */
#include <string.h>

#include "host/gateway/parts.h"
#include "host/gateway/port_json.h"
#include "host/gateway/record.h"

#define MAX_OFF_MS (IOL_STAY_OFF - 1)

static bool get_routes(iol_http *http) {
    json_t *list = json_array();
    for (const iol_http_route *const *table = iol_route_tables; *table; table++) {
        for (const iol_http_route *route = *table; route->path; route++) {
            list = iol_json_append(
                list, json_pack("{ss ss}", "method", route->method, "path", route->path));
        }
    }
    return iol_http_json(http, list);
}

static bool get_bench(iol_http *http) {
    return iol_http_json(http, iol_bench_json(http->gateway));
}

static bool get_clock(iol_http *http) {
    return iol_http_json(http, iol_clock_json(http->gateway));
}

static bool get_log(iol_http *http) {
    const iol_log *log = &http->gateway->log;
    uint64_t after = 0;
    if (!iol_http_query_number(http, "after", 0, INT64_MAX, &after)) {
        return false;
    }
    json_t *list = json_array();
    uint64_t oldest = iol_log_oldest(log);
    for (uint64_t id = after < oldest ? oldest : after + 1; id <= log->count; id++) {
        list = iol_json_append(list, iol_entry_json(iol_log_at(log, id)));
    }
    return iol_http_json(http, list);
}

static bool get_port(iol_http *http) {
    return iol_http_json(http, iol_port_json(http->port));
}

/* The IODD also joins the library, where it describes real devices of that type. */
static bool put_iodd(iol_http *http) {
    const char *name = iol_http_query(http, "name");
    iol_description *upload = iol_http_upload(http, name ? name : "upload");
    json_t *spec = json_object();
    iol_error *error = &http->fault.error;
    bool ok = upload && (spec || iol_fail_memory(error)) &&
              iol_port_plug(http->port, spec, upload, error) &&
              iol_library_add(http->gateway, upload, error);
    json_decref(spec);
    iol_description_release(upload);
    return ok && get_port(http);
}

static bool put_device(iol_http *http) {
    iol_error *error = &http->fault.error;
    const iol_device_kind *kind = iol_fields_needed(http->json, "kind", &http->fault)
                                      ? iol_device_kind_of(http->json, error)
                                      : NULL;
    if (!kind) {
        return false;
    }
    if (kind->from_bench_file_only || json_object_get(http->json, "iodd")) {
        return iol_http_refuse(http, IOL_CODE_DENIED,
                               "only the bench file may name this machine's files and ports");
    }
    if (kind == &iol_simulated_kind) {
        return iol_http_refuse(http, IOL_CODE_INCOMPLETE,
                               "to simulate a device, PUT its IODD to the port's /iodd");
    }
    return iol_port_plug(http->port, http->json, NULL, error) && get_port(http);
}

static bool delete_device(iol_http *http) {
    return iol_port_plug(http->port, NULL, NULL, &http->fault.error);
}

static bool post_power(iol_http *http) {
    bool on = true;
    int64_t off_ms = 0;
    if (!iol_fields_known(http->json, "on offMs", &http->fault) ||
        !iol_field_flag(http->json, "on", &on, &http->fault) ||
        !iol_field_integer(http->json, "offMs", 0, MAX_OFF_MS, &off_ms, &http->fault)) {
        return false;
    }
    http->port->ops->power_off_on(http->port, on ? (uint16_t)off_ms : IOL_STAY_OFF);
    return true;
}

static bool put_iq(iol_http *http) {
    return iol_fields_known(http->json, "level", &http->fault) &&
           iol_fields_needed(http->json, "level", &http->fault) && iol_http_need_iq(http) &&
           iol_field_flag(http->json, "level", &http->port->iq_input, &http->fault);
}

const iol_http_route iol_api_bench_routes[] = {
    {"GET", "/api/routes", get_routes, 0, NULL},
    {"GET", "/api/bench", get_bench, 0, NULL},
    {"GET", "/api/clock", get_clock, 0, NULL},
    {"GET", "/api/log", get_log, 0, "after"},
    {"GET", IOL_API_PORT, get_port, 0, NULL},
    {"PUT", IOL_API_PORT "/iodd", put_iodd, IOL_ROUTE_UPLOAD | IOL_ROUTE_EDITS, "name"},
    {"PUT", IOL_API_PORT "/device", put_device, IOL_ROUTE_JSON | IOL_ROUTE_EDITS, NULL},
    {"DELETE", IOL_API_PORT "/device", delete_device, IOL_ROUTE_EDITS, NULL},
    {"POST", IOL_API_PORT "/power", post_power, IOL_ROUTE_JSON, NULL},
    {"PUT", IOL_API_PORT "/iq", put_iq, IOL_ROUTE_JSON, NULL},
    {0},
};
