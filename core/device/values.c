/* Reading, checking and writing one parameter's value (clause 10.3.4, annex E). A value is an item,
 * or a list of items; each item has a packed form, and a form for when it travels alone. */
#include <string.h>

#include "core/device/manager.h"

#define FLOAT_SIGN 0x80000000U
#define TOP_BIT ((uint64_t)1 << 63)

static bool is_number(const iol_parameter_item *item) {
    return item->kind >= IOL_KIND_BOOLEAN;
}

/* Subindex 0 is the parameter as one item. */
static bool find_item(const iol_parameter *parameter, unsigned subindex, iol_parameter_item *item) {
    *item = (iol_parameter_item){.bit_length = (uint16_t)(8 * parameter->length)};
    if (parameter->kind != IOL_KIND_ITEMS) {
        item->kind = parameter->kind;
        item->range_count = parameter->count;
        item->ranges = parameter->ranges;
        return subindex == 0;
    }
    for (size_t i = 0; subindex && i < parameter->count; i++) {
        unsigned element = subindex - parameter->items[i].subindex;
        if (element <= parameter->items[i].repeats) {
            *item = parameter->items[i];
            item->bit_offset = (uint16_t)(item->bit_offset - element * item->bit_length);
            return true;
        }
    }
    return subindex == 0;
}

static size_t length_alone(const iol_parameter_item *item) {
    unsigned octets = (item->bit_length + 7U) / 8U;
    while (is_number(item) && (octets & (octets - 1)) != 0) {
        octets++;
    }
    return octets;
}

/* Bits count up from the lowest of the octet before `end`. */
static bool get_bit(const uint8_t *end, unsigned bit) {
    return *(end - 1 - bit / 8) >> bit % 8 & 1;
}

static void put_bit(uint8_t *end, unsigned bit, bool level) {
    uint8_t *octet = end - 1 - bit / 8;
    *octet = (uint8_t)((*octet & ~(1U << bit % 8)) | (unsigned)level << bit % 8);
}

/* Bit `bit` of the item's form alone, which extends a sign and a BooleanT's one bit. */
static bool get_extended_bit(const iol_parameter_item *item, const uint8_t *end, unsigned bit) {
    if (bit >= item->bit_length) {
        if (item->kind != IOL_KIND_SIGNED && item->kind != IOL_KIND_BOOLEAN) {
            return false;
        }
        bit = item->bit_length - 1U;
    }
    return get_bit(end, item->bit_offset + bit);
}

static uint64_t get_number(const iol_parameter_item *item, const uint8_t *end) {
    uint64_t number = 0;
    for (unsigned bit = 64; bit-- > 0;) {
        number = number << 1 | get_extended_bit(item, end, bit);
    }
    return number;
}

/* A key that orders floats as unsigned integers. */
static uint32_t float_order(uint32_t bits) {
    return bits & FLOAT_SIGN ? 0U - bits : bits | FLOAT_SIGN;
}

/* Whether `a` is greater than `b`, as numbers of the kind. */
static bool exceeds(uint8_t kind, const int64_t *a, const int64_t *b) {
    if (kind == IOL_KIND_FLOAT) {
        return float_order((uint32_t)*a) > float_order((uint32_t)*b);
    }
    return kind == IOL_KIND_SIGNED ? *a > *b : (uint64_t)*a > (uint64_t)*b;
}

static uint16_t check_range(const iol_parameter_item *item, uint64_t number) {
    if (item->range_count == 0) {
        return IOL_ISDU_OK;
    }
    int64_t value = (int64_t)number;
    bool has_span = false; /* a choice of single values has no above or below */
    size_t passed = 0;
    for (const iol_range *range = item->ranges; range < item->ranges + item->range_count; range++) {
        bool above = exceeds(item->kind, &value, &range->max);
        if (!above && !exceeds(item->kind, &range->min, &value)) {
            return IOL_ISDU_OK;
        }
        passed += above;
        has_span |= range->min != range->max;
    }
    if (!has_span || (passed > 0 && passed < item->range_count)) {
        return IOL_ISDU_OUT_OF_RANGE;
    }
    return passed > 0 ? IOL_ISDU_ABOVE_LIMIT : IOL_ISDU_BELOW_LIMIT;
}

