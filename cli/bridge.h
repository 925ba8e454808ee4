/* What `iolab bridge` and its subcommand share. */
#ifndef IOLAB_CLI_BRIDGE_H
#define IOLAB_CLI_BRIDGE_H

#include "cli/command.h"
#include "host/bridge/cell.h"

extern const cli_command cli_bridge_echo;

/* clang-format off */
#define CLI_BRIDGE_OPTIONS \
    {"baud", "N", "9600, 19200, 38400, 57600 or 115200; 115200", 0}, \
    {"frame", "FRAME", "7E, 7O, 8N, 8E or 8O; 8N", 0}, \
    {"stop-bits", "N", "1 or 2; 1", 0}, \
    {"flow", "LINES", "both, rts, cts or none; both", 0}, \
    {"silence", "T", "so long a pause ends a message", 0}, \
    {"rate", "RATE", "of the IO-Link wire, COM2 or COM3; COM2", 0}, \
    {"cycle", "T", "its cycle time; 35.2ms, or 4ms at COM3", 0}, \
    {"faults", "SHARE", "damage this share of its messages, such as 0.01; 0", 0}, \
    {"seed", "N", "of all that is random; 0", 0}, \
    {"json", NULL, "print one JSON object", 0}
/* clang-format on */

bool cli_bridge_setup(const cli_arguments *arguments, iol_bridge_setup *setup, iol_error *error);

#endif
