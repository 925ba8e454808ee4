/* The subcommands of `iolab iodd`, and what they share. */
#ifndef IOLAB_CLI_IODD_H
#define IOLAB_CLI_IODD_H

#include <iolab/iodd.h>

#include "cli/command.h"

extern const cli_command cli_iodd_info;
extern const cli_command cli_iodd_check;
extern const cli_command cli_iodd_decode;
extern const cli_command cli_iodd_encode;
extern const cli_command cli_iodd_gen_c;

/* Loads in the language of --lang, and tells of the file's flaws on stderr. */
iol_iodd *cli_load_iodd(const char *path, const cli_arguments *arguments, iol_error *error);

/* The columns that UTF-8 text takes, and the spaces that fill it up to `width`. */
int cli_text_width(const char *text);
void cli_print_padded(const char *text, int width);

#endif
