/* The Scripts group: a stored row of packets, run with no PC. */
#include <string.h>

#include "core/tester/engine.h"

#define FIRST_COMMAND 1 /* behind the version */

/* A loop without a Wait must still let the line be served, and time pass. */
#define COMMANDS_AT_ONCE 256
#define BREATHER_US 1000

/* The size of the command at `position`, or 0 if there is none. */
static size_t parse(const struct iol_tester_script *script, size_t position, iol_packet *packet) {
    size_t size = 0;
    bool good = position < script->length &&
                !iol_control_parse(script->octets + position, script->length - position, 0, packet,
                                   &size) &&
                !packet->segmented;
    return good ? size : 0;
}

static void stop(struct iol_tester_script *script) {
    script->running = script->awaits_input = false;
    script->wake_us = IOL_TESTER_NEVER;
}

/* False, and stays where it is, if there is no such command. */
static bool seek(struct iol_tester_script *script, uint16_t command) {
    iol_packet packet;
    size_t position = FIRST_COMMAND;
    for (size_t i = 0; i < command && position < script->length; i++) {
        position += parse(script, position, &packet);
    }
    if (position >= script->length) {
        return false;
    }
    script->position = position;
    script->command = command;
    return true;
}

static struct iol_tester_loop *loop_of(struct iol_tester_script *script, uint16_t command) {
    struct iol_tester_loop *vacant = NULL;
    for (struct iol_tester_loop *at = script->loops; at < script->loops + IOL_TESTER_MAX_LOOPS;
         at++) {
        if (at->counting && at->command == command) {
            return at;
        }
        vacant = at->counting ? vacant : at;
    }
    return vacant;
}

static bool repeat(struct iol_tester_script *script, uint16_t own, const iol_tester_call *call) {
    int32_t counter = (int32_t)iol_tester_get(call, IOL_VAL_COUNTER, 0);
    if (counter >= 0) {
        struct iol_tester_loop *loop = loop_of(script, own);
        if (!loop) {
            return false;
        }
        int32_t left = loop->counting ? loop->left : counter;
        *loop = (struct iol_tester_loop){.command = own, .counting = left > 0, .left = left - 1};
        if (left == 0) {
            return true;
        }
    }
    return seek(script, (uint16_t)iol_tester_get(call, IOL_VAL_COMMAND_INDEX, 0));
}

/* Steps back onto the command while it has to wait. */
static bool wait_for_input(iol_tester *tester, uint16_t own, const iol_tester_call *call) {
    struct iol_tester_script *script = &tester->script;
    if (!script->awaits_input) {
        script->give_up_us = iol_tester_after(tester, iol_tester_get(call, IOL_VAL_TIMEOUT, -1));
    }
    bool arrived = !iol_tester_write_panel(tester, call).error;
    script->awaits_input = !arrived && tester->now_us < script->give_up_us;
    if (script->awaits_input) {
        script->wake_us = script->give_up_us;
        return seek(script, own);
    }
    return arrived;
}

static bool run(iol_tester *tester, uint16_t own, const iol_packet *packet) {
    iol_tester_call call;
    if (iol_tester_decode(packet->pid, packet->write ? IOL_FORM_WRITE : IOL_FORM_READ,
                          packet->payload, packet->length, &call)
            .error) {
        return false;
    }
    switch (call.function->code) {
    case IOL_FCT_WAIT:
        tester->script.wake_us = iol_tester_after(tester, iol_tester_get(&call, IOL_VAL_TIME, 0));
        return true;
    case IOL_FCT_REPEAT:
        return repeat(&tester->script, own, &call);
    case IOL_FCT_WAIT_FOR_INPUT:
        return wait_for_input(tester, own, &call);
    default:
        return !iol_tester_execute(tester, &call, NULL, tester->now_us).error;
    }
}

static void step(iol_tester *tester) {
    struct iol_tester_script *script = &tester->script;
    iol_packet packet;
    size_t size = parse(script, script->position, &packet);
    if (size == 0) {
        stop(script);
        return;
    }
    uint16_t own = script->command++;
    uint8_t bit = (uint8_t)(1U << own % 8);
    script->position += size;
    if (!(script->skipped[own / 8] & bit) && !run(tester, own, &packet)) {
        script->skipped[own / 8] |= bit;
        script->first_failure = script->failures++ == 0 ? own : script->first_failure;
    }
}

