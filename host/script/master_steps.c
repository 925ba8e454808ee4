/* Steps that command the simulated master, or expect something of it. */
#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include "host/base/parse.h"
#include "host/script/runner.h"

#define SIMULATED_INTERVAL_NS (200 * IOL_MICROSECOND)
#define REAL_INTERVAL_NS (10 * IOL_MILLISECOND)

/* A read or write waits so long for the port to have a device. */
#define PATIENCE_NS (5 * IOL_SECOND)

#define BITS_PER_OCTET 8
#define SIGN_BIT 0x80

static iol_master_port *master_of(const iol_post *post) {
    return iol_sim_port_master(post->port);
}

static iol_port_status status_of(const iol_post *post) {
    iol_port_status status;
    iol_smi_port_status(master_of(post), &status);
    return status;
}

uint64_t iol_post_interval_ns(const iol_post *post) {
    if (!post->port) {
        return REAL_INTERVAL_NS;
    }
    /* Twice in a cycle, no cycle is missed. */
    uint64_t half_ns = status_of(post).cycle_time_us * IOL_MICROSECOND / 2;
    return half_ns > SIMULATED_INTERVAL_NS ? half_ns : SIMULATED_INTERVAL_NS;
}

/* ---- Actions. They return an iol_isdu_error ---- */

static uint16_t configure(const iol_step *step, iol_master_port *master) {
    iol_port_config config = {
        .mode = (iol_port_mode)iol_step_number(step, IOL_KEY_PORT_MODE, IOL_MODE_MANUAL),
        .validation = (iol_validation)iol_step_number(step, IOL_KEY_VALIDATION, IOL_NO_CHECK),
        .cycle_time_us = (uint32_t)iol_step_number(step, IOL_KEY_CYCLE_TIME, 0),
        .device_id = (uint32_t)iol_step_number(step, IOL_VAL_DEVICE_ID, 0),
        .vendor_id = (uint16_t)iol_step_number(step, IOL_VAL_VENDOR_ID, 0)};
    const iol_term *serial = iol_step_term(step, IOL_KEY_SERIAL_NUMBER);
    snprintf(config.serial_number, sizeof config.serial_number, "%s", serial ? serial->text : "");
    return iol_smi_port_configuration(master, &config);
}

static uint16_t set_outputs(const iol_step *step, iol_master_port *master) {
    const iol_term *data = iol_step_term(step, IOL_VAL_PROCESS_DATA);
    return iol_smi_pd_out(master, data ? data->octets : NULL, data ? (size_t)data->low : 0,
                          iol_step_number(step, IOL_VAL_VALID, true));
}

static void switch_power(const iol_step *step, iol_master_port *master) {
    uint64_t off_ms = iol_step_number(step, IOL_VAL_ENABLED, false) ? 0 : IOL_STAY_OFF;
    off_ms = iol_step_duration_ns(step, IOL_VAL_TIME, off_ms * IOL_MILLISECOND) / IOL_MILLISECOND;
    iol_smi_port_power_off_on(master, (uint16_t)off_ms);
}

static void add_error(iol_text *text, uint16_t error) {
    const char *name = iol_isdu_error_name(error);
    iol_text_add(text, "error 0x%04X%s%s", error, name ? ", " : "", name ? name : "");
}

static uint64_t act(iol_runner *runner, const iol_step *step, iol_post *post) {
    if (runner->progress.has_begun) {
        return IOL_STEP_OVER;
    }
    iol_text text = {0};
    iol_text_add_step(&text, step);
    iol_log(runner, step, "%s", text.characters);
    uint16_t error = IOL_ISDU_OK;
    if (step->action == IOL_DO_CONFIGURE_PORT) {
        error = configure(step, master_of(post));
    } else if (step->action == IOL_DO_SET_OUTPUTS) {
        error = set_outputs(step, master_of(post));
    } else if (step->action == IOL_DO_SWITCH_POWER) {
        switch_power(step, master_of(post));
    } else {
        iol_post_clear_history(post);
    }
    iol_wire_poll(iol_sim_port_wire(post->port));
    if (error) {
        iol_text_add(&text, ": ");
        add_error(&text, error);
        iol_log_refusal(runner, step, text.characters);
    }
    /* The master acts before the next command, which might undo this one. */
    return iol_runner_now_ns(runner) + IOL_MICROSECOND;
}

/* ---- The port and its process data ---- */

