#include "core/tester/typed.h"

#include <string.h>

#include "core/device/manager.h"
#include "core/link/octets.h"

#define MOST_BITS (8 * IOL_MAX_ISDU_DATA)

static const struct {
    uint8_t kind;
    uint8_t value; /* the iol_val that suits it */
    uint16_t usual_bits;
    uint16_t least_bits;
    uint16_t most_bits;
} types[] = {
    [IOL_T_BOOLEAN] = {IOL_KIND_BOOLEAN, IOL_VAL_VALUE, 1, 1, 8},
    [IOL_T_UINTEGER] = {IOL_KIND_UNSIGNED, IOL_VAL_VALUE, 32, 1, 64},
    [IOL_T_INTEGER] = {IOL_KIND_SIGNED, IOL_VAL_VALUE, 32, 1, 64},
    [IOL_T_FLOAT32] = {IOL_KIND_FLOAT, IOL_VAL_REAL, 32, 32, 32},
    [IOL_T_STRING] = {IOL_KIND_STRING, IOL_VAL_TEXT, 8 * 32, 0, MOST_BITS},
    [IOL_T_OCTET_STRING] = {IOL_KIND_OCTETS, IOL_VAL_DATA, 8, 0, MOST_BITS},
    [IOL_T_TIME] = {IOL_KIND_OCTETS, IOL_VAL_DATA, 64, 64, 64},
    [IOL_T_TIME_SPAN] = {IOL_KIND_SIGNED, IOL_VAL_VALUE, 64, 64, 64},
    [IOL_T_ARRAY] = {IOL_KIND_OCTETS, IOL_VAL_DATA, 0, 0, MOST_BITS},
    [IOL_T_RECORD] = {IOL_KIND_OCTETS, IOL_VAL_DATA, 0, 0, MOST_BITS},
};

uint8_t iol_type_kind(iol_tester_type type) {
    return types[type].kind;
}

unsigned iol_type_usual_bits(iol_tester_type type) {
    return types[type].usual_bits;
}

bool iol_type_allows_bits(iol_tester_type type, unsigned bits) {
    return bits >= types[type].least_bits && bits <= types[type].most_bits &&
           (types[type].kind >= IOL_KIND_BOOLEAN || bits % 8 == 0);
}

static bool is_value(iol_val value) {
    return value == IOL_VAL_DATA || value == IOL_VAL_VALUE || value == IOL_VAL_REAL ||
           value == IOL_VAL_TEXT;
}

const iol_tester_argument *iol_typed_value(const iol_tester_call *call) {
    for (size_t i = 0; i < call->count; i++) {
        if (is_value(call->arguments[i].value)) {
            return &call->arguments[i];
        }
    }
    return NULL;
}

/* The number that a value's octets stand for. */
static int64_t number_in(iol_tester_type type, const iol_request *value) {
    bool negative = types[type].kind == IOL_KIND_SIGNED && value->data[0] & 0x80;
    uint64_t number = negative ? UINT64_MAX : 0;
    for (size_t i = 0; i < value->length; i++) {
        number = number << 8 | value->data[i];
    }
    return type == IOL_T_BOOLEAN ? number != 0 : (int64_t)number;
}

/* `value` comes with the length that the field has when it travels alone. */
static bool encode(iol_tester_type type, const iol_tester_argument *given, iol_request *value) {
    if (given->value != IOL_VAL_DATA && given->value != types[type].value) {
        return false;
    }
    if (iol_tester_is_string(given->value)) {
        if (given->number > IOL_MAX_ISDU_DATA) {
            return false;
        }
        value->length = (uint8_t)given->number;
        memcpy(value->data, given->octets, value->length);
        return true;
    }
    uint64_t bits = (uint64_t)given->number;
    for (size_t i = value->length; i-- > 0; bits >>= 8) {
        value->data[i] = (uint8_t)bits;
    }
    return number_in(type, value) == given->number &&
           (given->number >= 0 || types[type].kind == IOL_KIND_SIGNED);
}

iol_tester_result iol_typed_write(const iol_tester_call *call, iol_field field, uint8_t *octets,
                                  uint8_t length) {
    const iol_tester_argument *given = iol_typed_value(call);
    if (!given) {
        return IOL_TESTER_DONE;
    }
    for (const iol_tester_argument *at = given + 1; at < call->arguments + call->count; at++) {
        if (is_value(at->value)) {
            return iol_tester_bad(at->value);
        }
    }
    /* The manager packs it, as the only item of a record that has no ranges. */
    const iol_parameter_item item = {.subindex = 1,
                                     .kind = types[field.type].kind,
                                     .bit_offset = field.bit_offset,
                                     .bit_length = field.bit_length};
    const iol_parameter record = {
        .length = length, .kind = IOL_KIND_ITEMS, .count = 1, .items = &item};
    iol_request value = {.subindex = item.subindex};
    iol_value_read(&record, octets, &value);
    bool fits = encode(field.type, given, &value) && !iol_value_write(&record, octets, &value);
    return fits ? IOL_TESTER_DONE : iol_tester_bad(given->value);
}

void iol_typed_read(iol_tester_type type, const iol_request *value, iol_tester_call *all) {
    iol_val suited = types[type].value;
    iol_tester_put_octets(all, IOL_VAL_DATA, value->data, value->length);
    if (iol_tester_is_string(suited)) {
        iol_tester_put_octets(all, suited, value->data, value->length);
    } else if (number_in(type, value) >= 0 || types[type].kind == IOL_KIND_SIGNED) {
        iol_tester_put(all, suited, number_in(type, value));
    }
}
