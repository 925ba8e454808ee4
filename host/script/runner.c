/* The course of a run: one step after the other, waits and jumps, pause and stop. */
#include "host/script/runner.h"

#include <inttypes.h>
#include <stdlib.h>

/* So that time passes in every loop, and whoever runs the simulator gets their turn. */
#define SHORTEST_PASS_NS (100 * IOL_MICROSECOND)

/* How long an interrupt may go unnoticed behind a client. */
#define LONGEST_NAP_NS (50 * IOL_MILLISECOND)

static uint64_t least(uint64_t a, uint64_t b) {
    return a < b ? a : b;
}

uint64_t iol_runner_now_ns(const iol_runner *runner) {
    /* A simulated port's events come from inside the client, which must not be called then. */
    iol_client *client = runner->options.client;
    const iol_sim *sim = client ? iol_client_sim(client) : runner->sim;
    return sim ? iol_sim_now_ns(sim) - runner->start_ns : iol_client_now_ns(client);
}

static bool is_over(const iol_runner *runner) {
    return runner->report.state >= IOL_RUN_FINISHED;
}

static iol_step_state *state_of(const iol_runner *runner, const iol_step *step) {
    return &runner->states[step - runner->script->steps];
}

/* ---- Steps that steer ---- */

static uint64_t wait(iol_runner *runner, const iol_step *step, uint64_t now_ns) {
    uint64_t time_ns = iol_step_duration_ns(step, IOL_VAL_TIME, 0);
    if (!runner->progress.has_begun) {
        iol_text text = {0};
        iol_text_add_duration(&text, time_ns);
        iol_log(runner, step, "waiting for %s", text.characters);
    }
    uint64_t end_ns = runner->progress.began_ns + time_ns;
    return now_ns < end_ns ? end_ns : IOL_STEP_OVER;
}

static void log_jump(iol_runner *runner, const iol_step *step, int64_t done, int64_t limit) {
    iol_text left = {0};
    if (limit >= 0) {
        iol_text_add(&left, ", %" PRId64 " executions left", limit - done);
    }
    if (step->action == IOL_DO_JUMP) {
        iol_log(runner, step, "repeat from %" PRId64 " (line %u)%s",
                iol_step_number(step, IOL_VAL_COMMAND_INDEX, 0),
                runner->script->steps[step->target].line, left.characters);
    } else {
        iol_log(runner, step, "repeat, pass %" PRId64 "%s", done + 1, left.characters);
    }
}

static uint64_t jump(iol_runner *runner, const iol_step *step, uint64_t now_ns) {
    iol_step_state *state = state_of(runner, step);
    int64_t limit = iol_step_jumps(step);
    bool is_time_up =
        now_ns - state->loop_began_ns >= iol_step_duration_ns(step, IOL_KEY_FOR, IOL_NEVER);
    if (is_time_up || state->jumps == limit) {
        state->jumps = 0;
        return IOL_STEP_OVER;
    }
    if (step->target <= runner->position && now_ns < state->next_jump_ns) {
        return state->next_jump_ns;
    }
    state->next_jump_ns = now_ns + SHORTEST_PASS_NS;
    log_jump(runner, step, ++state->jumps, limit);
    runner->next_position = step->target;
    return IOL_STEP_OVER;
}

static void begin_test(iol_runner *runner, const iol_step *step) {
    iol_log(runner, step, "test \"%s\"", runner->cases[step->case_index].name);
    for (size_t i = 0; i < runner->post_count; i++) {
        iol_post_clear_history(&runner->posts[i]);
    }
}

static uint64_t steer(iol_runner *runner, const iol_step *step, uint64_t now_ns) {
    switch (step->action) {
    case IOL_DO_WAIT:
        return wait(runner, step, now_ns);
    case IOL_DO_JUMP:
    case IOL_DO_LOOP_END:
        return jump(runner, step, now_ns);
    case IOL_DO_LOOP:
        runner->states[step->target].jumps = 0;
        runner->states[step->target].loop_began_ns = now_ns;
        break;
    case IOL_DO_TEST:
        begin_test(runner, step);
        break;
    case IOL_DO_LOG:
        iol_log(runner, step, "%s", iol_step_term(step, IOL_VAL_TEXT)->text);
        break;
    default:
        break;
    }
    return IOL_STEP_OVER;
}

