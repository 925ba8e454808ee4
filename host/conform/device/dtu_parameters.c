/* The tester's parameter sets. */
#include <string.h>

#include "host/conform/device/dtu.h"

/* Each object takes at least its header. */
#define MOST_OBJECTS (IOL_MAX_DATA_STORAGE / IOL_DS_OBJECT_HEADER)

static void add_present_value(iol_dtu *dtu, iol_dtu_set *set, uint16_t index) {
    set->objects[set->count++] = (iol_dtu_object){index, 0, iol_dtu_read(dtu, index, 0)};
}

iol_dtu_set iol_dtu_read_set(iol_dtu *dtu) {
    const iol_iodd *iodd = dtu->iodd;
    const iol_iodd_variable *safest = iol_value_safest(iodd);
    iol_dtu_set set = {iol_trial_alloc(dtu->trial, iodd->variable_count, sizeof *set.objects), 0};
    if (safest) {
        add_present_value(dtu, &set, safest->index);
    }
    for (size_t i = 0; i < iodd->variable_count; i++) {
        if (&iodd->variables[i] != safest && iol_value_is_backed_up(iodd, &iodd->variables[i])) {
            add_present_value(dtu, &set, iodd->variables[i].index);
        }
    }
    return set;
}

void iol_dtu_make_sets(iol_dtu *dtu, iol_dtu_set *set_1, iol_dtu_set *set_2) {
    const iol_iodd_variable *safest = iol_value_safest(dtu->iodd);
    iol_skip_unless(dtu->trial, safest, "the IODD has no parameter to change");
    *set_1 = iol_dtu_read_set(dtu);
    set_1->objects[0].data = iol_value_default(safest);
    iol_value_change(safest, &set_1->objects[0].data);
    *set_2 = (iol_dtu_set){iol_trial_alloc(dtu->trial, set_1->count, sizeof *set_2->objects),
                           set_1->count};
    memcpy(set_2->objects, set_1->objects, set_1->count * sizeof *set_2->objects);
    iol_skip_unless(dtu->trial, iol_value_change(safest, &set_2->objects[0].data),
                    "the IODD has no parameter with two valid values");
}

void iol_dtu_write_objects(iol_dtu *dtu, const iol_dtu_object *objects, size_t count) {
    for (size_t i = 0; i < count; i++) {
        iol_dtu_write(dtu, objects[i].index, objects[i].subindex, &objects[i].data);
    }
}

void iol_dtu_expect_objects(iol_dtu *dtu, const iol_dtu_object *objects, size_t count) {
    for (const iol_dtu_object *at = objects; at < objects + count; at++) {
        const iol_iodd_variable *variable = iol_iodd_variable_at(dtu->iodd, at->index);
        if (variable && variable->dynamic) {
            iol_dtu_read(dtu, at->index, at->subindex);
        } else {
            iol_dtu_expect_value(dtu, at->index, at->subindex, &at->data);
        }
    }
}

static void start_and_write(iol_dtu *dtu, iol_dtu_set set) {
    if (dtu->iodd->block_parameters) {
        iol_dtu_system_command(dtu, IOL_COMMAND_DOWNLOAD_START);
    }
    iol_dtu_write_objects(dtu, set.objects, set.count);
}

void iol_dtu_write_set(iol_dtu *dtu, iol_dtu_set set) {
    start_and_write(dtu, set);
    if (dtu->iodd->block_parameters) {
        iol_dtu_system_command(dtu, IOL_COMMAND_DOWNLOAD_END);
    }
}

void iol_dtu_store_set(iol_dtu *dtu, iol_dtu_set set) {
    start_and_write(dtu, set);
    if (dtu->iodd->block_parameters || dtu->iodd->data_storage) {
        iol_dtu_system_command(dtu, IOL_COMMAND_DOWNLOAD_STORE);
    }
}

iol_dtu_set iol_dtu_read_index_lists(iol_dtu *dtu) {
    iol_trial *trial = dtu->trial;
    iol_dtu_set set = {iol_trial_alloc(trial, MOST_OBJECTS, sizeof *set.objects), 0};
    iol_iodd_data list = iol_dtu_read(dtu, IOL_INDEX_DATA_STORAGE, IOL_DS_INDEX_LIST);
    for (size_t lists = 1;; lists++) {
        size_t entries = list.length / IOL_DS_ENTRY_LENGTH;
        iol_expect(trial,
                   list.length % IOL_DS_ENTRY_LENGTH == IOL_DS_MARKER_LENGTH &&
                       entries <= IOL_DS_LIST_ENTRIES,
                   "an index list of up to 70 entries of 3 octets, and a marker of 2", "%zu octets",
                   list.length);
        iol_expect(trial, set.count + entries <= MOST_OBJECTS && lists <= MOST_OBJECTS,
                   "index lists that end within 2048 octets of objects", "they go on");
        const uint8_t *at = list.octets;
        for (; entries > 0; entries--, at += IOL_DS_ENTRY_LENGTH) {
            set.objects[set.count].index = iol_get_be16(at);
            set.objects[set.count++].subindex = at[2];
        }
        if (iol_get_be16(at) == 0) {
            return set;
        }
        list = iol_dtu_read(dtu, iol_get_be16(at), 0);
    }
}

void iol_dtu_expect_upload_flag(iol_dtu *dtu, bool set) {
    uint32_t state = iol_dtu_read_number(dtu, IOL_INDEX_DATA_STORAGE, IOL_DS_STATE, 1);
    iol_expect(dtu->trial, ((state & IOL_DS_UPLOAD_FLAG) != 0) == set,
               set ? "DS_UPLOAD_FLAG set" : "DS_UPLOAD_FLAG clear", "State_Property 0x%02X", state);
}
