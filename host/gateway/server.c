#include "host/gateway/server.h"

#include <fcntl.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "host/base/parse.h"
#include "host/gateway/guard.h"
#include "host/os/tcp.h"
#include "host/os/wait.h"

#define IDLE_TIMEOUT_S 60
#define MAX_BUFFERED (4 * IOL_HTTP_MAX_UPLOAD) /* of all requests' bodies together */
#define LINGER_NS (IDLE_TIMEOUT_S * IOL_SECOND)
#define DRAIN_SIZE 16384

struct iol_httpd {
    iol_gateway *gateway;
    iol_listener *listener;
    struct MHD_Daemon *daemon;
    char *certificate;
    char *key;
    atomic_uint connections;
    atomic_size_t buffered;
};

typedef struct request {
    iol_http http;
    char *path;
    char *body;
    size_t capacity;
    size_t limit;
    size_t received;
    bool refused;
    bool answered_early; /* with the body still on its way */
} request;

/* Those past the limit are let in, to be told so. They have a context, and the others none. */
static void count_connection(void *user, struct MHD_Connection *connection, void **context,
                             enum MHD_ConnectionNotificationCode code) {
    (void)connection;
    iol_httpd *server = user;
    if (code == MHD_CONNECTION_NOTIFY_STARTED) {
        *context = server->connections < IOL_HTTP_MAX_CONNECTIONS ? NULL : server;
        server->connections += *context ? 0 : 1;
    } else if (!*context) {
        server->connections--;
    }
}

static bool check_room(iol_http *http) {
    return !MHD_get_connection_info(http->connection, MHD_CONNECTION_INFO_SOCKET_CONTEXT)
                ->socket_context ||
           iol_http_refuse(http, IOL_CODE_BUSY,
                           "the gateway serves up to %d connections at once: try again later",
                           IOL_HTTP_MAX_CONNECTIONS);
}

static bool check_size(request *self, uint64_t size) {
    return size <= self->limit || iol_http_refuse(&self->http, IOL_CODE_TOO_LARGE,
                                                  "the content is larger than the limit of %zu MB",
                                                  self->limit / IOL_MEGABYTE);
}

static uint64_t declared_size(const iol_http *http) {
    const char *text = iol_http_header(http, "Content-Length");
    uint64_t size = 0;
    return text && iol_parse_unsigned(text, UINT64_MAX, &size, NULL) ? size : 0;
}

static bool admit(request *self, const char *method) {
    iol_http *http = &self->http;
    self->limit = IOL_HTTP_MAX_BODY;
    if (!check_room(http) || !iol_guard_admit(http, self->path) ||
        (!http->response && !iol_http_match(http, method, self->path))) {
        return false;
    }
    if (http->route && (http->route->flags & IOL_ROUTE_UPLOAD)) {
        self->limit = IOL_HTTP_MAX_UPLOAD;
    }
    return check_size(self, declared_size(http));
}

static bool grow(iol_httpd *server, request *self, size_t needed) {
    size_t capacity = 2 * needed < self->limit ? 2 * needed : self->limit + 1;
    size_t more = capacity - self->capacity;
    if (capacity > IOL_HTTP_MAX_BODY + 1 && server->buffered + more > MAX_BUFFERED) {
        return iol_http_refuse(&self->http, IOL_CODE_BUSY,
                               "other uploads take up the room: try again later");
    }
    char *grown = realloc(self->body, capacity);
    if (!grown) {
        return iol_fail_memory(&self->http.fault.error);
    }
    server->buffered += more;
    self->body = grown;
    self->capacity = capacity;
    return true;
}

static bool append(iol_httpd *server, request *self, const char *data, size_t size) {
    size_t total = self->received + size;
    if (!check_size(self, total) || (total >= self->capacity && !grow(server, self, total))) {
        return false;
    }
    memcpy(self->body + self->received, data, size);
    self->body[total] = '\0';
    return true;
}

static enum MHD_Result begin(iol_httpd *server, struct MHD_Connection *connection, const char *url,
                             const char *method, void **context) {
    request *self = calloc(1, sizeof *self);
    if (!self || !(self->path = strdup(url))) {
        free(self);
        return MHD_NO;
    }
    *context = self;
    self->http.gateway = server->gateway;
    self->http.connection = connection;
    self->refused = !admit(self, method);
    /* A small body is read all the same, which keeps the connection usable. */
    self->answered_early = self->refused && declared_size(&self->http) > IOL_HTTP_MAX_BODY;
    return self->answered_early ? iol_http_send(&self->http, false) : MHD_YES;
}

/* Called for the head, for each piece of the body, and at its end. */
static enum MHD_Result serve(void *user, struct MHD_Connection *connection, const char *url,
                             const char *method, const char *version, const char *data,
                             size_t *size, void **context) {
    (void)version;
    request *self = *context;
    if (!self) {
        return begin(user, connection, url, method, context);
    }
    if (*size > 0) {
        self->refused = self->refused || !append(user, self, data, *size);
        self->received += *size;
        *size = 0;
        return self->received <= MAX_BUFFERED ? MHD_YES : MHD_NO;
    }
    iol_http *http = &self->http;
    http->body = self->body ? self->body : "";
    http->body_size = self->received;
    return iol_http_send(http, !self->refused && (!http->route || iol_http_dispatch(http)));
}

