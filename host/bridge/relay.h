/* Joins serial equipment, through a simulated cell, to a program on a pty or a TCP port. */
#ifndef IOLAB_HOST_BRIDGE_RELAY_H
#define IOLAB_HOST_BRIDGE_RELAY_H

#include "host/bridge/cable.h"
#include "host/bridge/cell.h"
#include "host/os/loop.h"
#include "host/os/tcp.h"

typedef struct iol_relay_options {
    iol_bridge_setup setup;
    const char *port;   /* the equipment's; NULL for a new pty */
    const char *listen; /* the program's address; NULL for a new pty */
    bool loops_back;    /* in place of a program */
    /* An iol_bridge_error, from which the relay recovers by itself. */
    void (*on_fault)(uint8_t error);
} iol_relay_options;

typedef struct iol_relay {
    iol_bridge_cell *cell;
    iol_bridge_cable *cable;
    iol_listener *listener; /* or NULL */
    iol_stream *program;    /* the pty, the client, or NULL */
    iol_loop *loop;         /* for iol_loop_stop() */
    uint64_t received;      /* messages from the equipment */
    uint64_t sent;
    uint64_t faults;

    /* private */
    iol_relay_options options;
    iol_error error;
} iol_relay;

iol_relay *iol_relay_create(const iol_relay_options *options, iol_error *error);
void iol_relay_destroy(iol_relay *relay);

/* For so long, which may be IOL_NEVER, or until it is stopped or a port fails. */
bool iol_relay_run(iol_relay *relay, uint64_t duration_ns, iol_error *error);

#endif
