/* Offers a chain of simulated test devices to other programs, in real time. Like a cable, it has
 * one PC at a time. */
#ifndef IOLAB_HOST_CONTROL_SERVER_H
#define IOLAB_HOST_CONTROL_SERVER_H

#include "host/os/loop.h"

typedef struct iol_server iol_server;

typedef struct iol_server_options {
    const char *address; /* of TCP; NULL for a pty */
    size_t devices;
    uint16_t polynomial;
    uint64_t seed;
    double speed; /* as in iol_pace */

    /* Both or neither, in place of the two above: the first device is plugged into this port, and
     * whoever runs the loop serves it. They must outlive the server. */
    iol_sim_port *port;
    iol_loop *loop;
} iol_server_options;

iol_server *iol_server_create(const iol_server_options *options, iol_error *error);
void iol_server_destroy(iol_server *server);

/* What a client opens. */
const char *iol_server_url(const iol_server *server);

/* Whether other machines can reach it. */
bool iol_server_is_public(const iol_server *server);

/* For so much simulated time, which may be IOL_NEVER, or until it is stopped. */
bool iol_server_run(iol_server *server, uint64_t duration_ns, iol_error *error);

/* Safe from any thread and from a signal handler. */
void iol_server_stop(iol_server *server);

#endif
