#include <inttypes.h>
#include <signal.h>
#include <unistd.h>

#include "cli/bridge.h"
#include "cli/options.h"
#include "cli/output.h"
#include "host/base/arena.h"
#include "host/bridge/echo.h"
#include "host/os/wait.h"

#define DEFAULT_MESSAGES 100
#define DEFAULT_TIMEOUT_NS (10 * IOL_SECOND)
#define PROGRESS_NS (200 * IOL_MILLISECOND)

static volatile sig_atomic_t interrupted;

static void on_signal(int number) {
    (void)number;
    interrupted = true;
}

static uint64_t errors_of(const iol_echo_result *result) {
    return result->wrong + result->timeouts;
}

static bool on_progress(const iol_echo_result *result) {
    static uint64_t shown_ns;
    if (iol_wall_ns() - shown_ns > PROGRESS_NS) {
        shown_ns = iol_wall_ns();
        if (isatty(STDERR_FILENO)) {
            fprintf(stderr, "%" PRIu64 " good, %" PRIu64 " errors\r", result->good,
                    errors_of(result));
        }
    }
    return !interrupted;
}

static double milliseconds(uint64_t time_ns) {
    return (double)time_ns / (double)IOL_MILLISECOND;
}

static json_t *result_json(const iol_echo_result *r, bool simulated) {
    json_t *object =
        json_pack("{sI sI sI sI sI sb}", "good", (json_int_t)r->good, "errors",
                  (json_int_t)errors_of(r), "wrong", (json_int_t)r->wrong, "timeouts",
                  (json_int_t)r->timeouts, "octets", (json_int_t)r->octets, "simulated", simulated);
    bool failed = false;
    if (r->good > 0) {
        failed |= json_object_update_new(
            object, json_pack("{s{sI sI sI}}", "latencyUs", "min",
                              (json_int_t)(r->shortest_ns / IOL_MICROSECOND), "mean",
                              (json_int_t)(r->total_ns / r->good / IOL_MICROSECOND), "max",
                              (json_int_t)(r->longest_ns / IOL_MICROSECOND)));
    }
    if (simulated) {
        failed |= json_object_update_new(
            object, json_pack("{sI sI sI sI}", "bridgeErrors", (json_int_t)r->bridge_errors,
                              "cycles", (json_int_t)r->link.counters.m_sequences, "retries",
                              (json_int_t)r->link.counters.retries, "losses",
                              (json_int_t)r->link.counters.losses));
    }
    if (failed) {
        json_decref(object);
        return NULL;
    }
    return object;
}

static void print_result(const iol_echo_result *r, bool simulated) {
    printf("good       %" PRIu64 " messages, %" PRIu64 " octets\n", r->good, r->octets);
    printf("errors     %" PRIu64 " (%" PRIu64 " wrong, %" PRIu64 " timed out)\n", errors_of(r),
           r->wrong, r->timeouts);
    if (r->good > 0) {
        printf("latency    %.1f ms at least, %.1f on average, %.1f at most\n",
               milliseconds(r->shortest_ns), milliseconds(r->total_ns / r->good),
               milliseconds(r->longest_ns));
    }
    if (simulated) {
        printf("simulated  %" PRIu64 " cycles, %" PRIu32 " retries, %" PRIu32
               " losses of communication, %" PRIu64 " bridge errors\n",
               r->link.counters.m_sequences, r->link.counters.retries, r->link.counters.losses,
               r->bridge_errors);
    }
}

static bool read_options(const cli_arguments *arguments, iol_echo_options *options,
                         iol_error *error) {
    static const char *const simulated_only[] = {"rate", "cycle", "faults", "silence"};
    for (size_t i = 0; options->port && i < IOL_COUNT(simulated_only); i++) {
        if (cli_has(arguments, simulated_only[i])) {
            return iol_fail_input(error, "--%s is for a simulated bridge, not one on --port",
                                  simulated_only[i]);
        }
    }
    if (options->text && cli_has(arguments, "length")) {
        return iol_fail_input(error, "choose either --text or --length");
    }
    uint64_t length = 0;
    bool is_good = cli_bridge_setup(arguments, &options->setup, error) &&
                   cli_number(arguments, "messages", 1, UINT32_MAX, &options->messages, error) &&
                   cli_number(arguments, "length", 1, IOL_BRIDGE_MAX_MESSAGE, &length, error) &&
                   cli_duration(arguments, "timeout", &options->timeout_ns, error);
    options->length = length;
    return is_good;
}

static cli_status run(const cli_arguments *arguments) {
    iol_echo_options options = {.port = cli_value(arguments, "port"),
                                .messages = DEFAULT_MESSAGES,
                                .text = cli_value(arguments, "text"),
                                .timeout_ns = DEFAULT_TIMEOUT_NS,
                                .on_progress = on_progress};
    iol_echo_result result;
    iol_error error;
    if (!read_options(arguments, &options, &error)) {
        return cli_fail(&error);
    }
    /* The first Ctrl-C ends the test after this message, the second at once. */
    sigaction(SIGINT, &(struct sigaction){.sa_handler = on_signal, .sa_flags = (int)SA_RESETHAND},
              NULL);
    bool finished = iol_bridge_echo(&options, &result, &error);
    cli_status status = errors_of(&result) > 0 ? CLI_FAILED : CLI_DONE;
    if (!finished) {
        status = cli_fail(&error);
    }
    if (result.good + errors_of(&result) == 0) {
        return status;
    }
    if (cli_has(arguments, "json")) {
        return cli_print_json(result_json(&result, !options.port), status);
    }
    print_result(&result, !options.port);
    return status;
}

const cli_command cli_bridge_echo = {
    .name = "echo",
    .summary = "Send messages through a bridge whose PLC loops them back",
    .details =
        "Counts the messages that come back whole and in time, and measures how long they\n"
        "take. Without --port, the bridge, the wire and the PLC are simulated, and so are the\n"
        "times. Any error gives exit status 1. Ctrl-C ends the test with its counts so far.",
    .example = "iolab bridge echo --messages 10000 --rate COM3 --faults 0.01\n"
               "iolab bridge echo --port /dev/ttyUSB0 --text 4006381333931",
    .options =
        (const cli_option[]){
            {"messages", "N", "how many; 100", 0},
            {"length", "N", "random octets in each; else 1 to 255", 0},
            {"text", "TEXT", "send this each time instead", 0},
            {"timeout", "T", "for each to come back; 10s", 0},
            {"port", "PATH", "the serial port that a real bridge is wired to", 0},
            CLI_BRIDGE_OPTIONS,
            {0},
        },
    .run = run,
};
