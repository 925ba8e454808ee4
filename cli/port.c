#include "cli/port.h"

#include <strings.h>

#include "cli/interrupt.h"
#include "cli/tester.h"

#define MAX_LATENCY_NS (5 * IOL_SECOND)

bool cli_choose(const cli_arguments *arguments, const char *option, const char *const *words,
                unsigned *choice, iol_error *error) {
    const char *value = cli_value(arguments, option);
    if (!value) {
        return true;
    }
    for (unsigned i = 0; words[i]; i++) {
        if (strcasecmp(value, words[i]) == 0) {
            *choice = i + 1;
            return true;
        }
    }
    return words[2] ? iol_fail_input(error, "--%s must be %s, %s or %s, not \"%s\"", option,
                                     words[0], words[1], words[2], value)
                    : iol_fail_input(error, "--%s must be %s or %s, not \"%s\"", option, words[0],
                                     words[1], value);
}

bool cli_refuse_options(const cli_arguments *arguments, const char *const *names, const char *why,
                        iol_error *error) {
    for (; *names; names++) {
        if (cli_has(arguments, *names)) {
            return iol_fail_input(error, "--%s %s", *names, why);
        }
    }
    return true;
}

bool cli_port_options(const cli_arguments *arguments, iol_port_options *options, iol_error *error) {
    unsigned echo = IOL_ECHO_UNKNOWN;
    unsigned rts = IOL_RTS_UNUSED;
    uint64_t latency_ns = options->latency_us * IOL_MICROSECOND;
    if (!cli_choose(arguments, "echo", (const char *const[]){"yes", "no", NULL}, &echo, error) ||
        !cli_choose(arguments, "rts", (const char *const[]){"on", "off", NULL}, &rts, error) ||
        !cli_tester_duration(arguments, "latency", &latency_ns, error)) {
        return false;
    }
    if (latency_ns > MAX_LATENCY_NS) {
        return iol_fail_input(error, "--latency: the longest is 5s");
    }
    options->path = cli_value(arguments, "port");
    options->wiring = (iol_wiring){(iol_echo)echo, (iol_rts)rts};
    options->latency_us = (uint32_t)(latency_ns / IOL_MICROSECOND);
    options->interrupted = &cli_interrupted;
    cli_on_first_interrupt(NULL);
    return true;
}
