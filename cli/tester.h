/* The subcommands of `iolab tester`, and what they share. */
#ifndef IOLAB_CLI_TESTER_H
#define IOLAB_CLI_TESTER_H

#include <iolab/tester_client.h>

#include "cli/command.h"

extern const cli_command cli_tester_serve;
extern const cli_command cli_tester_scan;
extern const cli_command cli_tester_rename;
extern const cli_command cli_tester_reset;
extern const cli_command cli_tester_clock;
extern const cli_command cli_tester_functions;
extern const cli_command cli_tester_get;
extern const cli_command cli_tester_set;
extern const cli_command cli_tester_save;
extern const cli_command cli_tester_load;
extern const cli_command cli_tester_iodd;
extern const cli_command cli_tester_trace;

/* clang-format off */
#define CLI_TESTER_TARGET_OPTIONS \
    {"device", "URL", "a serial port, tcp://HOST:PORT or sim:; else $IOLAB_DEVICE", 'd'}, \
    {"id", "N", "which device behind that port; else the first", 0}
#define CLI_TESTER_JSON_OPTION {"json", NULL, "print one JSON object", 0}
/* clang-format on */

typedef struct cli_target {
    iol_client *client;
    uint8_t device;
} cli_target;

/* Opens what the options above name. Close the client either way. */
bool cli_tester_connect(const cli_arguments *arguments, cli_target *target, iol_error *error);

#endif
