/* A real CAN bus, through SocketCAN or an SLCAN adapter. Never blocks. Only data frames with 11-bit
 * identifiers are received. */
#ifndef IOLAB_HOST_OS_CAN_PORT_H
#define IOLAB_HOST_OS_CAN_PORT_H

#include <iolab/backplane.h>

#include "host/os/stream.h"

#define IOL_SLCAN_LINE_SIZE 32
#define IOL_SLCAN_INPUT_SIZE 512

typedef struct iol_can_port {
    iol_stream *stream; /* to watch */
    /* `*done` is false if there is no room, or no frame, now. */
    bool (*send)(struct iol_can_port *port, const iol_can_frame *frame, bool *done,
                 iol_error *error);
    bool (*receive)(struct iol_can_port *port, iol_can_frame *frame, bool *done, iol_error *error);
    void (*leave)(struct iol_can_port *port); /* may be NULL */

    /* SLCAN's */
    uint8_t input[IOL_SLCAN_INPUT_SIZE];
    size_t input_length;
    size_t input_position;
    char line[IOL_SLCAN_LINE_SIZE];
    size_t line_length;
} iol_can_port;

/* "socketcan:can0", "slcan:/dev/ttyACM0" or "slcan:/dev/ttyUSB0@3000000". */
bool iol_can_port_open(iol_can_port *port, const char *url, iol_error *error);

/* Harmless on a zeroed port. */
void iol_can_port_close(iol_can_port *port);

/* The interface has its bit rate from `ip link`. An SLCAN adapter is set to 1 Mbit/s. */
bool iol_socketcan_open(iol_can_port *port, const char *interface, iol_error *error);
bool iol_slcan_open(iol_can_port *port, const char *path, uint32_t baud, iol_error *error);

#endif
