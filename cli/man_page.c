/* iolab(1), from the command tables. */
#include <string.h>

#include "cli/command.h"

#define FIRST_NON_ASCII 0x80
#define CONTINUATION_MASK 0xC0
#define CONTINUATION_BITS 6

/* As an escape, since troff takes its input for Latin-1. Returns the character's last octet. */
static const char *print_non_ascii(FILE *stream, const char *text) {
    unsigned code = (unsigned char)*text;
    unsigned length = 1;
    for (; (text[1] & CONTINUATION_MASK) == FIRST_NON_ASCII; length++) {
        code = code << CONTINUATION_BITS | ((unsigned char)*++text & ~(unsigned)CONTINUATION_MASK);
    }
    unsigned bits = CONTINUATION_BITS * (length - 1) + 7 - length;
    fprintf(stream, "\\[u%04X]", code & ((1U << bits) - 1));
    return text;
}

/* Keeps what troff would take for a request or set as typography, so that it can be pasted. */
static void print_text(FILE *stream, const char *text) {
    static const char special[] = "\\-'`\"^~";
    static const char *const escapes[] = {"\\e",   "\\-",   "\\(aq", "\\(ga",
                                          "\\(dq", "\\(ha", "\\(ti"};
    for (const char *at = text; *at; at++) {
        const char *found = strchr(special, *at);
        if (*at == '.' && (at == text || at[-1] == '\n')) {
            fputs("\\&.", stream);
        } else if (found) {
            fputs(escapes[found - special], stream);
        } else if ((unsigned char)*at >= FIRST_NON_ASCII) {
            at = print_non_ascii(stream, at);
        } else {
            fputc(*at, stream);
        }
    }
}

static void print_between(FILE *stream, const char *before, const char *text, const char *after) {
    fputs(before, stream);
    print_text(stream, text);
    fputs(after, stream);
}

static void print_option(FILE *stream, const cli_option *option) {
    fputs(".TP\n", stream);
    if (option->letter) {
        fprintf(stream, "\\fB\\-%c\\fR, ", option->letter);
    }
    print_between(stream, "\\fB\\-\\-", option->name, "\\fR");
    if (option->value) {
        print_between(stream, " \\fI", option->value, "\\fR");
    }
    print_between(stream, "\n", option->help, "\n");
}

static void print_body(FILE *stream, const cli_command *command) {
    if (command->details) {
        print_between(stream, ".PP\n", command->details, "\n");
    }
    for (const cli_option *option = command->options; option && option->name; option++) {
        print_option(stream, option);
    }
    if (command->example) {
        print_between(stream, ".PP\nExample:\n.RS\n.EX\n", command->example, "\n.EE\n.RE\n");
    }
}

static void print_command(FILE *stream, const cli_command *command, const char *path) {
    print_between(stream, ".SS ", path, "");
    cli_print_synopsis(stream, command);
    print_between(stream, "\n", command->summary, ".\n");
    print_body(stream, command);
}

void cli_print_man_page(FILE *stream, const cli_command *root) {
    fputs(".TH IOLAB 1 \"\" \"iolab " IOLAB_VERSION "\" \"User Commands\"\n", stream);
    fputs(".nr HY 0\n.nh\n.ad l\n", stream); /* a hyphenated option could not be pasted */
    print_between(stream, ".SH NAME\niolab \\- ", root->summary, "\n");
    fputs(".SH SYNOPSIS\n\\fBiolab\\fR", stream);
    cli_print_synopsis(stream, root);
    fputs("\n.SH DESCRIPTION\n", stream);
    print_body(stream, root);
    fputs(".SH COMMANDS\n", stream);
    for (const cli_command *const *command = root->subcommands; *command; command++) {
        char path[CLI_PATH_SIZE];
        snprintf(path, sizeof path, "%s %s", root->name, (*command)->name);
        cli_walk(stream, *command, path, print_command);
    }
    fputs(".SH SEE ALSO\nThe manual and the examples are in \\fIshare/doc/iolab\\fR, under the\n"
          "prefix that iolab is installed in.\n",
          stream);
}
