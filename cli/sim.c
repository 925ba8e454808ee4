/* `iolab sim`: an IODD as a live device, and our master talking to it. */
#include "cli/sim.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include <iolab/capture.h>
#include <iolab/virtual_device.h>

#include "cli/commands.h"
#include "cli/iodd.h"
#include "host/base/parse.h"
#include "host/iodd/parameter.h"

#define STARTUP_TIMEOUT_NS (30 * IOL_SECOND)
#define POWER_OFF_MS 500
#define NAME_SIZE 256

/* In which a device that restarts is missed: its last answer, and a message with two retries. */
#define CYCLES_TO_SETTLE 8

/* In which the longest interleaved process data crosses the wire in both directions, twice. */
#define CYCLES_FOR_PROCESS_DATA 130

typedef struct session {
    const cli_arguments *arguments;
    iol_iodd *iodd;
    iol_sim *sim;
    iol_sim_port *port;
    iol_master_port *master;
    iol_virtual_device *device;
    const iol_iodd_state *state;
    iol_trace_writer *trace;
    cli_device_report report;
    uint8_t outputs[IOL_MAX_PD];
    uint64_t duration_ns;
    uint64_t watch_ns;
    bool halted; /* by back-to-box */
    bool refused;
} session;

static iol_port_status port_status(const session *s) {
    iol_port_status status;
    iol_smi_port_status(s->master, &status);
    return status;
}

static void run_cycles(session *s, unsigned count) {
    iol_port_status status = port_status(s);
    uint32_t longest_us = iol_m_sequence_time_us(status.layout, status.rate);
    uint32_t cycle_us = status.cycle_time_us > longest_us ? status.cycle_time_us : longest_us;
    iol_sim_run(s->sim, IOL_MICROSECOND * count * cycle_us);
}

static bool await_operate(session *s, iol_error *error) {
    if (s->halted) {
        cli_warn("after back-to-box a device waits for a power cycle, which it now gets");
        iol_smi_port_power_off_on(s->master, POWER_OFF_MS);
        s->halted = false;
    }
    if (iol_sim_port_await(s->port, IOL_PORT_OPERATE, STARTUP_TIMEOUT_NS)) {
        return true;
    }
    iol_port_status status = port_status(s);
    size_t count = status.diagnosis_count;
    const char *cause = count ? iol_event_name(status.diagnoses[count - 1]) : NULL;
    return iol_fail(
        error, status.state == IOL_PORT_DIAG ? IOL_ERROR_REFUSED : IOL_ERROR_COMMUNICATION,
        "the port stays in %s: %s", iol_port_state_name(status.state), cause ? cause : "no answer");
}

static bool transfer(session *s, iol_request *request, uint8_t subindex, iol_error *error) {
    uint16_t refusal = iol_sim_port_transfer(s->port, request);
    s->refused |= refusal != IOL_ISDU_OK;
    cli_report_result(&s->report, request, subindex, refusal);
    if (refusal || !request->write || request->index > IOL_INDEX_SYSTEM_COMMAND) {
        return true;
    }
    run_cycles(s, CYCLES_TO_SETTLE); /* it may have been a reset */
    s->halted =
        iol_device_get_state(iol_virtual_device_firmware(s->device)->device) == IOL_DEVICE_HALTED;
    return await_operate(s, error);
}

static bool read_parameter(session *s, const char *text, iol_error *error) {
    iol_request request = {0};
    if (strcasecmp(text, "all") == 0) {
        for (size_t i = 0; i < s->iodd->variable_count; i++) {
            request = (iol_request){.index = s->iodd->variables[i].index};
            if (s->iodd->variables[i].access & IOL_IODD_READ && !transfer(s, &request, 0, error)) {
                return false;
            }
        }
        return true;
    }
    iol_iodd_parameter parameter;
    if (!iol_iodd_find(s->iodd, text, &parameter, error)) {
        return false;
    }
    iol_iodd_read_request(&parameter, &request);
    return transfer(s, &request, parameter.subindex, error);
}

/* Copies what is before the "=" and returns what is after it; NULL if there is no such form. */
static const char *split(const char *text, char name[NAME_SIZE]) {
    size_t length = strcspn(text, "=");
    if (text[length] != '=' || length >= NAME_SIZE) {
        return NULL;
    }
    memcpy(name, text, length);
    name[length] = '\0';
    return text + length + 1;
}

