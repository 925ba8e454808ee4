/* `iolab sim --port`: the simulated device, for a master that is not ours to run. */
#include "cli/iodd.h"
#include "cli/options.h"
#include "cli/output.h"
#include "cli/port.h"
#include "host/port/device.h"

#define DEFAULT_LATENCY_US 10000

static bool read_options(const cli_arguments *arguments, iol_port_options *options,
                         uint64_t *duration_ns, iol_error *error) {
    static const char *const for_masters[] = {"read",       "write", "pd-out", "watch",
                                              "cycle-time", "trace", NULL};
    if (cli_has(arguments, "port") && cli_has(arguments, "pty")) {
        return iol_fail_input(error, "choose either --port or --pty");
    }
    return cli_refuse_options(arguments, for_masters,
                              "is the master's affair, and on a port there is only the device",
                              error) &&
           cli_duration(arguments, "duration", duration_ns, error) &&
           cli_port_options(arguments, options, error);
}

static bool stimulate(const cli_arguments *arguments, iol_virtual_device *device,
                      iol_error *error) {
    for (size_t i = 0; i < arguments->setting_count; i++) {
        const cli_setting *setting = &arguments->settings[i];
        if (!cli_sim_stimulate(device, setting, 0, error)) {
            return iol_fail_in(error, "--%s %s", setting->name, setting->value);
        }
    }
    return true;
}

static cli_status announce(const cli_arguments *arguments, const char *path) {
    cli_status status = CLI_DONE;
    if (cli_has(arguments, "json")) {
        status = cli_print_json(json_pack("{ss}", "port", path), status);
    } else {
        puts(path);
    }
    return fflush(stdout) == 0 ? status : CLI_ENVIRONMENT;
}

cli_status cli_sim_on_port(const cli_arguments *arguments) {
    iol_port_options options = {.latency_us = DEFAULT_LATENCY_US};
    uint64_t duration_ns = IOL_NEVER;
    iol_error error;
    iol_iodd *iodd = NULL;
    iol_virtual_device *device = NULL;
    iol_port_device port = {0};
    bool is_open = read_options(arguments, &options, &duration_ns, &error) &&
                   (iodd = cli_load_iodd(arguments->operands[0], arguments, &error)) &&
                   (device = iol_virtual_device_create(iodd, &error)) &&
                   stimulate(arguments, device, &error) &&
                   iol_port_device_open(&port, device, iodd->rate, &options, &error);
    cli_status status =
        is_open ? announce(arguments, iol_serial_line_stream(port.line)->name) : cli_fail(&error);
    if (status == CLI_DONE && !iol_port_device_run(&port, duration_ns, &error)) {
        status = cli_fail(&error);
    }
    iol_serial_line_close(port.line);
    iol_virtual_device_destroy(device);
    iol_iodd_free(iodd);
    return status;
}
