/* The completion script for bash, from the command tables. It needs nothing but bash. */
#include "cli/command.h"

static const char head[] = "# Completion for iolab. Made by iolab --bash-completion.\n"
                           "\n"
                           "_iolab_describe() {\n"
                           "    case $1 in\n";

/* Where it offers nothing, bash goes on to the names of files. */
static const char tail[] =
    "    *) return 1 ;;\n"
    "    esac\n"
    "}\n"
    "\n"
    "_iolab() {\n"
    "    local path=iolab commands switches valued words i\n"
    "    local current=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]}\n"
    "    _iolab_describe \"$path\"\n"
    "    for ((i = 1; i < COMP_CWORD; i++)); do\n"
    "        _iolab_describe \"$path ${COMP_WORDS[i]}\" || break\n"
    "        path+=\" ${COMP_WORDS[i]}\"\n"
    "    done\n"
    "    if [[ \" $valued \" == *\" $previous \"* ]]; then\n"
    "        words=\n"
    "    elif [[ $current == -* ]]; then\n"
    "        words=\"--help $switches $valued\"\n"
    "    elif ((i == COMP_CWORD)); then\n"
    "        words=$commands\n"
    "    fi\n"
    "    mapfile -t COMPREPLY < <(compgen -W \"${words-}\" -- \"$current\")\n"
    "}\n"
    "\n"
    "complete -o default -F _iolab iolab\n";

static void print_options(FILE *stream, const cli_command *command, bool valued) {
    for (const cli_option *option = command->options; option && option->name; option++) {
        if ((option->value != NULL) != valued) {
            continue;
        }
        fprintf(stream, " --%s", option->name);
        if (option->letter) {
            fprintf(stream, " -%c", option->letter);
        }
    }
}

static void print_case(FILE *stream, const cli_command *command, const char *path) {
    fprintf(stream, "    '%s')\n        commands='", path);
    for (const cli_command *const *sub = command->subcommands; sub && *sub; sub++) {
        fprintf(stream, " %s", (*sub)->name);
    }
    fputs("'\n        switches='", stream);
    print_options(stream, command, false);
    fputs("'\n        valued='", stream);
    print_options(stream, command, true);
    fputs("'\n        ;;\n", stream);
}

void cli_print_bash_completion(FILE *stream, const cli_command *root) {
    fputs(head, stream);
    cli_walk(stream, root, root->name, print_case);
    fputs(tail, stream);
}
