/* From records to a script. A record comes when a thing is complete, but an application has to act
 * where it began: so each goes back to an earlier step. */
#include <stdlib.h>
#include <string.h>

#include "core/link/data_storage.h"
#include "host/base/arena.h"
#include "host/base/array.h"
#include "host/base/error.h"
#include "host/trace/replay_script.h"

#define LINK_ADDRESSES (0x1FU << IOL_PAGE_MIN_CYCLE_TIME)

struct iol_replay {
    iol_replay_script script;
    size_t capacity;
    iol_arena transfers;
    iol_link_state state;
    bool complete, out_of_memory;
    uint32_t pages_read;
    size_t request_step, response_step, flag_step;
    size_t without_pd[2]; /* by side: the first step that has none yet */
    bool flagged, status_invalid, in_data_storage;
};

iol_replay *iol_replay_create(iol_error *error) {
    iol_replay *replay = calloc(1, sizeof *replay);
    if (!replay) {
        iol_fail_memory(error);
    }
    return replay;
}

void iol_replay_destroy(iol_replay *replay) {
    if (replay) {
        iol_arena_free(&replay->transfers);
        free(replay->script.steps);
        free(replay);
    }
}

bool iol_replay_is_complete(const iol_replay *replay) {
    return replay->complete || replay->out_of_memory;
}

static bool has_link_parameters(const iol_replay *replay) {
    return (replay->pages_read & LINK_ADDRESSES) == LINK_ADDRESSES;
}

static void take_state(iol_replay *replay, iol_link_state state) {
    if (state > IOL_LINK_STARTUP && state != IOL_LINK_LOST) {
        replay->state = has_link_parameters(replay) ? state : IOL_LINK_UNKNOWN;
    } else if (has_link_parameters(replay)) {
        replay->complete = true;
    } else {
        iol_arena_free(&replay->transfers);
        *replay = (iol_replay){.script.steps = replay->script.steps,
                               .capacity = replay->capacity,
                               .state = state == IOL_LINK_STARTUP ? state : IOL_LINK_UNKNOWN};
    }
}

static iol_replay_step *new_step(iol_replay *replay) {
    iol_replay_script *script = &replay->script;
    if (script->count == IOL_REPLAY_MAX_SEQUENCES) {
        replay->complete = true;
        return NULL;
    }
    iol_replay_step *steps =
        iol_array_make_room(script->steps, script->count, &replay->capacity, sizeof *steps);
    if (!steps) {
        replay->out_of_memory = true;
        return NULL;
    }
    script->steps = steps;
    return &script->steps[script->count++];
}

static void take_status(iol_replay *replay, uint8_t status) {
    iol_replay_script *script = &replay->script;
    script->events_without_details = !(status & IOL_STATUS_DETAILS);
    if (script->last_page[IOL_PAGE_REVISION] == IOL_REVISION_1_0) {
        replay->status_invalid = status & IOL_STATUS_PD_INVALID;
        for (size_t i = replay->flag_step; i < script->count; i++) {
            script->steps[i].status_invalid = replay->status_invalid;
        }
    }
}

static void take_sequence(iol_replay *replay, const iol_record *record) {
    const iol_m_sequence *sequence = &record->as.m_sequence;
    size_t number = replay->script.count;
    iol_replay_step *step = new_step(replay);
    if (!step) {
        return;
    }
    *step = (iol_replay_step){
        .place = {.timed = record->timed,
                  .time_ns = record->time_ns,
                  .line = record->line,
                  .sequence = record->sequence},
        .state = replay->state,
        .layout = sequence->layout,
        .message.length = sequence->message.length,
        .reply.length = sequence->reply.length,
        .status_invalid = replay->status_invalid,
    };
    memcpy(step->message.data, sequence->message.data, sequence->message.length);
    memcpy(step->reply.data, sequence->reply.data, sequence->reply.length);
    replay->script.rate = sequence->rate != IOL_RATE_NONE ? sequence->rate : IOL_COM2;

    uint8_t mc = step->message.data[0];
    bool flagged = mc != IOL_MC_CONFIRM && step->reply.data[step->reply.length - 1] & IOL_CKS_EVENT;
    replay->flag_step = flagged && replay->flagged ? replay->flag_step : number;
    replay->flagged = flagged;
    replay->request_step = mc == IOL_MC_REQUEST ? number : replay->request_step;
    replay->response_step = mc == IOL_MC_RESPONSE ? number : replay->response_step;
    if (mc == IOL_MC_STATUS) {
        take_status(replay, step->reply.data[0]);
    }
}

