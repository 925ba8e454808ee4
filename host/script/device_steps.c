/* Steps that talk to a test device. */
#include "host/script/runner.h"

static void decode(const iol_message *message, iol_tester_call *call) {
    iol_tester_decode(IOL_FCT_PID(message->function->code), message->form, message->payload,
                      message->length, call);
}

/* Free the result's answer either way. */
static bool call_device(iol_runner *runner, const iol_post *post, const iol_tester_call *call,
                        iol_call_result *result, iol_error *error) {
    if (!post->bench) {
        return iol_client_call(runner->options.client, post->device, call, result, error);
    }
    iol_tester_result outcome = iol_bench_execute(post->bench, call, &result->values);
    result->answer = (iol_answer){.timestamp_ms = iol_runner_now_ns(runner) / IOL_MILLISECOND,
                                  .refusal = outcome.error};
    return iol_tester_explain(call->function, outcome, error);
}

/* What the device refuses, it would refuse again; what got lost may work next time. */
static uint64_t give_up(iol_runner *runner, const iol_step *step, const iol_error *error) {
    if (error->kind == IOL_ERROR_REFUSED) {
        iol_log_refusal(runner, step, error->message);
    } else {
        iol_log_failure(runner, step, "%s: %s", step->name, error->message);
        iol_client_wait(runner->options.client, 0, &runner->loss);
    }
    return IOL_STEP_OVER;
}

static void add_argument(iol_text *text, const iol_tester_argument *argument) {
    iol_attribute attribute = iol_attribute_complete((iol_attribute){.key = argument->value});
    iol_attribute_add_value(&attribute, argument->number, argument->octets, text);
}

/* A write shows what it named, as it is now in force; a read shows all that came. */
static void log_answer(iol_runner *runner, const iol_step *step, const iol_tester_call *call,
                       const iol_call_result *result) {
    const iol_tester_call *shown = call->form == IOL_FORM_READ ? &result->values : call;
    iol_text text = {0};
    iol_text_add(&text, "%s%s", step->name, call->form == IOL_FORM_READ ? ": received" : "");
    for (size_t i = 0; i < shown->count; i++) {
        const iol_tester_argument *now =
            iol_tester_find(&result->values, shown->arguments[i].value);
        bool is_count =
            shown->arguments[i].value == IOL_VAL_COUNT; /* which reads as what is left */
        add_argument(&text, now && !is_count ? now : &shown->arguments[i]);
    }
    iol_log_from_device(runner, step, result->answer.timestamp_ms, text.characters);
}

static uint64_t weigh_answer(iol_runner *runner, const iol_step *step, const iol_post *post,
                             const iol_tester_call *answer) {
    iol_sight sight = {0};
    for (const iol_tester_argument *at = answer->arguments; at < answer->arguments + answer->count;
         at++) {
        iol_sight_add(&sight, at->value, at->number, at->octets);
    }
    return iol_expectation_weigh(runner, step, &sight, iol_post_interval_ns(post));
}

static uint64_t await_input(iol_runner *runner, const iol_step *step, const iol_post *post) {
    uint64_t now_ns = iol_runner_now_ns(runner);
    bool is_time_up = now_ns - runner->progress.began_ns >=
                      iol_step_duration_ns(step, IOL_VAL_TIMEOUT, IOL_NEVER);
    iol_text text = {0};
    if (is_time_up || !runner->progress.has_begun) {
        iol_text_add_step(&text, step);
    }
    if (is_time_up) {
        iol_log_failure(runner, step, "%s: the level did not come", text.characters);
        return IOL_STEP_OVER;
    }
    if (!runner->progress.has_begun) {
        iol_log(runner, step, "%s: waiting", text.characters);
    }
    return now_ns + iol_post_interval_ns(post);
}

static uint64_t load_iodd(iol_runner *runner, const iol_step *step, const iol_post *post) {
    iol_text text = {0};
    uint64_t clock_ms = 0;
    for (const iol_message *message = step->messages; message; message = message->next) {
        iol_tester_call call;
        iol_call_result result;
        iol_error error;
        decode(message, &call);
        bool is_done = call_device(runner, post, &call, &result, &error);
        clock_ms = result.answer.timestamp_ms;
        iol_answer_free(&result.answer);
        if (!is_done) {
            return give_up(runner, step, &error);
        }
    }
    iol_text_add_step(&text, step);
    iol_log_from_device(runner, step, clock_ms, text.characters);
    return IOL_STEP_OVER;
}

uint64_t iol_device_step(iol_runner *runner, const iol_step *step, iol_post *post) {
    if (step->action == IOL_DO_LOAD_IODD) {
        return load_iodd(runner, step, post);
    }
    iol_tester_call call;
    decode(step->messages, &call);
    iol_tester_call sent = call;
    bool awaits_input = call.function->code == IOL_FCT_WAIT_FOR_INPUT;
    if (awaits_input) {
        iol_tester_put(&sent, IOL_VAL_TIMEOUT, 0); /* we do the waiting, so that it can be ended */
    }
    iol_call_result result;
    iol_error error;
    uint64_t again_ns = IOL_STEP_OVER;
    if (!call_device(runner, post, &sent, &result, &error)) {
        iol_control_error refusal = result.answer.refusal;
        bool is_not_yet = refusal == IOL_CONTROL_NOT_NOW || refusal == IOL_CONTROL_TIMEOUT;
        again_ns = awaits_input && is_not_yet ? await_input(runner, step, post)
                                              : give_up(runner, step, &error);
    } else if (step->action == IOL_DO_EXPECT_ANSWER) {
        again_ns = weigh_answer(runner, step, post, &result.values);
    } else {
        log_answer(runner, step, &call, &result);
    }
    iol_answer_free(&result.answer);
    return again_ns;
}
