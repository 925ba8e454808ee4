#include <stdlib.h>
#include <string.h>

#include "cli/iodd.h"
#include "cli/output.h"
#include "host/generate/generate.h"

static uint8_t flag_of(const char *option) {
    return strcmp(option, "retain") == 0     ? IOL_RETAINED
           : strcmp(option, "volatile") == 0 ? IOL_VOLATILE
           : strcmp(option, "delegate") == 0 ? IOL_DELEGATED
                                             : 0;
}

static bool generate(const cli_arguments *arguments, const iol_iodd *iodd, iol_error *error) {
    iol_generate_mark *marks = calloc(arguments->setting_count, sizeof *marks);
    if (!marks) {
        return iol_fail_memory(error);
    }
    iol_generate_options options = {.path = cli_value(arguments, "output"),
                                    .prefix = cli_value(arguments, "prefix"),
                                    .include = cli_value(arguments, "include"),
                                    .marks = marks};
    for (size_t i = 0; i < arguments->setting_count; i++) {
        const cli_setting *setting = &arguments->settings[i];
        if (flag_of(setting->name)) {
            marks[options.mark_count++] =
                (iol_generate_mark){setting->value, flag_of(setting->name)};
        }
    }
    bool done = iol_generate_c(iodd, &options, error);
    free(marks);
    return done;
}

static cli_status run(const cli_arguments *arguments) {
    iol_error error;
    if (!cli_has(arguments, "output")) {
        iol_error_set(&error, IOL_ERROR_INPUT, "name the files to write with -o PATH");
        return cli_fail(&error);
    }
    cli_status status = CLI_DONE;
    iol_iodd *iodd = cli_load_iodd(arguments->operands[0], arguments, &error);
    if (!iodd || !generate(arguments, iodd, &error)) {
        status = cli_fail(&error);
    } else if (cli_has(arguments, "json")) {
        status = cli_print_json(json_pack("{si si}", "vendorId", iodd->identity.vendor_id,
                                          "deviceId", (int)iodd->identity.device_id),
                                status);
    }
    iol_iodd_free(iodd);
    return status;
}

static const cli_option options[] = {
    {"output", "PATH", "write PATH.h and PATH.c", 'o'},
    {"prefix", "NAME", "begins all names; the last part of PATH", 0},
    {"include", "FILE", "how the source includes the header; by its file name", 0},
    {"retain", "P", "keep this read-only variable through power loss, as a counter", 0},
    {"volatile", "P", "do not store this writable variable", 0},
    {"delegate", "P", "leave this variable to the application's `serve` hook", 0},
    {"json", NULL, "print one JSON object", 0},
    {0},
};

const cli_command cli_iodd_gen_c = {
    .name = "gen-c",
    .summary = "Turn an IODD into C tables and accessors for the device stack",
    .operands = "IODD",
    .min_operands = 1,
    .max_operands = 1,
    .details =
        "The files hold the identity, the parameter table with its ranges and defaults, and\n"
        "a typed getter and setter for each parameter and each item of the process data.\n"
        "P is a variable's id, name or index; those options may be given many times.",
    .example = "iolab iodd gen-c tank-IODD1.1.xml -o src/tank --retain V_OperatingHours",
    .options = options,
    .run = run,
};
