/* The Modbus TCP server. It runs on the bench thread and never blocks, so that each answer shows
 * one moment of the bench. */
#include <stdlib.h>
#include <string.h>

#include "host/gateway/modbus/request.h"
#include "host/gateway/parts.h"
#include "host/os/tcp.h"
#include "host/os/wait.h"

#define DEFAULT_CLIENTS 32
#define MAX_CLIENTS 256
/* With every place taken, a client that has been silent for so long gives way to a new one. */
#define IDLE_NS (10 * IOL_SECOND)
/* Between two warnings, and before accepting again after a failure. */
#define PAUSE_NS IOL_SECOND

typedef struct client {
    struct server *server;
    iol_watch watch;          /* its stream is NULL while the place is free */
    iol_modbus_writer writer; /* heard at 0 until its first request */
    uint64_t connected_ns;
    uint8_t received[MODBUS_TCP_MAX_ADU_LENGTH];
    size_t length;
} client;

typedef struct server {
    iol_gateway *gateway;
    iol_subscriber subscriber;
    iol_listener *listener; /* NULL while Modbus is off */
    iol_watch watch;
    uint64_t listen_again_ns; /* 0 while it listens */
    uint64_t quiet_until_ns;
    bool prints_map;
    size_t max_clients;
    client clients[MAX_CLIENTS];
    iol_modbus_responder responder;
    iol_modbus_map map;
} server;

/* Sparingly, so that a client cannot push the devices' events out of the log. */
static void warn(server *self, const char *who, const char *what) {
    uint64_t now_ns = iol_wall_ns();
    if (now_ns >= self->quiet_until_ns) {
        self->quiet_until_ns = now_ns + PAUSE_NS;
        iol_log_write(self->gateway, NULL, IOL_LOG_WARNING, "Modbus: %s: %s", who, what);
    }
}

/* `reason` is NULL where there is nothing to tell. */
static void drop(client *peer, const char *reason) {
    server *self = peer->server;
    if (reason) {
        warn(self, peer->watch.stream->name, reason);
    }
    iol_modbus_forget(&self->map, &peer->writer);
    iol_loop_remove(self->gateway->loop, &peer->watch);
    iol_stream_close(peer->watch.stream);
    peer->watch.stream = NULL;
}

/* One read for each round of the loop, so that a busy client starves nobody. */
static void serve(void *user) {
    client *peer = user;
    server *self = peer->server;
    size_t size = 0;
    if (!iol_stream_read(peer->watch.stream, peer->received + peer->length,
                         sizeof peer->received - peer->length, &size, NULL)) {
        drop(peer, NULL);
        return;
    }
    peer->length += size;
    while (iol_modbus_frame(peer->received, peer->length, &size)) {
        if (size == 0) {
            return;
        }
        peer->writer.heard_ns = iol_wall_ns();
        if (!iol_modbus_answer(&self->responder, peer->watch.stream->descriptor, peer->received,
                               size, &self->map, &peer->writer)) {
            drop(peer, "disconnected, since it does not take its answers");
            return;
        }
        peer->length -= size;
        memmove(peer->received, peer->received + size, peer->length);
    }
    drop(peer, "disconnected, since what it sends is not Modbus TCP");
}

static bool is_quieter(const client *one, const client *other) {
    return one->writer.heard_ns != other->writer.heard_ns
               ? one->writer.heard_ns < other->writer.heard_ns
               : one->connected_ns < other->connected_ns;
}

/* A free place, or that of a client that has never asked anything or is idle; else NULL. */
static client *make_room(server *self) {
    client *quietest = self->clients;
    for (client *peer = self->clients; peer < self->clients + self->max_clients; peer++) {
        if (!peer->watch.stream) {
            return peer;
        }
        quietest = is_quieter(peer, quietest) ? peer : quietest;
    }
    uint64_t heard_ns = quietest->writer.heard_ns;
    if (heard_ns != 0 && iol_wall_ns() - heard_ns < IDLE_NS) {
        return NULL;
    }
    drop(quietest, "disconnected, since it is silent and another client needs its place");
    return quietest;
}

static void admit(void *user) {
    server *self = user;
    iol_stream *stream = NULL;
    iol_error error;
    if (!iol_tcp_accept(self->listener, &stream, &error)) {
        warn(self, "cannot accept a client", error.message);
        iol_loop_remove(self->gateway->loop, &self->watch);
        self->listen_again_ns = iol_wall_ns() + PAUSE_NS;
    }
    if (!stream) {
        return;
    }
    client *peer = make_room(self);
    if (!peer) {
        warn(self, stream->name, "refused, since as many clients are at work as maxClients allows");
        iol_stream_close(stream);
        return;
    }
    *peer = (client){
        .server = self,
        .watch = {.stream = stream, .ready = serve, .user = peer},
        .connected_ns = iol_wall_ns(),
    };
    iol_loop_add(self->gateway->loop, &peer->watch);
}

