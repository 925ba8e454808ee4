/* A serial port with a transceiver, for either of our stacks. */
#ifndef IOLAB_HOST_PORT_OPTIONS_H
#define IOLAB_HOST_PORT_OPTIONS_H

#include <signal.h>

#include "host/os/serial_line.h"

typedef struct iol_port_options {
    const char *path; /* NULL for a new pty */
    iol_wiring wiring;
    uint32_t latency_us;
    const volatile sig_atomic_t *interrupted; /* ends all runs once it is set; may be NULL */
} iol_port_options;

static inline bool iol_port_is_interrupted(const iol_port_options *options) {
    return options->interrupted && *options->interrupted;
}

#endif
