/* A write, judged as the device would. */
#include "host/iodd/packing.h"
#include "host/iodd/values.h"

static bool is_command(const iol_iodd_variable *variable) {
    return variable->standard &&
           (variable->index == IOL_INDEX_SYSTEM_COMMAND || variable->index == IOL_INDEX_PAGE_1);
}

/* "Above" and "below" need a range to be beyond; a choice of single values has no direction. */
static uint16_t why_not_allowed(const iol_iodd_type *type, iol_iodd_number initial,
                                iol_iodd_number number) {
    bool has_range = false;
    bool above_all = iol_iodd_is_less(type->kind, initial, number);
    bool below_all = iol_iodd_is_less(type->kind, number, initial);
    for (size_t i = 0; i < type->range_count; i++) {
        has_range |= !type->ranges[i].single;
        above_all &= iol_iodd_is_less(type->kind, type->ranges[i].upper, number);
        below_all &= iol_iodd_is_less(type->kind, number, type->ranges[i].lower);
    }
    return has_range && above_all   ? IOL_ISDU_ABOVE_LIMIT
           : has_range && below_all ? IOL_ISDU_BELOW_LIMIT
                                    : IOL_ISDU_OUT_OF_RANGE;
}

static uint16_t validate_number(const iol_iodd_variable *variable, const iol_iodd_item *item,
                                iol_iodd_number number) {
    const iol_iodd_type *type = &item->type;
    if (!type->restricted && !iol_iodd_fits(type, number)) {
        bool negative = iol_iodd_is_less(type->kind, number, (iol_iodd_number){0});
        return negative ? IOL_ISDU_BELOW_LIMIT : IOL_ISDU_ABOVE_LIMIT;
    }
    if (!type->restricted || iol_iodd_range_of(type, number)) {
        return IOL_ISDU_OK;
    }
    /* Even a flawed default can be written back, or Data Storage could not restore it. */
    iol_iodd_number initial = iol_iodd_number_in(variable, item, variable->default_octets);
    if (item->has_default && number.u == initial.u) {
        return IOL_ISDU_OK;
    }
    return is_command(variable) ? IOL_ISDU_NO_FUNCTION : why_not_allowed(type, initial, number);
}

static uint16_t validate_image(const iol_iodd_variable *variable, const uint8_t *image) {
    uint16_t verdict = IOL_ISDU_OK;
    for (size_t i = 0; verdict == IOL_ISDU_OK && i < variable->item_count; i++) {
        const iol_iodd_item *item = &variable->items[i];
        bool ignored = (variable->access & IOL_IODD_WRITE) && !(item->access & IOL_IODD_WRITE);
        if (!ignored && iol_iodd_is_number(item->type.kind)) {
            verdict = validate_number(variable, item, iol_iodd_number_in(variable, item, image));
        }
    }
    return verdict;
}

uint16_t iol_iodd_validate(const iol_iodd_variable *variable, uint8_t subindex,
                           const uint8_t *octets, size_t length) {
    bool whole = iol_iodd_is_whole_image(variable, subindex);
    const iol_iodd_item *item = whole ? NULL : iol_iodd_item_at(variable, subindex);
    if (!whole && !item) {
        return IOL_ISDU_NO_SUBINDEX;
    }
    size_t full = whole ? variable->length : iol_iodd_length_alone(&item->type);
    if (length > full) {
        return IOL_ISDU_TOO_LONG;
    }
    if (length < full && (whole || item->type.kind != IOL_IODD_STRING)) {
        return IOL_ISDU_TOO_SHORT;
    }
    if (whole) {
        return validate_image(variable, octets);
    }
    if (!iol_iodd_is_number(item->type.kind)) {
        return IOL_ISDU_OK;
    }
    return validate_number(variable, item, iol_iodd_read_alone(item->type.kind, octets, length));
}