static void on_port(void *user, iol_gateway_port *port) {
    server *self = user;
    iol_modbus_add_port(&self->map, port);
}

static void on_tick(void *user) {
    server *self = user;
    uint64_t now_ns = iol_wall_ns();
    iol_modbus_watch(&self->map, now_ns);
    iol_modbus_watch_rack(&self->map, now_ns);
    if (self->listen_again_ns != 0 && now_ns >= self->listen_again_ns) {
        self->listen_again_ns = 0;
        iol_loop_add(self->gateway->loop, &self->watch);
    }
}

static bool read_settings(server *self, const json_t *settings, const char **address,
                          iol_fault *fault) {
    int64_t max_clients = DEFAULT_CLIENTS;
    bool sound =
        iol_fields_known(settings, "listen watchdog maxClients printMap allowRemote", fault) &&
        iol_field_text(settings, "listen", IOL_ADDRESS_SIZE, address, fault) &&
        iol_field_integer(settings, "maxClients", 1, MAX_CLIENTS, &max_clients, fault) &&
        iol_field_flag(settings, "printMap", &self->prints_map, fault) &&
        iol_field_watchdog(settings, &self->map.watchdog_ms, fault);
    self->max_clients = (size_t)max_clients;
    return sound;
}

static bool add_ports(server *self, iol_error *error) {
    for (iol_gateway_port *port = self->gateway->ports; port; port = port->next) {
        if (self->map.slot_count == IOL_MODBUS_MAX_PORTS) {
            return iol_fail_input(error,
                                  "the register map has room for %d ports, and the bench "
                                  "has more",
                                  IOL_MODBUS_MAX_PORTS);
        }
        iol_modbus_add_port(&self->map, port);
    }
    return true;
}

/* Only who starts the gateway may say so: a bench file may be somebody else's. */
static bool allows_remote(const iol_gateway *gateway) {
    const json_t *given = json_object_get(gateway->options.settings, iol_modbus_service.name);
    return json_is_true(json_object_get(given, "allowRemote"));
}

static bool listen_on(server *self, const char *address, iol_error *error) {
    self->listener = iol_tcp_listen(address, error);
    if (!self->listener) {
        return false;
    }
    if (!self->listener->is_loopback && !allows_remote(self->gateway)) {
        return iol_fail_input(error,
                              "it has no login, so whoever reaches %s could set outputs; "
                              "if that is what you want, add --modbus-allow-remote",
                              address);
    }
    self->responder.context = modbus_new_tcp(NULL, 0);
    if (!self->responder.context) {
        return iol_fail_memory(error);
    }
    self->watch =
        (iol_watch){.descriptor = self->listener->descriptor, .ready = admit, .user = self};
    self->subscriber = (iol_subscriber){.on_port = on_port, .on_tick = on_tick, .user = self};
    iol_loop_add(self->gateway->loop, &self->watch);
    iol_gateway_subscribe(self->gateway, &self->subscriber);
    return true;
}

static void destroy(void *user) {
    server *self = user;
    for (client *peer = self->clients; peer < self->clients + self->max_clients; peer++) {
        if (peer->watch.stream) {
            drop(peer, NULL);
        }
    }
    if (self->responder.context) {
        iol_gateway_unsubscribe(self->gateway, &self->subscriber);
        iol_loop_remove(self->gateway->loop, &self->watch);
        modbus_free(self->responder.context);
    }
    iol_listener_close(self->listener);
    free(self);
}

static void *start(iol_gateway *gateway, json_t *settings, iol_error *error) {
    server *self = calloc(1, sizeof *self);
    if (!self) {
        iol_fail_memory(error);
        return NULL;
    }
    self->gateway = self->map.gateway = gateway;
    const char *address = NULL;
    iol_fault fault = {0};
    if (settings &&
        !(read_settings(self, settings, &address, &fault) && add_ports(self, &fault.error) &&
          (!address || listen_on(self, address, &fault.error)))) {
        *error = fault.error;
        iol_error_prefix(error, "modbus");
        destroy(self);
        return NULL;
    }
    return self;
}

static void announce(void *user, FILE *stream) {
    const server *self = user;
    if (self->listener) {
        fprintf(stream, "Modbus TCP: %s\n", self->listener->address);
    }
    if (self->prints_map) {
        iol_modbus_print(&self->map, stream);
    }
}

const iol_service iol_modbus_service = {
    .name = "modbus",
    .start = start,
    .destroy = destroy,
    .announce = announce,
};
