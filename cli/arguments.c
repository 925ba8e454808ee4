#include <getopt.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "cli/command.h"
#include "host/base/error.h"

#define MAX_OPTIONS 48
#define FIRST_LONG_CODE 256
#define OPERAND_CODE 1

/* "-" keeps operands in place, whatever POSIXLY_CORRECT says; ":" reports a missing value. A digit
 * takes the rest of its word, which is a negative number and so an operand. */
#define FIXED_LETTERS "-:h0::1::2::3::4::5::6::7::8::9::"

const char cli_output_file[] = "FILE";

typedef struct grammar {
    struct option options[MAX_OPTIONS + 2];
    char letters[2 * MAX_OPTIONS + sizeof FIXED_LETTERS];
} grammar;

static void describe(const cli_command *command, grammar *rules) {
    *rules = (grammar){.options = {{"help", no_argument, NULL, 'h'}}, .letters = FIXED_LETTERS};
    char *letter = rules->letters + strlen(rules->letters);
    for (int i = 0; command->options && command->options[i].name && i < MAX_OPTIONS; i++) {
        const cli_option *option = &command->options[i];
        rules->options[i + 1] = (struct option){
            .name = option->name,
            .has_arg = option->value ? required_argument : no_argument,
            .val = option->letter ? option->letter : FIRST_LONG_CODE + i,
        };
        if (option->letter) {
            *letter++ = option->letter;
            if (option->value) {
                *letter++ = ':';
            }
        }
    }
}

static const char *name_of(const grammar *rules, int code) {
    const struct option *option = rules->options;
    while (option->name && option->val != code) {
        option++;
    }
    return option->name;
}

static bool fail_option(const grammar *rules, int code, const char *word, iol_error *error) {
    const char *name = name_of(rules, optopt);
    if (name) {
        return iol_fail_input(error, "--%s %s", name,
                              code == ':' ? "needs a value" : "takes no value");
    }
    return optopt ? iol_fail_input(error, "unknown option -%c", optopt)
                  : iol_fail_input(error, "unknown option %s", word);
}

static bool check_operands(const cli_command *command, const cli_arguments *arguments,
                           iol_error *error) {
    if (arguments->operand_count < command->min_operands) {
        return iol_fail_input(error, "expected %s", command->operands);
    }
    if (arguments->operand_count > command->max_operands) {
        return iol_fail_input(error, "unexpected \"%s\"",
                              arguments->operands[command->max_operands]);
    }
    return true;
}

static bool is_file(const char *path, const struct stat *file) {
    struct stat status;
    return stat(path, &status) == 0 && status.st_dev == file->st_dev &&
           status.st_ino == file->st_ino;
}

static bool names_file_twice(const cli_arguments *arguments, const char *option) {
    const char *path = cli_value(arguments, option);
    struct stat file;
    if (!path || stat(path, &file) != 0 || !S_ISREG(file.st_mode)) {
        return false;
    }
    bool found = false;
    for (size_t i = 0; i < arguments->operand_count; i++) {
        found |= is_file(arguments->operands[i], &file);
    }
    for (size_t i = 0; i < arguments->setting_count; i++) {
        const cli_setting *setting = &arguments->settings[i];
        found |= strcmp(setting->name, option) != 0 && is_file(setting->value, &file);
    }
    return found;
}

static bool check_outputs(const cli_command *command, const cli_arguments *arguments,
                          iol_error *error) {
    for (const cli_option *option = command->options; option && option->name; option++) {
        if (option->value == cli_output_file && names_file_twice(arguments, option->name)) {
            return iol_fail_input(error, "--%s would overwrite %s, which this command also uses",
                                  option->name, cli_value(arguments, option->name));
        }
    }
    return true;
}

bool cli_parse(const cli_command *command, int argc, char **argv, cli_arguments *arguments,
               iol_error *error) {
    size_t most_settings = 1;
    for (int i = 0; i < argc; i++) {
        most_settings += strlen(argv[i]); /* short switches can share a word */
    }
    *arguments = (cli_arguments){.operands = calloc((size_t)argc + 1, sizeof(char *)),
                                 .settings = calloc(most_settings, sizeof(cli_setting))};
    if (!arguments->operands || !arguments->settings) {
        return iol_fail_memory(error);
    }
    grammar rules;
    describe(command, &rules);
    for (int code; (code = getopt_long(argc, argv, rules.letters, rules.options, NULL)) != -1;) {
        if (code == OPERAND_CODE) {
            arguments->operands[arguments->operand_count++] = optarg;
        } else if (code >= '0' && code <= '9') {
            arguments->operands[arguments->operand_count++] = argv[optind - 1];
        } else if (code == ':' || code == '?') {
            return fail_option(&rules, code, argv[optind - 1], error);
        } else {
            arguments->settings[arguments->setting_count++] =
                (cli_setting){name_of(&rules, code), optarg ? optarg : ""};
        }
    }
    while (optind < argc) {
        arguments->operands[arguments->operand_count++] = argv[optind++];
    }
    return cli_has(arguments, "help") ||
           (check_operands(command, arguments, error) && check_outputs(command, arguments, error));
}

void cli_free_arguments(cli_arguments *arguments) {
    free(arguments->operands);
    free(arguments->settings);
}

const char *cli_value(const cli_arguments *arguments, const char *name) {
    for (size_t i = arguments->setting_count; i-- > 0;) {
        if (strcmp(arguments->settings[i].name, name) == 0) {
            return arguments->settings[i].value;
        }
    }
    return NULL;
}

bool cli_has(const cli_arguments *arguments, const char *name) {
    return cli_value(arguments, name) != NULL;
}
