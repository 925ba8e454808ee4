#include "cli/conform.h"
#include "cli/output.h"
#include "host/base/parse.h"

#include <iolab/sim.h>

static iol_conform_report *suite(const void *target, const iol_conform_options *options,
                                 iol_error *error) {
    return iol_conform_device(target, options, error);
}

static bool parse_cycle(const char *text, iol_conform_device_target *target, iol_error *error) {
    uint64_t cycle_ns = 0;
    if (!target->serial_port) {
        return iol_fail_input(error, "--cycle is only for --port");
    }
    if (!iol_parse_duration(text, &cycle_ns, error)) {
        return iol_fail_in(error, "--cycle");
    }
    uint64_t cycle_us = cycle_ns / IOL_MICROSECOND;
    target->serial_cycle_us = (uint32_t)cycle_us;
    return (cycle_us >= IOL_MIN_CYCLE_TIME_US && cycle_us <= IOL_MAX_CYCLE_TIME_US) ||
           iol_fail_input(error, "--cycle: %s is not from 0.4ms to 132.8ms", text);
}

static cli_status run(const cli_arguments *arguments) {
    const char *plugin = cli_value(arguments, "adapter");
    const char *cycle = cli_value(arguments, "cycle");
    iol_conform_device_target target = {.serial_port = cli_value(arguments, "port")};
    iol_iodd *iodd = NULL;
    iol_error error;
    if ((cycle && !parse_cycle(cycle, &target, &error)) ||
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
