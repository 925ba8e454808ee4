/* The ISDU group: parameters that are made while the device runs. Each write is tried on a draft of
 * the value first, so that a refusal changes nothing. */
#include <string.h>

#include "core/tester/engine.h"
#include "core/tester/typed.h"

#define NOT_GIVEN (-1)

typedef struct draft {
    uint8_t length;
    uint8_t octets[IOL_MAX_ISDU_DATA];
} draft;

static unsigned octets_for(unsigned bits) {
    return (bits + 7) / 8;
}

static iol_tester_type type_of(const iol_tester_store *store, const iol_parameter *parameter) {
    return store->types[parameter - store->table];
}

static uint16_t index_in(const iol_tester_call *call) {
    return (uint16_t)iol_tester_get(call, IOL_VAL_INDEX, 0);
}

static uint8_t subindex_in(const iol_tester_call *call) {
    return (uint8_t)iol_tester_get(call, IOL_VAL_SUBINDEX, 0);
}

static iol_tester_result no_room(void) {
    return iol_tester_refuse(IOL_CONTROL_NO_ROOM, IOL_VAL_NONE);
}

static iol_tester_result not_found(iol_val value) {
    return iol_tester_refuse(IOL_CONTROL_NOT_FOUND, value);
}

/* The length of a value given as Data or Text. */
static int64_t given_length(const iol_tester_call *call) {
    const iol_tester_argument *given = iol_typed_value(call);
    return given && iol_tester_is_string(given->value) ? given->number : NOT_GIVEN;
}

static unsigned bits_for(const iol_tester_call *call, iol_tester_type type) {
    int64_t usual = iol_type_usual_bits(type);
    int64_t bits = 8 * given_length(call);
    if (bits < 0 || type == IOL_T_BOOLEAN || (type == IOL_T_STRING && bits < usual)) {
        bits = usual;
    }
    int64_t length = iol_tester_get(call, IOL_VAL_LENGTH, NOT_GIVEN);
    return (unsigned)iol_tester_get(call, IOL_VAL_BIT_LENGTH, length < 0 ? bits : 8 * length);
}

/* Refuses the value that the length came from. */
static iol_tester_result bad_length(const iol_tester_call *call) {
    const iol_tester_argument *given = iol_typed_value(call);
    return iol_tester_bad(iol_tester_find(call, IOL_VAL_BIT_LENGTH) ? IOL_VAL_BIT_LENGTH
                          : iol_tester_find(call, IOL_VAL_LENGTH)   ? IOL_VAL_LENGTH
                          : given                                   ? given->value
                                                                    : IOL_VAL_TYPE);
}

static iol_field whole(iol_tester_type type, uint8_t length) {
    return (iol_field){.type = type, .bit_length = (uint16_t)(8 * length)};
}

static void set_rights(iol_parameter *parameter, const iol_tester_call *call) {
    unsigned rights =
        (unsigned)iol_tester_get(call, IOL_VAL_ACCESS, parameter->flags & IOL_READ_WRITE);
    bool items =
        iol_tester_flag(call, IOL_VAL_SUBINDEX_ACCESS, !(parameter->flags & IOL_WHOLE_ONLY));
    parameter->flags = (uint8_t)(rights | (rights == IOL_WRITABLE ? IOL_VOLATILE : 0U) |
                                 (items ? 0U : IOL_WHOLE_ONLY));
}

static void set_item_rights(iol_parameter_item *item, const iol_tester_call *call) {
    item->denied = (uint8_t)(~iol_tester_get(call, IOL_VAL_ACCESS, ~item->denied) & IOL_READ_WRITE);
}

static void put_value(iol_tester_store *store, const iol_parameter *parameter, const draft *value) {
    memcpy(iol_manager_value(store->config.values, parameter), value->octets, value->length);
}

static draft draft_of(const iol_tester_store *store, const iol_parameter *parameter) {
    draft value = {.length = parameter->length};
    memcpy(value.octets, iol_manager_value(store->config.values, parameter), value.length);
    return value;
}

/* ---- Whole parameters ---- */

