#include "host/gateway/guard.h"

#include <arpa/inet.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "host/base/arena.h"
#include "host/gateway/server.h"
#include "host/gateway/workbench/workbench.h"

#define MIN_TOKEN_LENGTH 16
#define MAX_TOKEN_LENGTH 256
#define TOKEN_CHARACTERS "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-._~+/="
#define BEARER "Bearer "
#define HOST_SIZE 256
#define COOKIE_NAME_SIZE 24

bool iol_guard_check_options(const iol_gateway_options *options, bool is_loopback,
                             iol_error *error) {
    if (!options->token) {
        return is_loopback ||
               iol_fail_input(error,
                              "%s can be reached from other machines, so it needs a token: give "
                              "--token-file, or set IOLAB_TOKEN",
                              options->listen);
    }
    size_t length = strlen(options->token);
    if (length < MIN_TOKEN_LENGTH || length > MAX_TOKEN_LENGTH ||
        strspn(options->token, TOKEN_CHARACTERS) != length) {
        return iol_fail_input(error,
                              "the token must be %d to %d letters, digits or -._~+/= (try "
                              "`openssl rand -hex 16`)",
                              MIN_TOKEN_LENGTH, MAX_TOKEN_LENGTH);
    }
    return true;
}

/* Splits NAME:PORT or [NAME]:PORT, and returns the port, or "". */
static const char *split_host(const char *host, char name[HOST_SIZE]) {
    size_t bracket = host[0] == '[';
    size_t length = strcspn(host + bracket, bracket ? "]" : ":");
    snprintf(name, HOST_SIZE, "%.*s", (int)length, host + bracket);
    const char *colon = strchr(host + bracket + length, ':');
    return colon ? colon + 1 : "";
}

/* Any other name may be one that a foreign page has pointed at this machine. The port is free, for
 * tunnels. */
static bool is_local_host(const iol_gateway_options *options, const char *host) {
    char name[HOST_SIZE];
    char own[HOST_SIZE];
    split_host(host, name);
    split_host(options->listen, own);
    struct in_addr v4;
    struct in6_addr v6;
    return strcasecmp(name, "localhost") == 0 || (*own && strcasecmp(name, own) == 0) ||
           (inet_pton(AF_INET, name, &v4) == 1 &&
            ntohl(v4.s_addr) >> IN_CLASSA_NSHIFT == IN_LOOPBACKNET) ||
           (inet_pton(AF_INET6, name, &v6) == 1 && IN6_IS_ADDR_LOOPBACK(&v6));
}

static bool is_origin(const char *origin, const char *scheme, const char *host) {
    size_t length = strlen(scheme);
    return strncmp(origin, scheme, length) == 0 && strcasecmp(origin + length, host) == 0;
}

static bool is_from_our_page(const iol_http *http, const char *host, const char *path) {
    const char *origin = iol_http_header(http, "Origin");
    bool has_tls = http->gateway->options.certificate_file != NULL;
    if (origin) {
        /* A proxy in front may have added the TLS. */
        return is_origin(origin, "https://", host) ||
               (!has_tls && is_origin(origin, "http://", host));
    }
    /* Browsers send no Origin for an image or a link. A link may lead to the workbench. */
    const char *site = iol_http_header(http, "Sec-Fetch-Site");
    return !site || iol_word_is_among(site, "same-origin none") || strcmp(path, "/") == 0;
}

/* Takes as long wherever they differ. In an address, a + that was not escaped arrives as a space.
 */
static bool is_token(const char *given, const char *token) {
    size_t length = strlen(token);
    if (!given || strlen(given) != length) {
        return false;
    }
    volatile unsigned difference = 0;
    for (size_t i = 0; i < length; i++) {
        difference |= (unsigned)((given[i] == ' ' ? '+' : given[i]) ^ token[i]);
    }
    return difference == 0;
}

static bool move_token_to_cookie(iol_http *http, const char *cookie_name) {
    const iol_gateway_options *options = &http->gateway->options;
    char *cookie = NULL;
    if (asprintf(&cookie, "%s=%s; Path=/; HttpOnly; SameSite=Strict%s", cookie_name, options->token,
                 options->certificate_file ? "; Secure" : "") < 0) {
        return iol_fail_memory(&http->fault.error);
    }
    http->status = MHD_HTTP_SEE_OTHER;
    http->response = MHD_create_response_from_buffer(0, NULL, MHD_RESPMEM_PERSISTENT);
    bool ok = http->response && MHD_add_response_header(http->response, "Location", "/") &&
              MHD_add_response_header(http->response, "Set-Cookie", cookie);
    free(cookie);
    return ok || iol_fail_memory(&http->fault.error);
}

static bool check_token(iol_http *http, const char *host, const char *path) {
    const char *token = http->gateway->options.token;
    /* Browsers share cookies between the ports of a host. */
    char name[HOST_SIZE];
    char cookie_name[COOKIE_NAME_SIZE];
    const char *port = split_host(host, name);
    snprintf(cookie_name, sizeof cookie_name, "iolab%.*s", (int)strspn(port, "0123456789"), port);
    if (strcmp(path, "/") == 0 && is_token(iol_http_query(http, "token"), token)) {
        return move_token_to_cookie(http, cookie_name);
    }
    if (iol_workbench_asset(path) && !iol_http_query(http, "token")) {
        return true; /* The workbench asks for it. */
    }
    const char *header = iol_http_header(http, "Authorization");
    bool is_bearer = header && strncasecmp(header, BEARER, strlen(BEARER)) == 0;
    const char *given =
        is_bearer ? header + strlen(BEARER) + strspn(header + strlen(BEARER), " ")
                  : MHD_lookup_connection_value(http->connection, MHD_COOKIE_KIND, cookie_name);
    return is_token(given, token) ||
           iol_http_refuse(http, IOL_CODE_NO_TOKEN,
                           "the token is missing or wrong: send \"Authorization: Bearer TOKEN\", "
                           "or open /?token=TOKEN in a browser");
}

bool iol_guard_admit(iol_http *http, const char *path) {
    const iol_gateway_options *options = &http->gateway->options;
    const char *host = iol_http_header(http, "Host");
    if (!host) {
        return iol_http_refuse(http, IOL_CODE_DENIED, "the request has no Host header");
    }
    if (!options->token && !is_local_host(options, host)) {
        return iol_http_refuse(http, IOL_CODE_DENIED,
                               "without a token, the Host must be localhost or a loopback address, "
                               "not \"%s\"",
                               host);
    }
    if (!is_from_our_page(http, host, path)) {
        return iol_http_refuse(http, IOL_CODE_DENIED,
                               "pages of another Origin may not use this gateway");
    }
    return !options->token || check_token(http, host, path);
}

bool iol_guard_add_headers(struct MHD_Response *response) {
    static const char *const headers[][2] = {
        {"Content-Security-Policy",
         "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data: blob:; "
         "font-src 'self'; connect-src 'self'; base-uri 'none'; form-action 'none'; "
         "frame-ancestors 'none'"},
        {"X-Content-Type-Options", "nosniff"},
        {"Cross-Origin-Resource-Policy", "same-origin"},
        {"Referrer-Policy", "same-origin"},
        {"Cache-Control", "no-store"},
    };
    for (size_t i = 0; i < IOL_COUNT(headers); i++) {
        if (!MHD_add_response_header(response, headers[i][0], headers[i][1])) {
            return false;
        }
    }
    return true;
}