static bool write_parameter(session *s, const char *text, iol_error *error) {
    char name[NAME_SIZE];
    const char *value = split(text, name);
    iol_iodd_parameter parameter;
    iol_request request;
    if (!value) {
        return iol_fail_input(error, "expected P=VALUE");
    }
    return iol_iodd_find(s->iodd, name, &parameter, error) &&
           iol_iodd_write_request(&parameter, value, s->state, &request, error) &&
           transfer(s, &request, parameter.subindex, error);
}

static bool set_input(session *s, const char *text, iol_error *error) {
    char name[NAME_SIZE];
    const char *value = split(text, name);
    return iol_virtual_device_set_input(s->device, value ? name : NULL, value ? value : text,
                                        error);
}

static bool play_inputs(session *s, const char *path, iol_error *error) {
    return iol_virtual_device_play_csv(s->device, path, iol_sim_now_ns(s->sim), error);
}

static bool set_output(session *s, const char *text, iol_error *error) {
    const iol_iodd_variable *outputs = s->iodd->pd_out;
    char name[NAME_SIZE];
    const char *value = split(text, name);
    iol_iodd_parameter item = {0};
    if (!outputs) {
        return iol_fail_input(error, "%s has no process data out", s->iodd->device_name);
    }
    if ((value && !iol_iodd_find_item(outputs, name, s->state, &item, error)) ||
        !iol_iodd_set(outputs, item.subindex, value ? value : text, s->state, s->outputs, error)) {
        return false;
    }
    iol_smi_pd_out(s->master, s->outputs, outputs->length, true);
    run_cycles(s, port_status(s).layout.pd_out > 0 ? 2 : CYCLES_FOR_PROCESS_DATA);
    return true;
}

static bool act(session *s, const cli_setting *setting, iol_error *error) {
    static const struct {
        const char *option;
        bool (*act)(session *s, const char *value, iol_error *error);
    } actions[] = {{"read", read_parameter},
                   {"write", write_parameter},
                   {"pd-in", set_input},
                   {"pd-in-csv", play_inputs},
                   {"pd-out", set_output}};
    for (size_t i = 0; i < sizeof actions / sizeof actions[0]; i++) {
        if (strcmp(setting->name, actions[i].option) == 0 &&
            !actions[i].act(s, setting->value, error)) {
            return iol_fail_in(error, "--%s %s", setting->name, setting->value);
        }
    }
    return true;
}

static void on_event(void *user, iol_event event) {
    session *s = user;
    if (event.code != IOL_PORT_EVENT_STATUS_CHANGED) {
        cli_report_event(&s->report, iol_sim_now_ns(s->sim), event);
    }
}

static bool get_duration(const session *s, const char *option, uint64_t *duration_ns,
                         iol_error *error) {
    const char *text = cli_value(s->arguments, option);
    return !text || iol_parse_duration(text, duration_ns, error) ||
           iol_fail_in(error, "--%s", option);
}

static bool start_trace(session *s, iol_error *error) {
    const char *path = cli_value(s->arguments, "trace");
    if (path && (s->trace = iol_trace_writer_create(path, error))) {
        iol_trace_writer_attach(s->trace, iol_sim_port_wire(s->port));
    }
    return !path || s->trace;
}

static bool open_session(session *s, iol_error *error) {
    uint64_t cycle_ns = 0;
    if (!get_duration(s, "duration", &s->duration_ns, error) ||
        !get_duration(s, "watch", &s->watch_ns, error) ||
        !get_duration(s, "cycle-time", &cycle_ns, error)) {
        return false;
    }
    if (cycle_ns > IOL_MAX_CYCLE_TIME_US * IOL_MICROSECOND) {
        return iol_fail_input(error, "--cycle-time: the longest is 132.8ms");
    }
    iol_port_config config = {.mode = IOL_MODE_MANUAL,
                              .cycle_time_us = (uint32_t)(cycle_ns / IOL_MICROSECOND)};
    if (!(s->iodd = cli_load_iodd(s->arguments->operands[0], s->arguments, error)) ||
        !(s->device = iol_virtual_device_create(s->iodd, error)) ||
        !(s->sim = iol_sim_create(0, error)) ||
        !(s->port = iol_sim_port_create(s->sim, &config, error)) || !start_trace(s, error)) {
        return false;
    }
    s->master = iol_sim_port_master(s->port);
    s->state = iol_virtual_device_state(s->device);
    s->report = (cli_device_report){.iodd = s->iodd, .state = s->state, .port = s->master};
    if (s->iodd->pd_out) {
        memcpy(s->outputs, s->iodd->pd_out->default_octets, s->iodd->pd_out->length);
        iol_smi_pd_out(s->master, s->outputs, s->iodd->pd_out->length, true);
    }
    iol_wire_plug_device(iol_sim_port_wire(s->port), iol_virtual_device_firmware(s->device));
    return cli_report_begin(&s->report, cli_has(s->arguments, "json"), error);
}

