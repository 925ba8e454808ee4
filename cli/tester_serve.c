#include <stdatomic.h>

#include "cli/interrupt.h"
#include "cli/options.h"
#include "cli/output.h"
#include "cli/tester.h"
#include "host/base/parse.h"
#include "host/control/server.h"

#define DEFAULT_ADDRESS "127.0.0.1:6131"
#define MIN_SPEED 0.001
#define MAX_SPEED 10000

static _Atomic(iol_server *) running;

static void stop_running(void) {
    iol_server *server = running;
    if (server) {
        iol_server_stop(server);
    }
}

static bool read_options(const cli_arguments *arguments, iol_server_options *options,
                         iol_error *error) {
    const char *address = cli_value(arguments, "listen");
    const char *speed = cli_value(arguments, "speed");
    uint64_t devices = 1;
    uint64_t polynomial = 0;
    if (address && cli_has(arguments, "pty")) {
        return iol_fail_input(error, "choose either --pty or --listen");
    }
    if (speed && (!iol_parse_real(speed, &options->speed, NULL) || options->speed < MIN_SPEED ||
                  options->speed > MAX_SPEED)) {
        return iol_fail_input(error, "--speed must be %g to %d, not \"%s\"", MIN_SPEED, MAX_SPEED,
                              speed);
    }
    bool is_good = cli_number(arguments, "devices", 1, IOL_CONTROL_MAX_ID, &devices, error) &&
                   cli_number(arguments, "crc", 1, UINT16_MAX, &polynomial, error) &&
                   cli_number(arguments, "seed", 0, UINT64_MAX, &options->seed, error);
    options->address = address || cli_has(arguments, "pty") ? address : DEFAULT_ADDRESS;
    options->devices = devices;
    options->polynomial = (uint16_t)polynomial;
    return is_good;
}

static cli_status announce(const cli_arguments *arguments, const iol_server *server,
                           size_t devices) {
    cli_status status = CLI_DONE;
    if (iol_server_is_public(server)) {
        cli_warn("the protocol has no password: whoever reaches this port controls the devices");
    }
    if (cli_has(arguments, "json")) {
        status = cli_print_json(
            json_pack("{ss si}", "url", iol_server_url(server), "devices", (int)devices), status);
    } else {
        puts(iol_server_url(server));
    }
    return fflush(stdout) == 0 ? status : CLI_ENVIRONMENT;
}

static cli_status serve(const cli_arguments *arguments) {
    iol_server_options options = {0};
    uint64_t duration_ns = IOL_NEVER;
    iol_error error;
    iol_server *server = NULL;
    if (!read_options(arguments, &options, &error) ||
        !cli_duration(arguments, "duration", &duration_ns, &error) ||
        !(server = iol_server_create(&options, &error))) {
        return cli_fail(&error);
    }
    running = server;
    cli_on_interrupt(stop_running);
    cli_status status = announce(arguments, server, options.devices);
    if (status == CLI_DONE && !iol_server_run(server, duration_ns, &error)) {
        status = cli_fail(&error);
    }
    running = NULL;
    iol_server_destroy(server);
    return status;
}

const cli_command cli_tester_serve = {
    .name = "serve",
    .summary = "Offer simulated test devices on a TCP port or a pty",
    .details = "Each device is plugged into a simulated master of its own. The command prints the\n"
               "URL once it is ready, and serves one client at a time until Ctrl-C.",
    .example = "iolab tester serve --devices 3 --pty",
    .options =
        (const cli_option[]){
            {"devices", "N", "how many are chained behind the port; 1", 0},
            {"listen", "HOST:PORT", "port 0 takes any free one; " DEFAULT_ADDRESS, 0},
            {"pty", NULL, "be a serial port instead", 0},
            {"speed", "FACTOR", "simulated seconds for each real one; 1", 0},
            {"duration", "T", "end after so much simulated time", 0},
            {"seed", "N", "of the random faults; 0", 0},
            {"crc", "POLYNOMIAL", "of the packets; 0x1021", 0},
            CLI_TESTER_JSON_OPTION,
            {0},
        },
    .run = serve,
};
