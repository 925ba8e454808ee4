/* The capture's master against our device. */
#include <string.h>

#include "host/trace/replay_script.h"

#define UNTIMED_STEP_US 20000

typedef struct stage {
    iol_device device;
    iol_device_config config;
    iol_identity compatible;
    uint8_t page_2[IOL_PAGE_SIZE];
} stage;

static void set_up(stage *ours, const iol_replay_script *script) {
    ours->compatible = iol_page_decode(script->last_page);
    memcpy(ours->page_2, script->first_page + IOL_PAGE_SIZE, IOL_PAGE_SIZE);
    ours->config = (iol_device_config){.identity = iol_page_decode(script->first_page),
                                       .rate = script->rate,
                                       .compatible = &ours->compatible,
                                       .compatible_count = script->rewrites_identity,
                                       .compatible_with_1_0 = true,
                                       .events_without_details = script->events_without_details,
                                       .page_2 = ours->page_2,
                                       .page_2_writable = UINT16_MAX};
    iol_device_init(&ours->device, &ours->config);
}

static void act_as_application(stage *ours, const iol_replay_step *step) {
    uint8_t cks = step->reply.data[step->reply.length - 1];
    iol_device_set_inputs(&ours->device, step->pd[IOL_SIDE_DEVICE], IOL_MAX_PD,
                          !(cks & IOL_CKS_PD_INVALID) && !step->status_invalid);
    for (size_t i = 0; i < step->event_count; i++) {
        iol_device_raise_event(&ours->device, step->events[i]);
    }
}

static void respond(stage *ours, const iol_replay_transfer *recorded) {
    iol_request request;
    if (iol_device_take_request(&ours->device, &request)) {
        request.length = recorded->request.length;
        memcpy(request.data, recorded->request.data, request.length);
        iol_device_respond(&ours->device, &request, recorded->error);
    }
}

/* Leaves out what the standard leaves free: the octets after the first of a page or event read, and
 * the flag in the reply to a confirmation. */
static bool agree(const iol_replay_step *step, const iol_replay_octets *ours) {
    uint8_t mc = step->message.data[0];
    unsigned channel = mc & IOL_MC_CHANNEL_MASK;
    bool is_padded =
        mc & IOL_MC_READ && (channel == IOL_CHANNEL_PAGE || channel == IOL_CHANNEL_DIAGNOSIS);
    size_t last = step->reply.length - 1;
    if (ours->length != step->reply.length) {
        return false;
    }
    for (size_t i = 0; i < last; i++) {
        if (ours->data[i] != step->reply.data[i] && !(is_padded && i > 0 && i < step->layout.od)) {
            return false;
        }
    }
    unsigned flags = IOL_CKS_PD_INVALID | (mc == IOL_MC_CONFIRM ? 0 : IOL_CKS_EVENT);
    return ((ours->data[last] ^ step->reply.data[last]) & flags) == 0;
}

static uint32_t time_of(const iol_replay_script *script, size_t number) {
    const iol_record *place = &script->steps[number].place;
    uint32_t step_us = script->cycle_time_us > 0 ? script->cycle_time_us : UNTIMED_STEP_US;
    return place->timed ? (uint32_t)(place->time_ns / (int64_t)IOL_MICROSECOND)
                        : (uint32_t)number * step_us;
}

void iol_replay_against_device(const iol_replay_script *script, iol_replay_result *result) {
    stage ours = {0};
    set_up(&ours, script);
    iol_device_wake_up(&ours.device, time_of(script, 0));
    for (; result->played < script->count; result->played++) {
        const iol_replay_step *step = &script->steps[result->played];
        iol_replay_difference difference = {step->place, step->message, .recorded = step->reply};
        uint32_t now_us = time_of(script, result->played);
        const uint8_t *reply = NULL;
        iol_device_process(&ours.device, now_us);
        act_as_application(&ours, step);
        if (step->answers) {
            /* Our device takes a request at the first poll, and says "busy" to that one. */
            iol_device_receive(&ours.device, step->message.data, step->message.length, now_us,
                               &reply);
            respond(&ours, step->answers);
        }
        difference.ours.length = iol_device_receive(&ours.device, step->message.data,
                                                    step->message.length, now_us, &reply);
        if (difference.ours.length > 0) {
            memcpy(difference.ours.data, reply, difference.ours.length);
        }
        if (!agree(step, &difference.ours) && !iol_replay_note(result, &difference)) {
            return;
        }
    }
}
