#include "host/gateway/live.h"

#include <stdlib.h>
#include <string.h>

#include "host/gateway/parts.h"
#include "host/gateway/port_json.h"
#include "host/gateway/websocket.h"

#define MAX_CLIENTS 32
#define MAX_WATCHED 256
#define TICKS_PER_BATCH 2
#define TICKS_PER_CLOCK 100
/* A client that is behind by the first gets no process data; by the second, it is dropped. */
#define SKIPPING_BACKLOG (IOL_MEGABYTE / 16)
#define MAX_BACKLOG (4 * IOL_MEGABYTE)

typedef struct watched {
    iol_gateway_port *port;
    bool is_due;
} watched;

typedef struct client {
    struct client *next;
    iol_gateway *gateway;
    iol_websocket *socket;
    watched ports[MAX_WATCHED];
    size_t port_count;
} client;

typedef struct live {
    iol_gateway *gateway;
    iol_subscriber subscriber;
    client *clients;
    unsigned client_count;
    unsigned ticks;
    bool closed;
} live;

static void send_text(client *to, const char *text) {
    if (text && iol_websocket_backlog(to->socket) <= MAX_BACKLOG) {
        iol_websocket_send(to->socket, text);
    }
}

static void send_json(client *to, json_t *message) {
    char *text = message ? iol_json_dump(message) : NULL;
    send_text(to, text);
    free(text);
    json_decref(message);
}

void iol_gateway_publish(iol_gateway *gateway, json_t *message) {
    const live *self = iol_gateway_service(gateway, &iol_live_service);
    char *text = self && self->clients && message ? iol_json_dump(message) : NULL;
    for (client *each = text ? self->clients : NULL; each; each = each->next) {
        send_text(each, text);
    }
    free(text);
    json_decref(message);
}

/* ---- From the bench ---- */

static void on_data(void *user, iol_gateway_port *port) {
    const live *self = user;
    for (client *each = self->clients; each; each = each->next) {
        for (size_t i = 0; i < each->port_count; i++) {
            each->ports[i].is_due |= each->ports[i].port == port;
        }
    }
}

static void on_port(void *user, iol_gateway_port *port) {
    const live *self = user;
    if (self->clients) {
        iol_gateway_publish(self->gateway,
                            json_pack("{ss so}", "type", "port", "port", iol_port_json(port)));
        on_data(user, port); /* The same octets may mean something else now. */
    }
}

static void on_log(void *user, const iol_log_entry *entry) {
    const live *self = user;
    if (self->clients) {
        iol_gateway_publish(self->gateway,
                            json_pack("{ss so}", "type", "log", "entry", iol_entry_json(entry)));
    }
}

static void send_data(client *to) {
    for (watched *each = to->ports; each < to->ports + to->port_count; each++) {
        if (each->is_due && iol_websocket_backlog(to->socket) <= SKIPPING_BACKLOG) {
            each->is_due = false;
            send_json(to,
                      iol_json_set(iol_port_data_json(each->port), "type", json_string("data")));
        }
    }
}

static void drop(live *self, client **link) {
    client *gone = *link;
    *link = gone->next;
    self->client_count--;
    iol_websocket_close(gone->socket);
    free(gone);
}

static void on_tick(void *user) {
    live *self = user;
    if (!self->clients || ++self->ticks % TICKS_PER_BATCH != 0) {
        return;
    }
    for (client **link = &self->clients; *link;) {
        bool is_behind = iol_websocket_backlog((*link)->socket) > MAX_BACKLOG;
        if (is_behind || iol_websocket_has_ended((*link)->socket)) {
            drop(self, link);
        } else {
            send_data(*link);
            link = &(*link)->next;
        }
        if (is_behind) {
            iol_log_write(self->gateway, NULL, IOL_LOG_WARNING,
                          "a WebSocket client was dropped, because it did not read");
        }
    }
    if (self->ticks % TICKS_PER_CLOCK == 0) {
        iol_gateway_publish(self->gateway, json_pack("{ss so}", "type", "clock", "clock",
                                                     iol_clock_json(self->gateway)));
    }
}

/* ---- From clients ---- */