static void look_at_port(const iol_post *post, iol_sight *sight) {
    enum {
        VERSION_1_0 = 10,
        VERSION_1_1 = 11
    };
    iol_port_status status = status_of(post);
    const iol_port_counters *before = &post->history.baseline;
    iol_sight_add(sight, IOL_KEY_PORT_STATE, status.state, NULL);
    iol_sight_add(sight, IOL_KEY_RETRIES, status.counters.retries - before->retries, NULL);
    iol_sight_add(sight, IOL_KEY_LOSSES, status.counters.losses - before->losses, NULL);
    if (status.rate == IOL_RATE_NONE) {
        return;
    }
    iol_sight_add(sight, IOL_VAL_BAUDRATE, status.rate, NULL);
    iol_sight_add(sight, IOL_VAL_IOLINK_VERSION,
                  status.identity.revision == IOL_REVISION_1_0 ? VERSION_1_0 : VERSION_1_1, NULL);
    iol_sight_add(sight, IOL_VAL_VENDOR_ID, status.identity.vendor_id, NULL);
    iol_sight_add(sight, IOL_VAL_DEVICE_ID, status.identity.device_id, NULL);
    iol_sight_add(sight, IOL_VAL_FRAME_TYPE, status.layout.type, NULL);
    iol_sight_add(sight, IOL_KEY_CYCLE_TIME, status.cycle_time_us, NULL);
}

static void look_at_number(const iol_step *step, const uint8_t *octets, size_t length,
                           iol_sight *sight) {
    const iol_term *term = iol_step_term(step, IOL_VAL_VALUE);
    if (!term || length == 0 || length > sizeof(int64_t)) {
        return;
    }
    bool is_signed = term->high < 0 || (term->low < 0 && term->low != INT64_MIN);
    uint64_t bits = is_signed && octets[0] & SIGN_BIT ? UINT64_MAX : 0;
    for (size_t i = 0; i < length; i++) {
        bits = bits << BITS_PER_OCTET | octets[i];
    }
    iol_sight_add(sight, IOL_VAL_VALUE, (int64_t)bits, NULL);
}

static uint64_t expect_inputs(iol_runner *runner, const iol_step *step, const iol_post *post) {
    uint8_t inputs[IOL_MAX_PD];
    bool is_valid = false;
    size_t length = iol_smi_pd_in(master_of(post), inputs, &is_valid);
    iol_sight sight = {0};
    iol_sight_add(&sight, IOL_VAL_PROCESS_DATA, (int64_t)length, inputs);
    iol_sight_add(&sight, IOL_VAL_VALID, is_valid, NULL);
    look_at_number(step, inputs, length, &sight);
    if (!is_valid && !iol_step_term(step, IOL_VAL_VALID)) {
        sight.is_wrong = true;
        sight.note = "the data is not valid";
    }
    return iol_expectation_weigh(runner, step, &sight, iol_post_interval_ns(post));
}

/* ---- Reads and writes ---- */

static void look_at_data(const iol_step *step, const iol_request *request, iol_sight *sight) {
    const uint8_t *data = request->data;
    iol_sight_add(sight, IOL_VAL_DATA, request->length, data);
    iol_sight_add(sight, IOL_VAL_TEXT, (int64_t)strnlen((const char *)data, request->length), data);
    look_at_number(step, data, request->length, sight);
    if (request->length == sizeof(float)) {
        uint32_t bits = 0;
        for (size_t i = 0; i < sizeof bits; i++) {
            bits = bits << BITS_PER_OCTET | data[i];
        }
        iol_sight_add(sight, IOL_VAL_REAL, bits, NULL);
    }
}

static void add_data(iol_text *text, const iol_request *request) {
    char hex[2 * IOL_MAX_ISDU_DATA + 1];
    size_t length = strnlen((const char *)request->data, request->length);
    bool is_text = length > 1;
    for (size_t i = 0; i < request->length; i++) {
        is_text &= i < length ? isascii(request->data[i]) && isprint(request->data[i])
                              : request->data[i] == 0;
    }
    iol_text_add(text, "read %s",
                 request->length ? iol_format_octets(request->data, request->length, hex)
                                 : "no octets");
    if (is_text) {
        iol_text_add(text, ", \"%.*s\"", (int)length, (const char *)request->data);
    }
}

static uint64_t weigh_job(iol_runner *runner, const iol_step *step, const iol_post *post) {
    const iol_smi_job *job = runner->job;
    uint64_t took_ns = iol_runner_now_ns(runner) - runner->progress.began_ns;
    iol_text note = {0};
    iol_sight sight = {.is_wrong = job->error && !iol_step_term(step, IOL_VAL_ERROR),
                       .is_late = took_ns > iol_step_duration_ns(step, IOL_KEY_WITHIN, IOL_NEVER),
                       .note = note.characters};
    if (job->error) {
        iol_sight_add(&sight, IOL_VAL_ERROR, job->error, NULL);
        add_error(&note, job->error);
    } else if (job->request.write) {
        iol_text_add(&note, "written");
    } else {
        look_at_data(step, &job->request, &sight);
        add_data(&note, &job->request);
    }
    runner->progress.has_asked = false;
    return iol_expectation_weigh(runner, step, &sight, iol_post_interval_ns(post));
}

