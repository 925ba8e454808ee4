/* `iolab master`: our master on a serial port, talking to a real device. */
#include <string.h>
#include <strings.h>

#include "cli/commands.h"
#include "cli/iodd.h"
#include "cli/options.h"
#include "cli/port.h"
#include "cli/session.h"
#include "host/port/backup.h"
#include "host/port/description.h"

#define DEFAULT_LATENCY_US 20000
#define DEFAULT_CYCLE_US 10000
#define DEFAULT_TIMEOUT_NS (5 * IOL_SECOND)

typedef struct session {
    cli_session base;
    iol_port_master *port;
    iol_port_conditions conditions;
    bool is_described; /* by an IODD of its own */
    bool is_browsing;  /* among indices that the device need not have */
    bool was_commanded;
} session;

static uint64_t now_ns(const cli_session *base) {
    return iol_port_master_now_ns(((const session *)base)->port);
}

static bool run_for(cli_session *base, uint64_t duration_ns, iol_error *error) {
    fflush(stdout);
    return iol_port_master_run(((session *)base)->port, NULL, NULL, duration_ns, error);
}

static bool run_cycles(cli_session *base, unsigned count, iol_error *error) {
    return iol_port_master_run_cycles(((session *)base)->port, count, error);
}

static bool exchange(cli_session *base, iol_request *request, uint16_t *refusal, iol_error *error) {
    return iol_port_master_transfer(((session *)base)->port, request, refusal, error);
}

static bool transfer(cli_session *base, iol_request *request, uint8_t subindex, iol_error *error) {
    session *s = (session *)base;
    uint16_t refusal = IOL_ISDU_OK;
    if (!exchange(base, request, &refusal, error)) {
        return false;
    }
    if (refusal != IOL_ISDU_NO_INDEX || !s->is_browsing) {
        base->refused |= refusal != IOL_ISDU_OK;
        cli_report_result(&base->report, request, subindex, refusal);
    }
    s->was_commanded = !refusal && request->write && request->index <= IOL_INDEX_SYSTEM_COMMAND;
    s->conditions.is_stale |= !refusal && request->write;
    return !s->was_commanded || run_cycles(base, CLI_CYCLES_TO_SETTLE, error);
}

static bool identify(session *s, iol_error *error) {
    s->is_browsing = true;
    for (unsigned index = IOL_INDEX_VENDOR_NAME; index <= IOL_INDEX_LOCATION_TAG; index++) {
        iol_request request = {.index = (uint16_t)index};
        if (iol_iodd_variable_at(s->base.iodd, request.index) &&
            !transfer(&s->base, &request, 0, error)) {
            return false;
        }
    }
    return true;
}

static bool is_called(const cli_setting *setting, const char *name) {
    return strcmp(setting->name, name) == 0;
}

static bool act(cli_session *base, const cli_setting *setting, iol_error *error) {
    session *s = (session *)base;
    bool restores = is_called(setting, "restore");
    iol_backup backup;
    if (!restores && !is_called(setting, "backup")) {
        return true;
    }
    bool is_done = restores ? iol_backup_file_read(setting->value, &backup, error) &&
                                  iol_port_restore(s->port, &backup, error)
                            : iol_port_back_up(s->port, &backup, error) &&
                                  iol_backup_file_write(setting->value, &backup, base->iodd, error);
    if (is_done) {
        cli_report_backup(&base->report, restores, setting->value, iol_backup_count(&backup));
    }
    s->conditions.is_stale |= restores;
    return is_done;
}

/* Units and layouts may depend on what the last step has written. */
static bool prepare(cli_session *base, const cli_setting *setting, iol_error *error) {
    session *s = (session *)base;
    bool reads = setting && is_called(setting, "read");
    bool has_values =
        reads || (setting && (is_called(setting, "write") || is_called(setting, "pd-out")));
    s->is_browsing = !s->is_described && reads && strcasecmp(setting->value, "all") == 0;
    /* After a reset the device may be gone for good, which only such a step minds. */
    bool is_gone = iol_smi_port_state(base->master) != IOL_PORT_OPERATE;
    return (is_gone && !has_values) || iol_port_conditions_update(&s->conditions, s->port, error);
}

/* ---- Before the device is touched ---- */

static bool is_written_before(const cli_arguments *arguments, const cli_setting *restore) {
    for (const cli_setting *earlier = arguments->settings; earlier < restore; earlier++) {
        if (is_called(earlier, "backup") && strcmp(earlier->value, restore->value) == 0) {
            return true;
        }
    }
    return false;
}

static bool check_files(const cli_arguments *arguments, iol_error *error) {
    for (size_t i = 0; i < arguments->setting_count; i++) {
        const cli_setting *setting = &arguments->settings[i];
        iol_backup backup;
        if (is_called(setting, "restore") && !is_written_before(arguments, setting) &&
            !iol_backup_file_read(setting->value, &backup, error)) {
            return false;
        }
    }
    return true;
}

static bool check_names(const cli_session *base, iol_error *error) {
    for (size_t i = 0; i < base->arguments->setting_count; i++) {
        const cli_setting *setting = &base->arguments->settings[i];
        char name[CLI_NAME_SIZE];
        iol_iodd_parameter parameter;
        bool reads = is_called(setting, "read") && strcasecmp(setting->value, "all") != 0;
        bool writes = is_called(setting, "write") && cli_split(setting->value, name);
        if ((reads || writes) &&
            !iol_iodd_find(base->iodd, reads ? setting->value : name, &parameter, error)) {
            return iol_fail_in(error, "--%s %s", setting->name, setting->value);
        }
    }
    return true;
}

