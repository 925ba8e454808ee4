#include "host/gateway/websocket.h"

#include <fcntl.h>
#include <gnutls/crypto.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <wslay/wslay.h>

/* RFC 6455, section 4.2.2 */
#define KEY_SUFFIX "258EAFA5-E914-47DA-95CA-C5AB0DC85B11"
#define KEY_LENGTH 24
#define SHA1_SIZE 20
#define ACCEPT_SIZE 29

#define MAX_INCOMING 65536
#define READ_SIZE 4096

struct iol_websocket {
    iol_loop *loop;
    iol_watch watch;
    struct MHD_UpgradeResponseHandle *handle;
    wslay_event_context_ptr frames;
    void (*on_text)(void *user, const char *text, size_t length);
    void *user;
    const uint8_t *unread;
    size_t unread_length;
    bool ended;
};

static bool make_accept(const char *key, char accept[ACCEPT_SIZE]) {
    char text[KEY_LENGTH + sizeof KEY_SUFFIX];
    unsigned char digest[SHA1_SIZE];
    gnutls_datum_t encoded = {0};
    snprintf(text, sizeof text, "%s" KEY_SUFFIX, key);
    if (gnutls_hash_fast(GNUTLS_DIG_SHA1, text, strlen(text), digest) < 0 ||
        gnutls_base64_encode2(&(gnutls_datum_t){digest, sizeof digest}, &encoded) < 0) {
        return false;
    }
    snprintf(accept, ACCEPT_SIZE, "%.*s", (int)encoded.size, (const char *)encoded.data);
    gnutls_free(encoded.data);
    return true;
}

bool iol_websocket_accept(iol_http *http, MHD_UpgradeHandler on_upgrade, void *user) {
    const char *upgrade = iol_http_header(http, "Upgrade");
    const char *version = iol_http_header(http, "Sec-WebSocket-Version");
    const char *key = iol_http_header(http, "Sec-WebSocket-Key");
    if (!upgrade || strcasecmp(upgrade, "websocket") != 0 || !version ||
        strcmp(version, "13") != 0 || !key || strlen(key) != KEY_LENGTH) {
        return iol_http_refuse(http, IOL_CODE_BAD_VALUE, "this is a WebSocket, of version 13");
    }
    char accept[ACCEPT_SIZE];
    http->status = MHD_HTTP_SWITCHING_PROTOCOLS;
    http->response = MHD_create_response_for_upgrade(on_upgrade, user);
    return (http->response && make_accept(key, accept) &&
            MHD_add_response_header(http->response, "Upgrade", "websocket") &&
            MHD_add_response_header(http->response, "Sec-WebSocket-Accept", accept)) ||
           iol_fail_memory(&http->fault.error);
}

static ssize_t take_octets(wslay_event_context_ptr frames, uint8_t *octets, size_t capacity,
                           int flags, void *user) {
    (void)flags;
    iol_websocket *socket = user;
    size_t length = socket->unread_length < capacity ? socket->unread_length : capacity;
    if (length == 0) {
        wslay_event_set_error(frames, WSLAY_ERR_WOULDBLOCK);
        return -1;
    }
    memcpy(octets, socket->unread, length);
    socket->unread += length;
    socket->unread_length -= length;
    return (ssize_t)length;
}

static ssize_t give_octets(wslay_event_context_ptr frames, const uint8_t *octets, size_t length,
                           int flags, void *user) {
    (void)flags;
    iol_websocket *socket = user;
    if (!iol_stream_write(socket->watch.stream, octets, length, NULL)) {
        wslay_event_set_error(frames, WSLAY_ERR_CALLBACK_FAILURE);
        return -1;
    }
    return (ssize_t)length;
}

static void on_message(wslay_event_context_ptr frames,
                       const struct wslay_event_on_msg_recv_arg *message, void *user) {
    (void)frames;
    iol_websocket *socket = user;
    if (message->opcode == WSLAY_TEXT_FRAME) {
        socket->on_text(socket->user, message->msg ? (const char *)message->msg : "",
                        message->msg_length);
    }
}

static void end_unless(iol_websocket *socket, bool ok) {
    if (!ok) {
        socket->ended = true;
        iol_loop_remove(socket->loop, &socket->watch);
    }
}

void iol_websocket_feed(iol_websocket *socket, const void *octets, size_t length) {
    socket->unread = octets;
    socket->unread_length = length;
    end_unless(socket, wslay_event_recv(socket->frames) == 0 &&
                           wslay_event_send(socket->frames) == 0 &&
                           wslay_event_want_read(socket->frames));
    socket->unread = NULL;
    socket->unread_length = 0;
}

static void on_ready(void *user) {
    iol_websocket *socket = user;
    uint8_t octets[READ_SIZE];
    size_t length = 0;
    end_unless(socket,
               iol_stream_flush(socket->watch.stream, NULL) &&
                   iol_stream_read(socket->watch.stream, octets, sizeof octets, &length, NULL));
    if (length > 0) {
        iol_websocket_feed(socket, octets, length);
    }
}

void iol_websocket_send(iol_websocket *socket, const char *text) {
    const struct wslay_event_msg message = {WSLAY_TEXT_FRAME, (const uint8_t *)text, strlen(text)};
    end_unless(socket, !socket->ended && wslay_event_queue_msg(socket->frames, &message) == 0 &&
                           wslay_event_send(socket->frames) == 0);
}

size_t iol_websocket_backlog(const iol_websocket *socket) {
    return socket->watch.stream->queued;
}

bool iol_websocket_has_ended(const iol_websocket *socket) {
    return socket->ended;
}

iol_websocket *iol_websocket_open(iol_loop *loop, int descriptor,
                                  struct MHD_UpgradeResponseHandle *handle,
                                  void (*on_text)(void *user, const char *text, size_t length),
                                  void *user) {
    static const struct wslay_event_callbacks callbacks = {.recv_callback = take_octets,
                                                           .send_callback = give_octets,
                                                           .on_msg_recv_callback = on_message};
    iol_websocket *socket = calloc(1, sizeof *socket);
    if (!socket) {
        MHD_upgrade_action(handle, MHD_UPGRADE_ACTION_CLOSE);
        return NULL;
    }
    *socket = (iol_websocket){.loop = loop, .handle = handle, .on_text = on_text, .user = user};
    /* The descriptor stays the server's to close. */
    int own =
        fcntl(descriptor, F_SETFL, O_NONBLOCK) == 0 ? fcntl(descriptor, F_DUPFD_CLOEXEC, 0) : -1;
    socket->watch = (iol_watch){.stream = own < 0 ? NULL : iol_stream_adopt(own, "WebSocket", NULL),
                                .ready = on_ready,
                                .user = socket};
    if (!socket->watch.stream ||
        wslay_event_context_server_init(&socket->frames, &callbacks, socket) != 0) {
        socket->frames = NULL;
        iol_websocket_close(socket);
        return NULL;
    }
    wslay_event_config_set_max_recv_msg_length(socket->frames, MAX_INCOMING);
    iol_loop_add(loop, &socket->watch);
    return socket;
}

void iol_websocket_close(iol_websocket *socket) {
    iol_loop_remove(socket->loop, &socket->watch);
    if (socket->frames) {
        wslay_event_queue_close(socket->frames, WSLAY_CODE_GOING_AWAY, NULL, 0);
        wslay_event_send(socket->frames);
        wslay_event_context_free(socket->frames);
    }
    iol_stream_close(socket->watch.stream);
    MHD_upgrade_action(socket->handle, MHD_UPGRADE_ACTION_CLOSE);
    free(socket);
}