/* ---- One step after the other ---- */

static uint64_t perform(iol_runner *runner, const iol_step *step, uint64_t now_ns) {
    if (state_of(runner, step)->skipped) {
        return IOL_STEP_OVER;
    }
    if (step->mistake) {
        iol_log_refusal(runner, step, step->mistake);
        return IOL_STEP_OVER;
    }
    if (!iol_action_needs_device(step->action)) {
        return steer(runner, step, now_ns);
    }
    iol_post *post = iol_post_of(runner, step->device);
    bool needs_master = iol_action_needs_master(step->action);
    if (post && (post->port || !needs_master)) {
        return (needs_master ? iol_master_step : iol_device_step)(runner, step, post);
    }
    iol_text cause = {0};
    if (post) {
        iol_text_add(&cause, IOL_NEEDS_MASTER, step->name);
    } else {
        iol_text_add(&cause, "%s: there is no device %u", step->name, step->device);
    }
    iol_log_refusal(runner, step, cause.characters);
    return IOL_STEP_OVER;
}

static void end_step(iol_runner *runner, const iol_step *step) {
    if (step->case_index != IOL_NO_CASE) {
        iol_script_case *result = &runner->cases[step->case_index];
        result->duration_ns += iol_runner_now_ns(runner) - runner->progress.began_ns;
        result->runs += runner->script->cases[step->case_index].last_step == runner->position;
        runner->cases_entered[step->case_index] = true;
        iol_case_judge(runner, step->case_index);
    }
    runner->progress = (iol_progress){0};
    runner->position = runner->next_position;
}

static void end_run(iol_runner *runner, iol_run_state state) {
    const iol_script *script = runner->script;
    for (const iol_step *step = script->steps; step < script->steps + script->step_count; step++) {
        if (step->mistake && !state_of(runner, step)->skipped) { /* it was never reached */
            iol_log_refusal(runner, step, step->mistake);
        }
    }
    runner->report.elapsed_ns = iol_runner_now_ns(runner);
    runner->report.state = state;
    for (size_t i = 0; i < script->case_count; i++) {
        iol_case_judge(runner, i);
    }
    if (state == IOL_RUN_STOPPED && runner->position < script->step_count) {
        iol_log(runner, &script->steps[runner->position], "stopped");
    }
}

static bool may_begin(iol_runner *runner, const iol_step *step) {
    bool may = runner->report.state == IOL_RUN_RUNNING || runner->may_step ||
               step->action == IOL_DO_TEST_END;
    runner->may_step &= step->action == IOL_DO_TEST_END;
    return may;
}

/* Does all that is due, and returns when to go on. */
static uint64_t advance(iol_runner *runner) {
    uint64_t limit_ns = runner->options.limit_ns ? runner->options.limit_ns : IOL_NEVER;
    while (!is_over(runner)) {
        uint64_t now_ns = iol_runner_now_ns(runner);
        const iol_step *step = &runner->script->steps[runner->position];
        if (runner->loss.kind != IOL_ERROR_NONE) {
            end_run(runner, IOL_RUN_LOST);
        } else if (runner->position == runner->script->step_count) {
            end_run(runner, IOL_RUN_FINISHED);
        } else if (runner->interrupted || now_ns >= limit_ns) {
            end_run(runner, IOL_RUN_STOPPED);
        } else if (!runner->progress.has_begun && !may_begin(runner, step)) {
            return limit_ns;
        } else {
            if (!runner->progress.has_begun) {
                runner->progress.began_ns = now_ns;
                runner->next_position = runner->position + 1;
            }
            uint64_t again_ns = perform(runner, step, now_ns);
            runner->progress.has_begun = true;
            if (again_ns != IOL_STEP_OVER) {
                return least(again_ns, limit_ns);
            }
            end_step(runner, step);
        }
    }
    return IOL_NEVER;
}

