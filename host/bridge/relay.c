#include "host/bridge/relay.h"

#include <stdlib.h>

/* A USB adapter hands on what it has received every 16 ms. */
#define REAL_PORT_SILENCE_NS (20 * IOL_MILLISECOND)

/* Each way waits while the next in line has no room, so nothing piles up here. */
static bool take_from_program(iol_relay *relay, iol_error *error) {
    iol_bridge_controller *controller = &relay->cell->controller;
    uint8_t message[IOL_BRIDGE_MAX_MESSAGE];
    size_t length = 0;
    if (iol_bridge_controller_can_send(controller)) {
        if (!iol_stream_read(relay->program, message, sizeof message, &length, error)) {
            return false;
        }
        iol_bridge_controller_send(controller, message, length);
    }
    return true;
}

static bool give_to_program(iol_relay *relay, iol_error *error) {
    uint8_t message[IOL_BRIDGE_MAX_MESSAGE];
    size_t length = relay->program->queued == 0
                        ? iol_bridge_controller_receive(&relay->cell->controller, message)
                        : 0;
    return iol_stream_write(relay->program, message, length, error) &&
           iol_stream_flush(relay->program, error);
}

static bool serve_client(iol_relay *relay, iol_error *error) {
    if (!relay->program && !iol_tcp_accept(relay->listener, &relay->program, error)) {
        return false;
    }
    if (relay->program && take_from_program(relay, NULL)) {
        /* This fails if the client has left. What it sent before is still to be read. */
        give_to_program(relay, NULL);
    } else {
        iol_stream_close(relay->program);
        relay->program = NULL;
    }
    return true;
}

static void run_program(void *user, unsigned news) {
    iol_relay *relay = user;
    relay->received += (news & IOL_BRIDGE_RECEIVED) != 0;
    relay->sent += (news & IOL_BRIDGE_SENT) != 0;
    relay->faults += (news & IOL_BRIDGE_FAULT) != 0;
    if (news & IOL_BRIDGE_FAULT && relay->options.on_fault) {
        relay->options.on_fault(iol_bridge_controller_error(&relay->cell->controller));
    }
    if (relay->cable->error.kind) {
        relay->error = relay->cable->error;
    } else if (relay->options.loops_back) {
        iol_bridge_cell_loop_back(relay->cell);
    } else if (relay->listener) {
        serve_client(relay, &relay->error);
    } else if (take_from_program(relay, &relay->error)) {
        give_to_program(relay, &relay->error);
    }
    if (relay->error.kind) {
        iol_loop_stop(relay->loop);
    }
}

static bool build(iol_relay *relay, iol_error *error) {
    const iol_relay_options *options = &relay->options;
    iol_bridge_setup setup = options->setup;
    if (options->port && setup.silence_ns == 0) {
        setup.silence_ns = REAL_PORT_SILENCE_NS;
    }
    if (!(relay->cell = iol_bridge_cell_create(&setup, error)) ||
        !(relay->cable = iol_bridge_cable_open(relay->cell->sim, options->port, error)) ||
        !(relay->loop = iol_loop_create(relay->cell->sim, (iol_pace){0}, error))) {
        return false;
    }
    iol_bridge_cable_attach(relay->cable, relay->cell->board);
    relay->cell->program = run_program;
    relay->cell->user = relay;
    if (options->listen) {
        return (relay->listener = iol_tcp_listen(options->listen, error)) != NULL;
    }
    return options->loops_back || (relay->program = iol_pty_create(error)) != NULL;
}

iol_relay *iol_relay_create(const iol_relay_options *options, iol_error *error) {
    iol_relay *relay = calloc(1, sizeof *relay);
    if (!relay) {
        iol_fail_memory(error);
        return NULL;
    }
    relay->options = *options;
    if (!build(relay, error)) {
        iol_relay_destroy(relay);
        return NULL;
    }
    return relay;
}

void iol_relay_destroy(iol_relay *relay) {
    if (relay) {
        iol_stream_close(relay->program);
        iol_listener_close(relay->listener);
        iol_loop_destroy(relay->loop);
        iol_bridge_cable_close(relay->cable);
        iol_bridge_cell_destroy(relay->cell);
        free(relay);
    }
}

bool iol_relay_run(iol_relay *relay, uint64_t duration_ns, iol_error *error) {
    return iol_loop_run(relay->loop, duration_ns, error) &&
           (!relay->error.kind || iol_fail(error, relay->error.kind, "%s", relay->error.message));
}