static bool read_watched(const iol_gateway *gateway, const json_t *entry, watched *result,
                         iol_fault *fault) {
    int64_t master = 0;
    int64_t port = 0;
    if (!iol_fields_needed(entry, "master port", fault) ||
        !iol_field_integer(entry, "master", 1, IOL_MAX_MASTERS, &master, fault) ||
        !iol_field_integer(entry, "port", 1, IOL_MAX_PORTS, &port, fault)) {
        return false;
    }
    *result = (watched){iol_port_at(gateway, (unsigned)master, (unsigned)port), true};
    return result->port ||
           iol_refuse(fault, IOL_CODE_NO_PORT, "master %d has no port %d", (int)master, (int)port);
}

static bool watch(client *from, const json_t *message, iol_fault *fault) {
    json_t *list = NULL;
    if (!iol_fields_known(message, "watch", fault) || !iol_fields_needed(message, "watch", fault) ||
        !iol_field_nested(message, "watch", JSON_ARRAY, &list, fault)) {
        return false;
    }
    if (json_array_size(list) > MAX_WATCHED) {
        return iol_refuse(fault, IOL_CODE_TOO_LONG, "a client may watch up to %d ports",
                          MAX_WATCHED);
    }
    watched ports[MAX_WATCHED];
    size_t count = json_array_size(list);
    for (size_t i = 0; i < count; i++) {
        if (!read_watched(from->gateway, json_array_get(list, i), &ports[i], fault)) {
            return false;
        }
    }
    memcpy(from->ports, ports, count * sizeof *ports);
    from->port_count = count;
    return true;
}

static void on_text(void *user, const char *text, size_t length) {
    json_t *message = json_loadb(text, length, 0, NULL);
    iol_fault fault;
    if (!watch(user, message, &fault)) {
        send_json(user, json_pack("{ss so}", "type", "error", "message",
                                  iol_json_text(fault.error.message)));
    }
    json_decref(message);
}

static void on_upgrade(void *user, struct MHD_Connection *connection, void *context,
                       const char *early, size_t early_size, MHD_socket descriptor,
                       struct MHD_UpgradeResponseHandle *handle) {
    (void)connection;
    (void)context;
    live *self = user;
    iol_gateway *gateway = self->gateway;
    iol_gateway_enter(gateway);
    client *joined = self->closed ? NULL : calloc(1, sizeof *joined);
    if (!joined) {
        MHD_upgrade_action(handle, MHD_UPGRADE_ACTION_CLOSE);
    } else if ((joined->socket =
                    iol_websocket_open(gateway->loop, descriptor, handle, on_text, joined))) {
        joined->gateway = gateway;
        joined->next = self->clients;
        self->clients = joined;
        self->client_count++;
        send_json(joined, json_pack("{ss so}", "type", "bench", "bench", iol_bench_json(gateway)));
        iol_websocket_feed(joined->socket, early, early_size);
    } else {
        free(joined);
    }
    iol_gateway_leave(gateway);
}

static bool get_live(iol_http *http) {
    live *self = iol_gateway_service(http->gateway, &iol_live_service);
    if (self->client_count >= MAX_CLIENTS) {
        return iol_http_refuse(http, IOL_CODE_BUSY,
                               "the gateway serves up to %d WebSockets at once", MAX_CLIENTS);
    }
    return iol_websocket_accept(http, on_upgrade, self);
}

const iol_http_route iol_live_routes[] = {
    {"GET", "/api/live", get_live, 0, NULL},
    {0},
};

/* ---- The service ---- */

void iol_live_close(iol_gateway *gateway) {
    live *self = iol_gateway_service(gateway, &iol_live_service);
    while (self && self->clients) {
        drop(self, &self->clients);
    }
    if (self) {
        self->closed = true;
    }
}

static void *start(iol_gateway *gateway, json_t *settings, iol_error *error) {
    (void)settings;
    live *self = calloc(1, sizeof *self);
    if (!self) {
        iol_fail_memory(error);
        return NULL;
    }
    self->gateway = gateway;
    self->subscriber = (iol_subscriber){
        .on_port = on_port, .on_data = on_data, .on_log = on_log, .on_tick = on_tick, .user = self};
    iol_gateway_subscribe(gateway, &self->subscriber);
    return self;
}

const iol_service iol_live_service = {.start = start, .destroy = free};