static bool read_options(cli_session *base, iol_port_master_options *options, iol_error *error) {
    static const char *const rates[] = {"COM1", "COM2", "COM3", NULL};
    const cli_arguments *arguments = base->arguments;
    if (!cli_has(arguments, "port")) {
        return iol_fail_input(error, "name the serial port with --port PATH");
    }
    if (arguments->operand_count > 0 &&
        !(base->iodd = cli_load_iodd(arguments->operands[0], arguments, error))) {
        return false;
    }
    unsigned rate = base->iodd ? base->iodd->rate : IOL_RATE_NONE;
    base->duration_ns = cli_has(arguments, "watch") ? IOL_NEVER : 0;
    bool is_good = cli_session_read_times(base, &options->cycle_time_us, error) &&
                   cli_choose(arguments, "rate", rates, &rate, error) &&
                   cli_duration(arguments, "timeout", &options->timeout_ns, error) &&
                   check_files(arguments, error) &&
                   cli_port_options(arguments, &options->port, error);
    options->rate = (iol_rate)rate;
    base->interrupted = options->port.interrupted;
    return is_good;
}

static bool open_session(session *s, iol_error *error) {
    cli_session *base = &s->base;
    iol_port_master_options options = {.port.latency_us = DEFAULT_LATENCY_US,
                                       .cycle_time_us = DEFAULT_CYCLE_US,
                                       .timeout_ns = DEFAULT_TIMEOUT_NS};
    if (!read_options(base, &options, error) ||
        !(s->port = iol_port_master_open(&options, error)) ||
        !iol_port_master_await(s->port, error)) {
        return false;
    }
    base->master = iol_port_master_stack(s->port);
    base->state = &s->conditions.state;
    base->report.is_real = true;
    s->is_described = base->iodd != NULL;
    if (s->is_described ? !iol_port_check_description(s->port, base->iodd, error)
                        : !(base->iodd = iol_port_describe(s->port, error))) {
        return false;
    }
    return check_names(base, error) &&
           iol_port_conditions_init(&s->conditions, base->iodd, error) &&
           cli_session_begin(base, error);
}

static bool has_work(const cli_arguments *arguments) {
    static const char *const work[] = {"read",    "write", "pd-out", "backup",
                                       "restore", "watch", NULL};
    return !cli_refuse_options(arguments, work, "", NULL);
}

static cli_status run_session(session *s) {
    iol_error error;
    if (!open_session(s, &error)) {
        return cli_fail(&error);
    }
    cli_report_link(&s->base.report);
    iol_port_master_on_event(s->port, cli_session_on_event, s);
    if (!has_work(s->base.arguments) && !identify(s, &error)) {
        return cli_fail(&error);
    }
    cli_status status = cli_session_run(&s->base);
    bool is_lost = iol_smi_port_state(s->base.master) != IOL_PORT_OPERATE && !s->was_commanded;
    iol_port_master_on_event(s->port, NULL, NULL);
    return status == CLI_DONE && is_lost ? CLI_ENVIRONMENT : status;
}

static cli_status run(const cli_arguments *arguments) {
    static const cli_driver driver = {now_ns,   run_for, run_cycles, exchange,
                                      transfer, act,     prepare};
    session s = {.base = {.arguments = arguments, .driver = &driver}};
    cli_status status = run_session(&s);
    iol_port_master_close(s.port);
    iol_port_conditions_free(&s.conditions);
    json_decref(s.base.report.json);
    iol_iodd_free(s.base.iodd);
    return status;
}

static const cli_option options[] = {
    {"port", "PATH", "the serial port that the transceiver is wired to", 'p'},
    {"read", "P|all", "read a parameter, or all that can be read", 0},
    {"write", "P=VALUE", "write a parameter: a number in its unit, a name, or text", 0},
    {"pd-out", "[ITEM=]VALUE", "set the outputs, which are invalid until then", 0},
    {"backup", "FILE", "save the device's Data Storage set", 0},
    {"restore", "FILE", "put such a set into a device of the same type", 0},
    {"watch", "T", "then show the inputs at this interval, and events", 0},
    {"duration", "T", "stay for so long; with --watch, else until Ctrl-C", 0},
    {"cycle-time", "T", "10ms, or the device's shortest if that is longer", 0},
    {"rate", "COM1|COM2|COM3", "try only this; else the IODD's, or all", 0},
    CLI_WIRING_OPTIONS,
    {"latency", "T", "how late the port may deliver a reply; 20ms", 0},
    {"timeout", "T", "how long to look for the device; 5s", 0},
    {"lang", "CODE", "the language of the IODD's texts", 0},
    {"json", NULL, "print one JSON object", 0},
    {0},
};

const cli_command cli_master = {
    .name = "master",
    .summary = "Work a real device through a serial port and a transceiver",
    .operands = "[IODD]",
    .max_operands = 1,
    .details =
        "With nothing else to do, it identifies the device. P is a name or INDEX[.SUBINDEX].\n"
        "Without an IODD, only the standard's parameters have names and types; the others\n"
        "are hex octets. Reads, writes, backups and outputs are done in the order given.",
    .example = "iolab master --port /dev/ttyUSB0\n"
               "iolab master --port /dev/ttyUSB0 sensor.zip --write 24=cell-7 --watch 200ms\n"
               "iolab master --port /dev/ttyUSB0 --backup cell-7.json",
    .options = options,
    .run = run,
};
