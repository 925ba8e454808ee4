#include "host/sim/iodd_table.h"

#include <string.h>

#include "core/link/data_storage.h"
#include "core/link/octets.h"
#include "core/link/page.h"
#include "host/base/error.h"
#include "host/iodd/packing.h"

#define FIRST_EXTENDED_INDEX 0x100
#define MOST_FURTHER_LISTS 8
#define LOCK_COMBINATIONS 16

typedef struct builder {
    const iol_iodd *iodd;
    iol_arena *arena;
    iol_parameter *table;
    uint16_t count;
    uint8_t *defaults;
    size_t image_size;
    size_t backup_size;
} builder;

static uint8_t kind_of(iol_iodd_kind kind) {
    static const uint8_t kinds[IOL_IODD_RECORD + 1] = {
        [IOL_IODD_BOOLEAN] = IOL_KIND_BOOLEAN, [IOL_IODD_UINTEGER] = IOL_KIND_UNSIGNED,
        [IOL_IODD_INTEGER] = IOL_KIND_SIGNED,  [IOL_IODD_FLOAT32] = IOL_KIND_FLOAT,
        [IOL_IODD_STRING] = IOL_KIND_STRING,   [IOL_IODD_ARRAY] = IOL_KIND_ITEMS,
        [IOL_IODD_RECORD] = IOL_KIND_ITEMS};
    return kinds[kind];
}

static uint8_t rights_of(iol_iodd_access access) {
    return (access & IOL_IODD_READ ? IOL_READABLE : 0) |
           (access & IOL_IODD_WRITE ? IOL_WRITABLE : 0);
}

static int64_t bound_of(iol_iodd_kind kind, iol_iodd_number number) {
    if (kind != IOL_IODD_FLOAT32) {
        return number.i;
    }
    float narrow = (float)number.f;
    uint32_t bits = 0;
    memcpy(&bits, &narrow, sizeof bits);
    return bits;
}

static iol_range range_of(iol_iodd_kind kind, iol_iodd_number lower, iol_iodd_number upper) {
    return (iol_range){bound_of(kind, lower), bound_of(kind, upper)};
}

static bool add_ranges(builder *b, const iol_iodd_variable *variable, const iol_iodd_item *from,
                       iol_parameter_item *item) {
    const iol_iodd_type *type = &from->type;
    /* Alone, an integer has whole octets, and only a range can keep it to its bits. */
    bool narrow =
        !variable->packed && type->kind != IOL_IODD_BOOLEAN && type->bits != 8 * variable->length;
    if (!iol_iodd_is_number(type->kind) || (!type->restricted && !narrow)) {
        return true;
    }
    size_t count = type->restricted && type->range_count < UINT16_MAX ? type->range_count : 0;
    iol_range *ranges = iol_arena_alloc(b->arena, count + 1, sizeof *ranges);
    if (!ranges) {
        return false;
    }
    for (size_t i = 0; i < count; i++) {
        ranges[i] = range_of(type->kind, type->ranges[i].lower, type->ranges[i].upper);
    }
    /* Even a flawed default can be written back, or Data Storage could not restore it. */
    iol_iodd_number initial = iol_iodd_number_in(variable, from, variable->default_octets);
    if (!type->restricted) {
        iol_iodd_range limits = iol_iodd_limits(type);
        ranges[count++] = range_of(type->kind, limits.lower, limits.upper);
    } else if (!iol_iodd_range_of(type, initial)) {
        ranges[count++] = range_of(type->kind, initial, initial);
    }
    item->ranges = ranges;
    item->range_count = (uint16_t)count;
    return true;
}

static bool add_items(builder *b, const iol_iodd_variable *variable, iol_parameter *parameter) {
    bool array = variable->kind == IOL_IODD_ARRAY;
    size_t count = array ? 1 : variable->item_count;
    iol_parameter_item *items = iol_arena_alloc(b->arena, count, sizeof *items);
    for (size_t i = 0; items && i < count; i++) {
        const iol_iodd_item *from = &variable->items[i];
        items[i] = (iol_parameter_item){.subindex = from->subindex,
                                        .repeats = array ? (uint8_t)(variable->item_count - 1) : 0,
                                        .kind = kind_of(from->type.kind),
                                        .denied = rights_of(variable->access & ~from->access),
                                        .bit_offset = from->bit_offset,
                                        .bit_length = from->type.bits};
        if (!add_ranges(b, variable, from, &items[i])) {
            return false;
        }
    }
    parameter->kind = IOL_KIND_ITEMS;
    parameter->items = items;
    parameter->count = (uint16_t)count;
    parameter->flags |= variable->subindex_access ? 0 : IOL_WHOLE_ONLY;
    return items != NULL;
}

