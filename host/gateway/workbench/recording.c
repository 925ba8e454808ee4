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

static bool make_room(iol_recording *self) {
    if (self->count < self->capacity) {
        return self->count < IOL_MAX_RECORDS;
    }
    size_t capacity = self->capacity ? 2 * self->capacity : FIRST_CAPACITY;
    iol_recorded *entries = realloc(self->entries, capacity * sizeof *entries);
    self->entries = entries ? entries : self->entries;
    uint8_t *lanes = realloc(self->lanes, capacity);
    self->lanes = lanes ? lanes : self->lanes;
    iol_tally *checkpoints = realloc(self->checkpoints, capacity / BLOCK * sizeof *checkpoints);
    self->checkpoints = checkpoints ? checkpoints : self->checkpoints;
    if (!entries || !lanes || !checkpoints) {
        return false;
    }
    self->capacity = capacity;
    return true;
}

static bool keep_octets(iol_recording *self, iol_octets *octets) {
    uint8_t *copy = iol_arena_alloc(&self->arena, octets->length, 1);
    if (copy && octets->length > 0) {
        memcpy(copy, octets->data, octets->length);
    }
    octets->data = copy;
    return copy;
}

static bool keep_all_octets(iol_recording *self, iol_record *record) {
    switch (record->kind) {
    case IOL_RECORD_M_SEQUENCE:
        return keep_octets(self, &record->as.m_sequence.message) &&
               keep_octets(self, &record->as.m_sequence.reply);
    case IOL_RECORD_ISDU:
        return keep_octets(self, &record->as.isdu.data);
    case IOL_RECORD_PROCESS_DATA:
        return keep_octets(self, &record->as.process_data.data);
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
static bool follow(iol_recording *self, const iol_record *record) {
    iol_renderer_follow(&self->renderer, record);
    if (!self->snapshot || (record->kind == IOL_RECORD_ISDU &&
                            !has_same_conditions(self->snapshot, &self->renderer))) {
        iol_renderer *copy = iol_arena_alloc(&self->arena, 1, sizeof *copy);
        if (!copy) {
            return false;
        }
        *copy = self->renderer;
        self->snapshot = copy;
    }
    return true;
}

static void append(iol_recording *self, const iol_record *record) {
    int64_t order_ns = self->count > 0 ? self->entries[self->count - 1].order_ns : INT64_MIN;
    if (record->timed && record->time_ns > order_ns) {
        order_ns = record->time_ns;
    }
    if (record->timed && !self->timed) {
        self->timed = true;
        self->first_timed = self->count;
    }
    if (self->count % BLOCK == 0) {
        self->checkpoints[self->count / BLOCK] = self->total;
    }
    iol_lane lane = lane_of(record);
    self->total.of[lane]++;
    self->lanes[self->count] = (uint8_t)lane;
    self->entries[self->count++] = (iol_recorded){*record, self->snapshot, order_ns};
}

static void take(void *user, const iol_record *record) {
    iol_recording *self = user;
    if (self->full ||
        (record->kind == IOL_RECORD_PROCESS_DATA && !record->as.process_data.changed)) {
        return;
    }
    iol_record copy = *record;
    copy.time_ns -= self->origin_ns;
    self->full = !make_room(self) || !keep_all_octets(self, &copy) || !follow(self, record);
    if (!self->full) {
        append(self, &copy);
    }
}

iol_recording *iol_recording_create(const iol_identity *expected, iol_error *error) {
    iol_recording *self = calloc(1, sizeof *self);
    if (!self) {
        iol_fail_memory(error);
        return NULL;
    }
    iol_monitor_config config = {.on_record = take, .user = self, .identity = expected};
    self->monitor = iol_monitor_create(&config, error);
    if (!self->monitor) {
        free(self);
        return NULL;
    }
    return self;
}

void iol_recording_destroy(iol_recording *self) {
    if (!self) {
        return;
    }
    for (const held *at = self->held; at; at = at->next) {
        iol_description_release(at->description);
    }
    iol_monitor_destroy(self->monitor);
    iol_arena_free(&self->arena);
    free(self->entries);
    free(self->lanes);
    free(self->checkpoints);
    free(self);
}

void iol_recording_end(iol_recording *self) {
    iol_monitor_finish(self->monitor);
    self->last_summary = *iol_monitor_summarize(self->monitor);
    iol_monitor_destroy(self->monitor);
    self->monitor = NULL;
}

const iol_monitor_summary *iol_recording_summary(const iol_recording *self) {
    return self->monitor ? iol_monitor_summarize(self->monitor) : &self->last_summary;
}

void iol_recording_describe(iol_recording *self, iol_description *description,
                            const iol_iodd_state *state) {
    if (!description || description == self->description) {
        return;
    }
    held *hold = iol_arena_alloc(&self->arena, 1, sizeof *hold);
    if (!hold) {
        self->full = true;
        return;
    }
    *hold = (held){iol_description_hold(description), self->held};
    self->held = hold;
    self->description = description;
    self->snapshot = NULL;

    const iol_iodd *iodd = description->iodd;
    self->renderer = (iol_renderer){.iodd = iodd};
    for (size_t i = 0; state && i < iodd->condition_variable_count; i++) {
        iol_record read = {.kind = IOL_RECORD_ISDU};
        iol_isdu_transfer *isdu = &read.as.isdu;
        isdu->index = iodd->condition_variables[i]->index;
        isdu->data.data = state->read(state->user, isdu->index, &isdu->data.length);
        if (isdu->data.data) {
            iol_renderer_follow(&self->renderer, &read);
        }
    }
}

/* ---- Finding ---- */

iol_tally iol_recording_tally(const iol_recording *self, size_t number) {
    if (number >= self->count) {
        return self->total;
    }
    iol_tally tally = self->checkpoints[number / BLOCK];
    for (size_t i = number - number % BLOCK; i < number; i++) {
        tally.of[self->lanes[i]]++;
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

size_t iol_recording_nth(const iol_recording *self, iol_lanes lanes, size_t position) {
    if (position >= iol_tally_sum(self->total, lanes)) {
        return self->count;
    }
    size_t block = 0;
    for (size_t end = (self->count + BLOCK - 1) / BLOCK; end - block > 1;) {
        size_t middle = block + (end - block) / 2;
        *(iol_tally_sum(self->checkpoints[middle], lanes) <= position ? &block : &end) = middle;
    }
    size_t to_skip = position - iol_tally_sum(self->checkpoints[block], lanes);
    for (size_t number = block * BLOCK;; number++) {
        if (lanes >> self->lanes[number] & 1 && to_skip-- == 0) {
            return number;
        }
    }
}

double iol_recording_place(const iol_recording *self, size_t number) {
    if (!self->timed) {
        return (double)self->entries[number].record.sequence;
    }
    size_t timed = number < self->first_timed ? self->first_timed : number;
    return (double)self->entries[timed].order_ns / (double)IOL_SECOND;
}

size_t iol_recording_seek(const iol_recording *self, double place) {
    size_t first = 0;
    for (size_t end = self->count; first < end;) {
        size_t middle = first + (end - first) / 2;
        if (iol_recording_place(self, middle) < place) {
            first = middle + 1;
        } else {
            end = middle;
        }
    }
    return first;
}
