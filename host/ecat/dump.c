#include "host/ecat/dump.h"

#include <stdlib.h>
#include <string.h>

#include "core/ecat/octets.h"
#include "host/base/array.h"
#include "host/base/error.h"

/* Where a complete access puts the subindices. */
enum object_offset {
    LAST_SUBINDEX = 0,
    PADDING = 1,
    CAPACITY = 2,
    NEWEST = 3,
    ACKNOWLEDGED = 4,
    NEW_MESSAGES = 5,
    FLAGS = 6,
    MESSAGES = 8,
};

static bool grow(iol_ecat_dump *dump, iol_error *error) {
    if (dump->count == IOL_ECAT_DUMP_MAX_MESSAGES) {
        return iol_fail_input(error, "more messages than the limit of %d",
                              IOL_ECAT_DUMP_MAX_MESSAGES);
    }
    iol_ecat_slot *slots =
        iol_array_make_room(dump->slots, dump->count, &dump->room, sizeof *slots);
    if (!slots) {
        return iol_fail_memory(error);
    }
    dump->slots = slots;
    return true;
}

bool iol_ecat_dump_claim(iol_ecat_dump *dump, uint8_t subindex, iol_error *error) {
    if (dump->given[subindex]) {
        return iol_fail_input(error, "10F3:%02X is given twice", subindex);
    }
    dump->given[subindex] = true;
    dump->is_history = true;
    return true;
}

bool iol_ecat_dump_add_slot(iol_ecat_dump *dump, iol_ecat_slot slot, iol_error *error) {
    bool may_be_short = slot.subindex != 0 && iol_ecat_is_unused(slot.octets, slot.length);
    if (slot.length < IOL_ECAT_HEADER_LENGTH && !may_be_short) {
        return iol_fail_input(error, "the message is too short: %zu octet%s, and it needs %d",
                              slot.length, slot.length == 1 ? "" : "s", IOL_ECAT_HEADER_LENGTH);
    }
    if (dump->count > 0 && (dump->slots[0].subindex == 0) != (slot.subindex == 0)) {
        return iol_fail_input(error, "some messages have a subindex and some have none");
    }
    if ((slot.subindex != 0 && !iol_ecat_dump_claim(dump, slot.subindex, error)) ||
        !grow(dump, error)) {
        return false;
    }
    slot.octets = (uint8_t *)iol_arena_text(&dump->arena, (const char *)slot.octets, slot.length);
    if (!slot.octets) {
        return iol_fail_memory(error);
    }
    dump->slots[dump->count++] = slot;
    dump->is_history |= dump->count > 1;
    return true;
}

static bool points_at_message(const uint8_t *object, size_t offset) {
    return object[offset] == 0 ||
           (object[offset] >= IOL_ECAT_FIRST_MESSAGE && object[offset] <= object[LAST_SUBINDEX]);
}

/* 0 unless this is the whole object. A message has 0xE0 to 0xEF where that has its padding. */
static size_t slot_length_of(const uint8_t *octets, size_t length) {
    if (length < MESSAGES || octets[LAST_SUBINDEX] < IOL_ECAT_FIRST_MESSAGE ||
        octets[PADDING] != 0 || octets[CAPACITY] == 0 || !points_at_message(octets, NEWEST) ||
        !points_at_message(octets, ACKNOWLEDGED)) {
        return 0;
    }
    size_t slots = (size_t)octets[LAST_SUBINDEX] + 1 - IOL_ECAT_FIRST_MESSAGE;
    size_t each = (length - MESSAGES) / slots;
    return each >= IOL_ECAT_HEADER_LENGTH && MESSAGES + slots * each == length ? each : 0;
}

bool iol_ecat_dump_add_octets(iol_ecat_dump *dump, const uint8_t *octets, size_t length,
                              iol_error *error) {
    size_t each = slot_length_of(octets, length);
    if (each == 0) {
        return iol_ecat_dump_add_slot(dump, (iol_ecat_slot){octets, length, 0}, error);
    }
    for (unsigned subindex = IOL_ECAT_CAPACITY; subindex <= IOL_ECAT_FLAGS; subindex++) {
        if (!iol_ecat_dump_claim(dump, (uint8_t)subindex, error)) {
            return false;
        }
    }
    dump->history = (iol_ecat_history){
        .capacity = octets[CAPACITY],
        .newest = octets[NEWEST],
        .acknowledged = octets[ACKNOWLEDGED],
        .new_messages = octets[NEW_MESSAGES] & 1,
        .flags = iol_get_le16(octets + FLAGS),
    };
    iol_ecat_slot slot = {octets + MESSAGES, each, IOL_ECAT_FIRST_MESSAGE};
    for (; slot.octets < octets + length; slot.octets += each, slot.subindex++) {
        if (!iol_ecat_dump_add_slot(dump, slot, error)) {
            return false;
        }
    }
    return true;
}

