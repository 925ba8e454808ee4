#include "host/conform/device/values.h"

#include <string.h>

#include "host/iodd/packing.h"

iol_iodd_data iol_value_of(const uint8_t *octets, size_t length) {
    iol_iodd_data value = {.length = length < IOL_MAX_ISDU_DATA ? length : IOL_MAX_ISDU_DATA};
    memcpy(value.octets, octets, value.length);
    return value;
}

iol_iodd_data iol_value_default(const iol_iodd_variable *variable) {
    return iol_value_of(variable->default_octets, variable->default_length);
}

iol_iodd_data iol_value_filled(uint8_t octet, size_t length) {
    iol_iodd_data value = {.length = length < IOL_MAX_ISDU_DATA ? length : IOL_MAX_ISDU_DATA};
    memset(value.octets, octet, value.length);
    return value;
}

size_t iol_value_significant_length(const iol_iodd_variable *variable, uint8_t subindex,
                                    const iol_iodd_data *value) {
    const iol_iodd_item *item = variable ? iol_iodd_item_at(variable, subindex) : NULL;
    size_t length = value->length;
    while (item && item->type.kind == IOL_IODD_STRING && length > 0 &&
           value->octets[length - 1] == 0) {
        length--;
    }
    return length;
}

iol_iodd_data iol_value_get_item(const iol_iodd_variable *variable, const iol_iodd_item *item,
                                 const iol_iodd_data *whole) {
    iol_iodd_data alone = *whole;
    if (variable->packed) {
        iol_iodd_extract(variable, item, whole->octets, &alone);
    }
    return alone;
}

void iol_value_set_item(const iol_iodd_variable *variable, const iol_iodd_item *item,
                        const iol_iodd_data *alone, iol_iodd_data *whole) {
    if (variable->packed) {
        iol_iodd_insert(variable, item, alone->octets, alone->length, whole->octets);
    } else {
        *whole = *alone;
    }
}

static bool try_number(const iol_iodd_type *type, iol_iodd_number now, iol_iodd_number candidate,
                       iol_iodd_data *alone) {
    bool differs = iol_iodd_is_less(type->kind, now, candidate) ||
                   iol_iodd_is_less(type->kind, candidate, now);
    if (!differs || !iol_iodd_fits(type, candidate) ||
        (type->restricted && !iol_iodd_range_of(type, candidate))) {
        return false;
    }
    iol_iodd_write_alone(type, candidate, alone);
    return true;
}

static bool change_number(const iol_iodd_type *type, iol_iodd_data *alone) {
    iol_iodd_number now = iol_iodd_read_alone(type->kind, alone->octets, alone->length);
    iol_iodd_number above = {.u = now.u + 1};
    iol_iodd_number below = {.u = now.u - 1};
    if (type->kind == IOL_IODD_FLOAT32) {
        above.f = (float)(now.f + 1);
        below.f = (float)(now.f - 1);
    }
    bool changed = try_number(type, now, above, alone) || try_number(type, now, below, alone);
    for (size_t i = 0; !changed && i < type->range_count; i++) {
        changed = try_number(type, now, type->ranges[i].lower, alone) ||
                  try_number(type, now, type->ranges[i].upper, alone);
    }
    return changed;
}

bool iol_value_change_item(const iol_iodd_variable *variable, const iol_iodd_item *item,
                           iol_iodd_data *alone) {
    if (item->type.kind == IOL_IODD_STRING) {
        *alone = *IOL_OCTETS(alone->length > 0 && alone->octets[0] == 'A' ? 'B' : 'A');
        return true;
    }
    if (iol_iodd_validate(variable, item->subindex, alone->octets, alone->length) ==
        IOL_ISDU_TOO_SHORT) {
        return false;
    }
    if (iol_iodd_is_number(item->type.kind)) {
        return change_number(&item->type, alone);
    }
    /* The first half of a time is its seconds; a device need not keep their fraction. */
    alone->octets[(alone->length - 1) / 2] ^= 1;
    return true;
}

bool iol_value_change(const iol_iodd_variable *variable, iol_iodd_data *whole) {
    for (size_t i = 0; i < variable->item_count; i++) {
        const iol_iodd_item *item = &variable->items[i];
        iol_iodd_data alone = iol_value_get_item(variable, item, whole);
        if (item->access == IOL_IODD_READ_WRITE && !item->excluded_from_data_storage &&
            iol_value_change_item(variable, item, &alone)) {
            iol_value_set_item(variable, item, &alone, whole);
            return true;
        }
    }
    return false;
}

bool iol_value_is_setting(const iol_iodd *iodd, const iol_iodd_variable *variable) {
    return variable->access == IOL_IODD_READ_WRITE && variable->index > IOL_INDEX_DATA_STORAGE &&
           (iodd->test.event_count == 0 || variable->index != iodd->test.event_index);
}

bool iol_value_is_backed_up(const iol_iodd *iodd, const iol_iodd_variable *variable) {
    return iol_value_is_setting(iodd, variable) && !variable->excluded_from_data_storage &&
           variable->index != IOL_INDEX_ACCESS_LOCKS;
}

static unsigned safety_of(const iol_iodd *iodd, const iol_iodd_variable *variable) {
    iol_iodd_data value = iol_value_default(variable);
    if (!iol_value_is_backed_up(iodd, variable) || !iol_value_change(variable, &value)) {
        return 0;
    }
    if (variable->kind == IOL_IODD_STRING) {
        return 4;
    }
    if (variable->index == iodd->test.writes[0].index) {
        return 3;
    }
    return variable->dynamic || variable->modifies_others ? 1 : 2;
}

const iol_iodd_variable *iol_value_safest(const iol_iodd *iodd) {
    const iol_iodd_variable *safest = NULL;
    unsigned best = 0;
    for (size_t i = 0; i < iodd->variable_count; i++) {
        unsigned safety = safety_of(iodd, &iodd->variables[i]);
        if (safety > best) {
            best = safety;
            safest = &iodd->variables[i];
        }
    }
    return safest;
}