/* The one item that stands for all elements. False if they do not fit a parameter. */
static bool plan_array(const iol_tester_call *call, iol_tester_type type,
                       iol_parameter_item *item) {
    int64_t bits = iol_tester_get(call, IOL_VAL_BIT_LENGTH, iol_type_usual_bits(type));
    int64_t length = iol_tester_get(call, IOL_VAL_LENGTH, given_length(call));
    int64_t count = iol_tester_get(call, IOL_VAL_ELEMENTS,
                                   length < 0 ? 1 : 8 * (int32_t)length / (int32_t)bits);
    *item = (iol_parameter_item){.subindex = 1,
                                 .repeats = (uint8_t)(count - 1),
                                 .kind = iol_type_kind(type),
                                 .bit_offset = (uint16_t)((count - 1) * bits),
                                 .bit_length = (uint16_t)bits};
    return iol_type_allows_bits(type, (unsigned)bits) && count >= 1 && count <= UINT8_MAX &&
           count * bits <= 8 * IOL_MAX_ISDU_DATA;
}

static bool plan_length(const iol_tester_call *call, iol_tester_type type, draft *value) {
    unsigned bits = bits_for(call, type);
    unsigned length = octets_for(bits);
    while (iol_type_kind(type) >= IOL_KIND_BOOLEAN && (length & (length - 1)) != 0) {
        length++; /* a number travels in 1, 2, 4 or 8 octets */
    }
    value->length = (uint8_t)length;
    return iol_type_allows_bits(type, bits);
}

/* The manager writes the status itself, and so needs an octet for it. */
static bool may_have_length(uint16_t index, size_t length) {
    return length > 0 || index != IOL_INDEX_DEVICE_STATUS;
}

static iol_parameter *replace(iol_tester_store *store, uint16_t index, iol_tester_type type) {
    iol_parameter *old = iol_store_find(store, index);
    if (old) {
        iol_store_delete(store, old);
    }
    uint8_t kind = type >= IOL_T_ARRAY ? (uint8_t)IOL_KIND_ITEMS : iol_type_kind(type);
    return iol_store_add(store, index, kind, (uint8_t)type);
}

static iol_tester_result create_index(iol_tester_store *store, const iol_tester_call *call) {
    iol_tester_type type = (iol_tester_type)iol_tester_get(call, IOL_VAL_TYPE, 0);
    iol_tester_type element_type =
        (iol_tester_type)iol_tester_get(call, IOL_VAL_ELEMENT_TYPE, IOL_T_UINTEGER);
    iol_parameter_item elements = {0};
    draft value = {0};
    if (type == IOL_T_ARRAY) {
        if (!plan_array(call, element_type, &elements)) {
            return iol_tester_bad(IOL_VAL_ELEMENTS);
        }
        value.length = (uint8_t)octets_for((unsigned)elements.bit_offset + elements.bit_length);
    } else if (!plan_length(call, type, &value) || !may_have_length(index_in(call), value.length)) {
        return bad_length(call);
    }
    iol_tester_result result =
        iol_typed_write(call, whole(type, value.length), value.octets, value.length);
    if (result.error) {
        return result;
    }
    if (!iol_store_has_room(store, iol_store_find(store, index_in(call)), value.length,
                            type == IOL_T_ARRAY)) {
        return no_room();
    }
    iol_parameter *parameter = replace(store, index_in(call), type);
    iol_store_resize(store, parameter, 0, value.length);
    if (type == IOL_T_ARRAY) {
        iol_store_put_item(store, parameter, elements, (uint8_t)element_type);
    }
    set_rights(parameter, call);
    put_value(store, parameter, &value);
    memcpy(iol_manager_value(store->defaults, parameter), value.octets, value.length);
    return IOL_TESTER_DONE;
}

/* An OctetStringT takes the length of its new value, and a StringT grows to it. */
static iol_tester_result write_index(iol_tester_store *store, iol_parameter *parameter,
                                     const iol_tester_call *call) {
    iol_tester_type type = type_of(store, parameter);
    draft value = draft_of(store, parameter);
    int64_t length = given_length(call);
    if (length >= 0 && length <= IOL_MAX_ISDU_DATA &&
        may_have_length(parameter->index, (size_t)length) &&
        (type == IOL_T_OCTET_STRING || (type == IOL_T_STRING && length > value.length))) {
        value.length = (uint8_t)length;
    }
    iol_tester_result result =
        iol_typed_write(call, whole(type, value.length), value.octets, value.length);
    if (result.error || !iol_store_has_room(store, parameter, value.length, false)) {
        return result.error ? result : no_room();
    }
    iol_store_resize(store, parameter,
                     value.length < parameter->length ? value.length : parameter->length,
                     value.length - parameter->length);
    set_rights(parameter, call);
    put_value(store, parameter, &value);
    return IOL_TESTER_DONE;
}

