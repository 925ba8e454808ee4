#include "host/gateway/http.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "host/base/parse.h"
#include "host/base/utf8.h"
#include "host/gateway/parts.h"
#include "host/gateway/server.h"
#include "host/gateway/workbench/workbench.h"

#define BYTE_ORDER_MARK "\xEF\xBB\xBF"
#define FORM_TYPE "multipart/form-data"

/* ---- The request ---- */

static bool is_utf8(const char *text) {
    uint32_t character = 0;
    for (size_t left = strlen(text), step; left > 0; left -= step, text += step) {
        if (!(step = iol_utf8_next((const uint8_t *)text, left, &character))) {
            return false;
        }
    }
    return true;
}

const char *iol_http_header(const iol_http *http, const char *name) {
    return MHD_lookup_connection_value(http->connection, MHD_HEADER_KIND, name);
}

const char *iol_http_query(const iol_http *http, const char *name) {
    const char *value = NULL;
    bool is_there = MHD_lookup_connection_value_n(http->connection, MHD_GET_ARGUMENT_KIND, name,
                                                  strlen(name), &value, NULL);
    return is_there && !value ? "" : value;
}

bool iol_http_query_number(iol_http *http, const char *name, uint64_t min, uint64_t max,
                           uint64_t *value) {
    const char *text = iol_http_query(http, name);
    return !text || (iol_parse_unsigned(text, max, value, NULL) && *value >= min) ||
           iol_http_refuse(http, IOL_CODE_QUERY_VALUE,
                           "\"%s\" must be a number from %" PRIu64 " to %" PRIu64, name, min, max);
}

const char *iol_http_variable(const iol_http *http, const char *name) {
    size_t length = strlen(name);
    const char *const *value = http->variables;
    for (const char *at = strchr(http->route->path, '{'); at; at = strchr(at + 1, '{'), value++) {
        if (strncmp(at + 1, name, length) == 0 && at[length + 1] == '}') {
            return *value;
        }
    }
    return NULL;
}

const iol_iodd *iol_http_iodd_if_any(iol_http *http) {
    if (!http->description) {
        http->description = iol_description_hold(iol_port_description(http->port));
    }
    return http->description ? http->description->iodd : NULL;
}

const iol_iodd *iol_http_iodd(iol_http *http) {
    const iol_iodd *iodd = iol_http_iodd_if_any(http);
    if (!iodd) {
        iol_http_refuse(http, IOL_CODE_NO_IODD, "there is no IODD for the device at %s",
                        http->port->settings.alias);
    }
    return iodd;
}

bool iol_http_need_iq(iol_http *http) {
    return iol_port_has_iq(http->port) ||
           iol_http_refuse(http, IOL_CODE_NOT_APPLICABLE, "this port has no I/Q line (pin 2)");
}

iol_description *iol_http_upload(iol_http *http, const char *name) {
    iol_error *error = &http->fault.error;
    const char *type = iol_http_header(http, "Content-Type");
    if (type && strncasecmp(type, FORM_TYPE, strlen(FORM_TYPE)) == 0) {
        iol_http_refuse(http, IOL_CODE_IODD_INVALID,
                        "send the file itself, not a form: give curl --data-binary, not -F");
        return NULL;
    }
    iol_gateway_leave(http->gateway);
    iol_description *upload = iol_description_of(name, http->body, http->body_size, error);
    if (!upload) {
        http->fault.code = error->kind == IOL_ERROR_SYSTEM ? IOL_CODE_IODD_NO_ROOM
                           : iol_description_is_in(http->body, http->body_size)
                               ? IOL_CODE_IODD_PARSING
                               : IOL_CODE_IODD_INVALID;
    }
    iol_gateway_enter(http->gateway);
    return upload;
}

/* ---- Routing ---- */

/* Notes where each variable begins. A slash at the end makes no difference. */
static bool fits(const char *pattern, char *path, char **variables) {
    while (*pattern) {
        if (*pattern == '{' && *path && *path != '/') {
            *variables++ = path;
            path += strcspn(path, "/");
            pattern = strchr(pattern, '}') + 1;
        } else if (*pattern++ != *path++) {
            return false;
        }
    }
    return *path == '\0' || strcmp(path, "/") == 0;
}

static const iol_asset *asset_at(const char *path) {
    const iol_asset *asset = iol_assets;
    while (asset->path && strcmp(asset->path, path) != 0) {
        asset++;
    }
    return asset->path ? asset : iol_workbench_asset(path);
}

static void take_route(iol_http *http, const iol_http_route *route, char **variables) {
    http->route = route;
    for (size_t i = 0; i < IOL_HTTP_MAX_VARIABLES && variables[i]; i++) {
        variables[i][strcspn(variables[i], "/")] = '\0';
        http->variables[i] = variables[i];
    }
}

