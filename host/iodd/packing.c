#include "host/iodd/packing.h"

#include <float.h>
#include <math.h>
#include <string.h>

#define BOOLEAN_TRUE 0xFF

static uint64_t low_bits(unsigned count) {
    return count >= 64 ? UINT64_MAX : ((uint64_t)1 << count) - 1;
}

bool iol_iodd_is_less(iol_iodd_kind kind, iol_iodd_number one, iol_iodd_number other) {
    if (kind == IOL_IODD_FLOAT32) {
        return one.f < other.f;
    }
    return iol_iodd_is_signed(kind) ? one.i < other.i : one.u < other.u;
}

double iol_iodd_to_double(iol_iodd_kind kind, iol_iodd_number number) {
    if (kind == IOL_IODD_FLOAT32) {
        return number.f;
    }
    return iol_iodd_is_signed(kind) ? (double)number.i : (double)number.u;
}

iol_iodd_range iol_iodd_limits(const iol_iodd_type *type) {
    iol_iodd_range limits = {.upper.u = low_bits(type->bits), .name = ""};
    if (type->kind == IOL_IODD_FLOAT32) {
        limits.lower.f = -FLT_MAX;
        limits.upper.f = FLT_MAX;
    } else if (iol_iodd_is_signed(type->kind)) {
        limits.upper.u >>= 1;
        limits.lower.u = ~limits.upper.u;
    }
    return limits;
}

static bool contains(iol_iodd_kind kind, const iol_iodd_range *range, iol_iodd_number number) {
    if (kind == IOL_IODD_FLOAT32 && (isnan(number.f) || isnan(range->lower.f))) {
        return isnan(number.f) && isnan(range->lower.f);
    }
    return !iol_iodd_is_less(kind, number, range->lower) &&
           !iol_iodd_is_less(kind, range->upper, number);
}

bool iol_iodd_fits(const iol_iodd_type *type, iol_iodd_number number) {
    iol_iodd_range limits = iol_iodd_limits(type);
    return type->kind == IOL_IODD_FLOAT32 || contains(type->kind, &limits, number);
}

const iol_iodd_range *iol_iodd_range_of(const iol_iodd_type *type, iol_iodd_number number) {
    const iol_iodd_range *found = NULL;
    for (size_t i = 0; i < type->range_count; i++) {
        const iol_iodd_range *range = &type->ranges[i];
        if (contains(type->kind, range, number) && (!found || (range->single && !found->single))) {
            found = range;
        }
    }
    return found;
}

iol_iodd_number iol_iodd_from_bits(iol_iodd_kind kind, uint64_t pattern, unsigned bits) {
    iol_iodd_number number = {.u = pattern & low_bits(bits)};
    if (kind == IOL_IODD_BOOLEAN) {
        number.u = number.u != 0;
    } else if (kind == IOL_IODD_FLOAT32) {
        uint32_t word = (uint32_t)pattern;
        float single = 0;
        memcpy(&single, &word, sizeof single);
        number.f = single;
    } else if (iol_iodd_is_signed(kind) && number.u > low_bits(bits) >> 1) {
        number.u |= ~low_bits(bits);
    }
    return number;
}

static uint64_t to_bits(iol_iodd_kind kind, iol_iodd_number number) {
    if (kind == IOL_IODD_FLOAT32) {
        float single = (float)number.f;
        uint32_t word = 0;
        memcpy(&word, &single, sizeof word);
        return word;
    }
    return kind == IOL_IODD_BOOLEAN && number.u ? BOOLEAN_TRUE : number.u;
}

/* Offsets count from the least significant bit of the last octet. */
static uint64_t get_bits(const uint8_t *octets, size_t length, size_t offset, size_t count) {
    uint64_t pattern = 0;
    for (size_t bit = offset + count; bit-- > offset;) {
        pattern = pattern << 1 | ((unsigned)octets[length - 1 - bit / 8] >> bit % 8 & 1U);
    }
    return pattern;
}

static void put_bits(uint8_t *octets, size_t length, size_t offset, size_t count,
                     uint64_t pattern) {
    for (size_t bit = offset; bit < offset + count; bit++, pattern >>= 1) {
        uint8_t *octet = &octets[length - 1 - bit / 8];
        *octet = (uint8_t)((*octet & ~(1U << bit % 8)) | (pattern & 1) << bit % 8);
    }
}

uint8_t iol_iodd_length_alone(const iol_iodd_type *type) {
    if (iol_iodd_is_string(type->kind)) {
        return (uint8_t)(type->bits / 8);
    }
    return type->bits <= 8 ? 1 : type->bits <= 16 ? 2 : type->bits <= 32 ? 4 : 8;
}

iol_iodd_number iol_iodd_read_alone(iol_iodd_kind kind, const uint8_t *octets, size_t length) {
    return iol_iodd_from_bits(kind, get_bits(octets, length, 0, 8 * length), 8 * (unsigned)length);
}

static void write_pattern(const iol_iodd_type *type, uint64_t pattern, iol_iodd_data *data) {
    data->length = iol_iodd_length_alone(type);
    for (size_t i = data->length; i-- > 0; pattern >>= 8) {
        data->octets[i] = (uint8_t)pattern;
    }
}

void iol_iodd_write_alone(const iol_iodd_type *type, iol_iodd_number number, iol_iodd_data *data) {
    write_pattern(type, to_bits(type->kind, number), data);
}

iol_iodd_number iol_iodd_number_in(const iol_iodd_variable *variable, const iol_iodd_item *item,
                                   const uint8_t *image) {
    if (!variable->packed) {
        return iol_iodd_read_alone(item->type.kind, image, variable->length);
    }
    uint64_t pattern = get_bits(image, variable->length, item->bit_offset, item->type.bits);
    return iol_iodd_from_bits(item->type.kind, pattern, item->type.bits);
}

static size_t offset_of_octet(const iol_iodd_item *item, size_t position) {
    return (size_t)item->bit_offset + item->type.bits - 8 * (position + 1);
}

void iol_iodd_extract(const iol_iodd_variable *variable, const iol_iodd_item *item,
                      const uint8_t *image, iol_iodd_data *data) {
    /* A float goes octet by octet too, so that a NaN keeps its bits. */
    if (!iol_iodd_is_string(item->type.kind) && item->type.kind != IOL_IODD_FLOAT32) {
        iol_iodd_write_alone(&item->type, iol_iodd_number_in(variable, item, image), data);
        return;
    }
    data->length = item->type.bits / 8U;
    for (size_t i = 0; i < data->length; i++) {
        data->octets[i] = (uint8_t)get_bits(image, variable->length, offset_of_octet(item, i), 8);
    }
}

void iol_iodd_insert(const iol_iodd_variable *variable, const iol_iodd_item *item,
                     const uint8_t *octets, size_t length, uint8_t *image) {
    const iol_iodd_type *type = &item->type;
    if (iol_iodd_is_string(type->kind)) {
        for (size_t i = 0; i < type->bits / 8U; i++) {
            put_bits(image, variable->length, offset_of_octet(item, i), 8,
                     i < length ? octets[i] : 0);
        }
        return;
    }
    uint64_t pattern = get_bits(octets, length, 0, 8 * length);
    if (type->kind == IOL_IODD_BOOLEAN && pattern != 0) {
        pattern = BOOLEAN_TRUE;
    }
    size_t bits = variable->packed ? type->bits : 8U * variable->length;
    put_bits(image, variable->length, item->bit_offset, bits, pattern);
}
