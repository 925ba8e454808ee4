/* The WebSocket at /api/live. */
#ifndef IOLAB_HOST_GATEWAY_LIVE_H
#define IOLAB_HOST_GATEWAY_LIVE_H

#include "host/gateway/gateway.h"

/* With the turn: ends all connections and takes no more, as the server needs before it stops. */
void iol_live_close(iol_gateway *gateway);

#endif
