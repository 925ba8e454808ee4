/* This takes the place of the gateway's turn.c and server.c, and of libmicrohttpd's connections. */
#include "tests/fuzz/gateway.h"

#include <semaphore.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "host/gateway/guard.h"

#define STATE "state"
#define START_NS (300 * IOL_MILLISECOND)
#define MAX_FIELDS 16

/* ---- The turn ---- */

struct iol_turn {
    sem_t is_free;
    iol_sim *sim;
};

iol_turn *iol_turn_create(iol_sim *sim, iol_loop *loop, iol_error *error) {
    (void)loop;
    (void)error;
    iol_turn *turn = calloc(1, sizeof *turn);
    fuzz_check(turn && sem_init(&turn->is_free, 0, 0) == 0);
    turn->sim = sim;
    return turn;
}

void iol_turn_destroy(iol_turn *turn) {
    free(turn);
}

void iol_turn_take(iol_turn *turn) {
    while (sem_wait(&turn->is_free) != 0) {
    }
}

void iol_turn_give(iol_turn *turn) {
    sem_post(&turn->is_free);
}

bool iol_turn_wait(iol_turn *turn, bool (*done)(void *user), void *user, uint64_t timeout_ns) {
    for (uint64_t waited_ns = 0; !done(user); waited_ns += IOL_MILLISECOND) {
        if (waited_ns >= timeout_ns) {
            return false;
        }
        iol_sim_run(turn->sim, IOL_MILLISECOND);
        iol_turn_give(turn);
        iol_turn_take(turn);
    }
    return true;
}

void iol_turn_cut_waits(iol_turn *turn) {
    (void)turn;
}

/* ---- The server ---- */

struct iol_httpd {
    iol_gateway *gateway;
};

iol_httpd *iol_httpd_create(iol_gateway *gateway, iol_error *error) {
    (void)error;
    iol_httpd *server = calloc(1, sizeof *server);
    fuzz_check(server);
    server->gateway = gateway;
    gateway->is_ending = true; /* for the bench thread, which then ends at once */
    return server;
}

bool iol_httpd_start(iol_httpd *server, iol_error *error) {
    (void)error;
    server->gateway->running = false;
    return pthread_join(server->gateway->thread, NULL) == 0;
}

void iol_httpd_destroy(iol_httpd *server) {
    free(server);
}

void iol_httpd_announce(const iol_httpd *server, FILE *stream) {
    (void)server;
    (void)stream;
}

/* ---- A connection: its query, headers and cookies ---- */

typedef struct field {
    enum MHD_ValueKind kind;
    const char *name;
    const char *value;
} field;

struct MHD_Connection {
    field fields[MAX_FIELDS];
    int count;
};

/* Cuts up a list such as "a=1&b=2". */
static void add_fields(struct MHD_Connection *connection, enum MHD_ValueKind kind, char *list,
                       const char *between, const char *within) {
    while (list && connection->count < MAX_FIELDS) {
        char *value = strsep(&list, between);
        const char *name = strsep(&value, within);
        connection->fields[connection->count++] = (field){kind, name, value};
    }
}

enum MHD_Result MHD_lookup_connection_value_n(struct MHD_Connection *connection,
                                              enum MHD_ValueKind kind, const char *key,
                                              size_t key_size, const char **value_ptr,
                                              size_t *value_size_ptr) {
    (void)key_size;
    for (int i = 0; i < connection->count; i++) {
        const field *each = &connection->fields[i];
        if (each->kind == kind && strcasecmp(each->name, key) == 0) {
            *value_ptr = each->value;
            if (value_size_ptr) {
                *value_size_ptr = *value_ptr ? strlen(*value_ptr) : 0;
            }
            return MHD_YES;
        }
    }
    return MHD_NO;
}

const char *MHD_lookup_connection_value(struct MHD_Connection *connection, enum MHD_ValueKind kind,
                                        const char *key) {
    const char *value = NULL;
    MHD_lookup_connection_value_n(connection, kind, key, strlen(key), &value, NULL);
    return value;
}

int MHD_get_connection_values(struct MHD_Connection *connection, enum MHD_ValueKind kind,
                              MHD_KeyValueIterator iterator, void *iterator_cls) {
    int count = 0;
    for (int i = 0; i < connection->count; i++) {
        const field *each = &connection->fields[i];
        count += each->kind == kind;
        if (each->kind == kind && !iterator(iterator_cls, kind, each->name, each->value)) {
            break;
        }
    }
    return count;
}

