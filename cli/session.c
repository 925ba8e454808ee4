#include "cli/session.h"

#include <string.h>
#include <strings.h>

#include <iolab/sim.h>

#include "cli/options.h"
#include "host/iodd/parameter.h"

/* In which the longest interleaved process data crosses the wire in both directions, twice. */
#define CYCLES_FOR_PROCESS_DATA 130

iol_port_status cli_session_status(const cli_session *s) {
    iol_port_status status;
    iol_smi_port_status(s->master, &status);
    return status;
}

const char *cli_split(const char *text, char name[CLI_NAME_SIZE]) {
    size_t length = strcspn(text, "=");
    if (text[length] != '=' || length >= CLI_NAME_SIZE) {
        return NULL;
    }
    memcpy(name, text, length);
    name[length] = '\0';
    return text + length + 1;
}

static bool read_parameter(cli_session *s, const char *text, iol_error *error) {
    iol_request request = {0};
    if (strcasecmp(text, "all") == 0) {
        for (size_t i = 0; i < s->iodd->variable_count; i++) {
            request = (iol_request){.index = s->iodd->variables[i].index};
            if (s->iodd->variables[i].access & IOL_IODD_READ &&
                !s->driver->transfer(s, &request, 0, error)) {
                return false;
            }
        }
        return true;
    }
    iol_iodd_parameter parameter;
    if (!iol_iodd_find(s->iodd, text, &parameter, error)) {
        return false;
    }
    iol_iodd_read_request(&parameter, text, &request);
    const iol_iodd_variable *variable = parameter.variable;
    if (variable && !variable->subindex_access && request.subindex != 0 &&
        iol_iodd_item_at(variable, request.subindex)) {
        cli_warn("%s has no subindex access: read all of %u, or the item by its name",
                 variable->name, variable->index);
    }
    return s->driver->transfer(s, &request, parameter.subindex, error);
}

static bool write_value(cli_session *s, const iol_iodd_parameter *parameter, const char *value,
                        iol_error *error) {
    iol_request present = {.index = parameter->index};
    uint16_t refusal = IOL_ISDU_OK;
    bool needs_rest = iol_iodd_write_needs_rest(parameter, value);
    if (needs_rest && !s->driver->exchange(s, &present, &refusal, error)) {
        return false;
    }
    if (refusal) {
        s->refused = true;
        cli_report_result(&s->report, &present, 0, refusal);
        cli_warn("%s is not written, as its other items cannot be read; give them all",
                 parameter->variable->name);
        return true;
    }
    iol_request request;
    return iol_iodd_write_request(parameter, value, s->state, needs_rest ? &present : NULL,
                                  &request, error) &&
           s->driver->transfer(s, &request, parameter->subindex, error);
}

static bool write_parameter(cli_session *s, const char *text, iol_error *error) {
    char name[CLI_NAME_SIZE];
    const char *value = cli_split(text, name);
    iol_iodd_parameter parameter;
    if (!value) {
        return iol_fail_input(error, "expected P=VALUE");
    }
    return iol_iodd_find(s->iodd, name, &parameter, error) &&
           write_value(s, &parameter, value, error);
}

static bool set_output(cli_session *s, const char *text, iol_error *error) {
    const iol_iodd_variable *outputs = s->iodd->pd_out;
    char name[CLI_NAME_SIZE];
    const char *value = cli_split(text, name);
    iol_iodd_parameter item = {0};
    if (!outputs) {
        return iol_fail_input(error, "%s has no process data out", s->iodd->device_name);
    }
    if ((value && !iol_iodd_find_item(outputs, name, s->state, &item, error)) ||
        !iol_iodd_set(outputs, item.subindex, value ? value : text, s->state, s->outputs, error)) {
        return false;
    }
    iol_smi_pd_out(s->master, s->outputs, outputs->length, true);
    bool is_cyclic = cli_session_status(s).layout.pd_out > 0;
    return s->driver->run_cycles(s, is_cyclic ? 2 : CYCLES_FOR_PROCESS_DATA, error);
}

static bool prepare(cli_session *s, const cli_setting *setting, iol_error *error) {
    return !s->driver->prepare || s->driver->prepare(s, setting, error);
}

