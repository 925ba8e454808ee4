/* The options of `iolab serve` for MQTT and Modbus. */
#ifndef IOLAB_CLI_SERVE_FIELDBUS_H
#define IOLAB_CLI_SERVE_FIELDBUS_H

#include <jansson.h>

#include "cli/command.h"

/* As the bench file would have them: {"mqtt": {...}, "modbus": {...}}. */
json_t *cli_fieldbus_settings(const cli_arguments *arguments, iol_error *error);

#endif
