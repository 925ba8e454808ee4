/* The capture's device against our master. Masters differ in what they ask and when, so the two are
 * lined up like two texts: some messages are only in the capture, and some only ours. */
#include <string.h>

#include "host/trace/replay_script.h"

/* How many of the recorded messages ours may leave out in a row. */
#define REACH 16

/* How many idle messages ours may need before it takes something up. With interleave, valid outputs
 * wait for a whole pass. */
#define PATIENCE 2
#define INTERLEAVE_PATIENCE (2 * IOL_MAX_PD + PATIENCE)

typedef struct stage {
    const iol_replay_script *script;
    iol_replay_result *result;
    iol_master_port port;
    iol_port_setup setup;
    iol_backup backup;
    iol_upload_workspace workspace;
    iol_smi_job job;
    const iol_replay_step *acted_on;
    bool outputs_valid;
    uint8_t flags; /* of the last CKS */
    unsigned idled;
} stage;

static const iol_replay_transfer *serial_number_check(const iol_replay_script *script) {
    for (size_t i = 0; i < script->count && script->steps[i].state < IOL_LINK_OPERATE; i++) {
        const iol_replay_transfer *asks = script->steps[i].asks;
        if (asks && asks->request.index == IOL_INDEX_SERIAL_NUMBER && !asks->request.write &&
            asks->request.length <= IOL_MAX_SERIAL_NUMBER) {
            return asks;
        }
    }
    return NULL;
}

static void set_up(stage *ours) {
    const iol_replay_script *script = ours->script;
    iol_identity identity = iol_page_decode(script->last_page);
    const iol_replay_transfer *serial_number = serial_number_check(script);
    iol_port_config config = {.mode = IOL_MODE_MANUAL,
                              .validation = identity.revision == IOL_REVISION_1_0
                                                ? IOL_COMPATIBLE_1_0
                                            : script->uses_data_storage ? IOL_BACKUP_AND_RESTORE
                                                                        : IOL_COMPATIBLE_1_1,
                              .cycle_time_us = script->cycle_time_us,
                              .device_id = identity.device_id,
                              .vendor_id = identity.vendor_id};
    if (serial_number) {
        memcpy(config.serial_number, serial_number->request.data, serial_number->request.length);
    }
    ours->job.done = true;
    ours->setup = (iol_port_setup){.backup = &ours->backup, .workspace = &ours->workspace};
    if (iol_master_init(&ours->port, &ours->setup, &config) != IOL_ISDU_OK) {
        iol_master_init(&ours->port, &ours->setup, &(iol_port_config){.mode = IOL_MODE_AUTOSTART});
    }
}

static void access_page(stage *ours, const iol_replay_step *step) {
    uint8_t mc = step->message.data[0];
    unsigned address = mc & IOL_MC_ADDRESS_MASK;
    uint16_t index = (uint16_t)(address / IOL_PAGE_SIZE);
    uint8_t subindex = (uint8_t)(address % IOL_PAGE_SIZE + 1);
    if (mc & IOL_MC_READ) {
        iol_smi_device_read(&ours->port, &ours->job, index, subindex);
    } else {
        iol_smi_device_write(&ours->port, &ours->job, index, subindex, iol_replay_od(step), 1);
    }
}

static void act_as_application(stage *ours, const iol_replay_step *step) {
    bool operating = step->state == IOL_LINK_OPERATE;
    uint8_t command = step->message.data[0] == IOL_MC_COMMAND ? *iol_replay_od(step) : 0;
    if (step == ours->acted_on) {
        return;
    }
    ours->acted_on = step;
    ours->idled = 0;
    if (command == IOL_MCMD_OUTPUTS_VALID || command == IOL_MCMD_DEVICE_OPERATE) {
        ours->outputs_valid = command == IOL_MCMD_OUTPUTS_VALID;
    }
    iol_smi_pd_out(&ours->port, step->pd[IOL_SIDE_MASTER], IOL_MAX_PD, ours->outputs_valid);
    if (command == IOL_MCMD_FALLBACK) {
        iol_smi_port_configuration(&ours->port, &(iol_port_config){.mode = IOL_MODE_DI});
    } else if (operating && ours->job.done &&
               (step->message.data[0] & IOL_MC_CHANNEL_MASK) == IOL_CHANNEL_PAGE) {
        access_page(ours, step);
    } else if (operating && step->asks && !step->asks->is_data_storage && ours->job.done) {
        const iol_request *request = &step->asks->request;
        if (request->write) {
            iol_smi_device_write(&ours->port, &ours->job, request->index, request->subindex,
                                 request->data, request->length);
        } else {
            iol_smi_device_read(&ours->port, &ours->job, request->index, request->subindex);
        }
    }
}

/* How many octets of on-request data a message means. */
static size_t written_length(uint8_t mc, iol_layout layout) {
    unsigned channel = mc & IOL_MC_CHANNEL_MASK;
    return mc & IOL_MC_READ              ? 0
           : channel == IOL_CHANNEL_ISDU ? layout.od
                                         : channel == IOL_CHANNEL_PAGE;
}

static bool writes_the_same(const iol_replay_step *step, const iol_replay_octets *message) {
    return memcmp(message->data + IOL_HEADER_LENGTH + step->layout.pd_out, iol_replay_od(step),
                  written_length(message->data[0], step->layout)) == 0;
}

