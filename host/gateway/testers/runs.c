#include "host/gateway/testers/runs.h"

#include <stdlib.h>
#include <string.h>

#include "host/gateway/parts.h"
#include "host/script/language.h"
#include "host/script/program.h"

#define LOG_LINES 1000
#define LOG_TEXT_SIZE 1024
#define NAME_SIZE 256

typedef struct log_line {
    unsigned line;
    bool is_failure;
    char text[LOG_TEXT_SIZE];
} log_line;

struct iol_run {
    iol_testers *testers;
    unsigned id;
    char name[NAME_SIZE];
    iol_target target;
    iol_script *script;
    iol_runner *runner; /* NULL before a thread has made it, and once the run is over */
    bool is_over;
    iol_run_report report;
    json_t *cases; /* once it is over */
    uint64_t started_ns;
    uint64_t ended_ns;
    log_line log[LOG_LINES];
    uint64_t log_count;

    /* On ports. */
    iol_station stations[IOL_CONTROL_MAX_ID];
    iol_gateway_port *ports[IOL_CONTROL_MAX_ID];
    size_t station_count;

    /* Behind a connection. */
    pthread_t thread;
    bool has_thread;
    iol_run_order order;
};

/* ---- The log and the end ---- */

static void add_line(iol_run *run, unsigned line, bool is_failure, const char *text) {
    log_line *entry = &run->log[++run->log_count % LOG_LINES];
    entry->line = line;
    entry->is_failure = is_failure;
    snprintf(entry->text, sizeof entry->text, "%s", text);
}

static void log_with_turn(void *run, const iol_run_entry *entry) {
    add_line(run, entry->line, entry->is_failure, entry->text);
}

static void log_without_turn(void *user, const iol_run_entry *entry) {
    iol_run *run = user;
    iol_gateway_enter(run->testers->gateway);
    log_with_turn(run, entry);
    iol_gateway_leave(run->testers->gateway);
}

/* Keeps the results, and lets go of the runner. */
static void conclude(iol_run *run) {
    if (run->runner) {
        json_t *report = iol_runner_report_json(run->runner);
        run->cases = json_incref(json_object_get(report, "cases"));
        json_decref(report);
        run->report = *iol_runner_report(run->runner);
    }
    iol_runner_destroy(run->runner);
    run->runner = NULL;
    iol_gateway *gateway = run->testers->gateway;
    run->ended_ns = iol_sim_now_ns(gateway->sim);
    iol_log_write(gateway, run->target.port, run->report.failed ? IOL_LOG_WARNING : IOL_LOG_INFO,
                  "script \"%s\" %s: %zu passed, %zu failed", run->name,
                  iol_run_state_name(run->report.state), run->report.passed, run->report.failed);
}

/* ---- On ports ---- */

static bool names_device(const iol_script *script, unsigned device) {
    for (size_t i = 0; i < script->step_count; i++) {
        if (script->steps[i].device == device) {
            return true;
        }
    }
    return false;
}

static void add_station(iol_run *run, iol_gateway_port *port, unsigned device) {
    run->ports[run->station_count] = port;
    run->stations[run->station_count++] = (iol_station){(uint8_t)device, port->device};
}

/* Device="3" is the test device on port 3 of the same master. */
static bool start_on_port(iol_run *run, iol_error *error) {
    iol_gateway_port *own = run->target.port;
    bool has_number = own->number <= IOL_CONTROL_MAX_ID;
    add_station(run, own, has_number ? own->number : 1);
    for (unsigned i = 0; has_number && i < own->master->port_count && i < IOL_CONTROL_MAX_ID; i++) {
        iol_gateway_port *port = &own->master->ports[i];
        if (port != own && port->kind == &iol_tester_kind &&
            names_device(run->script, port->number)) {
            add_station(run, port, port->number);
        }
    }
    iol_runner_options options = {.sim = own->gateway->sim,
                                  .stations = run->stations,
                                  .station_count = run->station_count,
                                  .log = log_with_turn,
                                  .user = run};
    return (run->runner = iol_runner_create(run->script, &options, error)) != NULL;
}

/* A port must not stay other than its stored configuration says. */
static void restore_ports(const iol_run *run) {
    for (size_t i = 0; i < run->station_count; i++) {
        bool is_configured = false;
        for (size_t at = 0; at < run->script->step_count; at++) {
            const iol_step *step = &run->script->steps[at];
            is_configured |= step->action == IOL_DO_CONFIGURE_PORT &&
                             (step->device ? step->device == run->stations[i].device : i == 0);
        }
        if (is_configured) {
            run->ports[i]->ops->configure(run->ports[i], &run->ports[i]->settings.config);
        }
    }
}

static bool runs_on_ports(const iol_run *run) {
    return run && run->target.port && !run->is_over;
}