/* ---- Items ---- */

static iol_field field_of(const iol_tester_store *store, const iol_parameter_item *item,
                          uint8_t subindex) {
    int element = subindex - item->subindex;
    return (iol_field){store->item_types[item - store->items],
                       (uint16_t)(item->bit_offset - element * item->bit_length), item->bit_length};
}

/* Where a new item goes, and by how many octets its record grows at the front and at the end. */
typedef struct placement {
    iol_field field;
    unsigned front;
    unsigned end;
} placement;

static placement place_item(const iol_tester_store *store, const iol_parameter *record,
                            const iol_tester_call *call, iol_field field) {
    const iol_parameter_item *old =
        record ? iol_store_find_item(store, record, subindex_in(call)) : NULL;
    int64_t offset = old && old->bit_length >= field.bit_length ? old->bit_offset : NOT_GIVEN;
    offset = iol_tester_get(call, IOL_VAL_BIT_OFFSET, offset);
    if (offset == NOT_GIVEN) {
        return (placement){field, .end = octets_for(field.bit_length)};
    }
    field.bit_offset = (uint16_t)offset;
    unsigned needed = octets_for((unsigned)field.bit_offset + field.bit_length);
    unsigned length = record ? record->length : 0U;
    return (placement){field, .front = needed > length ? needed - length : 0};
}

static void grow_record(iol_tester_store *store, iol_parameter *record, placement place) {
    iol_store_resize(store, record, 0, (int)place.front);
    iol_store_resize(store, record, record->length, (int)place.end);
    for (size_t i = 0; i < record->count; i++) {
        iol_parameter_item *item = iol_store_find_item(store, record, record->items[i].subindex);
        item->bit_offset = (uint16_t)(item->bit_offset + 8 * place.end);
    }
}

static iol_tester_result create_item(iol_tester_store *store, const iol_tester_call *call) {
    iol_tester_type type = (iol_tester_type)iol_tester_get(call, IOL_VAL_TYPE, 0);
    unsigned bits = bits_for(call, type);
    if (type >= IOL_T_ARRAY) {
        return iol_tester_bad(IOL_VAL_TYPE);
    }
    if (bits == 0 || !iol_type_allows_bits(type, bits)) {
        return bad_length(call);
    }
    iol_parameter *old = iol_store_find(store, index_in(call));
    iol_parameter *record = old && type_of(store, old) == IOL_T_RECORD ? old : NULL;
    placement place = place_item(store, record, call, (iol_field){type, 0, (uint16_t)bits});
    unsigned length = (record ? record->length : 0U) + place.front + place.end;
    if (length > IOL_MAX_ISDU_DATA) {
        return iol_tester_refuse(IOL_CONTROL_NO_ROOM, IOL_VAL_SUBINDEX);
    }
    draft trial = {.length = (uint8_t)length};
    iol_tester_result result = iol_typed_write(call, place.field, trial.octets, trial.length);
    if (result.error || !iol_store_has_room(store, old, length, true)) {
        return result.error ? result : no_room();
    }
    record = record ? record : replace(store, index_in(call), IOL_T_RECORD);
    grow_record(store, record, place);
    iol_parameter_item item = {.subindex = subindex_in(call),
                               .kind = iol_type_kind(type),
                               .bit_offset = place.field.bit_offset,
                               .bit_length = place.field.bit_length};
    set_item_rights(&item, call);
    iol_store_put_item(store, record, item, (uint8_t)type);
    iol_typed_write(call, place.field, iol_manager_value(store->defaults, record), record->length);
    return iol_typed_write(call, place.field, iol_manager_value(store->config.values, record),
                           record->length);
}

static iol_tester_result write_item(iol_tester_store *store, const iol_parameter *parameter,
                                    iol_parameter_item *item, const iol_tester_call *call) {
    draft value = draft_of(store, parameter);
    iol_tester_result result =
        iol_typed_write(call, field_of(store, item, subindex_in(call)), value.octets, value.length);
    if (!result.error) {
        set_item_rights(item, call);
        put_value(store, parameter, &value);
    }
    return result;
}

/* ---- The functions ---- */

