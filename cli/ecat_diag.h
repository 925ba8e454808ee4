/* The parts of `iolab ecat-diag`. */
#ifndef IOLAB_CLI_ECAT_DIAG_H
#define IOLAB_CLI_ECAT_DIAG_H

#include <jansson.h>

#include "cli/command.h"
#include "host/ecat/reading.h"

/* Adds the message that the options describe. */
bool cli_ecat_encode(const cli_arguments *arguments, iol_ecat_dump *dump, iol_error *error);

void cli_ecat_print_history(const iol_ecat_dump *dump);
void cli_ecat_print_message(const iol_ecat_dump *dump, const iol_ecat_reading *reading);

/* NULL when memory runs out. The history takes over the messages. */
json_t *cli_ecat_message_json(const iol_ecat_dump *dump, const iol_ecat_reading *reading);
json_t *cli_ecat_history_json(const iol_ecat_dump *dump, json_t *messages);

#endif