static void follow(iol_run *run) {
    if (!runs_on_ports(run)) {
        return;
    }
    run->report = *iol_runner_report(run->runner);
    if (run->report.state >= IOL_RUN_FINISHED) {
        run->is_over = true;
        conclude(run);
        restore_ports(run);
    }
}

void iol_runs_follow(iol_testers *testers) {
    for (size_t i = 0; i < IOL_MAX_RUNS; i++) {
        follow(testers->runs[i]);
    }
}

void iol_runs_check_port(iol_testers *testers, const iol_gateway_port *port) {
    for (size_t i = 0; i < IOL_MAX_RUNS; i++) {
        iol_run *run = testers->runs[i];
        for (size_t at = 0; runs_on_ports(run) && at < run->station_count; at++) {
            if (run->ports[at] == port &&
                (port->kind != &iol_tester_kind || port->device != run->stations[at].bench)) {
                add_line(run, 0, true, "The test device was taken off its port");
                iol_run_command(run, IOL_ORDER_STOP);
            }
        }
    }
}

void iol_runs_notice(iol_testers *testers, const iol_gateway_port *port, iol_event event) {
    for (size_t i = 0; i < IOL_MAX_RUNS; i++) {
        iol_run *run = testers->runs[i];
        for (size_t at = 0; runs_on_ports(run) && at < run->station_count; at++) {
            if (run->ports[at] == port) {
                iol_runner_notice(run->runner, run->stations[at].device, event);
            }
        }
    }
}

/* ---- Behind a connection. Only the thread calls the runner, a command at a time ---- */

static bool may_go_on(void *run) {
    return ((const iol_run *)run)->order != IOL_ORDER_PAUSE;
}

static void take_one_step(iol_run *run) {
    iol_gateway *gateway = run->testers->gateway;
    if (!may_go_on(run)) {
        iol_gateway_wait(gateway, may_go_on, run, IOL_NEVER);
    }
    bool stops = run->order == IOL_ORDER_STOP;
    run->order = run->order == IOL_ORDER_STEP ? IOL_ORDER_PAUSE : run->order;
    iol_gateway_leave(gateway);
    (stops ? iol_runner_stop : iol_runner_step)(run->runner);
    iol_runner_run(run->runner, NULL);
    iol_run_report report = *iol_runner_report(run->runner);
    iol_gateway_enter(gateway);
    run->report = report;
}

static void *run_on_link(void *user) {
    iol_run *run = user;
    iol_gateway *gateway = run->testers->gateway;
    iol_runner_options options = {.client = run->target.client,
                                  .device = run->target.device,
                                  .log = log_without_turn,
                                  .user = run};
    iol_error error;
    iol_runner *runner = iol_runner_create(run->script, &options, &error);
    iol_run_report report = runner ? *iol_runner_report(runner) : (iol_run_report){0};
    iol_gateway_enter(gateway);
    run->runner = runner;
    run->report = report;
    if (!runner) {
        add_line(run, 0, true, error.message);
        run->report.state = IOL_RUN_LOST;
    }
    while (run->report.state < IOL_RUN_FINISHED) {
        take_one_step(run);
    }
    conclude(run);
    iol_chain_link *link = run->target.link;
    run->target.link = NULL;
    iol_link_release(run->testers, link);
    run->is_over = true;
    iol_gateway_leave(gateway);
    return NULL;
}

static bool start_on_link(iol_run *run, iol_error *error) {
    int cause = pthread_create(&run->thread, NULL, run_on_link, run);
    if (cause != 0) {
        return iol_fail(error, IOL_ERROR_SYSTEM, "cannot start a thread: %s", strerror(cause));
    }
    run->has_thread = true;
    iol_link_hold(run->target.link);
    return true;
}

void iol_runs_stop_on(iol_testers *testers, const iol_chain_link *link) {
    for (size_t i = 0; i < IOL_MAX_RUNS; i++) {
        if (testers->runs[i] && testers->runs[i]->target.link == link) {
            iol_run_command(testers->runs[i], IOL_ORDER_STOP);
        }
    }
}

/* ---- Either ---- */

void iol_run_command(iol_run *run, iol_run_order order) {
    static void (*const calls[])(iol_runner *) = {
        [IOL_ORDER_RESUME] = iol_runner_resume,
        [IOL_ORDER_PAUSE] = iol_runner_pause,
        [IOL_ORDER_STEP] = iol_runner_step,
        [IOL_ORDER_STOP] = iol_runner_stop,
    };
    if (runs_on_ports(run)) {
        calls[order](run->runner);
        follow(run);
    } else if (run->order != IOL_ORDER_STOP) {
        run->order = order;
        if (order == IOL_ORDER_STOP && run->runner) {
            iol_runner_interrupt(run->runner);
        }
    }
}

