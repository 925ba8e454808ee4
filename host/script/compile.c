/* A script as packets that a device stores and runs alone. */
#include <stdlib.h>
#include <string.h>

#include <iolab/tester_client.h>

#include "host/script/program.h"

#define PIECE_SIZE 200 /* with its offset, it fits one packet */

typedef struct compiler {
    const iol_script *script;
    size_t *packets_before; /* each step, and the end */
    uint8_t device;
    uint8_t *octets;
    size_t size;
} compiler;

static size_t count_packets(const iol_step *step) {
    size_t count = step->action == IOL_DO_WAIT || step->action == IOL_DO_JUMP ||
                   step->action == IOL_DO_LOOP_END;
    for (const iol_message *message = step->messages; message; message = message->next) {
        count++;
    }
    return count;
}

static bool check_step(const iol_step *step, uint8_t device, iol_error *error) {
    if (iol_action_needs_master(step->action) || iol_action_is_expectation(step->action)) {
        return iol_fail_input(error, "%s needs a PC, and so cannot be stored", step->name);
    }
    if (step->mistake) {
        return iol_fail_input(error, "%s", step->mistake);
    }
    if (iol_step_term(step, IOL_KEY_FOR)) {
        return iol_fail_input(error, "a stored Repeat counts: use Times in place of For");
    }
    if (iol_action_needs_device(step->action) && step->device != device) {
        return iol_fail_input(error, "a stored script is for one device, and this is another");
    }
    for (const iol_message *message = step->messages; message; message = message->next) {
        if (message->length > IOL_CONTROL_MAX_PAYLOAD) {
            return iol_fail_input(error, "%s is longer than the %d octets of a stored command",
                                  step->name, IOL_CONTROL_MAX_PAYLOAD);
        }
    }
    return true;
}

static uint8_t device_of(const iol_script *script) {
    for (size_t i = 0; i < script->step_count; i++) {
        if (iol_action_needs_device(script->steps[i].action)) {
            return script->steps[i].device;
        }
    }
    return 0;
}

static bool plan(compiler *c, iol_error *error) {
    const iol_script *script = c->script;
    for (size_t i = 0; i < script->step_count; i++) {
        const iol_step *step = &script->steps[i];
        if (!check_step(step, c->device, error)) {
            return iol_fail_in(error, "%s:%u", script->name, step->line);
        }
        c->packets_before[i + 1] = c->packets_before[i] + count_packets(step);
    }
    size_t count = c->packets_before[script->step_count];
    if (count > IOL_TESTER_MAX_COMMANDS) {
        return iol_fail_input(error, "%s: %zu commands are more than the %d that a device stores",
                              script->name, count, IOL_TESTER_MAX_COMMANDS);
    }
    c->octets = calloc(count + 2, IOL_CONTROL_MAX_PACKET); /* the version, and a last Wait */
    return c->octets || iol_fail_memory(error);
}

static void emit(compiler *c, const iol_message *message) {
    iol_packet packet = {.from_pc = true,
                         .device = c->device,
                         .pid = IOL_FCT_PID(message->function->code),
                         .write = message->form == IOL_FORM_WRITE,
                         .payload = message->payload,
                         .length = message->length};
    c->size += iol_control_encode(&packet, 0, c->octets + c->size);
}

static void emit_call(compiler *c, const iol_tester_call *call) {
    uint8_t payload[IOL_CONTROL_MAX_PAYLOAD];
    size_t length = iol_tester_encode(call, payload, sizeof payload);
    emit(c, &(iol_message){call->function, call->form, payload, length, NULL});
}

static void emit_wait(compiler *c, int64_t time_us) {
    iol_tester_call call;
    iol_tester_begin(&call, IOL_FCT_WAIT, IOL_FORM_WRITE);
    iol_tester_put(&call, IOL_VAL_TIME, time_us);
    emit_call(c, &call);
}

static void emit_repeat(compiler *c, size_t target, int64_t jumps) {
    iol_tester_call call;
    iol_tester_begin(&call, IOL_FCT_REPEAT, IOL_FORM_WRITE);
    iol_tester_put(&call, IOL_VAL_COMMAND_INDEX, (int64_t)target);
    iol_tester_put(&call, IOL_VAL_COUNTER, jumps < 0 ? -1 : jumps);
    emit_call(c, &call);
}

static void emit_all(compiler *c) {
    const iol_script *script = c->script;
    bool jumps_to_end = false; /* to a Log, which is not stored */
    c->octets[c->size++] = IOL_TESTER_SCRIPT_VERSION;
    for (const iol_step *step = script->steps; step < script->steps + script->step_count; step++) {
        if (step->action == IOL_DO_WAIT) {
            emit_wait(c, iol_step_number(step, IOL_VAL_TIME, 0));
        } else if (step->action == IOL_DO_JUMP || step->action == IOL_DO_LOOP_END) {
            size_t target = c->packets_before[step->target];
            jumps_to_end |= target == c->packets_before[script->step_count];
            emit_repeat(c, target, iol_step_jumps(step));
        }
        for (const iol_message *message = step->messages; message; message = message->next) {
            emit(c, message);
        }
    }
    if (jumps_to_end) {
        emit_wait(c, 0);
    }
}

uint8_t *iol_script_compile(const iol_script *script, size_t *size, iol_error *error) {
    compiler c = {.script = script,
                  .packets_before = calloc(script->step_count + 1, sizeof(size_t)),
                  .device = device_of(script)};
    if (c.packets_before ? plan(&c, error) : iol_fail_memory(error)) {
        emit_all(&c);
    }
    free(c.packets_before);
    *size = c.size;
    return c.octets;
}

bool iol_script_store(const iol_script *script, iol_client *client, uint8_t device, bool keep,
                      iol_error *error) {
    device = device_of(script) ? device_of(script) : device;
    device = device ? device : iol_client_first_device(client);
    size_t size = 0;
    uint8_t *octets = iol_script_compile(script, &size, error);
    bool is_sent = octets != NULL;
    iol_tester_call call;
    for (size_t at = 0; is_sent && at < size; at += PIECE_SIZE) {
        iol_tester_begin(&call, IOL_FCT_STORE_SCRIPT, IOL_FORM_WRITE);
        iol_tester_put(&call, IOL_VAL_OFFSET, (int64_t)at);
        iol_tester_put_octets(&call, IOL_VAL_DATA, octets + at,
                              size - at < PIECE_SIZE ? size - at : PIECE_SIZE);
        is_sent = iol_client_call(client, device, &call, NULL, error);
    }
    free(octets);
    iol_tester_begin(&call, IOL_FCT_RUN_SCRIPT, IOL_FORM_WRITE);
    iol_tester_put(&call, IOL_VAL_KEEP, keep);
    return is_sent && iol_client_call(client, device, &call, NULL, error);
}
