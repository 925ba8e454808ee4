/* The top-level commands, each defined in the file of its name. */
#ifndef IOLAB_CLI_COMMANDS_H
#define IOLAB_CLI_COMMANDS_H

#include "cli/command.h"

extern const cli_command cli_bridge;
extern const cli_command cli_aml;
extern const cli_command cli_backplane;
extern const cli_command cli_conform;
extern const cli_command cli_ecat_diag;
extern const cli_command cli_iodd;
extern const cli_command cli_serve;
extern const cli_command cli_run;
extern const cli_command cli_sim;
extern const cli_command cli_master;
extern const cli_command cli_tester;
extern const cli_command cli_trace;

/* $XDG_STATE_HOME/iolab, for the caller to free. */
char *cli_default_state_folder(iol_error *error);

#endif
