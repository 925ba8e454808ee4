#include <string.h>

#include "cli/command.h"

#define HELP_COLUMN 28

static void print_indented(FILE *stream, const char *text, int first_indent, int indent) {
    for (int spaces = first_indent; *text != '\0'; spaces = indent) {
        int length = (int)strcspn(text, "\n");
        fprintf(stream, "%*s%.*s\n", spaces, "", length, text);
        text += length + (text[length] == '\n');
    }
}

static void print_option(FILE *stream, const cli_option *option) {
    int width = fprintf(stream, "  ");
    if (option->letter) {
        width += fprintf(stream, "-%c, ", option->letter);
    }
    width += fprintf(stream, "--%s %s", option->name, option->value ? option->value : "");
    print_indented(stream, option->help, width < HELP_COLUMN ? HELP_COLUMN - width : 1,
                   HELP_COLUMN);
}

void cli_print_synopsis(FILE *stream, const cli_command *command) {
    const char *operands = !command->subcommands ? command->operands
                           : command->run        ? "[COMMAND]"
                                                 : "COMMAND ...";
    fprintf(stream, "%s%s%s", operands ? " " : "", operands ? operands : "",
            command->options && command->run ? " [OPTION]..." : "");
}

void cli_walk(FILE *stream, const cli_command *command, const char *path, cli_visitor *visit) {
    visit(stream, command, path);
    for (const cli_command *const *sub = command->subcommands; sub && *sub; sub++) {
        char sub_path[CLI_PATH_SIZE];
        snprintf(sub_path, sizeof sub_path, "%s %s", path, (*sub)->name);
        cli_walk(stream, *sub, sub_path, visit);
    }
}

void cli_print_help(FILE *stream, const cli_command *command, const char *path) {
    fprintf(stream, "Usage: %s", path);
    cli_print_synopsis(stream, command);
    fprintf(stream, "\n\n%s.\n", command->summary);
    if (command->details) {
        fprintf(stream, "\n%s\n", command->details);
    }
    if (command->subcommands) {
        fputs("\nCommands:\n", stream);
        for (const cli_command *const *sub = command->subcommands; *sub; sub++) {
            fprintf(stream, "  %-12s%s\n", (*sub)->name, (*sub)->summary);
        }
    }
    if (command->options) {
        fputs("\nOptions:\n", stream);
        for (const cli_option *option = command->options; option->name; option++) {
            print_option(stream, option);
        }
    }
    if (command->example) {
        fputs("\nExample:\n", stream);
        print_indented(stream, command->example, 2, 2);
    }
}
