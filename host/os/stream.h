/* A byte stream that never blocks: a serial port, a pty or a TCP connection. What the system does
 * not take at once is queued. Errors begin with the stream's name. Not thread-safe. */
#ifndef IOLAB_HOST_OS_STREAM_H
#define IOLAB_HOST_OS_STREAM_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "host/base/error.h"
#include "host/base/file.h"

#define IOL_STREAM_MAX_QUEUE (128 * IOL_MEGABYTE)

typedef struct iol_stream {
    char *name; /* the path, or HOST:PORT */
    int descriptor;
    bool is_socket;
    /* Closes the descriptor, for a kind of stream that has more to release. */
    void (*release)(struct iol_stream *stream);
    void *port;  /* libserialport's */
    int far_end; /* of a pty that we made */
    uint8_t *queue;
    size_t queue_capacity;
    size_t queue_start;
    size_t queued;
} iol_stream;

/* Takes over a non-blocking descriptor, and closes it if it fails. */
iol_stream *iol_stream_adopt(int descriptor, const char *name, iol_error *error);

/* Drops what is still queued. Accepts NULL. */
void iol_stream_close(iol_stream *stream);

/* `*length` is 0 if nothing has come. The end of the stream is IOL_ERROR_COMMUNICATION. */
bool iol_stream_read(iol_stream *stream, uint8_t *octets, size_t capacity, size_t *length,
                     iol_error *error);

bool iol_stream_write(iol_stream *stream, const uint8_t *octets, size_t length, iol_error *error);

/* Hands on as much of the queue as the system takes. */
bool iol_stream_flush(iol_stream *stream, iol_error *error);

/* What to poll its descriptor for. When that is ready, flush and read. */
short iol_stream_events(const iol_stream *stream);

#endif