static void close_session(session *s) {
    json_decref(s->report.json);
    iol_trace_writer_destroy(s->trace);
    iol_sim_port_destroy(s->port);
    iol_sim_destroy(s->sim);
    iol_virtual_device_destroy(s->device);
    iol_iodd_free(s->iodd);
}

static void run_until(session *s, uint64_t end_ns) {
    while (s->watch_ns > 0 && iol_sim_now_ns(s->sim) + s->watch_ns <= end_ns) {
        iol_sim_run(s->sim, s->watch_ns);
        cli_report_sample(&s->report, iol_sim_now_ns(s->sim));
    }
    if (iol_sim_now_ns(s->sim) < end_ns) {
        iol_sim_run(s->sim, end_ns - iol_sim_now_ns(s->sim));
    }
}

static cli_status run_session(session *s) {
    iol_error error;
    if (!open_session(s, &error) || !await_operate(s, &error)) {
        return cli_fail(&error);
    }
    uint64_t start_ns = iol_sim_now_ns(s->sim);
    uint64_t start_count = port_status(s).counters.m_sequences;
    cli_report_link(&s->report);
    iol_sim_port_on_event(s->port, on_event, s);
    for (size_t i = 0; i < s->arguments->setting_count; i++) {
        if (!act(s, &s->arguments->settings[i], &error)) {
            return cli_fail(&error);
        }
    }
    if (start_ns + s->duration_ns <= iol_sim_now_ns(s->sim)) {
        bool interleaved = port_status(s).layout.type == IOL_TYPE_1_1;
        run_cycles(s, interleaved ? CYCLES_FOR_PROCESS_DATA : CYCLES_TO_SETTLE);
    }
    run_until(s, start_ns + s->duration_ns);
    return cli_report_end(&s->report, port_status(s).counters.m_sequences - start_count,
                          iol_sim_now_ns(s->sim) - start_ns, s->refused ? CLI_FAILED : CLI_DONE);
}

static cli_status run(const cli_arguments *arguments) {
    session s = {.arguments = arguments};
    cli_status status = run_session(&s);
    iol_error error;
    /* The trace of a run that failed on the wire is the one most wanted. */
    if (s.trace && status != CLI_BAD_INPUT && !iol_trace_writer_commit(s.trace, &error)) {
        status = cli_fail(&error);
    }
    close_session(&s);
    return status;
}

static const cli_option options[] = {
    {"read", "P|all", "read a parameter, or all that can be read", 0},
    {"write", "P=VALUE", "write a parameter: a number in its unit, a name, or text", 0},
    {"pd-in", "[ITEM=]VALUE",
     "set what the device measures; VALUE may also be\nramp:FROM:TO:PERIOD or sine:MIN:MAX:PERIOD",
     0},
    {"pd-in-csv", "FILE", "let the inputs follow a file with a time column and items", 0},
    {"pd-out", "[ITEM=]VALUE", "set the master's outputs", 0},
    {"duration", "T", "stay in OPERATE for so long, in simulated time", 0},
    {"watch", "T", "meanwhile, show the inputs at this interval", 0},
    {"cycle-time", "T", "in place of the device's shortest", 0},
    {"trace", "FILE", "write what the wire carries: .txt, .vcd or .pcapng", 0},
    {"lang", "CODE", "the language of the IODD's texts", 0},
    {"json", NULL, "print one JSON object", 0},
    {0},
};

const cli_command cli_sim = {
    .name = "sim",
    .summary = "Run an IODD as a live device, and talk to it",
    .operands = "IODD",
    .min_operands = 1,
    .max_operands = 1,
    .details = "IODD is the XML file, the vendor's zip, or its folder. P is a name or\n"
               "INDEX[.SUBINDEX]. Reads, writes and process data are done in the order given.",
    .example = "iolab sim sensor.zip --write 24=cell-7 --read all\n"
               "iolab sim sensor.zip --pd-in Level=sine:20:80:2s --duration 2s --watch 100ms",
    .options = options,
    .run = run,
};