static bool make_simple(builder *b, const iol_iodd_variable *variable, const iol_iodd_item *from,
                        iol_parameter *parameter) {
    iol_parameter_item item = {0};
    bool made = add_ranges(b, variable, from, &item);
    parameter->kind = kind_of(from->type.kind);
    parameter->ranges = item.ranges;
    parameter->count = item.range_count;
    return made;
}

/* Every combination of the locks that the device has, and no reserved bit. */
static bool make_locks(builder *b, const iol_iodd_variable *variable, iol_parameter *parameter) {
    iol_range *ranges = iol_arena_alloc(b->arena, LOCK_COMBINATIONS, sizeof *ranges);
    unsigned supported = b->iodd->access_locks | iol_get_be16(variable->default_octets);
    for (unsigned locks = 0; ranges && locks < LOCK_COMBINATIONS; locks++) {
        if ((locks & ~supported) == 0) {
            ranges[parameter->count++] = (iol_range){locks, locks};
        }
    }
    parameter->kind = IOL_KIND_UNSIGNED;
    parameter->ranges = ranges;
    return ranges != NULL;
}

static iol_parameter *add_parameter(builder *b, uint16_t index, const uint8_t *initial,
                                    uint8_t length, uint8_t flags) {
    iol_parameter *parameter = &b->table[b->count++];
    *parameter = (iol_parameter){
        .index = index, .offset = (uint16_t)b->image_size, .length = length, .flags = flags};
    memcpy(b->defaults + b->image_size, initial, length);
    b->image_size += length;
    return parameter;
}

/* Its writes raise events for conformance tests, which is the application's work. */
static bool is_event_trigger(const iol_iodd *iodd, const iol_iodd_variable *variable) {
    return iodd->test.event_count > 0 && variable->index == iodd->test.event_index &&
           variable->length == 1 && !variable->standard;
}

static uint8_t flags_of(builder *b, const iol_iodd_variable *variable) {
    uint8_t flags = rights_of(variable->access);
    size_t size = IOL_DS_OBJECT_HEADER + (size_t)variable->length;
    if (is_event_trigger(b->iodd, variable)) {
        return flags | IOL_DELEGATED;
    }
    if (flags == IOL_WRITABLE) {
        return flags | IOL_VOLATILE;
    }
    /* Page 2 holds settings only where an overlay describes them. */
    bool is_setting = variable->index > IOL_INDEX_DATA_STORAGE ||
                      (variable->index == IOL_INDEX_PAGE_2 && !variable->standard);
    if (flags == IOL_READ_WRITE && !variable->excluded_from_data_storage && is_setting &&
        b->backup_size + size <= IOL_MAX_DATA_STORAGE) {
        b->backup_size += size;
        return flags | IOL_BACKED_UP;
    }
    return flags;
}

static bool add_variable(builder *b, const iol_iodd_variable *variable) {
    if (variable->index == IOL_INDEX_PAGE_1) {
        /* A device without ISDUs lists its commands on page 1. */
        const iol_iodd_item *command = iol_iodd_item_at(variable, IOL_PAGE_SYSTEM_COMMAND + 1);
        if (b->iodd->identity.capability & IOL_CAPABILITY_ISDU || !command ||
            iol_iodd_variable_at(b->iodd, IOL_INDEX_SYSTEM_COMMAND)) {
            return true;
        }
        return make_simple(b, variable, command,
                           add_parameter(b, IOL_INDEX_SYSTEM_COMMAND, (const uint8_t[]){0}, 1,
                                         IOL_WRITABLE | IOL_VOLATILE));
    }
    iol_parameter *parameter = add_parameter(b, variable->index, variable->default_octets,
                                             variable->length, flags_of(b, variable));
    if (variable->index == IOL_INDEX_ACCESS_LOCKS && variable->length == 2) {
        return make_locks(b, variable, parameter);
    }
    if (variable->index == IOL_INDEX_PAGE_2 ||
        (variable->packed && variable->kind < IOL_IODD_ARRAY)) {
        return true; /* plain octets: the page, and process data of a simple type */
    }
    return variable->packed ? add_items(b, variable, parameter)
                            : make_simple(b, variable, variable->items, parameter);
}

/* Vendors keep indices for conformance tests that the description does not list as variables. An
 * unlisted Config2 instead stands for an index that is not there. */
