/* Options as values. What an option would set stays as it is if the option is absent. */
#ifndef IOLAB_CLI_OPTIONS_H
#define IOLAB_CLI_OPTIONS_H

#include <stdint.h>

#include "cli/command.h"

bool cli_number(const cli_arguments *arguments, const char *option, uint64_t min, uint64_t max,
                uint64_t *number, iol_error *error);
bool cli_duration(const cli_arguments *arguments, const char *option, uint64_t *duration_ns,
                  iol_error *error);

/* Sets `*choice` to 1 + the place of the option's value among `words`, which end with NULL. */
bool cli_choose(const cli_arguments *arguments, const char *option, const char *const *words,
                unsigned *choice, iol_error *error);

/* Fails with "--NAME why" if one of them is given. They end with NULL. */
bool cli_refuse_options(const cli_arguments *arguments, const char *const *names, const char *why,
                        iol_error *error);

#endif
