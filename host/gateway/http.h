/* Routes and their handlers. A file has a table of routes, which parts.c lists; those under /api
 * are also described in openapi.yaml.
 *
 *     static bool get_status(iol_http *http) {
 *         return iol_http_json(http, json_pack("{s:i}", "port", http->port->number));
 *     }
 *     const iol_http_route iol_my_routes[] = {{"GET", IOL_API_PORT "/status", get_status, 0, NULL},
 * {0}};
 *
 * A handler runs on its connection's thread, with the turn. If it answers nothing, that is 204. */
#ifndef IOLAB_HOST_GATEWAY_HTTP_H
#define IOLAB_HOST_GATEWAY_HTTP_H

#include "host/gateway/fields.h"
#include "host/gateway/port.h"

#define IOL_REST "/iolink/v1"
#define IOL_API_PORT "/api/masters/{masterNumber}/ports/{portNumber}"

#define IOL_HTTP_MAX_BODY IOL_MEGABYTE
#define IOL_HTTP_MAX_UPLOAD (64 * IOL_MEGABYTE)
#define IOL_HTTP_MAX_VARIABLES 4

typedef struct iol_http iol_http;

enum iol_route_flag {
    IOL_ROUTE_JSON = 1,    /* needs a body, which is parsed into `json` */
    IOL_ROUTE_UPLOAD = 2,  /* needs a body, of up to IOL_HTTP_MAX_UPLOAD */
    IOL_ROUTE_EDITS = 4,   /* runs with the edit lock */
    IOL_ROUTE_NO_TURN = 8, /* slow work: runs without the turn */
};

typedef struct iol_http_route {
    const char *method;
    /* {masterNumber}, {portNumber} and {deviceAlias} are looked up before the handler runs. */
    const char *path;
    bool (*handle)(iol_http *http);
    unsigned flags;
    const char *query; /* the names that it takes, with spaces between; NULL for none */
} iol_http_route;

struct iol_http {
    iol_gateway *gateway;
    iol_gateway_master *master; /* where the path names one */
    iol_gateway_port *port;
    const char *body; /* with a NUL after it */
    size_t body_size;
    json_t *json;
    iol_description *description; /* once iol_http_iodd() has found one */
    iol_fault fault;              /* what the client is told if the handler returns false */

    /* private */
    struct MHD_Connection *connection;
    const iol_http_route *route;
    const char *variables[IOL_HTTP_MAX_VARIABLES];
    unsigned status;
    json_t *answer;
    struct MHD_Response *response;
};

/* A {variable} of the path, or a query parameter; decoded, and valid UTF-8. NULL if not there. */
const char *iol_http_variable(const iol_http *http, const char *name);
const char *iol_http_query(const iol_http *http, const char *name);

/* Leaves `*value` alone if the parameter is not there. */
bool iol_http_query_number(iol_http *http, const char *name, uint64_t min, uint64_t max,
                           uint64_t *value);

/* The IODD for the port's device, held until the request ends; or NULL, with the fault set. */
const iol_iodd *iol_http_iodd(iol_http *http);

/* The same, where doing without is no fault. */
const iol_iodd *iol_http_iodd_if_any(iol_http *http);

/* Refuses unless the port has an I/Q line. */
bool iol_http_need_iq(iol_http *http);

/* The body as an IODD, for the caller to release; or NULL, with the fault set. Waits. */
iol_description *iol_http_upload(iol_http *http, const char *name);

/* ---- Answers ---- */

/* Takes the value, which is written out after the turn: share no part that may change. NULL counts
 * as out of memory. */
bool iol_http_json(iol_http *http, json_t *value);

/* Copies the content. With a `file_name`, a browser saves it. */
bool iol_http_content(iol_http *http, const char *type, const void *content, size_t size,
                      const char *file_name);

#define iol_http_refuse(http, code, ...) iol_refuse(&(http)->fault, code, __VA_ARGS__)

/* For a function that failed with `&http->fault.error` there is nothing to do but return false:
 * without a code, the error's kind gives one. */

/* A file that is built in with iol_embed(), listed in parts.c. */
typedef struct iol_asset {
    const char *path;
    const char *type;
    const char *content;
    const size_t *size;
} iol_asset;

#endif