static bool is_counterpart(const iol_replay_step *step, const iol_replay_octets *message) {
    uint8_t mc = message->data[0];
    bool value_may_differ = (mc & IOL_MC_CHANNEL_MASK) == IOL_CHANNEL_PAGE && mc != IOL_MC_COMMAND;
    return step->message.length == message->length && step->message.data[0] == mc &&
           ((step->message.data[1] ^ message->data[1]) & IOL_CKT_TYPE_MASK) == 0 &&
           (value_may_differ || writes_the_same(step, message));
}

static const iol_replay_step *next_step(const stage *ours) {
    return &ours->script->steps[ours->result->played];
}

/* Passes the next step by. */
static bool skip(stage *ours) {
    const iol_replay_step *step = next_step(ours);
    bool goes_on =
        iol_mc_is_idle(step->message.data[0]) ||
        iol_replay_note(ours->result,
                        &(iol_replay_difference){step->place, .recorded = step->message});
    ours->result->played += goes_on;
    return goes_on;
}

/* The reply to a message that needs no more of the device than the capture has shown. */
static void make_up_reply(const stage *ours, uint8_t mc, iol_replay_octets *reply) {
    iol_layout layout = ours->port.layout;
    *reply = (iol_replay_octets){.length = iol_reply_length(layout, mc)};
    if (mc & IOL_MC_READ && (mc & IOL_MC_CHANNEL_MASK) == IOL_CHANNEL_PAGE) {
        reply->data[0] = ours->script->last_page[mc & IOL_MC_ADDRESS_MASK];
    }
    reply->data[reply->length - 1] = ours->flags;
    iol_seal(reply->data, reply->length, reply->length - 1);
}

static bool answer_idle(stage *ours, uint8_t mc, iol_replay_octets *reply) {
    const iol_replay_step *step = next_step(ours);
    unsigned patience = ours->port.layout.type == IOL_TYPE_1_1 ? INTERLEAVE_PATIENCE : PATIENCE;
    bool is_piece = (mc & IOL_MC_CHANNEL_MASK) == IOL_CHANNEL_PROCESS;
    if (iol_mc_is_idle(step->message.data[0])) {
        ours->flags = step->reply.data[step->reply.length - 1] & (uint8_t)~IOL_CHECKSUM_MASK;
    }
    make_up_reply(ours, mc, reply);
    if (iol_mc_is_idle(step->message.data[0]) || (!is_piece && ++ours->idled > patience)) {
        return skip(ours);
    }
    return true;
}

/* The step within reach that answers the message; else the end of the script. */
static size_t find_counterpart(const stage *ours, const iol_replay_octets *message) {
    const iol_replay_script *script = ours->script;
    unsigned passed = 0;
    for (size_t i = ours->result->played; i < script->count && passed <= REACH; i++) {
        if (is_counterpart(&script->steps[i], message)) {
            return i;
        }
        passed += !iol_mc_is_idle(script->steps[i].message.data[0]);
    }
    return script->count;
}

/* False if the two part for good. */
static bool answer(stage *ours, const iol_replay_octets *message, iol_replay_octets *reply) {
    uint8_t mc = message->data[0];
    if (iol_mc_is_idle(mc)) {
        return answer_idle(ours, mc, reply);
    }
    size_t counterpart = find_counterpart(ours, message);
    if (counterpart == ours->script->count) {
        const iol_replay_step *step = next_step(ours);
        bool can_go_on = (mc & IOL_MC_CHANNEL_MASK) != IOL_CHANNEL_ISDU;
        iol_replay_difference difference = {step->place, .ours = *message};
        if (!can_go_on) {
            difference.recorded = step->message;
        } else if (mc == IOL_MC_CONFIRM) {
            ours->flags &= (uint8_t)~IOL_CKS_EVENT;
        }
        make_up_reply(ours, mc, reply);
        return iol_replay_note(ours->result, &difference) && can_go_on;
    }
    while (ours->result->played < counterpart) {
        if (!skip(ours)) {
            return false;
        }
    }
    const iol_replay_step *step = next_step(ours);
    *reply = step->reply;
    ours->flags = reply->data[reply->length - 1] & (uint8_t)~IOL_CHECKSUM_MASK;
    ours->result->played++;
    return writes_the_same(step, message) ||
           iol_replay_note(
               ours->result,
               &(iol_replay_difference){step->place, .recorded = step->message, .ours = *message});
}

void iol_replay_against_master(const iol_replay_script *script, iol_replay_result *result) {
    stage ours = {.script = script, .result = result};
    uint32_t now_us = 0;
    set_up(&ours);
    while (result->played < script->count) {
        iol_line_action action;
        act_as_application(&ours, next_step(&ours));
        uint32_t wait_us = iol_master_process(&ours.port, now_us, &action);
        if (action.length > 0 && action.rate == script->rate) {
            iol_replay_octets message = {.length = action.length};
            iol_replay_octets reply;
            memcpy(message.data, action.octets, action.length);
            if (!answer(&ours, &message, &reply)) {
                return;
            }
            iol_master_receive(&ours.port, reply.data, reply.length, now_us);
        } else if (wait_us != IOL_NO_DEADLINE) {
            now_us += wait_us;
        } else if (!skip(&ours)) { /* ours has left the line */
            return;
        }
    }
}