static void on_timer(void *user) {
    iol_runner *runner = user;
    uint64_t next_ns = advance(runner);
    iol_timer_set(runner->timer,
                  next_ns < IOL_NEVER - runner->start_ns ? runner->start_ns + next_ns : IOL_NEVER);
}

static void wake(iol_runner *runner) {
    if (runner->timer) {
        iol_timer_set(runner->timer, 0);
    }
}

static bool is_at_rest(void *user) {
    const iol_runner *runner = user;
    bool is_held =
        runner->report.state == IOL_RUN_PAUSED && !runner->progress.has_begun && !runner->may_step;
    return is_held || is_over(runner) || runner->interrupted;
}

bool iol_runner_run(iol_runner *runner, iol_error *error) {
    while (!is_at_rest(runner)) {
        if (runner->sim) {
            iol_sim_run_until(runner->sim, is_at_rest, runner, IOL_NEVER);
            continue;
        }
        uint64_t next_ns = advance(runner);
        uint64_t now_ns = iol_runner_now_ns(runner);
        if (!is_at_rest(runner) && next_ns > now_ns) {
            iol_client_wait(runner->options.client, least(next_ns - now_ns, LONGEST_NAP_NS),
                            &runner->loss);
        }
    }
    if (runner->interrupted) {
        iol_runner_stop(runner);
    }
    return runner->report.state != IOL_RUN_LOST ||
           iol_fail(error, runner->loss.kind, "%s", runner->loss.message);
}

void iol_runner_interrupt(iol_runner *runner) {
    runner->interrupted = true;
}

void iol_runner_pause(iol_runner *runner) {
    if (!is_over(runner)) {
        runner->report.state = IOL_RUN_PAUSED;
    }
}

void iol_runner_step(iol_runner *runner) {
    iol_runner_pause(runner);
    runner->may_step = true;
    wake(runner);
}

void iol_runner_resume(iol_runner *runner) {
    if (!is_over(runner)) {
        runner->report.state = IOL_RUN_RUNNING;
        wake(runner);
    }
}

void iol_runner_stop(iol_runner *runner) {
    if (!is_over(runner)) {
        end_run(runner, IOL_RUN_STOPPED);
    }
}

/* ---- Life ---- */

static bool allocate(iol_runner *runner, iol_error *error) {
    const iol_script *script = runner->script;
    runner->states = iol_arena_alloc(&runner->arena, script->step_count, sizeof *runner->states);
    runner->cases = iol_arena_alloc(&runner->arena, script->case_count, sizeof *runner->cases);
    runner->cases_entered = iol_arena_alloc(&runner->arena, script->case_count, sizeof(bool));
    runner->job = calloc(1, sizeof *runner->job);
    if (!runner->states || !runner->cases || !runner->cases_entered || !runner->job) {
        return iol_fail_memory(error);
    }
    for (size_t i = 0; i < script->case_count; i++) {
        runner->cases[i] =
            (iol_script_case){.name = script->cases[i].name, .line = script->cases[i].line};
    }
    runner->report.skipped = script->case_count;
    return true;
}

iol_runner *iol_runner_create(const iol_script *script, const iol_runner_options *options,
                              iol_error *error) {
    iol_runner *runner = calloc(1, sizeof *runner);
    if (!runner) {
        iol_fail_memory(error);
        return NULL;
    }
    runner->script = script;
    runner->options = options ? *options : (iol_runner_options){0};
    if (!allocate(runner, error) || !iol_posts_open(runner, error) ||
        (runner->sim &&
         !(runner->timer = iol_timer_create(runner->sim, on_timer, runner, error)))) {
        iol_runner_destroy(runner);
        return NULL;
    }
    runner->start_ns = runner->sim ? iol_sim_now_ns(runner->sim) : 0;
    wake(runner);
    return runner;
}

void iol_runner_destroy(iol_runner *runner) {
    if (runner) {
        iol_timer_destroy(runner->timer);
        iol_posts_close(runner);
        iol_arena_free(&runner->arena);
        free(runner);
    }
}
