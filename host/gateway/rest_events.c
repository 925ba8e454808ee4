/* The event log: /iolink/v1/gateway/events and /devices/{deviceAlias}/events. */
#include <stdlib.h>
#include <string.h>

#include "host/gateway/parts.h"
#include "host/gateway/rest.h"

typedef enum origin {
    ALL,
    GATEWAY,
    MASTERS,
    PORTS,
    DEVICES,
} origin;

/* 0 or NULL is any. */
typedef struct filter {
    origin origin;
    uint64_t master;
    uint64_t port;
    const iol_gateway_port *device;
    uint64_t top;
    uint64_t bottom;
} filter;

static origin origin_of(const iol_log_entry *entry) {
    return *entry->alias ? DEVICES : entry->port ? PORTS : entry->master ? MASTERS : GATEWAY;
}

/* Here, an entry of a port has to be an event. The others are at /api/log. */
static bool passes(const filter *wanted, const iol_log_entry *entry) {
    return (entry->is_event || !entry->port) &&
           (wanted->origin == ALL || wanted->origin == origin_of(entry)) &&
           (!wanted->master || wanted->master == entry->master) &&
           (!wanted->port || (entry->port && wanted->port == entry->port->number)) &&
           (!wanted->device || wanted->device == entry->port);
}

static json_t *entry_json(const iol_log_entry *entry, bool of_device) {
    json_t *object = iol_log_entry_json(entry);
    if (!object || !of_device) {
        return object;
    }
    /* At this one path, the schema asks for the numbers under other names too. */
    json_t *from = json_incref(json_object_get(object, "origin"));
    from = iol_json_set(from, "master", json_integer(entry->master));
    from = iol_json_set(from, "port", json_integer(entry->port->number));
    return iol_json_set(object, "origin", from);
}

static bool answer(iol_http *http, filter *wanted) {
    wanted->top = wanted->bottom = UINT64_MAX;
    if (!iol_http_query_number(http, "top", 0, INT64_MAX, &wanted->top) ||
        !iol_http_query_number(http, "bottom", 0, INT64_MAX, &wanted->bottom)) {
        return false;
    }
    if (wanted->top != UINT64_MAX && wanted->bottom != UINT64_MAX) {
        return iol_http_refuse(http, IOL_CODE_QUERY_NAME, "give \"top\" or \"bottom\", not both");
    }
    const iol_log *log = &http->gateway->log;
    uint64_t first = log->count + 1;
    for (uint64_t found = 0; found < wanted->bottom && first > iol_log_oldest(log);) {
        found += passes(wanted, iol_log_at(log, --first));
    }
    json_t *list = json_array();
    for (uint64_t id = first; id <= log->count && json_array_size(list) < wanted->top; id++) {
        if (passes(wanted, iol_log_at(log, id))) {
            list = iol_json_append(list, entry_json(iol_log_at(log, id), http->port != NULL));
        }
    }
    return iol_http_json(http, list);
}

static bool read_origin(iol_http *http, origin *result) {
    static const char *const names[] = {"ALL", "GATEWAY", "MASTERS", "PORTS", "DEVICES"};
    const char *name = iol_http_query(http, "origin");
    for (*result = ALL; name && strcmp(name, names[*result]) != 0; ++*result) {
        if (*result == DEVICES) {
            return iol_http_refuse(http, IOL_CODE_QUERY_VALUE,
                                   "\"origin\" must be ALL, GATEWAY, MASTERS, PORTS or DEVICES");
        }
    }
    return true;
}

static bool check_applies(iol_http *http, const char *name, bool applies, const char *origins) {
    return applies || !iol_http_query(http, name) ||
           iol_http_refuse(http, IOL_CODE_QUERY_NAME, "\"%s\" goes only with the origin %s", name,
                           origins);
}

static bool get_gateway_events(iol_http *http) {
    filter wanted = {0};
    const char *alias = iol_http_query(http, "deviceAlias");
    if (!read_origin(http, &wanted.origin) ||
        !check_applies(http, "masterNumber", wanted.origin == MASTERS || wanted.origin == PORTS,
                       "MASTERS or PORTS") ||
        !check_applies(http, "portNumber", wanted.origin == PORTS, "PORTS") ||
        !check_applies(http, "deviceAlias", wanted.origin == DEVICES, "DEVICES") ||
        !iol_http_query_number(http, "masterNumber", 1, IOL_MAX_MASTERS, &wanted.master) ||
        !iol_http_query_number(http, "portNumber", 1, IOL_MAX_PORTS, &wanted.port)) {
        return false;
    }
    if (alias && !(wanted.device = iol_port_named(http->gateway, alias))) {
        return iol_http_refuse(http, IOL_CODE_QUERY_VALUE, "no port has the alias \"%s\"", alias);
    }
    return answer(http, &wanted);
}

static bool get_device_events(iol_http *http) {
    return answer(http, &(filter){.origin = DEVICES, .device = http->port});
}

const iol_http_route iol_rest_event_routes[] = {
    {"GET", IOL_REST "/gateway/events", get_gateway_events, 0,
     "origin masterNumber portNumber deviceAlias top bottom"},
    {"GET", IOL_REST_DEVICE "/events", get_device_events, 0, "top bottom"},
    {0},
};
