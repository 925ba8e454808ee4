#include "host/gateway/workbench/recording.h"

#include <stdlib.h>
#include <string.h>

#include "host/base/error.h"

/* Each block of entries has a checkpoint: the tally of all before it. */
#define BLOCK 128
#define FIRST_CAPACITY ((size_t)8 * BLOCK)

typedef struct iol_held {
    iol_description *description;
    struct iol_held *next;
} held;

static iol_lane lane_of(const iol_record *record) {
    switch (record->kind) {
    case IOL_RECORD_WAKE_UP:
    case IOL_RECORD_STATE:
    case IOL_RECORD_PAGE:
    case IOL_RECORD_NOISE:
        return IOL_LANE_LINK;
    case IOL_RECORD_ISDU:
    case IOL_RECORD_DATA_STORAGE:
        return IOL_LANE_ISDU;
    case IOL_RECORD_EVENT:
        return IOL_LANE_EVENT;
    case IOL_RECORD_PROCESS_DATA:
        return IOL_LANE_PROCESS_DATA;
    case IOL_RECORD_VIOLATION:
        return IOL_LANE_VIOLATION;
    case IOL_RECORD_M_SEQUENCE:
        return record->as.m_sequence.outcome == IOL_SEQUENCE_GOOD    ? IOL_LANE_CYCLE
               : record->as.m_sequence.outcome == IOL_SEQUENCE_PROBE ? IOL_LANE_LINK
                                                                     : IOL_LANE_FAULT;
    default:
        return IOL_LANE_FAULT;
    }
}

static bool make_room(iol_recording *recording) {
    if (recording->count < recording->capacity) {
        return recording->count < IOL_MAX_RECORDS;
    }
    size_t capacity = recording->capacity ? 2 * recording->capacity : FIRST_CAPACITY;
    iol_recorded *entries = realloc(recording->entries, capacity * sizeof *entries);
    recording->entries = entries ? entries : recording->entries;
    uint8_t *lanes = realloc(recording->lanes, capacity);
    recording->lanes = lanes ? lanes : recording->lanes;
    iol_tally *checkpoints =
        realloc(recording->checkpoints, capacity / BLOCK * sizeof *checkpoints);
    recording->checkpoints = checkpoints ? checkpoints : recording->checkpoints;
    if (!entries || !lanes || !checkpoints) {
        return false;
    }
    recording->capacity = capacity;
    return true;
}

static bool keep_octets(iol_recording *recording, iol_octets *octets) {
    uint8_t *copy = iol_arena_alloc(&recording->arena, octets->length, 1);
    if (copy && octets->length > 0) {
        memcpy(copy, octets->data, octets->length);
    }
    octets->data = copy;
    return copy;
}

static bool keep_all_octets(iol_recording *recording, iol_record *record) {
    switch (record->kind) {
    case IOL_RECORD_M_SEQUENCE:
        return keep_octets(recording, &record->as.m_sequence.message) &&
               keep_octets(recording, &record->as.m_sequence.reply);
    case IOL_RECORD_ISDU:
        return keep_octets(recording, &record->as.isdu.data);
    case IOL_RECORD_PROCESS_DATA:
        return keep_octets(recording, &record->as.process_data.data);
    default:
        return true;
    }
}

static bool has_same_conditions(const iol_renderer *a, const iol_renderer *b) {
    for (size_t i = 0; i < IOL_RENDERER_CONDITIONS; i++) {
        const iol_iodd_data *value = &a->conditions[i];
        if (value->length != b->conditions[i].length ||
            memcmp(value->octets, b->conditions[i].octets, value->length) != 0) {
            return false;
        }
    }
    return true;
}

/* Entries share one copy of the renderer until it changes. */
static bool follow(iol_recording *recording, const iol_record *record) {
    iol_renderer_follow(&recording->renderer, record);
    if (!recording->snapshot || (record->kind == IOL_RECORD_ISDU &&
                                 !has_same_conditions(recording->snapshot, &recording->renderer))) {
        iol_renderer *copy = iol_arena_alloc(&recording->arena, 1, sizeof *copy);
        if (!copy) {
            return false;
        }
        *copy = recording->renderer;
        recording->snapshot = copy;
    }
    return true;
}

static void append(iol_recording *recording, const iol_record *record) {
    int64_t order_ns =
        recording->count > 0 ? recording->entries[recording->count - 1].order_ns : INT64_MIN;
    if (record->timed && record->time_ns > order_ns) {
        order_ns = record->time_ns;
    }
    if (record->timed && !recording->timed) {
        recording->timed = true;
        recording->first_timed = recording->count;
    }
    if (recording->count % BLOCK == 0) {
        recording->checkpoints[recording->count / BLOCK] = recording->total;
    }
    iol_lane lane = lane_of(record);
    recording->total.of[lane]++;
    recording->lanes[recording->count] = (uint8_t)lane;
    recording->entries[recording->count++] = (iol_recorded){*record, recording->snapshot, order_ns};
}

