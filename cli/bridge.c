#include "cli/bridge.h"

#include <inttypes.h>
#include <stdatomic.h>
#include <strings.h>

#include "cli/commands.h"
#include "cli/interrupt.h"
#include "cli/options.h"
#include "cli/output.h"
#include "host/base/parse.h"
#include "host/bridge/relay.h"

static _Atomic(iol_loop *) running;

static bool read_link(const cli_arguments *arguments, iol_bridge_config *config, iol_error *error) {
    const char *rate = cli_value(arguments, "rate");
    uint64_t cycle_ns = 0;
    config->rate = rate && strcasecmp(rate, "COM3") == 0 ? IOL_COM3 : IOL_COM2;
    if (rate && strcasecmp(rate, iol_rate_name(config->rate)) != 0) {
        return iol_fail_input(error, "--rate must be COM2 or COM3, not \"%s\"", rate);
    }
    if (!cli_duration(arguments, "cycle", &cycle_ns, error)) {
        return false;
    }
    uint32_t shortest_us = iol_bridge_shortest_cycle_us(config->rate);
    uint64_t cycle_us = cycle_ns / IOL_MICROSECOND;
    config->cycle_time_us = (uint32_t)cycle_us;
    return !cli_has(arguments, "cycle") ||
           (cycle_us >= shortest_us && cycle_us <= IOL_MAX_CYCLE_TIME_US) ||
           iol_fail_input(error, "at %s, --cycle must be %gms to %gms", iol_rate_name(config->rate),
                          shortest_us / 1e3, IOL_MAX_CYCLE_TIME_US / 1e3);
}

bool cli_bridge_setup(const cli_arguments *arguments, iol_bridge_setup *setup, iol_error *error) {
    const char *flow = cli_value(arguments, "flow");
    const char *faults = cli_value(arguments, "faults");
    setup->baud = cli_value(arguments, "baud");
    setup->frame = cli_value(arguments, "frame");
    setup->stop_bits = cli_value(arguments, "stop-bits");
    setup->flow = flow && strcasecmp(flow, "both") == 0 ? NULL : flow;
    if (faults && (!iol_parse_real(faults, &setup->fault_rate, NULL) || setup->fault_rate < 0 ||
                   setup->fault_rate > 1)) {
        return iol_fail_input(error, "--faults must be 0 to 1, not \"%s\"", faults);
    }
    return read_link(arguments, &setup->config, error) &&
           cli_duration(arguments, "silence", &setup->silence_ns, error) &&
           cli_number(arguments, "seed", 0, UINT64_MAX, &setup->seed, error);
}

static void stop_running(void) {
    iol_loop *loop = running;
    if (loop) {
        iol_loop_stop(loop);
    }
}

static void on_fault(uint8_t code) {
    cli_warn("error %u, %s: the bridge is reset, and what it held is lost", code,
             iol_bridge_error_name(code));
}

static cli_status announce(const cli_arguments *arguments, const iol_relay *relay) {
    const char *equipment = relay->cable->stream->name;
    const char *program = relay->listener  ? relay->listener->address
                          : relay->program ? relay->program->name
                                           : NULL;
    cli_status status = CLI_DONE;
    if (relay->listener && !relay->listener->is_loopback) {
        cli_warn("there is no password: whoever reaches this port talks to the equipment");
    }
    if (cli_has(arguments, "json")) {
        status = cli_print_json(json_pack("{ss ss*}", "equipment", equipment, "program", program),
                                status);
    } else {
        cli_printf("equipment  %s\nprogram    %s\n", equipment, program ? program : "looped back");
    }
    return fflush(stdout) == 0 ? status : CLI_ENVIRONMENT;
}

static cli_status run(const cli_arguments *arguments) {
    iol_relay_options options = {.port = cli_value(arguments, "port"),
                                 .listen = cli_value(arguments, "listen"),
                                 .loops_back = cli_has(arguments, "loopback"),
                                 .on_fault = on_fault};
    uint64_t duration_ns = IOL_NEVER;
    iol_error error;
    iol_relay *relay = NULL;
    if (options.listen && options.loops_back) {
        iol_error_set(&error, IOL_ERROR_INPUT, "choose either --listen or --loopback");
        return cli_fail(&error);
    }
    if (!cli_bridge_setup(arguments, &options.setup, &error) ||
        !cli_duration(arguments, "duration", &duration_ns, &error) ||
        !(relay = iol_relay_create(&options, &error))) {
        return cli_fail(&error);
    }
    running = relay->loop;
    cli_on_interrupt(stop_running);
    cli_status status = announce(arguments, relay);
    if (status == CLI_DONE && !iol_relay_run(relay, duration_ns, &error)) {
        status = cli_fail(&error);
    }
    running = NULL;
    fprintf(stderr,
            "messages: %" PRIu64 " from the equipment, %" PRIu64 " to it; errors: %" PRIu64 "\n",
            relay->received, relay->sent, relay->faults);
    iol_relay_destroy(relay);
    return status;
}

const cli_command cli_bridge = {
    .name = "bridge",
    .summary = "Carry a serial line over IO-Link",
    .details = "Joins serial equipment, through the bridge device, a simulated IO-Link wire and a\n"
               "master, to a pty or a TCP port for an ordinary serial program. The command prints\n"
               "both ends once it is ready, and runs until Ctrl-C.",
    .example = "iolab bridge --port /dev/ttyUSB0 --baud 9600 --listen 127.0.0.1:4001\n"
               "iolab bridge echo --messages 1000",
    .options =
        (const cli_option[]){
            {"port", "PATH", "the equipment's serial port or pty; else a new pty", 0},
            {"listen", "HOST:PORT", "for the program, one at a time; else a new pty", 0},
            {"loopback", NULL, "send each message back, in place of a program", 0},
            {"duration", "T", "end after so long", 0},
            CLI_BRIDGE_OPTIONS,
            {0},
        },
    .run = run,
    .subcommands = (const cli_command *const[]){&cli_bridge_echo, NULL},
};