/* Closing on a client that still sends would reset the connection before it has read why. */
static void linger(struct MHD_Connection *connection) {
    struct pollfd state = {
        .fd = MHD_get_connection_info(connection, MHD_CONNECTION_INFO_CONNECTION_FD)->connect_fd,
        .events = POLLIN};
    uint64_t deadline_ns = iol_wall_ns() + LINGER_NS;
    char ignored[DRAIN_SIZE];
    while (iol_wall_ns() < deadline_ns && iol_poll(&state, 1, deadline_ns, NULL) &&
           recv(state.fd, ignored, sizeof ignored, MSG_DONTWAIT) > 0) {
    }
}

static void end(void *user, struct MHD_Connection *connection, void **context,
                enum MHD_RequestTerminationCode code) {
    iol_httpd *server = user;
    request *self = *context;
    if (!self) {
        return;
    }
    if (self->answered_early && code == MHD_REQUEST_TERMINATED_COMPLETED_OK) {
        linger(connection);
    }
    server->buffered -= self->capacity;
    iol_http_free(&self->http);
    free(self->body);
    free(self->path);
    free(self);
    *context = NULL;
}

static bool read_credentials(iol_httpd *server, iol_error *error) {
    const iol_gateway_options *options = &server->gateway->options;
    size_t size = 0;
    if (!options->certificate_file) {
        return !options->key_file || iol_fail_input(error, "a TLS key needs its certificate");
    }
    const char *key_file = options->key_file ? options->key_file : options->certificate_file;
    return (server->certificate =
                iol_file_read(options->certificate_file, IOL_MEGABYTE, &size, error)) &&
           (server->key = iol_file_read(key_file, IOL_MEGABYTE, &size, error));
}

iol_httpd *iol_httpd_create(iol_gateway *gateway, iol_error *error) {
    iol_httpd *server = calloc(1, sizeof *server);
    if (!server) {
        iol_fail_memory(error);
        return NULL;
    }
    server->gateway = gateway;
    if (!(server->listener = iol_tcp_listen(gateway->options.listen, error)) ||
        !iol_guard_check_options(&gateway->options, server->listener->is_loopback, error) ||
        !read_credentials(server, error)) {
        iol_httpd_destroy(server);
        return NULL;
    }
    return server;
}

bool iol_httpd_start(iol_httpd *server, iol_error *error) {
    struct MHD_OptionItem tls[] = {
        {MHD_OPTION_HTTPS_MEM_CERT, 0, server->certificate},
        {MHD_OPTION_HTTPS_MEM_KEY, 0, server->key},
        {MHD_OPTION_HTTPS_PRIORITIES, 0, "NORMAL:-VERS-ALL:+VERS-TLS1.3:+VERS-TLS1.2"},
        {MHD_OPTION_END, 0, NULL},
    };
    unsigned flags = MHD_USE_THREAD_PER_CONNECTION | MHD_USE_POLL_INTERNAL_THREAD |
                     MHD_ALLOW_UPGRADE | (server->certificate ? MHD_USE_TLS : 0);
    if (!server->certificate) {
        tls[0].option = MHD_OPTION_END;
    }
    /* The daemon closes the socket that it is given. */
    int descriptor = fcntl(server->listener->descriptor, F_DUPFD_CLOEXEC, 0);
    /* clang-format off */
    server->daemon = descriptor < 0 ? NULL : MHD_start_daemon(flags, 0, NULL, NULL, serve, server,
        MHD_OPTION_LISTEN_SOCKET, descriptor,
        MHD_OPTION_CONNECTION_LIMIT, 4U * IOL_HTTP_MAX_CONNECTIONS,
        MHD_OPTION_CONNECTION_TIMEOUT, (unsigned)IDLE_TIMEOUT_S,
        MHD_OPTION_NOTIFY_CONNECTION, count_connection, server,
        MHD_OPTION_NOTIFY_COMPLETED, end, server,
        MHD_OPTION_ARRAY, tls,
        MHD_OPTION_END);
    /* clang-format on */
    if (!server->daemon && server->certificate) {
        return iol_fail_input(error,
                              "%s: TLS needs a certificate and its unencrypted key, both as PEM",
                              server->gateway->options.certificate_file);
    }
    return server->daemon || iol_fail(error, IOL_ERROR_SYSTEM, "cannot start the HTTP server");
}

void iol_httpd_destroy(iol_httpd *server) {
    if (!server) {
        return;
    }
    if (server->daemon) {
        MHD_stop_daemon(server->daemon);
    }
    iol_listener_close(server->listener);
    free(server->certificate);
    free(server->key);
    free(server);
}

void iol_httpd_announce(const iol_httpd *server, FILE *stream) {
    fprintf(stream, "Serving at %s://%s/\n", server->certificate ? "https" : "http",
            server->listener->address);
    if (server->gateway->options.token) {
        fputs("In a browser, add ?token=TOKEN once.\n", stream);
    }
    if (!server->listener->is_loopback && !server->certificate) {
        fputs("Without --tls-cert, the token crosses the network in the clear.\n", stream);
    }
}
