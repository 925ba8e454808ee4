/* `iolab run`: a script for test devices, as a test. */
#include "cli/run.h"

#include <inttypes.h>

#include <iolab/capture.h>

#include "cli/commands.h"
#include "cli/interrupt.h"
#include "host/base/file.h"
#include "host/base/parse.h"
#include "host/control/url.h"
#include "host/script/language.h"
#include "host/script/text.h"

typedef struct session {
    const cli_arguments *arguments;
    const char *url;
    iol_script_options script_options;
    iol_runner_options options;
    iol_script *script;
    iol_runner *runner;
    iol_trace_writer *trace;
    bool is_quiet;
    bool as_json;
} session;

static iol_runner *_Atomic running;

static void stop_running(void) {
    iol_runner *runner = running;
    if (runner) {
        iol_runner_interrupt(runner); // NOLINT(bugprone-signal-handler,cert-sig30-c): made for this
    }
}

static void print_entry(void *user, const iol_run_entry *entry) {
    const session *s = user;
    if (s->is_quiet && !entry->is_failure) {
        return;
    }
    FILE *stream = s->as_json ? stderr : stdout;
    if (fprintf(stream, "%s\n", entry->text) < 0 || fflush(stream) != 0) {
        /* a log that is lost makes the rest of the run pointless */
        cli_interrupted = true;
        stop_running();
    }
}

static bool get_number(const session *s, const char *option, int64_t min, int64_t max,
                       int64_t *number, iol_error *error) {
    const char *text = cli_value(s->arguments, option);
    return !text || iol_parse_signed(text, min, max, number, error) ||
           iol_fail_in(error, "--%s", option);
}

static bool check_combination(const cli_arguments *arguments, iol_error *error) {
    static const struct {
        const char *option, *needs;
    } needs[] = {{"store", "device"}, {"keep", "store"}};
    static const char *const modes[] = {"check", "compile", "store", "junit", "trace", "duration"};
    enum {
        MODES_WITH_NO_RUN = 3
    };
    for (size_t i = 0; i < sizeof needs / sizeof *needs; i++) {
        if (cli_has(arguments, needs[i].option) && !cli_has(arguments, needs[i].needs)) {
            return iol_fail_input(error, "--%s needs --%s", needs[i].option, needs[i].needs);
        }
    }
    for (size_t i = 0; i < MODES_WITH_NO_RUN; i++) {
        for (size_t j = i + 1; j < sizeof modes / sizeof *modes; j++) {
            if (cli_has(arguments, modes[i]) && cli_has(arguments, modes[j])) {
                return iol_fail_input(error, "--%s does not go with --%s", modes[i], modes[j]);
            }
        }
    }
    return arguments->operand_count > 0 || iol_fail_input(error, "which SCRIPT?");
}

static bool read_options(session *s, iol_error *error) {
    const char *duration = cli_value(s->arguments, "duration");
    int64_t device = 0;
    int64_t seed = 0;
    iol_url url = {.transport = IOL_TRANSPORT_SIM};
    s->url = cli_value(s->arguments, "device");
    if (!check_combination(s->arguments, error) ||
        (s->url && !iol_url_parse(s->url, &url, error)) ||
        !get_number(s, "id", 1, IOL_CONTROL_MAX_ID, &device, error) ||
        !get_number(s, "seed", 0, UINT32_MAX, &seed, error)) {
        return false;
    }
    s->options = (iol_runner_options){
        .device = (uint8_t)device, .seed = (uint32_t)seed, .log = print_entry, .user = s};
    if (duration && !iol_parse_duration(duration, &s->options.limit_ns, error)) {
        return iol_fail_in(error, "--duration");
    }
    if (duration && s->options.limit_ns == 0) {
        return iol_fail_input(error, "--duration must be more than 0");
    }
    s->script_options.without_master = url.transport != IOL_TRANSPORT_SIM;
    if (s->script_options.without_master && cli_has(s->arguments, "trace")) {
        return iol_fail_input(error, "--trace listens to a simulated wire; a device's own trace is "
                                     "read by `iolab tester trace`");
    }
    return true;
}

static bool connect_to_device(session *s, iol_error *error) {
    return !s->url || (s->options.client = iol_client_open(s->url, NULL, error));
}

static cli_status store(session *s) {
    iol_error error;
    if (!connect_to_device(s, &error) ||
        !iol_script_store(s->script, s->options.client, s->options.device,
                          cli_has(s->arguments, "keep"), &error)) {
        return cli_fail(&error);
    }
    if (s->as_json) {
        return cli_print_json(json_pack("{sb}", "stored", true), CLI_DONE);
    }
    puts("The device runs the script now. `iolab tester get ScriptStatus` says how it goes.");
    return CLI_DONE;
}

/* A report that cannot be written should not be found out after two days. */
static bool probe_junit(const session *s, iol_error *error) {
    const char *path = cli_value(s->arguments, "junit");
    iol_output output = {0};
    bool can_write = !path || iol_output_open(&output, path, error);
    iol_output_discard(&output);
    return can_write;
}

static bool start_trace(session *s, iol_error *error) {
    const char *path = cli_value(s->arguments, "trace");
    if (path && (s->trace = iol_trace_writer_create(path, error))) {
        iol_trace_writer_attach(s->trace, iol_sim_port_wire(iol_runner_port(s->runner)));
    }
    return !path || s->trace;
}