static void take(void *user, const iol_record *record) {
    iol_recording *recording = user;
    if (recording->full ||
        (record->kind == IOL_RECORD_PROCESS_DATA && !record->as.process_data.changed)) {
        return;
    }
    iol_record copy = *record;
    copy.time_ns -= recording->origin_ns;
    recording->full =
        !make_room(recording) || !keep_all_octets(recording, &copy) || !follow(recording, record);
    if (!recording->full) {
        append(recording, &copy);
    }
}

iol_recording *iol_recording_create(const iol_identity *expected, iol_error *error) {
    iol_recording *recording = calloc(1, sizeof *recording);
    if (!recording) {
        iol_fail_memory(error);
        return NULL;
    }
    iol_monitor_config config = {.on_record = take, .user = recording, .identity = expected};
    recording->monitor = iol_monitor_create(&config, error);
    if (!recording->monitor) {
        free(recording);
        return NULL;
    }
    return recording;
}

void iol_recording_destroy(iol_recording *recording) {
    if (!recording) {
        return;
    }
    for (const held *at = recording->held; at; at = at->next) {
        iol_description_release(at->description);
    }
    iol_monitor_destroy(recording->monitor);
    iol_arena_free(&recording->arena);
    free(recording->entries);
    free(recording->lanes);
    free(recording->checkpoints);
    free(recording);
}

void iol_recording_end(iol_recording *recording) {
    iol_monitor_finish(recording->monitor);
    recording->last_summary = *iol_monitor_summarize(recording->monitor);
    iol_monitor_destroy(recording->monitor);
    recording->monitor = NULL;
}

const iol_monitor_summary *iol_recording_summary(const iol_recording *recording) {
    return recording->monitor ? iol_monitor_summarize(recording->monitor)
                              : &recording->last_summary;
}

void iol_recording_describe(iol_recording *recording, iol_description *description,
                            const iol_iodd_state *state) {
    if (!description || description == recording->description) {
        return;
    }
    held *hold = iol_arena_alloc(&recording->arena, 1, sizeof *hold);
    if (!hold) {
        recording->full = true;
        return;
    }
    *hold = (held){iol_description_hold(description), recording->held};
    recording->held = hold;
    recording->description = description;
    recording->snapshot = NULL;

    const iol_iodd *iodd = description->iodd;
    recording->renderer = (iol_renderer){.iodd = iodd};
    for (size_t i = 0; state && i < iodd->condition_variable_count; i++) {
        iol_record read = {.kind = IOL_RECORD_ISDU};
        iol_isdu_transfer *isdu = &read.as.isdu;
        isdu->index = iodd->condition_variables[i]->index;
        isdu->data.data = state->read(state->user, isdu->index, &isdu->data.length);
        if (isdu->data.data) {
            iol_renderer_follow(&recording->renderer, &read);
        }
    }
}

/* ---- Finding ---- */

iol_tally iol_recording_tally(const iol_recording *recording, size_t number) {
    if (number >= recording->count) {
        return recording->total;
    }
    iol_tally tally = recording->checkpoints[number / BLOCK];
    for (size_t i = number - number % BLOCK; i < number; i++) {
        tally.of[recording->lanes[i]]++;
    }
    return tally;
}

size_t iol_tally_sum(iol_tally tally, iol_lanes lanes) {
    size_t sum = 0;
    for (unsigned lane = 0; lane < IOL_LANE_COUNT; lane++) {
        sum += lanes >> lane & 1 ? tally.of[lane] : 0;
    }
    return sum;
}

size_t iol_recording_nth(const iol_recording *recording, iol_lanes lanes, size_t position) {
    if (position >= iol_tally_sum(recording->total, lanes)) {
        return recording->count;
    }
    size_t block = 0;
    for (size_t end = (recording->count + BLOCK - 1) / BLOCK; end - block > 1;) {
        size_t middle = block + (end - block) / 2;
        *(iol_tally_sum(recording->checkpoints[middle], lanes) <= position ? &block : &end) =
            middle;
    }
    size_t to_skip = position - iol_tally_sum(recording->checkpoints[block], lanes);
    for (size_t number = block * BLOCK;; number++) {
        if (lanes >> recording->lanes[number] & 1 && to_skip-- == 0) {
            return number;
        }
    }
}

double iol_recording_place(const iol_recording *recording, size_t number) {
    if (!recording->timed) {
        return (double)recording->entries[number].record.sequence;
    }
    size_t timed = number < recording->first_timed ? recording->first_timed : number;
    return (double)recording->entries[timed].order_ns / (double)IOL_SECOND;
}

size_t iol_recording_seek(const iol_recording *recording, double place) {
    size_t first = 0;
    for (size_t end = recording->count; first < end;) {
        size_t middle = first + (end - first) / 2;
        if (iol_recording_place(recording, middle) < place) {
            first = middle + 1;
        } else {
            end = middle;
        }
    }
    return first;
}
