/* What the commands share that take a serial port with a transceiver. */
#ifndef IOLAB_CLI_PORT_H
#define IOLAB_CLI_PORT_H

#include <iolab/virtual_device.h>

#include "cli/command.h"
#include "host/port/options.h"

/* clang-format off */
#define CLI_WIRING_OPTIONS \
    {"echo", "yes|no", "whether the port hears what it sends; else found out", 0}, \
    {"rts", "on|off", "RTS is the transmit enable, and so while sending", 0}
/* clang-format on */

/* --port, --echo, --rts and --latency. */
bool cli_line_options(const cli_arguments *arguments, iol_port_options *options, iol_error *error);

/* The same, and from now on the first Ctrl-C only sets `interrupted`. */
bool cli_port_options(const cli_arguments *arguments, iol_port_options *options, iol_error *error);

cli_status cli_sim_on_port(const cli_arguments *arguments);

/* Does --pd-in and --pd-in-csv, and passes over other options. */
bool cli_sim_stimulate(iol_virtual_device *device, const cli_setting *setting, uint64_t now_ns,
                       iol_error *error);

#endif
