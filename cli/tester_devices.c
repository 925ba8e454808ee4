/* iolab tester scan, rename, clock and reset. */
#include <inttypes.h>

#include "cli/options.h"
#include "cli/output.h"
#include "cli/tester.h"
#include "host/control/json.h"

static void print_nameplate(const iol_nameplate *nameplate) {
    cli_printf("%5u  %-20s %s\n", nameplate->id, nameplate->name, nameplate->description);
}

static void print_scan(const iol_scan *found) {
    for (size_t i = 0; i < found->port_count; i++) {
        const iol_scanned_port *port = &found->ports[i];
        if (port->device_count == 0) {
            cli_warn("%s", port->error.message);
            continue;
        }
        cli_printf("%s\n", port->url);
        for (size_t k = 0; k < port->device_count; k++) {
            print_nameplate(&port->devices[k]);
        }
    }
}

static cli_status judge_scan(const iol_scan *found) {
    size_t devices = 0;
    for (size_t i = 0; i < found->port_count; i++) {
        if (found->ports[i].error.kind == IOL_ERROR_INPUT) {
            return CLI_BAD_INPUT;
        }
        devices += found->ports[i].device_count;
    }
    if (found->port_count == 0) {
        cli_warn("this machine has no serial ports; name a pty or tcp://HOST:PORT");
    }
    return devices > 0 ? CLI_DONE : CLI_ENVIRONMENT;
}

static cli_status scan(const cli_arguments *arguments) {
    iol_scan found;
    iol_error error;
    bool is_done = arguments->operand_count > 0
                       ? iol_scan_ports((const char *const *)arguments->operands,
                                        arguments->operand_count, &found, &error)
                       : iol_scan_machine(&found, &error);
    cli_status status = is_done ? judge_scan(&found) : cli_fail(&error);
    if (is_done && cli_has(arguments, "json")) {
        status = cli_print_json(iol_scan_json(&found), status);
    } else if (is_done) {
        print_scan(&found);
    }
    iol_scan_free(&found);
    return status;
}

const cli_command cli_tester_scan = {
    .name = "scan",
    .summary = "Find test devices",
    .operands = "[URL]...",
    .max_operands = CLI_ANY_NUMBER,
    .details = "Without a URL it tries every serial port of this machine: it sets each to 115200\n"
               "baud and sends a few octets, whatever is connected. The exit status is 3 if no\n"
               "device answers.",
    .example = "iolab tester scan\n"
               "iolab tester scan /dev/ttyACM0 tcp://127.0.0.1:6131",
    .options = (const cli_option[]){CLI_TESTER_JSON_OPTION, {0}},
    .run = scan,
};

static cli_status rename_device(const cli_arguments *arguments) {
    cli_target target = {0};
    iol_nameplate nameplate;
    iol_error error;
    uint64_t id = 0;
    bool is_done =
        cli_number(arguments, "new-id", 1, IOL_CONTROL_MAX_ID, &id, &error) &&
        cli_tester_connect(arguments, &target, &error) &&
        iol_client_rename(target.client, target.device, (uint8_t)id, cli_value(arguments, "name"),
                          cli_value(arguments, "description"), &error) &&
        iol_client_identify(target.client, id ? (uint8_t)id : target.device, &nameplate, &error);
    iol_client_close(target.client);
    if (!is_done) {
        return cli_fail(&error);
    }
    if (cli_has(arguments, "json")) {
        return cli_print_json(iol_nameplate_json(&nameplate), CLI_DONE);
    }
    print_nameplate(&nameplate);
    return CLI_DONE;
}

const cli_command cli_tester_rename = {
    .name = "rename",
    .summary = "Change a device's ID, name or description",
    .example = "iolab tester rename -d /dev/ttyACM0 --id 2 --new-id 12 --name \"Port 4\"",
    .options =
        (const cli_option[]){
            CLI_TESTER_TARGET_OPTIONS,
            {"new-id", "N", "1 to 127, and not that of another device", 0},
            {"name", "TEXT", "up to 40 ASCII characters", 0},
            {"description", "TEXT", "up to 200", 0},
            CLI_TESTER_JSON_OPTION,
            {0},
        },
    .run = rename_device,
};

static cli_status show_clock(const cli_arguments *arguments) {
    cli_target target;
    iol_error error;
    uint64_t clock_ms = 0;
    bool is_done = cli_tester_connect(arguments, &target, &error);
    if (is_done && cli_has(arguments, "synchronize")) {
        is_done = iol_client_synchronize(target.client, target.device, &error);
        target.device = target.device ? target.device : iol_client_first_device(target.client);
    }
    is_done = is_done && iol_client_read_clock(target.client, target.device, &clock_ms, &error);
    iol_client_close(target.client);
    if (!is_done) {
        return cli_fail(&error);
    }
    if (cli_has(arguments, "json")) {
        return cli_print_json(json_pack("{sI}", "clockMs", (json_int_t)clock_ms), CLI_DONE);
    }
    printf("%" PRIu64 " ms\n", clock_ms);
    return CLI_DONE;
}

const cli_command cli_tester_clock = {
    .name = "clock",
    .summary = "Read or synchronize the clock that stamps a device's packets",
    .example = "iolab tester clock -d /dev/ttyACM0 --id 0 --synchronize",
    .options =
        (const cli_option[]){
            CLI_TESTER_TARGET_OPTIONS,
            {"synchronize", NULL, "first set it to this command's, which starts at 0", 0},
            CLI_TESTER_JSON_OPTION,
            {0},
        },
    .run = show_clock,
};

static cli_status reset(const cli_arguments *arguments) {
    cli_target target;
    iol_error error;
    bool is_done = cli_tester_connect(arguments, &target, &error) &&
                   iol_client_reset(target.client, target.device, &error);
    iol_client_close(target.client);
    if (!is_done) {
        return cli_fail(&error);
    }
    return cli_has(arguments, "json")
               ? cli_print_json(json_pack("{si}", "id", target.device), CLI_DONE)
               : CLI_DONE;
}

const cli_command cli_tester_reset = {
    .name = "reset",
    .summary = "Restore all of a device's defaults, and restart its clock",
    .details = "Its ID, name and description stay.",
    .example = "iolab tester reset -d /dev/ttyACM0 --id 0",
    .options = (const cli_option[]){CLI_TESTER_TARGET_OPTIONS, CLI_TESTER_JSON_OPTION, {0}},
    .run = reset,
};
