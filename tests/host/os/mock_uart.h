/* Makes a pty pass for a UART, by standing in for the system calls that tell the two apart. So the
 * real libserialport runs, and no real port is opened. */
#ifndef IOLAB_TESTS_HOST_OS_MOCK_UART_H
#define IOLAB_TESTS_HOST_OS_MOCK_UART_H

#include <stdbool.h>
#include <stdint.h>
#include <termios.h>

typedef struct mock_uart {
    bool is_present;
    bool lacks_com3;
    uint32_t rs485_abilities; /* SER_RS485 flags; 0 for a driver without */
    int fault;                /* the errno of a port that was pulled */
    struct termios mode;
    uint32_t rs485;
    int driver_flags;
    bool rts;
    int far_end;
    /* "+" and "-" for RTS, and "d" with the number of octets that were drained. */
    char log[64];
} mock_uart;

extern mock_uart uart;

#endif
