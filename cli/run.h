/* The parts of `iolab run` that run nothing. */
#ifndef IOLAB_CLI_RUN_H
#define IOLAB_CLI_RUN_H

#include <iolab/script.h>

#include "cli/output.h"

cli_status cli_run_check(const iol_script *script, const char *path, bool as_json);
cli_status cli_run_compile(const iol_script *script, const char *output_path, bool as_json);

/* One line for each element; or with a name, all about that one. */
cli_status cli_run_list(const char *name, bool as_json);

#endif
