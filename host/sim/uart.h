/* What a UART makes of a burst, at the burst's rate or at another. */
#ifndef IOLAB_HOST_SIM_UART_H
#define IOLAB_HOST_SIM_UART_H

#include <iolab/sim.h>

typedef struct iol_arrival {
    uint64_t end_ns;
    uint8_t octet;
    bool damaged; /* a parity or framing error */
} iol_arrival;

/* Bit `bit`, 0 to 10, of the frame of octet `i`, as the UART sees it: idle is 1. */
bool iol_burst_bit(const iol_burst *burst, size_t i, unsigned bit);

/* Returns how many octets arrive, at most `capacity`. */
size_t iol_uart_hear(const iol_burst *burst, iol_rate rate, iol_arrival *arrivals, size_t capacity);

#endif
