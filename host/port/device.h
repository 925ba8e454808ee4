/* A simulated device on a serial port, by the wall clock. */
#ifndef IOLAB_HOST_PORT_DEVICE_H
#define IOLAB_HOST_PORT_DEVICE_H

#include <iolab/virtual_device.h>

#include "host/port/options.h"

typedef struct iol_port_device {
    iol_serial_line *line; /* the caller closes it, also if opening fails */
    iol_port_options options;
    const iol_firmware *firmware;
    iol_rate rate;
    uint64_t last_octet_ns;
    bool awaits_message;
    bool holds_zero;
} iol_port_device;

bool iol_port_device_open(iol_port_device *port, iol_virtual_device *device, iol_rate rate,
                          const iol_port_options *options, iol_error *error);

/* The device's time begins at 0. The duration may be IOL_NEVER. */
bool iol_port_device_run(iol_port_device *port, uint64_t duration_ns, iol_error *error);

#endif
