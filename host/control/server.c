#include "host/control/server.h"

#include <limits.h>
#include <stdlib.h>

#include "host/control/chain.h"
#include "host/os/loop.h"
#include "host/os/serial.h"
#include "host/os/tcp.h"
#include "host/os/wait.h"

#define READ_SIZE 4096
/* What a pty has not taken for so long, when another request comes, has no reader. */
#define STALE_NS IOL_SECOND

struct iol_server {
    iol_sim *sim;
    iol_chain *chain;
    iol_loop *loop;
    bool is_guest;          /* `sim` and `loop` are another's */
    iol_listener *listener; /* NULL for a pty */
    iol_watch door;
    iol_watch cable; /* its stream is NULL while no PC is connected */
    uint64_t moved_at_ns;
    iol_error failure;
    char url[PATH_MAX];
};

static void stop_with(iol_server *server, const iol_error *error) {
    server->failure = *error;
    if (server->is_guest) {
        iol_loop_remove(server->loop, &server->door);
    } else {
        iol_loop_stop(server->loop);
    }
}

/* A connection may end; the pty must not. */
static void drop_cable(iol_server *server, const iol_error *cause) {
    iol_loop_remove(server->loop, &server->cable);
    iol_stream_close(server->cable.stream);
    server->cable.stream = NULL;
    if (!server->listener) {
        stop_with(server, cause);
    }
}

static void send_to_pc(void *user, const uint8_t *octets, size_t length) {
    iol_server *server = user;
    iol_error error;
    if (!server->cable.stream) {
        return;
    }
    iol_stream *stream = server->cable.stream;
    size_t offered = stream->queued + length;
    if (!iol_stream_write(stream, octets, length, &error)) {
        drop_cable(server, &error);
    } else if (stream->queued < offered || offered == length) {
        server->moved_at_ns = iol_wall_ns();
    }
}

static void serve_cable(void *user) {
    iol_server *server = user;
    iol_stream *stream = server->cable.stream;
    uint8_t octets[READ_SIZE];
    size_t length = 0;
    size_t queued = stream->queued;
    iol_error error;
    if (!iol_stream_flush(stream, &error) ||
        !iol_stream_read(stream, octets, sizeof octets, &length, &error)) {
        drop_cable(server, &error);
        return;
    }
    if (stream->queued < queued) {
        server->moved_at_ns = iol_wall_ns();
    } else if (length > 0 && !server->listener && iol_wall_ns() - server->moved_at_ns > STALE_NS) {
        stream->queued = 0;
    }
    iol_chain_receive(server->chain, octets, length);
}

static void plug_cable(iol_server *server, iol_stream *stream) {
    server->cable = (iol_watch){.stream = stream, .ready = serve_cable, .user = server};
    iol_loop_add(server->loop, &server->cable);
}

static void serve_door(void *user) {
    iol_server *server = user;
    iol_stream *stream = NULL;
    iol_error error;
    /* The PC before may have left just now. */
    if (server->cable.stream) {
        serve_cable(server);
    }
    if (!iol_tcp_accept(server->listener, &stream, &error)) {
        stop_with(server, &error);
    } else if (server->cable.stream) {
        iol_stream_close(stream);
    } else if (stream) {
        plug_cable(server, stream);
    }
}

static bool open_port(iol_server *server, const iol_server_options *options, iol_error *error) {
    if (options->address) {
        if (!(server->listener = iol_tcp_listen(options->address, error))) {
            return false;
        }
        server->door = (iol_watch){
            .descriptor = server->listener->descriptor, .ready = serve_door, .user = server};
        iol_loop_add(server->loop, &server->door);
    } else {
        iol_stream *pty = iol_pty_create(error);
        if (!pty) {
            return false;
        }
        plug_cable(server, pty);
    }
    char settings[sizeof "?crc=0xFFFF"] = "";
    if (options->polynomial != 0 && options->polynomial != IOL_CONTROL_POLYNOMIAL) {
        snprintf(settings, sizeof settings, "?crc=0x%04X", options->polynomial);
    }
    snprintf(server->url, sizeof server->url, "%s%s%s", server->listener ? "tcp://" : "",
             server->listener ? server->listener->address : server->cable.stream->name, settings);
    return true;
}

static bool find_loop(iol_server *server, const iol_server_options *options, iol_error *error) {
    server->is_guest = options->loop != NULL;
    if (server->is_guest) {
        server->sim = iol_wire_sim(iol_sim_port_wire(options->port));
        server->loop = options->loop;
    } else if ((server->sim = iol_sim_create(options->seed, error))) {
        server->loop = iol_loop_create(server->sim, (iol_pace){.speed = options->speed}, error);
    }
    return server->loop != NULL;
}

iol_server *iol_server_create(const iol_server_options *options, iol_error *error) {
    iol_server *server = calloc(1, sizeof *server);
    if (!server) {
        iol_fail_memory(error);
        return NULL;
    }
    if (!find_loop(server, options, error) ||
        !(server->chain = iol_chain_create(server->sim, options->port, options->devices,
                                           options->polynomial, send_to_pc, server, error)) ||
        !open_port(server, options, error)) {
        iol_server_destroy(server);
        return NULL;
    }
    return server;
}

void iol_server_destroy(iol_server *server) {
    if (server) {
        iol_chain_destroy(server->chain);
        if (server->is_guest) {
            iol_loop_remove(server->loop, &server->door);
            iol_loop_remove(server->loop, &server->cable);
        } else {
            iol_loop_destroy(server->loop);
            iol_sim_destroy(server->sim);
        }
        iol_stream_close(server->cable.stream);
        iol_listener_close(server->listener);
        free(server);
    }
}

const char *iol_server_url(const iol_server *server) {
    return server->url;
}

bool iol_server_is_public(const iol_server *server) {
    return server->listener && !server->listener->is_loopback;
}

bool iol_server_run(iol_server *server, uint64_t duration_ns, iol_error *error) {
    return iol_loop_run(server->loop, duration_ns, error) &&
           (server->failure.kind == IOL_ERROR_NONE ||
            iol_fail(error, server->failure.kind, "%s", server->failure.message));
}

void iol_server_stop(iol_server *server) {
    iol_loop_stop(server->loop);
}
