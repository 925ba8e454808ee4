/* The two serial ports of the test device, as queues that the main loop reads and writes. */
#ifndef IOLAB_FIRMWARE_TESTER_CABLES_H
#define IOLAB_FIRMWARE_TESTER_CABLES_H

#include <iolab/control.h>

/* `memory` is for what waits to go to the PC. */
void cables_open(uint8_t *memory, size_t size);

bool cables_receive(iol_route from, uint8_t *octet);

/* These wait while their queue is full. */
iol_control_send cables_send_to_pc, cables_send_to_chain;

#endif
