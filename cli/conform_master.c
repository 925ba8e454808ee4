#include <limits.h>
#include <stdlib.h>

#include <iolab/control.h>

#include "cli/conform.h"
#include "cli/output.h"
#include "host/base/parse.h"

static iol_conform_report *suite(const void *target, const iol_conform_options *options,
                                 iol_error *error) {
    return iol_conform_master(target, options, error);
}

/* Leaves `number` alone if the option is not given. */
static bool parse_number(const cli_arguments *arguments, const char *name, uint64_t max,
                         unsigned *number, iol_error *error) {
    const char *text = cli_value(arguments, name);
    uint64_t value = 0;
    if (!text) {
        return true;
    }
    if (!cli_has(arguments, "rest")) {
        return iol_fail_input(error, "--%s is only for --rest", name);
    }
    if (!iol_parse_unsigned(text, max, &value, error)) {
        return iol_fail_in(error, "--%s", name);
    }
    *number = (unsigned)value;
    return value > 0 || iol_fail_input(error, "--%s counts from 1", name);
}

static cli_status run(const cli_arguments *arguments) {
    const char *plugin = cli_value(arguments, "adapter");
    const char *token = getenv("IOLAB_TOKEN");
    iol_conform_master_target target = {.rest_url = cli_value(arguments, "rest"),
                                        .token = token && *token ? token : NULL,
                                        .tester_url = cli_value(arguments, "tester")};
    unsigned tester_id = 0;
    iol_error error;
    if (!parse_number(arguments, "master", UINT_MAX, &target.master_number, &error) ||
        !parse_number(arguments, "port", UINT_MAX, &target.port_number, &error) ||
        !parse_number(arguments, "tester-id", IOL_CONTROL_MAX_ID, &tester_id, &error) ||
        (plugin && !(target.adapter = iol_conform_load_master(plugin, &error)))) {
        return cli_fail(&error);
    }
    target.tester_id = (uint8_t)tester_id;
    return cli_conform_run(arguments, suite, &target);
}

static const cli_option options[] = {
    {"adapter", "FILE", "test the master stack in this plug-in", 0},
    {"rest", "URL", "test a real master, through its JSON REST interface", 0},
    {"master", "N", "its master number (1)", 0},
    {"port", "N", "its port that the test device is on (1)", 0},
    {"tester", "URL", "that test device: /dev/ttyACM0 or tcp://HOST:PORT", 0},
    {"tester-id", "ID", "which of a chain of them (the first)", 0},
    CLI_CONFORM_OPTIONS,
    {0},
};

const cli_command cli_conform_master = {
    .name = "master",
    .summary = "Test a master: clause 9, played by the test device",
    .details =
        "With neither --adapter nor --rest, this tests iolab's own master stack. A case that the\n"
        "target cannot support is skipped.\n"
        "\n"
        "A real master's port is configured again and again, which clears its Data Storage set.\n"
        "The configuration is put back at the end. IOLAB_TOKEN is sent as a bearer token.",
    .example = "iolab conform master\n"
               "iolab conform master --adapter master.so --junit report.xml\n"
               "iolab conform master --rest http://192.168.1.250 --port 3 --tester /dev/ttyACM0",
    .options = options,
    .run = run,
};
