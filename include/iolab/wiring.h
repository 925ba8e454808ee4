/* How a serial port is wired to an IO-Link transceiver. */
#ifndef IOLAB_WIRING_H
#define IOLAB_WIRING_H

#ifdef __cplusplus
extern "C" {
#endif

/* Whether the port hears what it sends. */
typedef enum iol_echo {
    IOL_ECHO_UNKNOWN = 0, /* the first message after a wake-up shows it */
    IOL_ECHO_PRESENT = 1,
    IOL_ECHO_ABSENT = 2,
} iol_echo;

/* RTS as the transceiver's transmit enable: its state while sending. */
typedef enum iol_rts {
    IOL_RTS_UNUSED = 0,
    IOL_RTS_ASSERTED = 1,
    IOL_RTS_RELEASED = 2,
} iol_rts;

#ifdef __cplusplus
}
#endif

#endif
