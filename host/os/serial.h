/* Serial ports and ptys, as streams. */
#ifndef IOLAB_HOST_OS_SERIAL_H
#define IOLAB_HOST_OS_SERIAL_H

#include "host/os/stream.h"

#define IOL_SERIAL_DEFAULT_BAUD 115200

typedef enum iol_parity {
    IOL_PARITY_NONE,
    IOL_PARITY_EVEN,
    IOL_PARITY_ODD,
} iol_parity;

/* Zeroed, it is 115200 baud, 8N1, with no flow control. */
typedef struct iol_serial_settings {
    uint32_t baud;
    uint8_t data_bits;
    iol_parity parity;
    uint8_t stop_bits;
    bool rts_cts;
    bool drops_damaged; /* octets with a parity or framing error, and breaks */
} iol_serial_settings;

/* Opens a port, a pty or a link to either, raw and with its old input dropped. Refuses one that
 * another program has locked with flock(), and locks it so. */
iol_stream *iol_serial_open(const char *path, const iol_serial_settings *settings,
                            iol_error *error);

/* For a port that is open. A pty has no line, and takes any settings. */
bool iol_serial_configure(iol_stream *stream, const iol_serial_settings *settings,
                          iol_error *error);

/* These three do nothing to a pty. The first asks a USB adapter not to hold octets back; most
 * drivers cannot be asked. */
void iol_serial_hurry(iol_stream *stream);
bool iol_serial_set_rts(iol_stream *stream, bool asserted, iol_error *error);

/* Waits until all is sent, as far as the driver can tell. */
bool iol_serial_drain(iol_stream *stream, iol_error *error);

/* Has the driver set RTS so while it sends. False if it cannot. It goes on after the port is
 * closed, so stop it before. */
bool iol_serial_start_automatic_rts(iol_stream *stream, bool asserted);
void iol_serial_stop_automatic_rts(iol_stream *stream);

/* The paths of this machine's ports, ended by NULL. Opens none of them. */
char **iol_serial_list(iol_error *error);
void iol_serial_free_list(char **paths);

/* A new raw pty. Its name is the path that other programs open; they may come and go. */
iol_stream *iol_pty_create(iol_error *error);

#endif