static bool should_wait_for_device(const iol_runner *runner, const iol_step *step,
                                   const iol_post *post) {
    uint64_t took_ns = iol_runner_now_ns(runner) - runner->progress.began_ns;
    return status_of(post).rate == IOL_RATE_NONE && !runner->progress.holds &&
           took_ns < iol_step_duration_ns(step, IOL_KEY_WITHIN, PATIENCE_NS) &&
           iol_step_number(step, IOL_VAL_ERROR, 0) != IOL_SMI_DEVICE_NOT_ACCESSIBLE;
}

static uint64_t transfer(iol_runner *runner, const iol_step *step, const iol_post *post) {
    if (!runner->progress.has_asked && !should_wait_for_device(runner, step, post)) {
        uint16_t index = (uint16_t)iol_step_number(step, IOL_VAL_INDEX, 0);
        uint8_t subindex = (uint8_t)iol_step_number(step, IOL_VAL_SUBINDEX, 0);
        runner->progress.has_asked = true;
        if (step->action == IOL_DO_WRITE) {
            iol_smi_device_write(master_of(post), runner->job, index, subindex, step->data,
                                 step->length);
        } else {
            iol_smi_device_read(master_of(post), runner->job, index, subindex);
        }
        iol_wire_poll(iol_sim_port_wire(post->port));
    }
    if (runner->progress.has_asked && runner->job->done) {
        return weigh_job(runner, step, post);
    }
    return iol_runner_now_ns(runner) + iol_post_interval_ns(post);
}

/* ---- Events ---- */

static struct iol_event_count *find_event(iol_history *history, const iol_step *step) {
    for (size_t i = 0; i < history->kind_count; i++) {
        iol_event event = history->kinds[i].event;
        iol_sight sight = {0};
        iol_sight_add(&sight, IOL_VAL_EVENT_CODE, event.code, NULL);
        iol_sight_add(&sight, IOL_VAL_EVENT_MODE, event.qualifier / IOL_EVENT_SINGLE, NULL);
        iol_sight_add(&sight, IOL_VAL_EVENT_TYPE,
                      (event.qualifier & IOL_EVENT_TYPE_MASK) / IOL_EVENT_NOTIFICATION, NULL);
        iol_sight_add(&sight, IOL_VAL_EVENT_SOURCE, !!(event.qualifier & IOL_EVENT_FROM_MASTER),
                      NULL);
        iol_sight_add(&sight, IOL_VAL_INSTANCE, event.qualifier & IOL_EVENT_INSTANCE_MASK, NULL);
        if (history->kinds[i].count > 0 && iol_sight_matches(&sight, step)) {
            return &history->kinds[i];
        }
    }
    return NULL;
}

static uint64_t expect_event(iol_runner *runner, const iol_step *step, iol_post *post) {
    struct iol_event_count *found = find_event(&post->history, step);
    bool wants_one = step->action == IOL_DO_EXPECT_EVENT;
    iol_text note = {0};
    iol_sight sight = {
        .is_decided = true, .is_wrong = wants_one == !found, .note = "no such event"};
    if (found) {
        found->count -= wants_one;
        iol_text_add_event(&note, found->event);
        sight.note = note.characters;
    } else if (post->history.overflowed) {
        sight.is_wrong = true;
        sight.note = "there were too many different events to tell";
    }
    return iol_expectation_weigh(runner, step, &sight, iol_post_interval_ns(post));
}

uint64_t iol_master_step(iol_runner *runner, const iol_step *step, iol_post *post) {
    iol_sight sight = {0};
    switch (step->action) {
    case IOL_DO_READ:
    case IOL_DO_WRITE:
    case IOL_DO_EXPECT_VALUE:
        return transfer(runner, step, post);
    case IOL_DO_EXPECT_PORT:
        look_at_port(post, &sight);
        return iol_expectation_weigh(runner, step, &sight, iol_post_interval_ns(post));
    case IOL_DO_EXPECT_INPUTS:
        return expect_inputs(runner, step, post);
    case IOL_DO_EXPECT_EVENT:
    case IOL_DO_EXPECT_NO_EVENT:
        return expect_event(runner, step, post);
    default:
        return act(runner, step, post);
    }
}
