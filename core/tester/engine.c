/* The engine's life: memory, power, and what is due. */
#include "core/tester/engine.h"

#include <string.h>

/* The caller's memory beyond the engine is dealt out in equal shares. */
#define ENGINE_SIZE 10240
#define SCRIPT_PER_SHARE 12
#define SHARE_SIZE (IOL_STORE_SHARE_SIZE + SCRIPT_PER_SHARE)

_Static_assert(sizeof(iol_tester) <= ENGINE_SIZE, "the engine has outgrown its memory");
_Static_assert(IOL_TESTER_MIN_MEMORY >= ENGINE_SIZE + 512 * SHARE_SIZE, "as the header promises");

void iol_tester_apply(iol_tester *tester) {
    tester->outputs.rate = tester->device_config.rate;
    tester->outputs.drives_high =
        tester->power.alive && tester->device.state == IOL_DEVICE_SIO && tester->data.level;
    if (tester->config.apply) {
        tester->config.apply(tester->config.user, &tester->outputs);
    }
}

/* All is lost but the stored parameters, and the inputs, which are the world's. */
static void forget(iol_tester *tester) {
    iol_device *device = &tester->device;
    uint8_t inputs[IOL_MAX_PD];
    bool valid = device->inputs_valid;
    memcpy(inputs, device->inputs, sizeof inputs);
    iol_device_init(device, &tester->device_config);
    iol_device_set_inputs(device, inputs, sizeof inputs, valid);

    tester->parameters = (iol_parameters){.config = &tester->store.config, .device = device};
    iol_image_restore(&tester->parameters, IOL_COMMAND_DEVICE_RESET);
    iol_device_assume_identity(device, iol_manager_header(&tester->parameters)->identity_number);
    tester->isdu.in_hand = false;

    struct iol_tester_events *events = &tester->events;
    events->count -= events->released;
    memmove(events->memories, events->memories + events->released,
            events->count * sizeof *events->memories);
    events->released = 0;
    events->showing = false;
}

static void show_state(iol_tester *tester) {
    uint8_t state = tester->power.alive ? tester->device.state : (uint8_t)IOL_DEVICE_HALTED;
    if (state != tester->power.shown_state) {
        tester->power.shown_state = state;
        iol_tester_note(tester, IOL_RECORD_DEVICE_STATE, 0, state);
        iol_tester_apply(tester);
    }
}

static void update_power(iol_tester *tester) {
    bool alive = tester->sensed.supply && !tester->power.out;
    if (tester->power.alive && !alive) {
        forget(tester);
    }
    tester->power.alive = alive;
    show_state(tester);
}

void iol_tester_begin_outage(iol_tester *tester, int64_t us, bool unplug) {
    uint64_t back_us = iol_tester_after(tester, us);
    /* A short outage must not end a longer one. */
    if (!tester->power.out || back_us > tester->power.back_us) {
        tester->power.back_us = back_us;
    }
    tester->power.out = true;
    tester->outputs.unplugged |= unplug;
    update_power(tester);
    iol_tester_apply(tester);
}

void iol_tester_end_outage(iol_tester *tester) {
    tester->power.back_us = IOL_TESTER_NEVER;
    tester->power.out = tester->outputs.unplugged = false;
    update_power(tester);
    iol_tester_apply(tester);
}

void iol_tester_sense_supply(iol_tester *tester, bool on, uint64_t now_us) {
    tester->now_us = now_us;
    if (on != tester->sensed.supply) {
        tester->sensed.supply = on;
        iol_tester_note(tester, IOL_RECORD_SUPPLY, 0, on);
        update_power(tester);
    }
}

void iol_tester_reset_configuration(iol_tester *tester) {
    tester->data = (struct iol_tester_data){0};
    tester->events = (struct iol_tester_events){0};
    tester->faults =
        (struct iol_tester_faults){.seed = tester->faults.seed, .draws = tester->faults.draws};
    tester->isdu.in_hand = false;
    iol_store_clear(&tester->store);
    tester->store.config.serve = iol_tester_serve_unlisted;
    tester->store.config.user = tester;
    iol_tester_general_defaults(tester);
    iol_tester_data_storage_defaults(tester);
    iol_device_init(&tester->device, &tester->device_config);
    iol_device_set_inputs(&tester->device, NULL, 0, true);
    iol_parameters_init(&tester->parameters, &tester->device, &tester->store.config);
    iol_tester_end_outage(tester);
}

static void start(iol_tester *tester, iol_tester_config config, struct iol_tester_sensed sensed,
                  uint64_t now_us) {
    memset(tester, 0, sizeof *tester);
    tester->config = config;
    tester->sensed = sensed;
    tester->now_us = now_us;
    tester->faults.seed = config.seed;
    memcpy(tester->trace.levels, (const uint8_t[IOL_TRACE_TYPES]){3, 2, 1}, IOL_TRACE_TYPES);

    size_t shares = (config.memory_size - ENGINE_SIZE) / SHARE_SIZE;
    shares = shares < IOL_STORE_MAX_SHARES ? shares : IOL_STORE_MAX_SHARES;
    uint8_t *memory = (uint8_t *)config.memory + ENGINE_SIZE;
    iol_store_init(&tester->store, memory, shares);
    tester->script.octets = memory + shares * IOL_STORE_SHARE_SIZE;
    tester->script.capacity = config.memory_size - ENGINE_SIZE - shares * IOL_STORE_SHARE_SIZE;
    tester->script.wake_us = IOL_TESTER_NEVER;
    iol_tester_reset_configuration(tester);
}

iol_tester *iol_tester_init(const iol_tester_config *config, uint64_t now_us) {
    if (!config->memory || config->memory_size < IOL_TESTER_MIN_MEMORY) {
        return NULL;
    }
    start(config->memory, *config, (struct iol_tester_sensed){.supply = true}, now_us);
    return config->memory;
}

void iol_tester_reset(iol_tester *tester, uint64_t now_us) {
    start(tester, tester->config, tester->sensed, now_us);
}

static uint64_t earlier(uint64_t a, uint64_t b) {
    return a < b ? a : b;
}

static uint64_t run_device(iol_tester *tester) {
    iol_device *device = &tester->device;
    uint32_t wait_us = iol_device_process(device, (uint32_t)tester->now_us);
    if (device->isdu.phase != IOL_DEVICE_ISDU_IDLE || device->notices ||
        tester->parameters.pending_reset || tester->parameters.upload_event_due) {
        iol_tester_isdu_process(tester);
    }
    if (tester->data.loopback) {
        memcpy(device->inputs, device->outputs, IOL_MAX_PD);
    }
    if (device->state != tester->power.shown_state) {
        show_state(tester);
    }
    if (iol_tester_traces(tester, IOL_TRACE_PROCESS_DATA, 1)) {
        iol_tester_trace_process_data(tester);
    }
    return wait_us == IOL_NO_DEADLINE ? IOL_TESTER_NEVER : tester->now_us + wait_us;
}

uint64_t iol_tester_process(iol_tester *tester, uint64_t now_us) {
    tester->now_us = now_us;
    if (now_us >= tester->power.back_us) {
        iol_tester_end_outage(tester);
    }
    if (now_us >= tester->script.wake_us) {
        iol_tester_script_process(tester);
    }
    uint64_t due_us = tester->power.alive ? run_device(tester) : IOL_TESTER_NEVER;
    return earlier(due_us, earlier(tester->power.back_us, tester->script.wake_us));
}