const union MHD_ConnectionInfo *MHD_get_connection_info(struct MHD_Connection *connection,
                                                        enum MHD_ConnectionInfoType info_type,
                                                        ...) {
    static const union MHD_ConnectionInfo none = {.connect_fd = -1};
    (void)connection;
    (void)info_type;
    return &none;
}

enum MHD_Result MHD_queue_response(struct MHD_Connection *connection, unsigned status_code,
                                   struct MHD_Response *response) {
    (void)connection;
    fuzz_check(response && status_code >= MHD_HTTP_SWITCHING_PROTOCOLS);
    return MHD_YES;
}

/* ---- For the targets ---- */

iol_gateway *fuzz_gateway_start(const char *bench_file) {
    static bool has_iodds;
    if (!has_iodds) {
        fuzz_copy("examples/iolab-TankSensor-20261220-IODD1.1.xml",
                  "iolab-TankSensor-20261220-IODD1.1.xml");
        fuzz_copy("examples/iolab-Switch-20261220-IODD1.1.xml",
                  "iolab-Switch-20261220-IODD1.1.xml");
        has_iodds = true;
    }
    fuzz_remove(STATE);
    iol_error error = {0};
    iol_gateway_options options = {.state_folder = STATE, .bench_file = bench_file};
    iol_gateway *gateway = iol_gateway_start(&options, &error);
    fuzz_explained(gateway, &error);
    return gateway;
}

void fuzz_gateway_stop(iol_gateway *gateway) {
    if (gateway) {
        iol_gateway_stop(gateway);
    }
}

iol_gateway *fuzz_example_gateway(void) {
    fuzz_copy("examples/bench.json", "example.json");
    iol_gateway *gateway = fuzz_gateway_start("example.json");
    fuzz_check(gateway);
    iol_sim_run(gateway->sim, START_NS);
    fuzz_check(gateway->ports->status.state == IOL_PORT_OPERATE);
    return gateway;
}

/* The conformance suites take seconds, and have no body. */
static bool is_left_out(const iol_http_route *route) {
    return strstr(route->path, "/conformance/");
}

static void answer(iol_http *http, bool succeeded) {
    fuzz_explained(succeeded, &http->fault.error);
    fuzz_check(iol_http_send(http, succeeded) == MHD_YES);
    iol_http_free(http);
}

bool fuzz_gateway_request(iol_gateway *gateway, const char *method, char *target, fuzz_input body) {
    struct MHD_Connection connection = {0};
    char *path = strsep(&target, "?");
    add_fields(&connection, MHD_GET_ARGUMENT_KIND, target, "&", "=");
    char *content = malloc(body.size + 1);
    fuzz_check(content);
    iol_http http = {
        .gateway = gateway, .connection = &connection, .body = content, .body_size = body.size};
    fuzz_fill(&body, content, body.size + 1);
    bool succeeded = iol_http_match(&http, method, path) &&
                     (!http.route || is_left_out(http.route) || iol_http_dispatch(&http));
    answer(&http, succeeded);
    free(content);
    return succeeded;
}

bool fuzz_gateway_visit(iol_gateway *gateway, char *head) {
    struct MHD_Connection connection = {0};
    char *query = strsep(&head, "\n");
    char *path = strsep(&query, "?");
    add_fields(&connection, MHD_GET_ARGUMENT_KIND, query, "&", "=");
    add_fields(&connection, MHD_HEADER_KIND, head, "\n", " ");
    char *cookies = (char *)MHD_lookup_connection_value(&connection, MHD_HEADER_KIND, "Cookie");
    add_fields(&connection, MHD_COOKIE_KIND, cookies, ";", "=");
    iol_http http = {.gateway = gateway, .connection = &connection, .body = ""};
    bool is_admitted = iol_guard_admit(&http, path);
    bool goes_on = is_admitted && !http.response && strcmp(path, "/api/live") == 0;
    answer(&http,
           goes_on ? iol_http_match(&http, "GET", path) && iol_http_dispatch(&http) : is_admitted);
    return is_admitted;
}
