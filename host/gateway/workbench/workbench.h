/* What the gateway has for the workbench alone, and what those routes share. */
#ifndef IOLAB_HOST_GATEWAY_WORKBENCH_WORKBENCH_H
#define IOLAB_HOST_GATEWAY_WORKBENCH_WORKBENCH_H

#include "host/gateway/http.h"

extern const iol_service iol_workbench_service;
extern const iol_service iol_trace_service;

/* The page itself, or what it loads; else NULL. They hold no secret, so they need no token. */
const iol_asset *iol_workbench_asset(const char *path);

extern const iol_http_route iol_api_aml_routes[];
extern const iol_http_route iol_api_trace_routes[];
extern const iol_http_route iol_api_iodd_routes[];
extern const iol_http_route iol_api_conformance_routes[];

/* With the turn. From the library, or else from a device on a port; or NULL. */
iol_description *iol_known_description(const iol_gateway *gateway, const iol_identity *identity);

/* Without the turn. Holds the known IODD that the query names by vendorId, deviceId and
 * revision; `*description` is NULL if it names none. */
bool iol_http_chosen_iodd(iol_http *http, iol_description **description);

/* Without the turn. Answers with the file that `save` writes at a path that ends in `file_name`. */
bool iol_http_saved(iol_http *http, const char *type, const char *file_name,
                    bool (*save)(const void *what, const char *path, iol_error *error),
                    const void *what);

#endif
