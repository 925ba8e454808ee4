/* `iolab sim`: an IODD as a live device, and our master talking to it. */
#include "cli/sim.h"

#include <string.h>

#include <iolab/capture.h>
#include <iolab/virtual_device.h>

#include "cli/commands.h"
#include "cli/iodd.h"
#include "cli/options.h"
#include "cli/port.h"
#include "cli/session.h"

#define STARTUP_TIMEOUT_NS (30 * IOL_SECOND)
#define POWER_OFF_MS 500

typedef struct session {
    cli_session base;
    iol_sim *sim;
    iol_sim_port *port;
    iol_virtual_device *device;
    iol_trace_writer *trace;
    bool halted; /* by back-to-box */
} session;

static uint64_t now_ns(const cli_session *base) {
    return iol_sim_now_ns(((const session *)base)->sim);
}

static bool run_for(cli_session *base, uint64_t duration_ns, iol_error *error) {
    (void)error;
    iol_sim_run(((session *)base)->sim, duration_ns);
    return true;
}

static bool run_cycles(cli_session *base, unsigned count, iol_error *error) {
    iol_port_status status = cli_session_status(base);
    uint32_t longest_us = iol_m_sequence_time_us(status.layout, status.rate);
    uint32_t cycle_us = status.cycle_time_us > longest_us ? status.cycle_time_us : longest_us;
    return run_for(base, IOL_MICROSECOND * count * cycle_us, error);
}

static bool await_operate(session *s, iol_error *error) {
    if (s->halted) {
        cli_warn("after back-to-box a device waits for a power cycle, which it now gets");
        iol_smi_port_power_off_on(s->base.master, POWER_OFF_MS);
        s->halted = false;
    }
    if (iol_sim_port_await(s->port, IOL_PORT_OPERATE, STARTUP_TIMEOUT_NS)) {
        return true;
    }
    iol_port_status status = cli_session_status(&s->base);
    size_t count = status.diagnosis_count;
    const char *cause = count ? iol_event_name(status.diagnoses[count - 1]) : NULL;
    return iol_fail(
        error, status.state == IOL_PORT_DIAG ? IOL_ERROR_REFUSED : IOL_ERROR_COMMUNICATION,
        "the port stays in %s: %s", iol_port_state_name(status.state), cause ? cause : "no answer");
}

static bool exchange(cli_session *base, iol_request *request, uint16_t *refusal, iol_error *error) {
    (void)error;
    *refusal = iol_sim_port_transfer(((session *)base)->port, request);
    return true;
}

static bool transfer(cli_session *base, iol_request *request, uint8_t subindex, iol_error *error) {
    session *s = (session *)base;
    uint16_t refusal = iol_sim_port_transfer(s->port, request);
    base->refused |= refusal != IOL_ISDU_OK;
    cli_report_result(&base->report, request, subindex, refusal);
    if (refusal || !request->write || request->index > IOL_INDEX_SYSTEM_COMMAND) {
        return true;
    }
    run_cycles(base, CLI_CYCLES_TO_SETTLE, error); /* it may have been a reset */
    s->halted =
        iol_device_get_state(iol_virtual_device_firmware(s->device)->device) == IOL_DEVICE_HALTED;
    return await_operate(s, error);
}

bool cli_sim_stimulate(iol_virtual_device *device, const cli_setting *setting, uint64_t now_ns,
                       iol_error *error) {
    char name[CLI_NAME_SIZE];
    const char *value = cli_split(setting->value ? setting->value : "", name);
    if (strcmp(setting->name, "pd-in") == 0) {
        return iol_virtual_device_set_input(device, value ? name : NULL,
                                            value ? value : setting->value, error);
    }
    return strcmp(setting->name, "pd-in-csv") != 0 ||
           iol_virtual_device_play_csv(device, setting->value, now_ns, error);
}

static bool act(cli_session *base, const cli_setting *setting, iol_error *error) {
    return cli_sim_stimulate(((session *)base)->device, setting, now_ns(base), error);
}

static bool start_trace(session *s, iol_error *error) {
    const char *path = cli_value(s->base.arguments, "trace");
    if (path && (s->trace = iol_trace_writer_create(path, error))) {
        iol_trace_writer_attach(s->trace, iol_sim_port_wire(s->port));
    }
    return !path || s->trace;
}

static bool open_session(session *s, iol_error *error) {
    cli_session *base = &s->base;
    iol_port_config config = {.mode = IOL_MODE_MANUAL};
    if (!cli_session_read_times(base, &config.cycle_time_us, error) ||
        !(base->iodd = cli_load_iodd(base->arguments->operands[0], base->arguments, error)) ||
        !(s->device = iol_virtual_device_create(base->iodd, error)) ||
        !(s->sim = iol_sim_create(0, error)) ||
        !(s->port = iol_sim_port_create(s->sim, &config, error)) || !start_trace(s, error)) {
        return false;
    }
    base->master = iol_sim_port_master(s->port);
    base->state = iol_virtual_device_state(s->device);
    iol_wire_plug_device(iol_sim_port_wire(s->port), iol_virtual_device_firmware(s->device));
    if (!cli_session_begin(base, error)) {
        return false;
    }
    if (base->iodd->pd_out) {
        iol_smi_pd_out(base->master, base->outputs, base->iodd->pd_out->length, true);
    }
    return true;
}

static void close_session(session *s) {
    json_decref(s->base.report.json);
    iol_trace_writer_destroy(s->trace);
    iol_sim_port_destroy(s->port);
    iol_sim_destroy(s->sim);
    iol_virtual_device_destroy(s->device);
    iol_iodd_free(s->base.iodd);
}

static cli_status run_session(session *s) {
    iol_error error;
    if (!open_session(s, &error) || !await_operate(s, &error)) {
        return cli_fail(&error);
    }
    cli_report_link(&s->base.report);
    iol_sim_port_on_event(s->port, cli_session_on_event, s);
    return cli_session_run(&s->base);
}

static cli_status run(const cli_arguments *arguments) {
    static const cli_driver driver = {now_ns, run_for, run_cycles, exchange, transfer, act, NULL};
    static const char *const for_ports[] = {"echo", "rts", "latency", NULL};
    iol_error error;
    if (cli_has(arguments, "port") || cli_has(arguments, "pty")) {
        return cli_sim_on_port(arguments);
    }
    if (!cli_refuse_options(arguments, for_ports, "needs --port or --pty", &error)) {
        return cli_fail(&error);
    }
    session s = {.base = {.arguments = arguments, .driver = &driver}};
    cli_status status = run_session(&s);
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
    {"trace", cli_output_file, "write what the wire carries: .txt, .vcd or .pcapng", 0},
    {"port", "PATH", "offer the device on a serial port, to another master", 0},
    {"pty", NULL, "the same on a new pty, whose path is printed", 0},
    CLI_WIRING_OPTIONS,
    {"latency", "T", "the longest pause within a message on that port; 10ms", 0},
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
