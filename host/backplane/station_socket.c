/* A Unix socket in the station's folder, for its owner alone. A connection carries one line of JSON
 * each way: [COMMAND, OPERAND...], and then {"result": ...} or {"kind": N, "message": ...}. */
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

#include "host/backplane/station_parts.h"
#include "host/base/json.h"
#include "host/base/utf8.h"
#include "host/os/wait.h"

#define SOCKET_NAME "socket"
#define MAX_CONNECTIONS 32
#define MAX_REQUEST ((size_t)64 * 1024)
#define MAX_ANSWER (16 * IOL_MEGABYTE)
#define CHUNK 4096
#define PATIENCE_NS (60 * IOL_SECOND) /* a device may take long over an ISDU */

typedef struct line {
    char *text;
    size_t length;
} line;

typedef struct connection {
    iol_station_request request; /* first, so that a request is a connection too */
    iol_stream *stream;          /* NULL while the place is free */
    iol_watch watch;
    line input;
    bool is_answered;
} connection;

struct iol_station_socket {
    iol_station *station;
    iol_watch watch;
    connection connections[MAX_CONNECTIONS];
};

/* Through the folder's descriptor, since its path may be longer than an address. */
static struct sockaddr_un address_in(int folder) {
    struct sockaddr_un address = {.sun_family = AF_UNIX};
    snprintf(address.sun_path, sizeof address.sun_path, "/proc/self/fd/%d/" SOCKET_NAME, folder);
    return address;
}

/* Releases the value. */
static bool write_line(iol_stream *stream, json_t *value, iol_error *error) {
    char *text = json_dumps(value, JSON_COMPACT);
    json_decref(value);
    bool ok = text ? iol_stream_write(stream, (const uint8_t *)text, strlen(text), error) &&
                         iol_stream_write(stream, (const uint8_t *)"\n", 1, error)
                   : iol_fail_memory(error);
    free(text);
    return ok;
}

/* `*value` stays NULL until the line is whole. */
static bool read_line(iol_stream *stream, line *input, size_t limit, json_t **value,
                      iol_error *error) {
    char *grown = realloc(input->text, input->length + CHUNK);
    size_t count = 0;
    if (!grown) {
        return iol_fail_memory(error);
    }
    input->text = grown;
    if (!iol_stream_read(stream, (uint8_t *)grown + input->length, CHUNK, &count, error)) {
        return false;
    }
    input->length += count;
    if (count == 0 || grown[input->length - 1] != '\n') {
        return input->length <= limit || iol_fail_input(error, "the request is too long");
    }
    return (*value = json_loadb(grown, input->length, 0, NULL)) ||
           iol_fail(error, IOL_ERROR_COMMUNICATION, "%s: not JSON", stream->name);
}

/* ---- The station's side ---- */

static void hang_up(connection *self) {
    iol_loop_remove(self->request.station->loop, &self->watch);
    iol_stream_close(self->stream);
    free(self->input.text);
    self->stream = NULL;
}

static void answer(iol_station_request *request, json_t *result) {
    connection *self = (connection *)request;
    const char *message = request->error.message;
    char text[2 * IOL_ERROR_MESSAGE_SIZE];
    json_t *reply =
        result ? iol_json_set(json_object(), "result", result)
               : json_pack("{si ss}", "kind", (int)request->error.kind, "message",
                           iol_utf8_repair((const uint8_t *)message, strlen(message), text));
    self->is_answered = true;
    if (write_line(self->stream, reply, NULL) && self->stream->queued > 0) {
        iol_loop_add(request->station->loop, &self->watch);
    } else {
        hang_up(self);
    }
}

static void serve(connection *self, const json_t *words) {
    size_t count = json_array_size(words);
    const char **texts = calloc(count + 1, sizeof *texts);
    bool ok = texts ? count > 0 || iol_fail_input(&self->request.error, "no command")
                    : iol_fail_memory(&self->request.error);
    for (size_t i = 0; ok && i < count; i++) {
        ok = (texts[i] = json_string_value(json_array_get(words, i))) ||
             iol_fail_input(&self->request.error, "operands must be strings");
    }
    if (ok) {
        self->request.operands = texts + 1;
        self->request.count = count - 1;
        iol_station_serve(texts[0], &self->request);
    } else {
        answer(&self->request, NULL);
    }
    free((void *)texts);
}

static void on_ready(void *user) {
    connection *self = user;
    if (self->is_answered) {
        if (!iol_stream_flush(self->stream, NULL) || self->stream->queued == 0) {
            hang_up(self);
        }
        return;
    }
    json_t *words = NULL;
    bool ok = read_line(self->stream, &self->input, MAX_REQUEST, &words, &self->request.error);
    if (ok && !words) {
        return;
    }
    iol_loop_remove(self->request.station->loop, &self->watch);
    if (ok) {
        serve(self, words);
    } else {
        answer(&self->request, NULL);
    }
    json_decref(words);
}