uint16_t iol_value_access(const iol_parameter *parameter, uint8_t subindex, uint8_t right) {
    iol_parameter_item item;
    if (!find_item(parameter, subindex, &item) ||
        (subindex && right && parameter->flags & IOL_WHOLE_ONLY)) {
        return IOL_ISDU_NO_SUBINDEX;
    }
    return (parameter->flags & ~item.denied & right) == right ? IOL_ISDU_OK
                                                              : IOL_ISDU_ACCESS_DENIED;
}

void iol_value_read(const iol_parameter *parameter, const uint8_t *value, iol_request *request) {
    iol_parameter_item item;
    find_item(parameter, request->subindex, &item);
    size_t length = length_alone(&item);
    memset(request->data, 0, length);
    for (unsigned bit = 0; bit < 8U * length; bit++) {
        put_bit(request->data + length, bit,
                get_extended_bit(&item, value + parameter->length, bit));
    }
    while (item.kind == IOL_KIND_STRING && length > 0 && request->data[length - 1] == 0) {
        length--;
    }
    request->length = (uint8_t)length;
}

/* Checks the item that lies at `from` in the octets before `source`, and copies it to its place. */
static uint16_t store(const iol_parameter_item *item, uint8_t *end, const iol_parameter_item *from,
                      const uint8_t *source) {
    uint64_t number = is_number(item) ? get_number(from, source) : 0;
    for (unsigned bit = 0; bit < item->bit_length; bit++) {
        bool level =
            item->kind == IOL_KIND_BOOLEAN ? number != 0 : get_bit(source, from->bit_offset + bit);
        put_bit(end, item->bit_offset + bit, level);
    }
    if (item->kind == IOL_KIND_BOOLEAN) {
        return check_range(item, number != 0);
    }
    if (!is_number(item)) {
        return IOL_ISDU_OK;
    }
    if (item->range_count == 0 && get_number(item, end) != number) { /* too many bits */
        bool negative = item->kind == IOL_KIND_SIGNED && number & TOP_BIT;
        return negative ? IOL_ISDU_BELOW_LIMIT : IOL_ISDU_ABOVE_LIMIT;
    }
    return check_range(item, number);
}

static uint16_t store_items(const iol_parameter *parameter, uint8_t *end, const uint8_t *source) {
    for (size_t i = 0; i < parameter->count; i++) {
        iol_parameter_item item = parameter->items[i];
        for (unsigned element = 0; element <= item.repeats; element++) {
            uint16_t error = item.denied & IOL_WRITABLE ? 0 : store(&item, end, &item, source);
            if (error) {
                return error;
            }
            item.bit_offset = (uint16_t)(item.bit_offset - item.bit_length);
        }
    }
    return IOL_ISDU_OK;
}

uint16_t iol_value_write(const iol_parameter *parameter, uint8_t *value,
                         const iol_request *request) {
    iol_parameter_item item;
    find_item(parameter, request->subindex, &item);
    uint8_t *end = value + parameter->length;
    size_t length = length_alone(&item);
    if (request->length > length) {
        return IOL_ISDU_TOO_LONG;
    }
    if (item.kind == IOL_KIND_STRING) {
        uint8_t *text = end - item.bit_offset / 8 - length;
        memset(text, 0, length);
        memcpy(text, request->data, request->length);
        return IOL_ISDU_OK;
    }
    if (request->length < length) {
        return IOL_ISDU_TOO_SHORT;
    }
    if (request->subindex == 0 && parameter->kind == IOL_KIND_ITEMS) {
        return store_items(parameter, end, request->data + length);
    }
    iol_parameter_item alone = {.kind = item.kind, .bit_length = (uint16_t)(8 * length)};
    return store(&item, end, &alone, request->data + length);
}
