/* What the subcommands of `iolab conform` share. */
#ifndef IOLAB_CLI_CONFORM_H
#define IOLAB_CLI_CONFORM_H

#include <iolab/conform.h>

#include "cli/command.h"

// clang-format off
#define CLI_CONFORM_OPTIONS                                                                        \
    {"list", NULL, "list the cases, and run none", 0},                                             \
    {"only", "CASES", "IDs, clauses or sections, with commas; may be repeated", 0},                \
    {"shard", "I/N", "run the I-th of N parts, counted from 1", 0},                                \
    {"junit", cli_output_file, "also write a JUnit XML report", 0},                                \
    {"html", cli_output_file, "also write a report as one HTML page", 0},                          \
    {"json", NULL, "print one JSON object", 0}
// clang-format on

extern const cli_command cli_conform_master;
extern const cli_command cli_conform_device;

typedef iol_conform_report *cli_suite(const void *target, const iol_conform_options *options,
                                      iol_error *error);

/* Runs the suite as CLI_CONFORM_OPTIONS say, and reports. */
cli_status cli_conform_run(const cli_arguments *arguments, cli_suite *suite, const void *target);

#endif