static iol_tester_result add_range(iol_tester_store *store, iol_parameter *parameter,
                                   iol_parameter_item *item, const iol_tester_call *call) {
    if (!item && type_of(store, parameter) == IOL_T_ARRAY) {
        item = iol_store_find_item(store, parameter, 1);
    }
    uint8_t kind = item ? item->kind : parameter->kind;
    if (kind < IOL_KIND_BOOLEAN || kind == IOL_KIND_ITEMS) {
        return iol_tester_bad(item ? IOL_VAL_SUBINDEX : IOL_VAL_INDEX);
    }
    iol_range range = {.min = iol_tester_get(call, IOL_VAL_MIN, 0)};
    range.max = iol_tester_get(call, IOL_VAL_MAX, range.min);
    bool added = item ? iol_store_add_range(store, &item->ranges, &item->range_count, range)
                      : iol_store_add_range(store, &parameter->ranges, &parameter->count, range);
    return added ? IOL_TESTER_DONE : no_room();
}

/* The shape is set only when something is created. */
static bool changes_shape(const iol_tester_call *call) {
    return iol_tester_find(call, IOL_VAL_LENGTH) || iol_tester_find(call, IOL_VAL_BIT_LENGTH) ||
           iol_tester_find(call, IOL_VAL_BIT_OFFSET) || iol_tester_find(call, IOL_VAL_ELEMENTS) ||
           iol_tester_find(call, IOL_VAL_ELEMENT_TYPE);
}

/* `*item` stays NULL for subindex 0. */
static iol_tester_result look_up(const iol_tester_store *store, const iol_tester_call *call,
                                 iol_parameter **parameter, iol_parameter_item **item) {
    *parameter = iol_store_find(store, index_in(call));
    *item = *parameter ? iol_store_find_item(store, *parameter, subindex_in(call)) : NULL;
    if (!*parameter) {
        return not_found(IOL_VAL_INDEX);
    }
    return *item || subindex_in(call) == 0 ? IOL_TESTER_DONE : not_found(IOL_VAL_SUBINDEX);
}

iol_tester_result iol_tester_write_indices(iol_tester *tester, const iol_tester_call *call) {
    iol_tester_store *store = &tester->store;
    if (index_in(call) <= IOL_INDEX_PAGE_2 || index_in(call) == IOL_INDEX_DATA_STORAGE) {
        return iol_tester_bad(IOL_VAL_INDEX);
    }
    if (iol_tester_find(call, IOL_VAL_TYPE)) {
        return subindex_in(call) ? create_item(store, call) : create_index(store, call);
    }
    if (changes_shape(call)) {
        return iol_tester_refuse(IOL_CONTROL_CUT_OFF, IOL_VAL_TYPE);
    }
    iol_parameter *parameter = NULL;
    iol_parameter_item *item = NULL;
    iol_tester_result result = look_up(store, call, &parameter, &item);
    if (result.error || !parameter) {
        return result;
    }
    switch (call->function->code) {
    case IOL_FCT_DELETE_INDEX:
        iol_store_delete(store, parameter);
        return IOL_TESTER_DONE;
    case IOL_FCT_ADD_RANGE:
        return add_range(store, parameter, item, call);
    default:
        return item ? write_item(store, parameter, item, call)
                    : write_index(store, parameter, call);
    }
}

iol_tester_result iol_tester_read_indices(iol_tester *tester, const iol_tester_call *call,
                                          iol_tester_call *all) {
    const iol_tester_store *store = &tester->store;
    iol_parameter *parameter = NULL;
    iol_parameter_item *item = NULL;
    iol_tester_result result = look_up(store, call, &parameter, &item);
    if (result.error || !parameter) {
        return result;
    }
    iol_field field = item ? field_of(store, item, subindex_in(call))
                           : whole(type_of(store, parameter), parameter->length);
    iol_request *value = &tester->scratch;
    value->index = parameter->index;
    value->subindex = subindex_in(call);
    iol_parameters_read(&tester->parameters, value);
    iol_typed_read(field.type, value, all);
    iol_tester_put(all, IOL_VAL_TYPE, field.type);
    iol_tester_put(all, IOL_VAL_LENGTH, octets_for(field.bit_length));
    iol_tester_put(all, IOL_VAL_BIT_LENGTH, field.bit_length);
    iol_tester_put(all, IOL_VAL_BIT_OFFSET, field.bit_offset);
    iol_tester_put(all, IOL_VAL_ACCESS,
                   parameter->flags & IOL_READ_WRITE & ~(item ? item->denied : 0));
    iol_tester_put(all, IOL_VAL_SUBINDEX_ACCESS, !(parameter->flags & IOL_WHOLE_ONLY));
    return IOL_TESTER_DONE;
}
