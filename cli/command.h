/* A command is a table, from which its parsing, help, man page and completion all come. */
#ifndef IOLAB_CLI_COMMAND_H
#define IOLAB_CLI_COMMAND_H

#include <stdbool.h>
#include <stddef.h>
#include <stdio.h>

#include <iolab/error.h>

typedef enum cli_status {
    CLI_DONE = 0,
    CLI_FAILED = 1, /* a check failed, or the device refused */
    CLI_BAD_INPUT = 2,
    CLI_ENVIRONMENT = 3, /* no communication, or a fault of the system */
} cli_status;

typedef struct cli_option {
    const char *name;  /* without the dashes */
    const char *value; /* its placeholder in the help; NULL for a switch */
    const char *help;
    char letter; /* the short form, or 0 */
} cli_option;

/* The placeholder of an option that names a file to write. It may not be one that the command line
 * names elsewhere too, such as the input. */
extern const char cli_output_file[];

/* One option as it was given. */
typedef struct cli_setting {
    const char *name;
    const char *value;
} cli_setting;

typedef struct cli_arguments {
    char **operands;
    size_t operand_count;
    cli_setting *settings; /* in the order given */
    size_t setting_count;
} cli_arguments;

#define CLI_ANY_NUMBER ((size_t)-1)
#define CLI_PATH_SIZE 64

typedef struct cli_command {
    const char *name;
    const char *summary;
    const char *operands; /* for the usage line: "IODD" */
    size_t min_operands;
    size_t max_operands;
    const char *details;       /* paragraphs for the help, or NULL */
    const char *example;       /* one command a line */
    const cli_option *options; /* ended by a zeroed one; NULL for none */
    cli_status (*run)(const cli_arguments *arguments);
    const struct cli_command *const
        *subcommands; /* ended by NULL; `run` is for when none is named */
} cli_command;

/* argv[0] is the command's name. Every command also takes --help. Free the arguments either way. */
bool cli_parse(const cli_command *command, int argc, char **argv, cli_arguments *arguments,
               iol_error *error);
void cli_free_arguments(cli_arguments *arguments);

/* The option's last value, or NULL. */
const char *cli_value(const cli_arguments *arguments, const char *name);
bool cli_has(const cli_arguments *arguments, const char *name);

/* `path` is what the user types to reach the command: "iolab iodd check". */
void cli_print_help(FILE *stream, const cli_command *command, const char *path);

/* What follows the path in a usage line. */
void cli_print_synopsis(FILE *stream, const cli_command *command);

/* Visits the command and all below it, each with its path. */
typedef void cli_visitor(FILE *stream, const cli_command *command, const char *path);
void cli_walk(FILE *stream, const cli_command *command, const char *path, cli_visitor *visit);

void cli_print_man_page(FILE *stream, const cli_command *root);
void cli_print_bash_completion(FILE *stream, const cli_command *root);

#endif
