/* The subcommands that talk to a running rack. */
#include "cli/backplane.h"

#include <stdlib.h>
#include <string.h>

#include "cli/commands.h"
#include "host/backplane/station.h"

char *cli_backplane_folder(const cli_arguments *arguments, iol_error *error) {
    const char *named = cli_value(arguments, "state");
    const char *inherited = getenv("IOLAB_RACK");
    named = named || !inherited || !*inherited ? named : inherited;
    char *parent = named ? NULL : cli_default_state_folder(error);
    char *folder = NULL;
    if ((named || parent) &&
        asprintf(&folder, named ? "%s" : "%s/rack", named ? named : parent) < 0) {
        folder = NULL;
        iol_fail_memory(error);
    }
    free(parent);
    return folder;
}

static json_t *ask(const cli_arguments *arguments, const char *command, iol_error *error) {
    char *folder = cli_backplane_folder(arguments, error);
    json_t *result =
        folder ? iol_station_ask(folder, command, (const char *const *)arguments->operands,
                                 arguments->operand_count, error)
               : NULL;
    free(folder);
    return result;
}

static const char *status_of(const json_t *entry) {
    const char *status = json_string_value(json_object_get(entry, "status"));
    return status && strcmp(status, "good") != 0 ? status : NULL;
}

static void print_value(const json_t *entry) {
    const json_t *value = json_object_get(entry, "value");
    cli_printf("%s=", json_string_value(json_object_get(entry, "name")));
    if (json_is_string(value)) {
        cli_printf("%s", json_string_value(value));
    } else {
        printf("%lld", json_integer_value(value));
    }
    cli_printf(status_of(entry) ? " (%s)\n" : "%s\n", status_of(entry) ? status_of(entry) : "");
}

static cli_status relay(const cli_arguments *arguments, const char *command) {
    iol_error error;
    json_t *result = ask(arguments, command, &error);
    if (!result) {
        return cli_fail(&error);
    }
    if (json_object_get(result, "modules")) {
        return cli_backplane_print_report(arguments, result);
    }
    const json_t *values = json_object_get(result, "values");
    const char *data = json_string_value(json_object_get(result, "data"));
    bool is_json = cli_has(arguments, "json");
    cli_status status = CLI_DONE;
    for (size_t i = 0; i < json_array_size(values); i++) {
        status = status_of(json_array_get(values, i)) ? CLI_FAILED : status;
        if (!is_json) {
            print_value(json_array_get(values, i));
        }
    }
    if (is_json) {
        return cli_print_json(result, status);
    }
    if (data) {
        cli_printf("%s\n", data);
    }
    json_decref(result);
    return status;
}

static const cli_option options[] = {CLI_BACKPLANE_STATE_OPTION, CLI_BACKPLANE_JSON_OPTION, {0}};

#define RELAYED(word, ...)                                                                         \
    static cli_status run_##word(const cli_arguments *arguments) {                                 \
        return relay(arguments, #word);                                                            \
    }                                                                                              \
    static const cli_command word##_command = {                                                    \
        .name = #word, .options = options, .run = run_##word, __VA_ARGS__}

RELAYED(list, .summary = "List the rack's modules, active and former",
        .example = "iolab backplane list");

RELAYED(get, .summary = "Read points and settings by name", .operands = "NAME...",
        .min_operands = 1, .max_operands = CLI_ANY_NUMBER,
        .details =
            "A module's name alone gives all that it has. The port of an IO-Link master gives its\n"
            "process data. A value that is not good has its status after it, and the exit status\n"
            "is then 1.",
        .example = "iolab backplane get MOTOR1.IN1 ANALOGUE1.IN2 IOLINK1.PORT1\n"
                   "iolab backplane get SERIAL1");

RELAYED(
    set, .summary = "Set outputs and settings by name", .operands = "NAME=VALUE...",
    .min_operands = 1, .max_operands = CLI_ANY_NUMBER,
    .details =
        "They are set in order, up to the first error. Settings are stored, and outputs are not.\n"
        "The port of an IO-Link master takes its process data in hex.",
    .example = "iolab backplane set MOTOR1.RUN=on ANALOGUE1.OUT1=-1200\n"
               "iolab backplane set DIGITAL1.IN3.debounce_ms=0 DIGITAL1.OUT1.safe=1");

RELAYED(isdu, .summary = "Read or write a parameter of an IO-Link device",
        .operands = "PORT INDEX[.SUBINDEX][=HEX]", .min_operands = 2, .max_operands = 2,
        .example = "iolab backplane isdu IOLINK1.PORT1 16\n"
                   "iolab backplane isdu IOLINK1.PORT1 24=414243");

RELAYED(rename, .summary = "Give a module another name", .operands = "NAME NEW_NAME",
        .min_operands = 2, .max_operands = 2, .example = "iolab backplane rename SERIAL1 BARCODE1");

RELAYED(blink, .summary = "Make a module blink, for 10 s or up to a minute", .operands = "NAME [T]",
        .min_operands = 1, .max_operands = 2, .example = "iolab backplane blink BARCODE1 30s");

RELAYED(forget, .summary = "Drop a former module, so that no new one takes its name",
        .operands = "NAME", .min_operands = 1, .max_operands = 1,
        .example = "iolab backplane forget MOTOR4");

RELAYED(template, .summary = "Give new modules of a module's type its settings, and a prefix",
        .operands = "NAME PREFIX", .min_operands = 2, .max_operands = 2,
        .example = "iolab backplane template BARCODE1 BARCODE");

RELAYED(pull, .summary = "Pull a simulated module", .operands = "NAME|SERIAL", .min_operands = 1,
        .max_operands = 1, .example = "iolab backplane pull MOTOR1");

RELAYED(plug, .summary = "Plug in a new simulated module, or one that was pulled",
        .operands = "TYPE|NAME|SERIAL", .min_operands = 1, .max_operands = 1,
        .example = "iolab backplane plug motor");

RELAYED(field, .summary = "Drive a simulated module's inputs, and see what it really has",
        .operands = "NAME[=VALUE]...", .min_operands = 1, .max_operands = CLI_ANY_NUMBER,
        .details = "A serial number may stand for the module's name.",
        .example = "iolab backplane field DIGITAL1.IN1=1\n"
                   "iolab backplane field MOTOR1.RUN ANALOGUE1.OUT1");

static const cli_command *const subcommands[] = {
    &cli_backplane_run, &cli_backplane_sim,
    &list_command,      &get_command,
    &set_command,       &isdu_command,
    &rename_command,    &blink_command,
    &forget_command,    &template_command,
    &pull_command,      &plug_command,
    &field_command,     NULL,
};

const cli_command cli_backplane = {
    .name = "backplane",
    .summary = "Run a rack of hot-pluggable I/O modules on CAN, and work them by name",
    .example = "iolab backplane run &\n"
               "iolab backplane list\n"
               "iolab backplane set MOTOR1.RUN=on",
    .subcommands = subcommands,
};