void iol_tester_script_process(iol_tester *tester) {
    struct iol_tester_script *script = &tester->script;
    for (unsigned commands = 0; script->wake_us <= tester->now_us; commands++) {
        if (commands == COMMANDS_AT_ONCE) {
            script->wake_us = tester->now_us + BREATHER_US;
        } else {
            step(tester);
        }
    }
}

static bool is_whole(const struct iol_tester_script *script) {
    if (script->length == 0 || script->octets[0] != IOL_TESTER_SCRIPT_VERSION) {
        return false;
    }
    iol_packet packet;
    size_t position = FIRST_COMMAND;
    for (size_t i = 0; i < IOL_TESTER_MAX_COMMANDS && position < script->length; i++) {
        size_t size = parse(script, position, &packet);
        if (size == 0) {
            return false;
        }
        position += size;
    }
    return position == script->length;
}

/* `keep` is NULL to leave what the board keeps as it is. */
static iol_tester_result start(iol_tester *tester, const iol_tester_argument *keep) {
    struct iol_tester_script *script = &tester->script;
    const iol_tester_config *config = &tester->config;
    if (!is_whole(script)) {
        return iol_tester_bad(IOL_VAL_NONE);
    }
    if (keep && keep->number && !config->keep_script) {
        return iol_tester_refuse(IOL_CONTROL_NOT_FOUND, IOL_VAL_NONE);
    }
    if (keep && config->keep_script &&
        !config->keep_script(config->user, script->octets, keep->number ? script->length : 0)) {
        return iol_tester_refuse(IOL_CONTROL_NO_ROOM, IOL_VAL_NONE);
    }
    memset(script->loops, 0, sizeof script->loops);
    memset(script->skipped, 0, sizeof script->skipped);
    script->position = FIRST_COMMAND;
    script->command = script->failures = 0;
    script->running = true;
    script->awaits_input = false;
    script->wake_us = tester->now_us;
    return IOL_TESTER_DONE;
}

static iol_tester_result store(struct iol_tester_script *script, size_t offset,
                               const uint8_t *octets, size_t length) {
    if (offset > script->length) {
        return iol_tester_bad(IOL_VAL_OFFSET);
    }
    if (length > script->capacity - offset) {
        return iol_tester_refuse(IOL_CONTROL_NO_ROOM, IOL_VAL_NONE);
    }
    stop(script);
    memmove(script->octets + offset, octets, length);
    script->length = offset + length;
    return IOL_TESTER_DONE;
}

iol_tester_result iol_tester_run_script(iol_tester *tester, const uint8_t *script, size_t length,
                                        uint64_t now_us) {
    tester->now_us = now_us;
    iol_tester_result result = store(&tester->script, 0, script, length);
    return result.error ? result : start(tester, NULL);
}

iol_tester_result iol_tester_write_scripts(iol_tester *tester, const iol_tester_call *call) {
    const iol_tester_argument *data = iol_tester_find(call, IOL_VAL_DATA);
    switch (call->function->code) {
    case IOL_FCT_STORE_SCRIPT:
        return store(&tester->script, (size_t)iol_tester_get(call, IOL_VAL_OFFSET, 0), data->octets,
                     (size_t)data->number);
    case IOL_FCT_RUN_SCRIPT:
        return start(tester, iol_tester_find(call, IOL_VAL_KEEP));
    case IOL_FCT_STOP_SCRIPT:
        stop(&tester->script);
        return IOL_TESTER_DONE;
    default: /* Wait and Repeat mean nothing outside a script */
        return iol_tester_refuse(IOL_CONTROL_BAD_PID, IOL_VAL_NONE);
    }
}

iol_tester_result iol_tester_read_scripts(iol_tester *tester, const iol_tester_call *call,
                                          iol_tester_call *all) {
    const struct iol_tester_script *script = &tester->script;
    (void)call;
    iol_tester_put(all, IOL_VAL_RUNNING, script->running);
    iol_tester_put(all, IOL_VAL_COMMAND_INDEX, script->command);
    iol_tester_put(all, IOL_VAL_FAILURES, script->failures);
    iol_tester_put(all, IOL_VAL_FIRST_FAILURE, script->failures ? script->first_failure : -1);
    iol_tester_put(all, IOL_VAL_USED, (int64_t)script->length);
    iol_tester_put(all, IOL_VAL_CAPACITY, (int64_t)script->capacity);
    return IOL_TESTER_DONE;
}
