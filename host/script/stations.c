/* The devices of a run: simulated ones of its own, the caller's, or those behind a client. */
#include <stdlib.h>

#include "host/script/runner.h"

#define FIRST_DEVICE 1

iol_post *iol_post_of(const iol_runner *runner, uint8_t device) {
    for (size_t i = 0; i < runner->post_count; i++) {
        if (runner->posts[i].device == device) {
            return &runner->posts[i];
        }
    }
    return device == 0 ? runner->default_post : NULL;
}

iol_sim_port *iol_runner_port(iol_runner *runner) {
    return runner->default_post->port;
}

/* ---- Events ---- */

void iol_post_clear_history(iol_post *post) {
    if (post->port) {
        iol_port_status status;
        iol_smi_port_status(iol_sim_port_master(post->port), &status);
        post->history.kind_count = 0;
        post->history.overflowed = false;
        post->history.baseline = status.counters;
    }
}

static void remember(iol_history *history, iol_event event) {
    for (size_t i = 0; i < history->kind_count; i++) {
        struct iol_event_count *kind = &history->kinds[i];
        if (kind->event.code == event.code && kind->event.qualifier == event.qualifier) {
            kind->count++;
            return;
        }
    }
    if (history->kind_count == IOL_EVENT_KINDS) { /* the newest are the most wanted */
        history->overflowed = true;
        history->kind_count--;
        for (size_t i = 0; i < history->kind_count; i++) {
            history->kinds[i] = history->kinds[i + 1];
        }
    }
    history->kinds[history->kind_count++] = (struct iol_event_count){event, 1};
}

static void on_event(void *user, iol_event event) {
    iol_post *post = user;
    iol_runner *runner = post->runner;
    if (runner->report.state >= IOL_RUN_FINISHED) {
        return;
    }
    iol_text text = {0};
    if (runner->post_count > 1) {
        iol_text_add(&text, "device %u: ", post->device);
    }
    if (event.qualifier & IOL_EVENT_FROM_MASTER && event.code == IOL_PORT_EVENT_STATUS_CHANGED) {
        iol_port_state state = iol_smi_port_state(iol_sim_port_master(post->port));
        iol_text_add(&text, "the port is in %s", iol_port_state_name(state));
    } else {
        remember(&post->history, event);
        iol_text_add_event(&text, event);
    }
    iol_log(runner, NULL, "%s", text.characters);
}

void iol_runner_notice(iol_runner *runner, uint8_t device, iol_event event) {
    iol_post *post = iol_post_of(runner, device);
    if (post && post->port) {
        on_event(post, event);
    }
}

/* ---- Opening ---- */

static bool is_named(const iol_runner *runner, uint8_t device) {
    const iol_script *script = runner->script;
    for (size_t i = 0; i < script->step_count; i++) {
        if (script->steps[i].device == device) {
            return true;
        }
    }
    return device == runner->options.device;
}

static iol_post *add_post(iol_runner *runner, uint8_t device, iol_bench *bench,
                          iol_sim_port *port) {
    iol_post *post = &runner->posts[runner->post_count++];
    *post = (iol_post){.runner = runner, .device = device, .bench = bench, .port = port};
    iol_post_clear_history(post);
    return post;
}

static void listen_to_ports(iol_runner *runner, bool listens) {
    for (iol_post *post = runner->posts; post < runner->posts + runner->post_count; post++) {
        if (post->port) {
            iol_sim_port_on_event(post->port, listens ? on_event : NULL, post);
        }
    }
}

/* A script that says which device each command is for gets no further one. */
static uint8_t usual_device(const iol_script *script) {
    uint8_t first_named = 0;
    for (const iol_step *step = script->steps; step < script->steps + script->step_count; step++) {
        if (iol_action_needs_device(step->action) && !step->device) {
            return FIRST_DEVICE;
        }
        first_named = first_named ? first_named : step->device;
    }
    return first_named ? first_named : FIRST_DEVICE;
}