static void print_summary(const session *s, const iol_run_report *report) {
    const iol_script_case *result = NULL;
    for (size_t i = 0; (result = iol_runner_case_at(s->runner, i)); i++) {
        if (result->outcome == IOL_CASE_FAILED && result->runs > 1 && result->failures > 1) {
            printf("failed: %s (%" PRIu64 " failures)\n", result->name, result->failures);
        } else if (result->outcome == IOL_CASE_FAILED) {
            printf("failed: %s\n", result->name);
        }
    }
    iol_text elapsed = {0};
    iol_text_add_duration(&elapsed, report->elapsed_ns);
    printf("%zu passed, %zu failed, %zu not run; %s after %s\n", report->passed, report->failed,
           report->skipped,
           report->state == IOL_RUN_LOST ? "connection lost" : iol_run_state_name(report->state),
           elapsed.characters);
}

static cli_status execute(session *s) {
    iol_error error;
    if (!probe_junit(s, &error) || !connect_to_device(s, &error) ||
        !(s->runner = iol_runner_create(s->script, &s->options, &error)) ||
        !start_trace(s, &error)) {
        return cli_fail(&error);
    }
    if (iol_script_mistake_at(s->script, 0)) {
        cli_warn("this run will skip lines, and fail; --check lists them");
    }
    running = s->runner;
    cli_on_first_interrupt(stop_running);
    bool stayed_connected = iol_runner_run(s->runner, &error);
    running = NULL;

    const iol_run_report *report = iol_runner_report(s->runner);
    bool fell_short = report->failed > 0 || (cli_interrupted && report->skipped > 0);
    cli_status status = !stayed_connected ? cli_fail(&error) : fell_short ? CLI_FAILED : CLI_DONE;
    const char *junit = cli_value(s->arguments, "junit");
    if (junit && !iol_runner_save_junit(s->runner, junit, &error)) {
        status = cli_fail(&error);
    }
    if (s->trace && !iol_trace_writer_commit(s->trace, &error)) {
        status = cli_fail(&error);
    }
    if (s->as_json) {
        return cli_print_json(iol_runner_report_json(s->runner), status);
    }
    print_summary(s, report);
    return status;
}

static cli_status run_session(session *s) {
    const cli_arguments *arguments = s->arguments;
    const char *path = arguments->operand_count > 0 ? arguments->operands[0] : NULL;
    iol_error error;
    if (cli_has(arguments, "schema")) {
        iol_script_write_schema(stdout);
        return CLI_DONE;
    }
    if (cli_has(arguments, "list")) {
        return cli_run_list(path, s->as_json);
    }
    if (!read_options(s, &error) ||
        !(s->script = iol_script_load(path, &s->script_options, &error))) {
        return cli_fail(&error);
    }
    if (cli_has(arguments, "check")) {
        return cli_run_check(s->script, path, s->as_json);
    }
    if (cli_has(arguments, "compile")) {
        return cli_run_compile(s->script, cli_value(arguments, "compile"), s->as_json);
    }
    return cli_has(arguments, "store") ? store(s) : execute(s);
}

static cli_status run(const cli_arguments *arguments) {
    session s = {.arguments = arguments,
                 .is_quiet = cli_has(arguments, "quiet"),
                 .as_json = cli_has(arguments, "json")};
    cli_status status = run_session(&s);
    iol_trace_writer_destroy(s.trace);
    iol_runner_destroy(s.runner);
    iol_client_close(s.options.client);
    iol_script_free(s.script);
    return status;
}

static const cli_option options[] = {
    {"device", "URL", "a serial port, tcp://HOST:PORT or sim:, in place of the simulator", 'd'},
    {"id", "N", "the device for commands that name none; else the first", 0},
    {"seed", "N", "of the random faults; the same seed gives the same log", 0},
    {"duration", "T", "stop after so long", 0},
    {"junit", cli_output_file, "write the results as JUnit XML", 0},
    {"trace", cli_output_file, "write what that device's wire carries: .txt, .vcd or .pcapng", 0},
    {"quiet", NULL, "log only what fails", 'q'},
    {"json", NULL, "print one JSON object; the log goes to stderr", 0},
    {"check", NULL, "only list the script's mistakes", 0},
    {"store", NULL, "hand the script to the device, which runs it with no PC", 0},
    {"keep", NULL, "with --store: and each time it starts", 0},
    {"compile", cli_output_file, "only write the packets that a device would store", 0},
    {"list", NULL, "list the commands; or with a name in place of SCRIPT, explain one", 0},
    {"schema", NULL, "print an XSD for editors", 0},
    {0},
};

const cli_command cli_run = {
    .name = "run",
    .summary = "Run a script for test devices, as a test",
    .operands = "SCRIPT",
    .min_operands = 0,
    .max_operands = 1,
    .details = "SCRIPT is XML. By default it runs flat out on simulated test devices, each on a\n"
               "port of our master. A line with a mistake is logged once and skipped, and the run\n"
               "ends as failed. Ctrl-C ends it with the report so far.",
    .example = "iolab run examples/scripts/02-retries.xml --junit report.xml\n"
               "iolab run loads.xml --device /dev/ttyACM0\n"
               "iolab run --list WrongChecksum",
    .options = options,
    .run = run,
};
