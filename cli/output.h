/* Results go to stdout, messages to stderr. */
#ifndef IOLAB_CLI_OUTPUT_H
#define IOLAB_CLI_OUTPUT_H

#include <jansson.h>
#include <stdint.h>

#include "cli/command.h"
#include "host/base/error.h"

/* Prints the error and returns the exit status that goes with it. */
cli_status cli_fail(const iol_error *error);

void cli_warn(const char *format, ...) IOL_PRINTF(1, 2);

/* printf for text from files and devices: control characters other than a new line are shown as
 * \xNN, so that they cannot drive the terminal. */
void cli_printf(const char *format, ...) IOL_PRINTF(1, 2);

/* Prints and releases the object, and returns `status`. NULL counts as out of memory. */
cli_status cli_print_json(json_t *object, cli_status status);

#endif
