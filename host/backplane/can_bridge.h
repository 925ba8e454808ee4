/* Joins a simulated bus to a real one: each hears the other's frames. So a controller and simulated
 * modules are the same with real modules as without. */
#ifndef IOLAB_HOST_BACKPLANE_CAN_BRIDGE_H
#define IOLAB_HOST_BACKPLANE_CAN_BRIDGE_H

#include <iolab/can.h>

#include "host/os/loop.h"

typedef struct iol_can_bridge iol_can_bridge;

/* `url` is as for iol_can_port_open(). */
iol_can_bridge *iol_can_bridge_create(iol_can_bus *bus, iol_loop *loop, const char *url,
                                      iol_error *error);
void iol_can_bridge_destroy(iol_can_bridge *bridge);

/* False once the real bus has failed, which also stops the loop. */
bool iol_can_bridge_check(const iol_can_bridge *bridge, iol_error *error);

#endif
