/* Who may use the gateway: see "Security" in docs/gateway.md. */
#ifndef IOLAB_HOST_GATEWAY_GUARD_H
#define IOLAB_HOST_GATEWAY_GUARD_H

#include "host/gateway/http.h"

/* Refuses to serve the network without a token, and a token that is too weak. */
bool iol_guard_check_options(const iol_gateway_options *options, bool is_loopback,
                             iol_error *error);

/* Checks Host, Origin and token. For the token in a page's address, it prepares the answer that
 * moves it into a cookie. */
bool iol_guard_admit(iol_http *http, const char *path);

bool iol_guard_add_headers(struct MHD_Response *response);

#endif
