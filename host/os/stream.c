#include "host/os/stream.h"

#include <errno.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <unistd.h>

iol_stream *iol_stream_adopt(int descriptor, const char *name, iol_error *error) {
    iol_stream *stream = calloc(1, sizeof *stream);
    if (!stream || !(stream->name = strdup(name))) {
        free(stream);
        close(descriptor);
        iol_fail_memory(error);
        return NULL;
    }
    struct stat status;
    stream->descriptor = descriptor;
    stream->is_socket = fstat(descriptor, &status) == 0 && S_ISSOCK(status.st_mode);
    return stream;
}

void iol_stream_close(iol_stream *stream) {
    if (!stream) {
        return;
    }
    if (stream->release) {
        stream->release(stream);
    } else {
        close(stream->descriptor);
    }
    free(stream->queue);
    free(stream->name);
    free(stream);
}

static bool fail_closed(const iol_stream *stream, iol_error *error) {
    return iol_fail(error, IOL_ERROR_COMMUNICATION, "%s: the other end has closed the connection",
                    stream->name);
}

/* For after a read or write that returned -1. */
static bool may_try_later(const iol_stream *stream, iol_error *error) {
    if (errno == EAGAIN || errno == EINTR) {
        return true;
    }
    if (errno == EIO || errno == EPIPE || errno == ECONNRESET) {
        return fail_closed(stream, error);
    }
    return iol_fail(error, IOL_ERROR_COMMUNICATION, "%s: %s", stream->name, strerror(errno));
}

/* A terminal may read as empty without having ended. */
static bool has_ended(const iol_stream *stream) {
    struct pollfd state = {.fd = stream->descriptor};
    return stream->is_socket || (poll(&state, 1, 0) > 0 && state.revents & (POLLHUP | POLLERR));
}

bool iol_stream_read(iol_stream *stream, uint8_t *octets, size_t capacity, size_t *length,
                     iol_error *error) {
    ssize_t count = read(stream->descriptor, octets, capacity);
    *length = count > 0 ? (size_t)count : 0;
    if (count == 0 && has_ended(stream)) {
        return fail_closed(stream, error);
    }
    return count >= 0 || may_try_later(stream, error);
}

bool iol_stream_flush(iol_stream *stream, iol_error *error) {
    while (stream->queued > 0) {
        const uint8_t *octets = stream->queue + stream->queue_start;
        ssize_t count = stream->is_socket
                            ? send(stream->descriptor, octets, stream->queued, MSG_NOSIGNAL)
                            : write(stream->descriptor, octets, stream->queued);
        if (count <= 0) {
            return count == 0 || may_try_later(stream, error);
        }
        stream->queue_start += (size_t)count;
        stream->queued -= (size_t)count;
    }
    stream->queue_start = 0;
    return true;
}

static bool make_room(iol_stream *stream, size_t length, iol_error *error) {
    if (length > IOL_STREAM_MAX_QUEUE - stream->queued) {
        return iol_fail(error, IOL_ERROR_COMMUNICATION, "%s: the other end does not read",
                        stream->name);
    }
    size_t needed = stream->queued + length;
    if (stream->queue_start + needed <= stream->queue_capacity) {
        return true;
    }
    uint8_t *queue = malloc(2 * needed);
    if (!queue) {
        return iol_fail_memory(error);
    }
    if (stream->queued > 0) {
        memcpy(queue, stream->queue + stream->queue_start, stream->queued);
    }
    free(stream->queue);
    stream->queue = queue;
    stream->queue_capacity = 2 * needed;
    stream->queue_start = 0;
    return true;
}

bool iol_stream_write(iol_stream *stream, const uint8_t *octets, size_t length, iol_error *error) {
    if (length == 0) {
        return true;
    }
    if (!make_room(stream, length, error)) {
        return false;
    }
    memcpy(stream->queue + stream->queue_start + stream->queued, octets, length);
    stream->queued += length;
    return iol_stream_flush(stream, error);
}

short iol_stream_events(const iol_stream *stream) {
    return stream->queued > 0 ? POLLIN | POLLOUT : POLLIN;
}