bool iol_http_match(iol_http *http, const char *method, char *path) {
    method = strcmp(method, "HEAD") == 0 ? "GET" : method;
    const iol_asset *asset = asset_at(path);
    if (asset && strcmp(method, "GET") == 0) {
        return iol_http_asset(http, asset);
    }
    bool exists = asset != NULL;
    for (const iol_http_route *const *table = iol_route_tables; is_utf8(path) && *table; table++) {
        for (const iol_http_route *route = *table; route->path; route++) {
            char *variables[IOL_HTTP_MAX_VARIABLES] = {0};
            bool has_path = fits(route->path, path, variables);
            if (has_path && strcmp(route->method, method) == 0) {
                take_route(http, route, variables);
                return true;
            }
            exists |= has_path;
        }
    }
    return exists ? iol_http_refuse(http, IOL_CODE_NOT_SUPPORTED, "%s is not supported at %s",
                                    method, path)
                  : iol_http_refuse(http, IOL_CODE_NOT_FOUND, "there is nothing at %s", path);
}

static enum MHD_Result check_query(void *user, enum MHD_ValueKind kind, const char *name,
                                   const char *value) {
    (void)kind;
    iol_http *http = user;
    const char *known = http->route->query;
    if (*name && !iol_word_is_among(name, known)) {
        iol_http_refuse(http, IOL_CODE_QUERY_NAME, "the query parameter \"%s\" is unknown here%s%s",
                        name, known ? "; known are: " : "", known ? known : "");
    } else if (value && !is_utf8(value)) {
        iol_http_refuse(http, IOL_CODE_QUERY_VALUE, "\"%s\" is not UTF-8", name);
    }
    return http->fault.code ? MHD_NO : MHD_YES;
}

static bool read_body(iol_http *http) {
    unsigned flags = http->route->flags;
    if ((flags & (IOL_ROUTE_JSON | IOL_ROUTE_UPLOAD)) && http->body_size == 0) {
        return iol_http_refuse(http, IOL_CODE_NO_CONTENT, "the request has no content");
    }
    if (!(flags & IOL_ROUTE_JSON)) {
        return true;
    }
    size_t mark = strlen(BYTE_ORDER_MARK);
    mark = strncmp(http->body, BYTE_ORDER_MARK, mark) == 0 ? mark : 0;
    json_error_t cause;
    http->json = json_loadb(http->body + mark, http->body_size - mark,
                            JSON_DECODE_ANY | JSON_REJECT_DUPLICATES, &cause);
    if (!http->json && (json_error_code(&cause) == json_error_invalid_utf8 ||
                        memchr(http->body, '\0', http->body_size))) {
        return iol_http_refuse(http, IOL_CODE_BAD_JSON, "not valid JSON: it must be sent as UTF-8");
    }
    if (!http->json && json_error_code(&cause) == json_error_null_character) {
        return iol_http_refuse(http, IOL_CODE_BAD_VALUE, "a string must not contain \\u0000");
    }
    return http->json || iol_http_refuse(http, IOL_CODE_BAD_JSON, "not valid JSON, at line %d: %s",
                                         cause.line, cause.text);
}

static unsigned number_in(const char *text, unsigned max) {
    uint64_t number = 0;
    return iol_parse_unsigned(text, max, &number, NULL) ? (unsigned)number : 0;
}

static bool find_port(iol_http *http) {
    const char *alias = iol_http_variable(http, "deviceAlias");
    const char *master = iol_http_variable(http, "masterNumber");
    const char *port = iol_http_variable(http, "portNumber");
    if (alias && !(http->port = iol_port_named(http->gateway, alias))) {
        return iol_http_refuse(http, IOL_CODE_NO_ALIAS, "no port has the alias \"%s\"", alias);
    }
    if (master && !(http->master = http->gateway->masters[number_in(master, IOL_MAX_MASTERS)])) {
        return iol_http_refuse(http, IOL_CODE_NO_MASTER, "there is no master %s", master);
    }
    if (master && port &&
        !(http->port =
              iol_port_at(http->gateway, http->master->number, number_in(port, IOL_MAX_PORTS)))) {
        return iol_http_refuse(http, IOL_CODE_NO_PORT, "master %s has no port %s", master, port);
    }
    if (http->port) {
        http->master = http->port->master;
        iol_port_sample(http->port);
    }
    return true;
}

bool iol_http_dispatch(iol_http *http) {
    iol_gateway *gateway = http->gateway;
    unsigned flags = http->route->flags;
    MHD_get_connection_values(http->connection, MHD_GET_ARGUMENT_KIND, check_query, http);
    if (http->fault.code || !read_body(http)) {
        return false;
    }
    (flags & IOL_ROUTE_EDITS ? iol_gateway_begin_edit : iol_gateway_enter)(gateway);
    bool ok = find_port(http);
    if (ok && (flags & IOL_ROUTE_NO_TURN)) {
        iol_gateway_leave(gateway);
        ok = http->route->handle(http);
        iol_gateway_enter(gateway);
    } else {
        ok = ok && http->route->handle(http);
    }
    (flags & IOL_ROUTE_EDITS ? iol_gateway_end_edit : iol_gateway_leave)(gateway);
    return ok;
}

void iol_http_free(iol_http *http) {
    if (http->response) {
        MHD_destroy_response(http->response);
    }
    iol_description_release(http->description);
    json_decref(http->answer);
    json_decref(http->json);
}
