/* A WebSocket for text, framed by wslay and served by the bench's loop. Needs the turn. */
#ifndef IOLAB_HOST_GATEWAY_WEBSOCKET_H
#define IOLAB_HOST_GATEWAY_WEBSOCKET_H

#include "host/gateway/server.h"

typedef struct iol_websocket iol_websocket;

/* Checks the handshake and prepares its answer. Then `on_upgrade` is called, without the turn. */
bool iol_websocket_accept(iol_http *http, MHD_UpgradeHandler on_upgrade, void *user);

/* Takes over the connection, and closes it if it fails. `on_text` may send. */
iol_websocket *iol_websocket_open(iol_loop *loop, int descriptor,
                                  struct MHD_UpgradeResponseHandle *handle,
                                  void (*on_text)(void *user, const char *text, size_t length),
                                  void *user);
void iol_websocket_close(iol_websocket *socket);

/* Octets that came with the handshake. */
void iol_websocket_feed(iol_websocket *socket, const void *octets, size_t length);

/* Never blocks: what the client does not take is queued. */
void iol_websocket_send(iol_websocket *socket, const char *text);
size_t iol_websocket_backlog(const iol_websocket *socket);

/* The other side has gone, or broken the rules: close it. */
bool iol_websocket_has_ended(const iol_websocket *socket);

#endif