static void add_test_index(builder *b, const iol_iodd_test_write *offer) {
    bool taken = offer->index <= IOL_INDEX_DATA_STORAGE || offer->length == 0 ||
                 (b->iodd->test.event_count > 0 && offer->index == b->iodd->test.event_index);
    for (size_t i = 0; i < b->count; i++) {
        taken |= b->table[i].index == offer->index;
    }
    if (!taken) {
        add_parameter(b, offer->index, offer->octets, (uint8_t)offer->length,
                      IOL_READ_WRITE | IOL_VOLATILE);
    }
}

static uint16_t writable_octets(const iol_iodd_variable *page) {
    unsigned mask = 0;
    for (const iol_iodd_item *item = page->items; item < page->items + page->item_count; item++) {
        for (unsigned bit = 0; item->access & IOL_IODD_WRITE && bit < item->type.bits; bit++) {
            mask |= 1U << (IOL_PAGE_SIZE - 1 - (item->bit_offset + bit) / 8);
        }
    }
    return (uint16_t)mask;
}

static uint16_t free_indices(const iol_iodd *iodd) {
    unsigned first = FIRST_EXTENDED_INDEX;
    for (size_t i = 0; i < iodd->variable_count; i++) {
        if (iodd->variables[i].index - first < MOST_FURTHER_LISTS) {
            first = iodd->variables[i].index + 1U;
        }
    }
    return (uint16_t)first;
}

static bool configure_link(const builder *b, void *values, iol_device_config *device) {
    const iol_iodd *iodd = b->iodd;
    size_t count = iodd->additional_device_id_count;
    count = count < UINT8_MAX ? count : UINT8_MAX;
    iol_identity *compatible = iol_arena_alloc(b->arena, count, sizeof *compatible);
    for (size_t i = 0; compatible && i < count; i++) {
        compatible[i] = iodd->identity;
        compatible[i].device_id = iodd->additional_device_ids[i];
    }
    *device = (iol_device_config){.identity = iodd->identity,
                                  .rate = iodd->rate,
                                  .compatible = compatible,
                                  .compatible_count = (uint8_t)count,
                                  .compatible_with_1_0 = iodd->compatible_with_1_0};
    for (const iol_parameter *at = b->table; at < b->table + b->count; at++) {
        if (at->index == IOL_INDEX_PAGE_2 && at->length == IOL_PAGE_SIZE) {
            device->page_2 = (uint8_t *)values + at->offset;
            device->page_2_writable = writable_octets(iol_iodd_variable_at(iodd, at->index));
        }
    }
    return compatible != NULL;
}

bool iol_iodd_configure_device(const iol_iodd *iodd, iol_arena *arena, iol_device_config *device,
                               iol_parameters_config *parameters, iol_error *error) {
    const iol_iodd_test_write *offers[] = {&iodd->test.writes[0], &iodd->test.writes[2]};
    size_t room = sizeof(iol_image_header) + offers[0]->length + offers[1]->length;
    for (size_t i = 0; i < iodd->variable_count; i++) {
        room += iodd->variables[i].length;
    }
    if (room > UINT16_MAX) {
        return iol_fail_input(error, "%s: its variables take %zu octets; a device holds at most %u",
                              iodd->file, room, UINT16_MAX);
    }
    builder b = {
        .iodd = iodd,
        .arena = arena,
        .table = iol_arena_alloc(arena, iodd->variable_count + IOL_COUNT(offers), sizeof *b.table),
        .defaults = iol_arena_alloc(arena, room, 1),
        .image_size = sizeof(iol_image_header)};
    void *values = iol_arena_alloc(arena, room, 1);
    void *staged = iol_arena_alloc(arena, room, 1);
    bool built = b.table && b.defaults && values && staged;
    for (size_t i = 0; built && i < iodd->variable_count; i++) {
        built = add_variable(&b, &iodd->variables[i]);
    }
    for (size_t i = 0; built && i < IOL_COUNT(offers); i++) {
        add_test_index(&b, offers[i]);
    }
    if (!built || !configure_link(&b, values, device)) {
        return iol_fail_memory(error);
    }
    *parameters = (iol_parameters_config){.table = b.table,
                                          .count = b.count,
                                          .image_size = (uint16_t)b.image_size,
                                          .defaults = b.defaults,
                                          .values = values,
                                          .staged = staged,
                                          .block_parameterization = iodd->block_parameters,
                                          .data_storage = iodd->data_storage,
                                          .further_list_index = free_indices(iodd)};
    return true;
}
