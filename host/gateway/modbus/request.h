/* Modbus TCP requests, and their answers through libmodbus.
 *
 * Left to itself libmodbus waits for the rest of a frame, and sleeps over a malformed one. So it
 * gets only frames that are whole and have been checked. */
#ifndef IOLAB_HOST_GATEWAY_MODBUS_REQUEST_H
#define IOLAB_HOST_GATEWAY_MODBUS_REQUEST_H

#include <modbus.h>

#include "host/gateway/modbus/map.h"

typedef struct iol_modbus_responder {
    modbus_t *context;
    uint16_t image[UINT16_MAX + 1]; /* what libmodbus answers from; filled as it is asked for */
} iol_modbus_responder;

/* False if the octets are not Modbus TCP. `*size` is 0 until the first frame is whole. */
bool iol_modbus_frame(const uint8_t *octets, size_t length, size_t *size);

/* Never blocks, and may change the frame. False if the socket did not take the answer. */
bool iol_modbus_answer(iol_modbus_responder *responder, int socket, uint8_t *frame, size_t size,
                       iol_modbus_map *map, const iol_modbus_writer *writer);

#endif
