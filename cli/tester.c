#include "cli/tester.h"

#include <stdlib.h>

#include "cli/commands.h"
#include "cli/options.h"
#include "cli/output.h"

bool cli_tester_connect(const cli_arguments *arguments, cli_target *target, iol_error *error) {
    const char *url = cli_value(arguments, "device");
    url = url ? url : getenv("IOLAB_DEVICE");
    uint64_t id = 0;
    *target = (cli_target){0};
    if (!url || *url == '\0') {
        return iol_fail_input(error, "name the port with --device or $IOLAB_DEVICE; "
                                     "`iolab tester scan` finds it");
    }
    if (!cli_number(arguments, "id", 0, IOL_CONTROL_MAX_ID, &id, error) ||
        !(target->client = iol_client_open(url, NULL, error))) {
        return false;
    }
    target->device =
        cli_has(arguments, "id") ? (uint8_t)id : iol_client_first_device(target->client);
    return true;
}

static const cli_command *const subcommands[] = {
    &cli_tester_serve,
    &cli_tester_scan,
    &cli_tester_functions,
    &cli_tester_get,
    &cli_tester_set,
    &cli_tester_iodd,
    &cli_tester_save,
    &cli_tester_load,
    &cli_tester_trace,
    &cli_tester_rename,
    &cli_tester_clock,
    &cli_tester_reset,
    NULL,
};

const cli_command cli_tester = {
    .name = "tester",
    .summary = "Control test devices, whose every property can change while they run",
    .details = "Up to 127 devices share one port. With --id 0, a write goes to all of them.",
    .example = "iolab tester serve --devices 3 &\n"
               "export IOLAB_DEVICE=tcp://127.0.0.1:6131\n"
               "iolab tester set DeviceParameter Baudrate=COM3 --id 3\n"
               "iolab tester get Status --id 3",
    .subcommands = subcommands,
};
