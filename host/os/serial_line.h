/* Either end of an IO-Link line, through a serial port that is wired to a transceiver. */
#ifndef IOLAB_HOST_OS_SERIAL_LINE_H
#define IOLAB_HOST_OS_SERIAL_LINE_H

#include <iolab/sim.h>
#include <iolab/wiring.h>

#include "host/os/stream.h"

/* From a wake-up to the first message. A USB adapter may hold octets back for 16 ms, and a device
 * waits at least 60 ms. */
#define IOL_SERIAL_LINE_SETTLE_NS (20 * IOL_MILLISECOND)

/* The most that a user may allow an adapter. */
#define IOL_SERIAL_LINE_MAX_LATENCY_NS (5 * IOL_SECOND)

typedef struct iol_serial_line iol_serial_line;

typedef struct iol_wiring {
    iol_echo echo;
    iol_rts rts;
} iol_wiring;

/* A path of NULL makes a new pty. */
iol_serial_line *iol_serial_line_open(const char *path, iol_error *error);
void iol_serial_line_close(iol_serial_line *line);

/* Call it right after opening, which asserts RTS. */
bool iol_serial_line_wire(iol_serial_line *line, iol_wiring wiring, iol_error *error);

/* Sending does this too. Octets that are damaged are lost. */
bool iol_serial_line_listen(iol_serial_line *line, iol_rate rate, iol_error *error);

/* For its name, and for an event loop to watch. */
iol_stream *iol_serial_line_stream(iol_serial_line *line);

/* One 0x00 at 115200 baud, 8N1: a pulse of 78 us. */
bool iol_serial_line_wake_up(iol_serial_line *line, iol_error *error);

/* Drops what has come so far, and sends a message of up to IOL_MAX_BURST octets, 8E1. If the port
 * is too slow for COM3, that message is lost as on a line with no such device. */
bool iol_serial_line_send(iol_serial_line *line, iol_rate rate, const uint8_t *octets,
                          size_t length, iol_error *error);

/* Waits until the other end has sent something, or the wall clock reaches the deadline; a deadline
 * of 0 only looks. The echo of the message is left out: the first message after a wake-up shows
 * whether the line has one. */
bool iol_serial_line_receive(iol_serial_line *line, uint64_t deadline_ns,
                             uint8_t octets[IOL_MAX_BURST], size_t *length, iol_error *error);

#endif
