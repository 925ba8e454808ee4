#include "cli/port.h"

#include "cli/interrupt.h"
#include "cli/options.h"

bool cli_line_options(const cli_arguments *arguments, iol_port_options *options, iol_error *error) {
    unsigned echo = IOL_ECHO_UNKNOWN;
    unsigned rts = IOL_RTS_UNUSED;
    uint64_t latency_ns = options->latency_us * IOL_MICROSECOND;
    if (!cli_choose(arguments, "echo", (const char *const[]){"yes", "no", NULL}, &echo, error) ||
        !cli_choose(arguments, "rts", (const char *const[]){"on", "off", NULL}, &rts, error) ||
        !cli_duration(arguments, "latency", &latency_ns, error)) {
        return false;
    }
    if (latency_ns > IOL_SERIAL_LINE_MAX_LATENCY_NS) {
        return iol_fail_input(error, "--latency: the longest is 5s");
    }
    options->path = cli_value(arguments, "port");
    options->wiring = (iol_wiring){(iol_echo)echo, (iol_rts)rts};
    options->latency_us = (uint32_t)(latency_ns / IOL_MICROSECOND);
    return true;
}

bool cli_port_options(const cli_arguments *arguments, iol_port_options *options, iol_error *error) {
    if (!cli_line_options(arguments, options, error)) {
        return false;
    }
    options->interrupted = &cli_interrupted;
    cli_on_first_interrupt(NULL);
    return true;
}
