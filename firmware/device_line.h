/* Joins the device stack to the board's line. */
#ifndef IOLAB_FIRMWARE_DEVICE_LINE_H
#define IOLAB_FIRMWARE_DEVICE_LINE_H

#include <iolab/device.h>

#include "firmware/board.h"

/* The device's configuration has board_line_mask() as its guard. */
void device_line_open(iol_device *device, iol_rate rate);

/* For the main loop. `in_sio` is what C/Q shows while nobody communicates. Returns the
 * microseconds until the next call. */
uint32_t device_line_process(board_level in_sio);

#endif