static bool number_slots(iol_ecat_dump *dump, iol_error *error) {
    if (dump->count == 0 || dump->slots[0].subindex != 0) {
        return true;
    }
    if (dump->count > IOL_ECAT_MAX_CAPACITY) {
        return iol_fail_input(error, "%zu messages, and a ring holds at most %d", dump->count,
                              IOL_ECAT_MAX_CAPACITY);
    }
    for (size_t i = 0; i < dump->count; i++) {
        dump->slots[i].subindex = (uint8_t)(IOL_ECAT_FIRST_MESSAGE + i);
        dump->given[dump->slots[i].subindex] = true;
    }
    return true;
}

bool iol_ecat_dump_set_newest(iol_ecat_dump *dump, uint8_t newest, iol_error *error) {
    if (!number_slots(dump, error)) {
        return false;
    }
    if (newest < IOL_ECAT_FIRST_MESSAGE || !dump->given[newest]) {
        return iol_fail_input(error, "there is no message at subindex %u; the first is at %d",
                              newest, IOL_ECAT_FIRST_MESSAGE);
    }
    dump->history.newest = newest;
    dump->given[IOL_ECAT_NEWEST] = true;
    dump->is_history = true;
    return true;
}

/* A dump may lack the capacity, or some slots. The order is the same in the largest ring. */
static iol_ecat_history largest_ring(const iol_ecat_dump *dump) {
    iol_ecat_history ring = dump->history;
    ring.capacity = IOL_ECAT_MAX_CAPACITY;
    return ring;
}

static void order_by_ring(iol_ecat_dump *dump) {
    iol_ecat_slot by_subindex[UINT8_MAX + 1] = {0};
    for (size_t i = 0; i < dump->count; i++) {
        by_subindex[dump->slots[i].subindex] = dump->slots[i];
    }
    iol_ecat_history ring = largest_ring(dump);
    size_t placed = 0;
    for (size_t position = 0; position < ring.capacity; position++) {
        iol_ecat_slot slot = by_subindex[iol_ecat_history_subindex(&ring, position)];
        if (slot.octets) {
            dump->slots[placed++] = slot;
        }
    }
    dump->order = IOL_ECAT_BY_RING;
}

static void reverse(iol_ecat_slot *slots, size_t count) {
    for (size_t i = 0; i < count / 2; i++) {
        iol_ecat_slot other = slots[count - 1 - i];
        slots[count - 1 - i] = slots[i];
        slots[i] = other;
    }
}

/* The times of a ring fall back just once, at the oldest message. Any other list stays as it is. */
static void order_by_time(iol_ecat_dump *dump) {
    size_t falls = 0;
    size_t oldest = 0;
    for (size_t i = 0; i < dump->count; i++) {
        const iol_ecat_slot *previous = &dump->slots[(i + dump->count - 1) % dump->count];
        iol_ecat_message before;
        iol_ecat_message message;
        if (!iol_ecat_decode(previous->octets, previous->length, &before) ||
            !iol_ecat_decode(dump->slots[i].octets, dump->slots[i].length, &message) ||
            message.time_ns == IOL_ECAT_NO_TIME || message.local_time != before.local_time) {
            return;
        }
        if (message.time_ns < before.time_ns) {
            falls++;
            oldest = i;
        }
    }
    if (falls == 1) {
        reverse(dump->slots, oldest);
        reverse(dump->slots + oldest, dump->count - oldest);
        reverse(dump->slots, dump->count);
        dump->order = IOL_ECAT_BY_TIME;
    }
}

static void drop_unused(iol_ecat_dump *dump) {
    size_t kept = 0;
    for (size_t i = 0; i < dump->count; i++) {
        if (!iol_ecat_is_unused(dump->slots[i].octets, dump->slots[i].length)) {
            dump->slots[kept++] = dump->slots[i];
        }
    }
    dump->count = kept;
}

bool iol_ecat_dump_order(iol_ecat_dump *dump, iol_error *error) {
    if (!dump->is_history) {
        return dump->count == 1 || iol_fail_input(error, "there is no message in the input");
    }
    iol_ecat_history ring = dump->history.capacity > 0 ? dump->history : largest_ring(dump);
    if (ring.newest == 0) {
        drop_unused(dump);
        order_by_time(dump);
        return true;
    }
    if (iol_ecat_history_subindex(&ring, 0) == 0) {
        return iol_fail_input(error,
                              "the newest message is said to be at subindex %u, which is not in a "
                              "ring of %u from subindex %d on",
                              ring.newest, ring.capacity, IOL_ECAT_FIRST_MESSAGE);
    }
    if (!number_slots(dump, error)) {
        return false;
    }
    drop_unused(dump);
    order_by_ring(dump);
    return true;
}

bool iol_ecat_dump_is_acknowledged(const iol_ecat_dump *dump, const iol_ecat_slot *slot) {
    iol_ecat_history ring = largest_ring(dump);
    return iol_ecat_is_acknowledged(&ring, slot->subindex);
}

void iol_ecat_dump_free(iol_ecat_dump *dump) {
    free(dump->slots);
    iol_arena_free(&dump->arena);
    *dump = (iol_ecat_dump){0};
}
