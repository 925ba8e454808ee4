#include "cli/conform.h"
#include "cli/options.h"
#include "cli/output.h"
#include "cli/port.h"
#include "host/base/error.h"

#include <iolab/sim.h>

static iol_conform_report *suite(const void *target, const iol_conform_options *options,
                                 iol_error *error) {
    return iol_conform_device(target, options, error);
}

static bool read_cycle(const cli_arguments *arguments, uint32_t *cycle_us, iol_error *error) {
    const char *text = cli_value(arguments, "cycle");
    uint64_t cycle_ns = 0;
    if (!cli_duration(arguments, "cycle", &cycle_ns, error)) {
        return false;
    }
    uint64_t time_us = cycle_ns / IOL_MICROSECOND;
    *cycle_us = (uint32_t)time_us;
    return !text || (time_us >= IOL_MIN_CYCLE_TIME_US && time_us <= IOL_MAX_CYCLE_TIME_US) ||
           iol_fail_input(error, "--cycle: %s is not from 0.4ms to 132.8ms", text);
}

static bool read_port(const cli_arguments *arguments, iol_conform_device_target *target,
                      iol_error *error) {
    static const char *const of_a_port[] = {"cycle", "latency", "echo", "rts", NULL};
    iol_port_options port = {0};
    if (!cli_has(arguments, "port")) {
        return cli_refuse_options(arguments, of_a_port, "is only for --port", error);
    }
    if (!cli_line_options(arguments, &port, error)) {
        return false;
    }
    target->serial_port = port.path;
    target->serial_latency_us = port.latency_us;
    target->serial_echo = port.wiring.echo;
    target->serial_rts = port.wiring.rts;
    return read_cycle(arguments, &target->serial_cycle_us, error);
}

static cli_status run(const cli_arguments *arguments) {
    const char *plugin = cli_value(arguments, "adapter");
    iol_conform_device_target target = {0};
    iol_iodd *iodd = NULL;
    iol_error error;
    if (!read_port(arguments, &target, &error) ||
        (plugin && !(target.adapter = iol_conform_load_device(plugin, &error))) ||
        (arguments->operand_count > 0 &&
         !(iodd = iol_iodd_load(arguments->operands[0], NULL, &error)))) {
        return cli_fail(&error);
    }
    target.iodd = iodd;
    cli_status status = cli_conform_run(arguments, suite, &target);
    iol_iodd_free(iodd);
    return status;
}

static const cli_option options[] = {
    {"adapter", "FILE", "test the device stack in this plug-in", 0},
    {"port", "PATH", "test a real device, through a transceiver on this serial port", 0},
    {"cycle", "TIME", "the time between messages on the port (20ms)", 0},
    {"latency", "TIME", "how late a reply on the port may be (250ms)", 0},
    CLI_WIRING_OPTIONS,
    CLI_CONFORM_OPTIONS,
    {0},
};

const cli_command cli_conform_device = {
    .name = "device",
    .summary = "Test a device: clause 7, and the IODD cases of 8.3 and 8.4",
    .operands = "[IODD]",
    .max_operands = 1,
    .details =
        "With neither --adapter nor --port, this tests iolab's own device stack: as the IODD\n"
        "describes it or, without one, as built-in descriptions do. A case that does not apply\n"
        "to the device, or that the target cannot support, is skipped.\n"
        "\n"
        "A real device has its parameters changed and reset, and its outputs enabled. The\n"
        "parameters are put back after each case. Do not test a device that is in a machine.",
    .example = "iolab conform device\n"
               "iolab conform device sensor-IODD1.1.xml --adapter sensor.so --html report.html\n"
               "iolab conform device sensor-IODD1.1.xml --port /dev/ttyUSB0 --only 7.5,7.9",
    .options = options,
    .run = run,
};
