/* What the parts of the bridge ask of each other. All of it runs in the main loop. */
#ifndef IOLAB_CORE_BRIDGE_PARTS_H
#define IOLAB_CORE_BRIDGE_PARTS_H

#include <iolab/bridge.h>

#include "core/bridge/description.h"

static inline iol_converter_image *iol_bridge_values(iol_bridge *bridge) {
    return (iol_converter_image *)bridge->values;
}

/* ---- serial.c ---- */

/* Takes the line's settings from the parameters. */
void iol_bridge_serial_configure(iol_bridge *bridge);

/* Notices a silence, and returns how long it is until there can be one. */
uint32_t iol_bridge_serial_listen(iol_bridge *bridge, uint32_t now_us);

/* The size of the oldest message, or 0 if none has ended. */
uint8_t iol_bridge_serial_next(iol_bridge *bridge);
void iol_bridge_serial_take(iol_bridge *bridge, uint8_t *octets, size_t length);

/* The first iol_bridge_error since the last discard, or 0. */
uint8_t iol_bridge_serial_fault(const iol_bridge *bridge);

/* Drops what is unread or unsent, and the rest of a message that is coming in. */
void iol_bridge_serial_discard(iol_bridge *bridge);

/* A message is put together piece by piece, and then sent. */
void iol_bridge_serial_put(iol_bridge *bridge, size_t offset, const uint8_t *octets, size_t length);
void iol_bridge_serial_send(iol_bridge *bridge, size_t length);

/* ---- handshake.c ---- */

/* Answers the controller's outputs with inputs, and returns how long it can wait. */
uint32_t iol_bridge_handshake(iol_bridge *bridge, uint32_t now_us,
                              const iol_bridge_sensors *sensors);

/* Forgets the job, as at power-on. */
void iol_bridge_handshake_restart(iol_bridge *bridge);

/* ---- monitor.c ---- */

/* Keeps counters, temperatures, events and LEDs, and returns the time until its next tick. */
uint32_t iol_bridge_monitor(iol_bridge *bridge, uint32_t now_us, const iol_bridge_sensors *sensors,
                            iol_bridge_action *action);

#endif