/* For one that is over, or has not begun. */
static void destroy(iol_run *run) {
    if (run) {
        if (run->has_thread) {
            pthread_join(run->thread, NULL);
        }
        json_decref(run->cases);
        iol_script_free(run->script);
        free(run);
    }
}

iol_run *iol_run_of(const iol_testers *testers, const iol_target *target) {
    for (size_t i = 0; i < IOL_MAX_RUNS; i++) {
        if (testers->runs[i] && strcmp(testers->runs[i]->target.id, target->id) == 0) {
            return testers->runs[i];
        }
    }
    return NULL;
}

/* That of the device's last run, or else a free one, or else that of the oldest that is over. */
static iol_run **place_for(iol_testers *testers, const iol_target *target, iol_fault *fault) {
    iol_run *last = iol_run_of(testers, target);
    follow(last);
    iol_run **best = NULL;
    for (iol_run **place = testers->runs; place < testers->runs + IOL_MAX_RUNS; place++) {
        bool is_free = !*place || (*place)->is_over;
        bool is_better = !best || !*place || (*best && (*place)->id < (*best)->id);
        if (is_free && (last ? *place == last : is_better)) {
            best = place;
        }
    }
    if (!best && last) {
        iol_refuse(fault, IOL_CODE_LOCKED, "\"%s\" is running on this device: stop it first",
                   last->name);
    } else if (!best) {
        iol_refuse(fault, IOL_CODE_LOCKED, "%d scripts are running already", IOL_MAX_RUNS);
    }
    return best;
}

iol_run *iol_run_start(iol_testers *testers, const iol_target *target, iol_script *script,
                       const char *name, iol_run_order order, iol_fault *fault) {
    iol_run *run = calloc(1, sizeof *run);
    if (!run) {
        iol_script_free(script);
        iol_fail_memory(&fault->error);
        return NULL;
    }
    run->testers = testers;
    run->id = ++testers->last_run_id;
    run->target = *target;
    run->script = script;
    run->started_ns = iol_sim_now_ns(testers->gateway->sim);
    snprintf(run->name, sizeof run->name, "%s", name);
    iol_run **place = place_for(testers, target, fault);
    if (!place || !(target->port ? start_on_port : start_on_link)(run, &fault->error)) {
        destroy(run);
        return NULL;
    }
    destroy(*place);
    *place = run;
    iol_run_command(run, order);
    return run;
}

static bool is_over(void *run) {
    return ((const iol_run *)run)->is_over;
}

void iol_runs_clear(iol_testers *testers) {
    for (size_t i = 0; i < IOL_MAX_RUNS; i++) {
        iol_run *run = testers->runs[i];
        testers->runs[i] = NULL;
        if (run) {
            iol_run_command(run, IOL_ORDER_STOP);
        }
        if (run && !run->is_over) {
            iol_gateway_wait(testers->gateway, is_over, run, IOL_NEVER);
        }
        destroy(run);
    }
}

static iol_run_state state_of(const iol_run *run) {
    if (run->target.port || run->is_over) {
        return run->report.state;
    }
    return run->order == IOL_ORDER_PAUSE || run->order == IOL_ORDER_STEP ? IOL_RUN_PAUSED
                                                                         : IOL_RUN_RUNNING;
}

static json_t *log_json(const iol_run *run, uint64_t after) {
    uint64_t gone = run->log_count > LOG_LINES ? run->log_count - LOG_LINES : 0;
    json_t *list = json_array();
    for (uint64_t number = (after > gone ? after : gone) + 1; number <= run->log_count; number++) {
        const log_line *entry = &run->log[number % LOG_LINES];
        list = iol_json_append(list, json_pack("{sI si sb so}", "number", (json_int_t)number,
                                               "line", entry->line, "failure", entry->is_failure,
                                               "text", iol_json_text(entry->text)));
    }
    return list;
}

json_t *iol_run_json(iol_run *run, uint64_t after) {
    follow(run);
    const iol_run_report *report = &run->report;
    uint64_t until_ns = run->is_over ? run->ended_ns : iol_sim_now_ns(run->testers->gateway->sim);
    return json_pack(
        "{si so ss si sI sI sI sI so so}", "id", run->id, "name", iol_json_text(run->name), "state",
        iol_run_state_name(state_of(run)), "line", report->line, "elapsedMs",
        (json_int_t)((until_ns - run->started_ns) / IOL_MILLISECOND), "passed",
        (json_int_t)report->passed, "failed", (json_int_t)report->failed, "skipped",
        (json_int_t)report->skipped, "cases",
        run->cases ? json_deep_copy(run->cases) : json_array(), "log", log_json(run, after));
}
