/* Makes a real serial port or a pty the equipment of a simulated board. The simulator must keep
 * pace with the wall clock. */
#ifndef IOLAB_HOST_BRIDGE_CABLE_H
#define IOLAB_HOST_BRIDGE_CABLE_H

#include "host/bridge/board.h"
#include "host/os/serial.h"

/* With so much queued for a reader, whoever sends to it is held off. */
#define IOL_CABLE_BACKLOG 1024

typedef struct iol_bridge_cable {
    iol_stream *stream;
    iol_error error; /* once it has a kind, the port has failed, and CTS stays low */
    void (*on_failure)(void *user, const iol_error *error); /* called once; may be NULL */
    void *user;

    /* private */
    iol_bridge_board *board;
    iol_timer *timer;
    iol_serial_settings settings;
} iol_bridge_cable;

/* A NULL path makes a pty. The port follows the bridge's settings. Attaching cannot fail. */
iol_bridge_cable *iol_bridge_cable_open(iol_sim *sim, const char *path, iol_error *error);
void iol_bridge_cable_attach(iol_bridge_cable *cable, iol_bridge_board *board);
void iol_bridge_cable_close(iol_bridge_cable *cable);

iol_serial_settings iol_bridge_serial_settings(const iol_bridge_line *line);

#endif
