/* iolab tester save, load and iodd. */
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "cli/iodd.h"
#include "cli/output.h"
#include "cli/tester.h"

static const char *const kind_names[] = {
    [IOL_SETTINGS_DEVICE] = "device",
    [IOL_SETTINGS_DATA_STORAGE] = "data-storage",
    [IOL_SETTINGS_LIST] = "list",
};

static bool read_kind(const char *name, iol_settings_kind *kind, iol_error *error) {
    for (*kind = IOL_SETTINGS_DEVICE; *kind <= IOL_SETTINGS_LIST; ++*kind) {
        if (strcmp(name, kind_names[*kind]) == 0) {
            return true;
        }
    }
    return iol_fail_input(error, "expected device, data-storage or list, not \"%s\"", name);
}

/* A file that is saved over keeps its notice, unless there is a new one. */
static bool choose_notice(iol_settings *settings, const char *notice, const char *path,
                          iol_error *error) {
    struct stat status;
    bool is_file = path && stat(path, &status) == 0 && S_ISREG(status.st_mode);
    iol_settings *old = is_file && !notice ? iol_settings_read(path, NULL) : NULL;
    if (old && iol_settings_kind_of(old) == iol_settings_kind_of(settings)) {
        notice = iol_settings_notice(old);
    }
    bool is_done = !notice || iol_settings_set_notice(settings, notice, error);
    iol_settings_free(old);
    return is_done;
}

static bool print_settings(const iol_settings *settings, iol_error *error) {
    char *text = iol_settings_format(settings, error);
    if (!text) {
        return false;
    }
    fputs(text, stdout);
    free(text);
    return true;
}

static cli_status save(const cli_arguments *arguments) {
    const char *path = cli_value(arguments, "output");
    cli_target target = {0};
    iol_settings_kind kind;
    iol_settings *settings = NULL;
    iol_error error;
    bool is_done =
        read_kind(arguments->operands[0], &kind, &error) &&
        cli_tester_connect(arguments, &target, &error) &&
        (settings = iol_settings_fetch(target.client, target.device, kind, &error)) &&
        choose_notice(settings, cli_value(arguments, "notice"), path, &error) &&
        (path ? iol_settings_write(settings, path, &error) : print_settings(settings, &error));
    iol_settings_free(settings);
    iol_client_close(target.client);
    return is_done ? CLI_DONE : cli_fail(&error);
}

const cli_command cli_tester_save = {
    .name = "save",
    .summary = "Save a device's settings as XML",
    .operands = "device|data-storage|list",
    .min_operands = 1,
    .max_operands = 1,
    .details = "They are the values of DeviceParameter, DataStorage and DataStorageList.",
    .example = "iolab tester save -d /dev/ttyACM0 device -o slow-sensor.xml",
    .options =
        (const cli_option[]){
            CLI_TESTER_TARGET_OPTIONS,
            {"output", cli_output_file, "else standard output", 'o'},
            {"notice", "TEXT", "your remark; a file that is saved over keeps its own", 0},
            {0},
        },
    .run = save,
};

static cli_status finish(const cli_arguments *arguments, const cli_target *target, bool is_done,
                         const iol_error *error) {
    iol_client_close(target->client);
    if (!is_done) {
        return cli_fail(error);
    }
    return cli_has(arguments, "json")
               ? cli_print_json(json_pack("{si}", "id", target->device), CLI_DONE)
               : CLI_DONE;
}

static cli_status load(const cli_arguments *arguments) {
    size_t count = arguments->operand_count;
    cli_target target = {0};
    iol_error error;
    iol_settings **all = calloc(count, sizeof(iol_settings *));
    bool is_done = all || iol_fail_memory(&error);
    for (size_t i = 0; is_done && i < count; i++) {
        is_done = (all[i] = iol_settings_read(arguments->operands[i], &error)) != NULL;
    }
    is_done = is_done && cli_tester_connect(arguments, &target, &error);
    for (size_t i = 0; all && i < count; i++) {
        is_done = is_done && (iol_settings_apply(all[i], target.client, target.device, &error) ||
                              iol_fail_in(&error, "%s", arguments->operands[i]));
        iol_settings_free(all[i]);
    }
    free(all);
    return finish(arguments, &target, is_done, &error);
}

const cli_command cli_tester_load = {
    .name = "load",
    .summary = "Load saved settings into a device",
    .operands = "FILE...",
    .min_operands = 1,
    .max_operands = CLI_ANY_NUMBER,
    .details = "All files are read and checked before the first is sent.",
    .example = "iolab tester load -d /dev/ttyACM0 slow-sensor.xml list.xml",
    .options = (const cli_option[]){CLI_TESTER_TARGET_OPTIONS, CLI_TESTER_JSON_OPTION, {0}},
    .run = load,
};

static cli_status load_iodd(const cli_arguments *arguments) {
    cli_target target = {0};
    iol_error error;
    iol_iodd *iodd = cli_load_iodd(arguments->operands[0], arguments, &error);
    bool is_done = iodd && cli_tester_connect(arguments, &target, &error) &&
                   iol_client_load_iodd(target.client, target.device, iodd, &error);
    iol_iodd_free(iodd);
    return finish(arguments, &target, is_done, &error);
}

const cli_command cli_tester_iodd = {
    .name = "iodd",
    .summary = "Make a test device the device that an IODD describes",
    .operands = "IODD",
    .min_operands = 1,
    .max_operands = 1,
    .details = "This replaces its configuration and all its indices.",
    .example = "iolab tester iodd -d /dev/ttyACM0 sensor-IODD1.1.zip",
    .options = (const cli_option[]){CLI_TESTER_TARGET_OPTIONS, CLI_TESTER_JSON_OPTION, {0}},
    .run = load_iodd,
};