static bool simulate(iol_runner *runner, iol_error *error) {
    iol_runner_options *options = &runner->options;
    options->device = options->device ? options->device : usual_device(runner->script);
    if (!(runner->sim = iol_sim_create(options->seed, error))) {
        return false;
    }
    runner->owns_sim = true;
    for (uint8_t device = FIRST_DEVICE; device <= IOL_CONTROL_MAX_ID; device++) {
        if (!is_named(runner, device)) {
            continue;
        }
        iol_bench *bench = iol_bench_create(runner->sim, NULL, error);
        if (!bench) {
            return false;
        }
        add_post(runner, device, bench, iol_bench_port(bench));
    }
    listen_to_ports(runner, true);
    return true;
}

static bool adopt(iol_runner *runner, iol_error *error) {
    iol_runner_options *options = &runner->options;
    if (options->station_count == 0 || options->station_count > IOL_CONTROL_MAX_ID) {
        return iol_fail_input(error, "a run needs 1 to %d stations", IOL_CONTROL_MAX_ID);
    }
    runner->sim = options->sim;
    options->device = options->device ? options->device : options->stations[0].device;
    for (size_t i = 0; i < options->station_count; i++) {
        const iol_station *station = &options->stations[i];
        add_post(runner, station->device, station->bench, iol_bench_port(station->bench));
    }
    return true;
}

static bool greet(const iol_runner *runner, uint8_t device, iol_error *error) {
    iol_client *client = runner->options.client;
    iol_tester_call call;
    iol_tester_begin(&call, IOL_FCT_RANDOM_SEED, IOL_FORM_WRITE);
    iol_tester_put(&call, IOL_VAL_SEED, runner->options.seed);
    return iol_client_synchronize(client, device, error) &&
           (!runner->options.seed || iol_client_call(client, device, &call, NULL, error));
}

static bool connect_to(iol_runner *runner, iol_client *client, iol_error *error) {
    iol_runner_options *options = &runner->options;
    options->device = options->device ? options->device : iol_client_first_device(client);
    iol_nameplate *devices = iol_arena_alloc(&runner->arena, IOL_CONTROL_MAX_ID, sizeof *devices);
    size_t count = 0;
    if (!(devices ? iol_client_list(client, devices, &count, error) : iol_fail_memory(error))) {
        return false;
    }
    for (size_t i = 0; i < count; i++) {
        uint8_t device = devices[i].id;
        if (!is_named(runner, device) || iol_post_of(runner, device)) {
            continue;
        }
        if (!greet(runner, device, error)) {
            return false;
        }
        add_post(runner, device, NULL, iol_client_sim_port(client, device));
    }
    listen_to_ports(runner, true);
    return true;
}

bool iol_posts_open(iol_runner *runner, iol_error *error) {
    const iol_runner_options *options = &runner->options;
    if (!(runner->posts = calloc(IOL_CONTROL_MAX_ID, sizeof *runner->posts))) {
        return iol_fail_memory(error);
    }
    if (!(options->client ? connect_to(runner, options->client, error)
          : options->sim  ? adopt(runner, error)
                          : simulate(runner, error))) {
        return false;
    }
    runner->default_post = iol_post_of(runner, options->device);
    return runner->default_post ||
           iol_fail(error, IOL_ERROR_COMMUNICATION, "there is no device %u", options->device);
}

/* ---- Closing ---- */

static void free_job(iol_smi_job *job) {
    free(job);
}

static bool is_done(void *job) {
    return ((const iol_smi_job *)job)->done;
}

void iol_posts_close(iol_runner *runner) {
    iol_client *client = runner->options.client;
    bool is_busy = runner->progress.has_asked && !runner->job->done;
    if (client || runner->owns_sim) {
        listen_to_ports(runner, false);
    }
    /* A master cannot take a job back. */
    if (is_busy && client) {
        iol_sim_run_until(iol_client_sim(client), is_done, runner->job, IOL_NEVER);
    } else if (is_busy && !runner->owns_sim) {
        runner->job->on_done = free_job;
        runner->job = NULL;
    }
    if (runner->owns_sim) {
        for (size_t i = 0; i < runner->post_count; i++) {
            iol_bench_destroy(runner->posts[i].bench);
        }
        iol_sim_destroy(runner->sim);
    }
    free(runner->job);
    free(runner->posts);
}
