/* A CAN frame as the levels on the wire (ISO 11898-1). */
#ifndef IOLAB_HOST_SIM_CAN_BITS_H
#define IOLAB_HOST_SIM_CAN_BITS_H

#include <iolab/can.h>

/* CRC delimiter, ACK slot and delimiter, end of frame; and then the intermission. */
#define IOL_CAN_TRAILER_BITS 10
#define IOL_CAN_INTERMISSION_BITS 3
#define IOL_CAN_MAX_STUFFED_BITS 123

/* From the start bit to the end of the CRC, with stuff bits. 0 is dominant. */
typedef struct iol_can_bits {
    uint8_t levels[IOL_CAN_MAX_STUFFED_BITS];
    unsigned count;
} iol_can_bits;

void iol_can_encode(const iol_can_frame *frame, iol_can_bits *bits);

#endif