static void take_page(iol_replay *replay, const iol_page_access *page) {
    iol_replay_script *script = &replay->script;
    if (!page->write) {
        if (!(replay->pages_read >> page->address & 1)) {
            script->first_page[page->address] = page->value;
        }
        script->last_page[page->address] = page->value;
        replay->pages_read |= 1U << page->address;
    } else if (page->address == IOL_PAGE_MASTER_CYCLE_TIME) {
        script->cycle_time_us = iol_cycle_time_us(page->value);
    } else if (page->address == IOL_PAGE_MASTER_COMMAND && page->value == IOL_MCMD_DEVICE_IDENT) {
        script->rewrites_identity = true;
    }
}

static void take_isdu(iol_replay *replay, const iol_isdu_transfer *isdu) {
    iol_replay_script *script = &replay->script;
    iol_replay_transfer *transfer = iol_arena_alloc(&replay->transfers, 1, sizeof *transfer);
    if (!transfer) {
        replay->out_of_memory = true;
        return;
    }
    bool is_index_3 = isdu->index == IOL_INDEX_DATA_STORAGE;
    if (is_index_3 && isdu->write && isdu->subindex == IOL_DS_COMMAND) {
        replay->in_data_storage = true;
    }
    *transfer = (iol_replay_transfer){.request = {.index = isdu->index,
                                                  .subindex = isdu->subindex,
                                                  .write = isdu->write,
                                                  .length = (uint8_t)isdu->data.length},
                                      .error = isdu->error,
                                      .is_data_storage = is_index_3 || replay->in_data_storage};
    memcpy(transfer->request.data, isdu->data.data, isdu->data.length);
    script->uses_data_storage |= is_index_3 && replay->state == IOL_LINK_PREOPERATE;
    script->steps[replay->request_step].asks = transfer;
    if (isdu->outcome <= IOL_TRANSFER_REFUSED) {
        script->steps[replay->response_step].answers = transfer;
    }
}

static void take_process_data(iol_replay *replay, const iol_process_data *pd) {
    for (size_t *i = &replay->without_pd[pd->from]; *i < replay->script.count; ++*i) {
        memcpy(replay->script.steps[*i].pd[pd->from], pd->data.data, pd->data.length);
    }
}

static void take_content(iol_replay *replay, const iol_record *record) {
    iol_replay_step *flag_step = &replay->script.steps[replay->flag_step];
    if (record->kind == IOL_RECORD_PAGE) {
        take_page(replay, &record->as.page);
    } else if (record->kind == IOL_RECORD_ISDU) {
        take_isdu(replay, &record->as.isdu);
    } else if (record->kind == IOL_RECORD_PROCESS_DATA) {
        take_process_data(replay, &record->as.process_data);
    } else if (record->kind == IOL_RECORD_DATA_STORAGE) {
        replay->in_data_storage = false;
    } else if (record->kind == IOL_RECORD_EVENT && flag_step->event_count < IOL_EVENT_SLOTS) {
        flag_step->events[flag_step->event_count++] = record->as.event;
    }
}

void iol_replay_collect(void *user, const iol_record *record) {
    iol_replay *replay = user;
    if (iol_replay_is_complete(replay)) {
        return;
    }
    if (record->kind == IOL_RECORD_STATE) {
        take_state(replay, record->as.link.state);
    } else if (replay->state == IOL_LINK_UNKNOWN) {
        return;
    } else if (record->kind == IOL_RECORD_M_SEQUENCE) {
        if (record->as.m_sequence.outcome == IOL_SEQUENCE_GOOD) {
            take_sequence(replay, record);
        }
    } else if (replay->script.count > 0) {
        take_content(replay, record);
    }
}

bool iol_replay_note(iol_replay_result *result, const iol_replay_difference *difference) {
    if (result->difference_count == IOL_REPLAY_MAX_DIFFERENCES) {
        return false;
    }
    result->differences[result->difference_count++] = *difference;
    return true;
}

bool iol_replay_run(const iol_replay *replay, iol_side played, iol_replay_result *result,
                    iol_error *error) {
    if (replay->out_of_memory) {
        return iol_fail_memory(error);
    }
    if (!has_link_parameters(replay)) {
        return iol_fail_input(error,
                              "the capture has no startup, and a replay must begin with one");
    }
    *result = (iol_replay_result){.sequences = replay->script.count};
    (played == IOL_SIDE_MASTER ? iol_replay_against_device
                               : iol_replay_against_master)(&replay->script, result);
    return true;
}
