/* What the subcommands of `iolab backplane` share. */
#ifndef IOLAB_CLI_BACKPLANE_H
#define IOLAB_CLI_BACKPLANE_H

#include "cli/output.h"

#define CLI_BACKPLANE_STATE_OPTION                                                                 \
    { "state", "DIR", "the rack's folder ($IOLAB_RACK, or $XDG_STATE_HOME/iolab/rack)", 0 }
#define CLI_BACKPLANE_JSON_OPTION                                                                  \
    { "json", NULL, "print one JSON object", 0 }

extern const cli_command cli_backplane_run;
extern const cli_command cli_backplane_sim;

/* For the caller to free. */
char *cli_backplane_folder(const cli_arguments *arguments, iol_error *error);

/* Prints and releases a station's report. */
cli_status cli_backplane_print_report(const cli_arguments *arguments, json_t *report);

#endif
