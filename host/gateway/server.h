/* HTTP through libmicrohttpd, with a thread for each connection. */
#ifndef IOLAB_HOST_GATEWAY_SERVER_H
#define IOLAB_HOST_GATEWAY_SERVER_H

#include <microhttpd.h>

#include "host/gateway/http.h"

#define IOL_HTTP_MAX_CONNECTIONS 128

typedef struct iol_httpd iol_httpd;

/* Takes the address, so that a fault there shows early, but does not serve yet. */
iol_httpd *iol_httpd_create(iol_gateway *gateway, iol_error *error);
bool iol_httpd_start(iol_httpd *server, iol_error *error);

/* Without the turn: lets the requests end. Accepts NULL. */
void iol_httpd_destroy(iol_httpd *server);

void iol_httpd_announce(const iol_httpd *server, FILE *stream);

/* ---- What the server needs of http.c ---- */

const char *iol_http_header(const iol_http *http, const char *name);

/* Finds the route. `path` is cut into the variables, and must outlive the request. */
bool iol_http_match(iol_http *http, const char *method, char *path);

/* Checks the query and the body, and runs the handler. */
bool iol_http_dispatch(iol_http *http);

bool iol_http_asset(iol_http *http, const iol_asset *asset);

/* Sends the answer, or the fault. */
enum MHD_Result iol_http_send(iol_http *http, bool succeeded);

void iol_http_free(iol_http *http);

#endif