static bool act(cli_session *s, const cli_setting *setting, iol_error *error) {
    const char *name = setting->name;
    if (!prepare(s, setting, error)) {
        return false;
    }
    bool is_done = strcmp(name, "read") == 0     ? read_parameter(s, setting->value, error)
                   : strcmp(name, "write") == 0  ? write_parameter(s, setting->value, error)
                   : strcmp(name, "pd-out") == 0 ? set_output(s, setting->value, error)
                                                 : s->driver->act(s, setting, error);
    return is_done || iol_fail_in(error, "--%s %s", name, setting->value);
}

void cli_session_on_event(void *session, iol_event event) {
    cli_session *s = session;
    if (event.code != IOL_PORT_EVENT_STATUS_CHANGED) {
        cli_report_event(&s->report, s->driver->now_ns(s), event);
    }
}

bool cli_session_read_times(cli_session *s, uint32_t *cycle_us, iol_error *error) {
    uint64_t cycle_ns = *cycle_us * IOL_MICROSECOND;
    if (!cli_duration(s->arguments, "duration", &s->duration_ns, error) ||
        !cli_duration(s->arguments, "watch", &s->watch_ns, error) ||
        !cli_duration(s->arguments, "cycle-time", &cycle_ns, error)) {
        return false;
    }
    *cycle_us = (uint32_t)(cycle_ns / IOL_MICROSECOND);
    return cycle_ns <= IOL_MAX_CYCLE_TIME_US * IOL_MICROSECOND ||
           iol_fail_input(error, "--cycle-time: the longest is 132.8ms");
}

bool cli_session_begin(cli_session *s, iol_error *error) {
    s->report.iodd = s->iodd;
    s->report.state = s->state;
    s->report.port = s->master;
    if (s->iodd->pd_out) {
        memcpy(s->outputs, s->iodd->pd_out->default_octets, s->iodd->pd_out->length);
    }
    return cli_report_begin(&s->report, cli_has(s->arguments, "json"), error);
}

static bool goes_on(const cli_session *s) {
    return !s->interrupted || !*s->interrupted;
}

static bool run_to(cli_session *s, uint64_t time_ns, iol_error *error) {
    uint64_t now_ns = s->driver->now_ns(s);
    return now_ns >= time_ns || s->driver->run_for(s, time_ns - now_ns, error);
}

static bool watch_until(cli_session *s, uint64_t end_ns, iol_error *error) {
    uint64_t due_ns = s->driver->now_ns(s);
    while (s->watch_ns > 0 && due_ns < end_ns && s->watch_ns <= end_ns - due_ns && goes_on(s)) {
        due_ns += s->watch_ns;
        if (!run_to(s, due_ns, error)) {
            return false;
        }
        uint64_t now_ns = s->driver->now_ns(s);
        cli_report_sample(&s->report, now_ns);
        due_ns = now_ns > due_ns + s->watch_ns ? now_ns : due_ns; /* no catching up */
    }
    return run_to(s, end_ns, error);
}

cli_status cli_session_run(cli_session *s) {
    iol_error error;
    uint64_t start_ns = s->driver->now_ns(s);
    uint64_t start_count = cli_session_status(s).counters.m_sequences;
    uint64_t end_ns = s->duration_ns < IOL_NEVER - start_ns ? start_ns + s->duration_ns : IOL_NEVER;
    for (size_t i = 0; i < s->arguments->setting_count; i++) {
        if (!act(s, &s->arguments->settings[i], &error)) {
            return cli_fail(&error);
        }
    }
    bool interleaved = cli_session_status(s).layout.type == IOL_TYPE_1_1;
    unsigned cycles = interleaved ? CYCLES_FOR_PROCESS_DATA : CLI_CYCLES_TO_SETTLE;
    if (!prepare(s, NULL, &error) ||
        (end_ns <= s->driver->now_ns(s) && !s->driver->run_cycles(s, cycles, &error)) ||
        !watch_until(s, end_ns, &error)) {
        return cli_fail(&error);
    }
    return cli_report_end(&s->report, cli_session_status(s).counters.m_sequences - start_count,
                          s->driver->now_ns(s) - start_ns, s->refused ? CLI_FAILED : CLI_DONE);
}
