/* Where things are in the process data, for both halves of the handshake. */
#ifndef IOLAB_CORE_BRIDGE_LAYOUT_H
#define IOLAB_CORE_BRIDGE_LAYOUT_H

#include <iolab/bridge_controller.h>

enum {
    IOL_BRIDGE_AT_HEADER = 0,
    IOL_BRIDGE_AT_BLOCK = 1, /* also the announced size, the error, or the command */
    IOL_BRIDGE_AT_WRITE_SIZE = 2,
    IOL_BRIDGE_AT_HEADER_COPY = IOL_BRIDGE_PD - 1,
};

static inline uint8_t iol_bridge_block_length(uint8_t size, uint8_t done) {
    return size - done < IOL_BRIDGE_BLOCK ? (uint8_t)(size - done) : IOL_BRIDGE_BLOCK;
}

#endif
