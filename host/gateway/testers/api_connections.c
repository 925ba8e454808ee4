/* /api/connections: finding test devices outside the gateway, and connecting to them. */
#include "host/base/parse.h"
#include "host/control/json.h"
#include "host/gateway/testers/testers.h"

#define CONNECTION "/api/connections/{connectionId}"
#define MAX_URL_LENGTH 500
#define MAX_SCANNED 64

static bool get_offered(iol_http *http) {
    return iol_http_json(http,
                         iol_links_offered(iol_testers_of(http->gateway), &http->fault.error));
}

static bool read_urls(iol_http *http, const char *urls[MAX_SCANNED], size_t *count) {
    iol_testers *testers = iol_testers_of(http->gateway);
    json_t *list = NULL;
    if (!iol_fields_known(http->json, "urls", &http->fault) ||
        !iol_fields_needed(http->json, "urls", &http->fault) ||
        !iol_field_nested(http->json, "urls", JSON_ARRAY, &list, &http->fault)) {
        return false;
    }
    if (json_array_size(list) > MAX_SCANNED) {
        return iol_http_refuse(http, IOL_CODE_TOO_LONG, "a scan takes up to %d ports", MAX_SCANNED);
    }
    for (size_t i = 0; i < json_array_size(list); i++) {
        const char *url = json_string_value(json_array_get(list, i));
        if (!url) {
            return iol_http_refuse(http, IOL_CODE_BAD_TYPE, "\"urls\" must be an array of strings");
        }
        if (!iol_links_permit(testers, url, &http->fault)) {
            return false;
        }
        if (!iol_link_to(testers, url)) {
            urls[(*count)++] = url;
        }
    }
    return true;
}

static bool post_scan(iol_http *http) {
    const char *urls[MAX_SCANNED];
    size_t count = 0;
    if (!read_urls(http, urls, &count)) {
        return false;
    }
    iol_scan scan;
    iol_gateway_leave(http->gateway);
    bool is_done = iol_scan_ports(urls, count, &scan, &http->fault.error) &&
                   iol_http_json(http, iol_scan_json(&scan));
    iol_gateway_enter(http->gateway);
    iol_scan_free(&scan);
    return is_done;
}

static bool post_connection(iol_http *http) {
    const char *url = NULL;
    if (!iol_fields_known(http->json, "url", &http->fault) ||
        !iol_fields_needed(http->json, "url", &http->fault) ||
        !iol_field_text(http->json, "url", MAX_URL_LENGTH, &url, &http->fault)) {
        return false;
    }
    const iol_chain_link *link = iol_link_open(iol_testers_of(http->gateway), url, &http->fault);
    return link && iol_http_json(http, iol_link_json(link));
}

static iol_chain_link *link_of(iol_http *http) {
    const char *text = iol_http_variable(http, "connectionId");
    uint64_t id = 0;
    iol_chain_link *link = iol_parse_unsigned(text, UINT32_MAX, &id, NULL)
                               ? iol_link_numbered(iol_testers_of(http->gateway), id)
                               : NULL;
    if (!link) {
        iol_http_refuse(http, IOL_CODE_NOT_FOUND, "there is no connection %s", text);
    }
    return link;
}

static bool delete_connection(iol_http *http) {
    iol_chain_link *link = link_of(http);
    if (link) {
        iol_link_close(iol_testers_of(http->gateway), link);
    }
    return link;
}

static bool refresh(iol_http *http, iol_chain_link *held) {
    iol_testers *testers = iol_testers_of(http->gateway);
    bool is_done = iol_link_refresh(testers, held, &http->fault.error);
    iol_link_release(testers, held);
    return is_done;
}

static bool post_refresh(iol_http *http) {
    iol_chain_link *link = link_of(http);
    return link && refresh(http, iol_link_hold(link));
}

/* ---- What only a device behind a connection has: a nameplate, and a clock of its own ---- */

static bool need_link(iol_http *http, const iol_target *target) {
    return target->link ||
           iol_http_refuse(http, IOL_CODE_NOT_APPLICABLE,
                           "a test device on the bench has its port's name and the bench's clock");
}

static bool write_nameplate(iol_http *http, const iol_target *target, void *user) {
    int64_t *id = user;
    const char *name = NULL;
    const char *description = NULL;
    iol_fault *fault = &http->fault;
    return iol_fields_known(http->json, "device name description", fault) &&
           iol_field_integer(http->json, "device", 1, IOL_CONTROL_MAX_ID, id, fault) &&
           iol_field_text(http->json, "name", IOL_CONTROL_MAX_NAME, &name, fault) &&
           iol_field_text(http->json, "description", IOL_CONTROL_MAX_DESCRIPTION, &description,
                          fault) &&
           iol_client_rename(target->client, target->device, (uint8_t)*id, name, description,
                             &fault->error);
}

static bool put_nameplate(iol_http *http) {
    iol_target target;
    if (!iol_target_find(http, &target) || !need_link(http, &target)) {
        return false;
    }
    iol_link_hold(target.link);
    int64_t new_id = 0;
    if (!iol_target_use(http, write_nameplate, &new_id)) {
        iol_link_release(iol_testers_of(http->gateway), target.link);
        return false;
    }
    /* A new list takes a while, in which requests for the old ID would wait out their timeout. */
    for (size_t i = 0; new_id != 0 && i < target.link->device_count; i++) {
        if (target.link->devices[i].id == target.device) {
            target.link->devices[i].id = (uint8_t)new_id;
        }
    }
    return refresh(http, target.link);
}

static bool read_clock(iol_http *http, const iol_target *target, void *user) {
    (void)user;
    uint64_t device_ms = 0;
    return need_link(http, target) &&
           iol_client_read_clock(target->client, target->device, &device_ms, &http->fault.error) &&
           iol_http_json(
               http, json_pack("{sI sI}", "deviceMs", (json_int_t)device_ms, "connectionMs",
                               (json_int_t)(iol_client_now_ns(target->client) / IOL_MILLISECOND)));
}

static bool set_clock(iol_http *http, const iol_target *target, void *user) {
    return need_link(http, target) &&
           iol_client_synchronize(target->client, target->device, &http->fault.error) &&
           read_clock(http, target, user);
}

static bool get_clock(iol_http *http) {
    return iol_target_use(http, read_clock, NULL);
}

static bool post_clock(iol_http *http) {
    return iol_target_use(http, set_clock, NULL);
}

const iol_http_route iol_api_connection_routes[] = {
    {"GET", "/api/connections/offered", get_offered, 0, NULL},
    {"POST", "/api/connections/scan", post_scan, IOL_ROUTE_JSON, NULL},
    {"POST", "/api/connections", post_connection, IOL_ROUTE_JSON, NULL},
    {"DELETE", CONNECTION, delete_connection, 0, NULL},
    {"POST", CONNECTION "/refresh", post_refresh, 0, NULL},
    {"PUT", IOL_API_TESTER "/nameplate", put_nameplate, IOL_ROUTE_JSON, NULL},
    {"GET", IOL_API_TESTER "/clock", get_clock, 0, NULL},
    {"POST", IOL_API_TESTER "/clock", post_clock, 0, NULL},
    {0},
};