static void on_connection(void *user) {
    iol_station_socket *self = user;
    int descriptor = accept4(self->watch.descriptor, NULL, NULL, SOCK_NONBLOCK | SOCK_CLOEXEC);
    iol_stream *stream = descriptor >= 0 ? iol_stream_adopt(descriptor, SOCKET_NAME, NULL) : NULL;
    for (size_t i = 0; stream && i < MAX_CONNECTIONS; i++) {
        connection *place = &self->connections[i];
        if (!place->stream) {
            *place = (connection){.request = {.station = self->station, .answer = answer},
                                  .stream = stream,
                                  .watch = {.stream = stream, .ready = on_ready, .user = place}};
            iol_loop_add(self->station->loop, &place->watch);
            return;
        }
    }
    iol_stream_close(stream);
}

iol_station_socket *iol_station_socket_open(iol_station *station, iol_error *error) {
    iol_station_socket *self = calloc(1, sizeof *self);
    if (!self) {
        iol_fail_memory(error);
        return NULL;
    }
    int folder = station->folder.descriptor;
    int descriptor = socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    struct sockaddr_un address = address_in(folder);
    struct stat status;
    if (fstatat(folder, SOCKET_NAME, &status, 0) == 0 && S_ISSOCK(status.st_mode)) {
        unlinkat(folder, SOCKET_NAME, 0); /* The folder is locked, so its station is dead. */
    }
    if (descriptor < 0 || bind(descriptor, (struct sockaddr *)&address, sizeof address) != 0 ||
        fchmodat(folder, SOCKET_NAME, S_IRUSR | S_IWUSR, 0) != 0 ||
        listen(descriptor, SOMAXCONN) != 0) {
        iol_error_set(error, IOL_ERROR_SYSTEM, "%s/" SOCKET_NAME ": %s", station->options.folder,
                      strerror(errno));
        if (descriptor >= 0) {
            close(descriptor);
        }
        free(self);
        return NULL;
    }
    self->station = station;
    self->watch = (iol_watch){.descriptor = descriptor, .ready = on_connection, .user = self};
    iol_loop_add(station->loop, &self->watch);
    return self;
}

void iol_station_socket_close(iol_station_socket *socket) {
    if (!socket) {
        return;
    }
    for (size_t i = 0; i < MAX_CONNECTIONS; i++) {
        if (socket->connections[i].stream) {
            hang_up(&socket->connections[i]);
        }
    }
    iol_loop_remove(socket->station->loop, &socket->watch);
    unlinkat(socket->station->folder.descriptor, SOCKET_NAME, 0);
    close(socket->watch.descriptor);
    free(socket);
}

/* ---- The other process ---- */

static iol_stream *connect_to(const char *path, iol_error *error) {
    int folder = open(path, O_PATH | O_DIRECTORY | O_CLOEXEC);
    int descriptor =
        folder < 0 ? -1 : socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    struct sockaddr_un address = address_in(folder);
    bool ok =
        descriptor >= 0 && connect(descriptor, (struct sockaddr *)&address, sizeof address) == 0;
    if (!ok) {
        iol_error_set(error, IOL_ERROR_COMMUNICATION, "%s: %s", path,
                      errno == ENOENT || errno == ECONNREFUSED
                          ? "no rack is running there; start one with `iolab backplane run`"
                          : strerror(errno));
    }
    if (!ok && descriptor >= 0) {
        close(descriptor);
    }
    if (folder >= 0) {
        close(folder);
    }
    return ok ? iol_stream_adopt(descriptor, path, error) : NULL;
}

static json_t *await_reply(iol_stream *stream, iol_error *error) {
    uint64_t deadline_ns = iol_wall_ns() + PATIENCE_NS;
    line input = {0};
    json_t *reply = NULL;
    for (bool ok = true; ok && !reply;) {
        struct pollfd entry = {stream->descriptor, iol_stream_events(stream), 0};
        ok = (iol_wall_ns() < deadline_ns ||
              iol_fail(error, IOL_ERROR_COMMUNICATION, "%s: the rack does not answer",
                       stream->name)) &&
             iol_poll(&entry, 1, deadline_ns, error) && iol_stream_flush(stream, error) &&
             read_line(stream, &input, MAX_ANSWER, &reply, error);
    }
    free(input.text);
    return reply;
}

json_t *iol_station_ask(const char *folder, const char *command, const char *const *operands,
                        size_t count, iol_error *error) {
    json_t *words = json_pack("[s]", command);
    for (size_t i = 0; i < count; i++) {
        words = iol_json_append(words, json_string(operands[i]));
    }
    if (!words) {
        iol_fail_input(error, "an operand is not UTF-8");
        return NULL;
    }
    iol_stream *stream = connect_to(folder, error);
    json_t *reply =
        stream && write_line(stream, json_incref(words), error) ? await_reply(stream, error) : NULL;
    json_t *result = json_incref(json_object_get(reply, "result"));
    if (reply && !result) {
        const char *message = json_string_value(json_object_get(reply, "message"));
        iol_error_set(error, (iol_error_kind)json_integer_value(json_object_get(reply, "kind")),
                      "%s", message ? message : "the rack's answer is empty");
    }
    json_decref(reply);
    json_decref(words);
    iol_stream_close(stream);
    return result;
}
