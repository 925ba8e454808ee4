/* Calls, and their coding as FCTID {VALID [value]}... */
#include "core/tester/payload.h"

#include <string.h>

#include "core/control/coding.h"
#include "core/link/octets.h"

void iol_tester_begin(iol_tester_call *call, iol_fct code, iol_tester_form form) {
    call->function = iol_tester_function_of(code);
    call->form = form;
    call->count = 0;
}

const iol_tester_argument *iol_tester_find(const iol_tester_call *call, iol_val value) {
    for (size_t i = 0; i < call->count; i++) {
        if (call->arguments[i].value == value) {
            return &call->arguments[i];
        }
    }
    return NULL;
}

int64_t iol_tester_get(const iol_tester_call *call, iol_val value, int64_t otherwise) {
    const iol_tester_argument *argument = iol_tester_find(call, value);
    return argument ? argument->number : otherwise;
}

static void put(iol_tester_call *call, iol_tester_argument argument) {
    const iol_tester_argument *present = iol_tester_find(call, argument.value);
    if (present) {
        call->arguments[present - call->arguments] = argument;
    } else if (call->count < IOL_TESTER_MAX_ARGUMENTS) {
        call->arguments[call->count++] = argument;
    }
}

void iol_tester_put(iol_tester_call *call, iol_val value, int64_t number) {
    put(call, (iol_tester_argument){value, number, NULL});
}

void iol_tester_put_octets(iol_tester_call *call, iol_val value, const void *octets,
                           size_t length) {
    put(call,
        (iol_tester_argument){value, (int64_t)length, length > 0 ? octets : (const void *)""});
}

static bool carries_value(const iol_tester_call *call, iol_val value) {
    return call->form != IOL_FORM_READ ||
           iol_tester_access_of(call->function, value) & IOL_ACCESS_KEY;
}

static iol_tester_result check_needs(const iol_tester_call *call) {
    unsigned needed = IOL_ACCESS_NEEDED;
    if (call->form == IOL_FORM_READ || iol_tester_get(call, IOL_VAL_COUNT, 1) == 0) {
        needed |= IOL_ACCESS_KEY;
    }
    for (const iol_tester_use *use = call->function->uses; use->value; use++) {
        if ((use->access & needed) == needed && !iol_tester_find(call, use->value)) {
            return iol_tester_refuse(IOL_CONTROL_CUT_OFF, use->value);
        }
    }
    return IOL_TESTER_DONE;
}

iol_tester_result iol_tester_check(const iol_tester_call *call) {
    unsigned direction = call->form == IOL_FORM_READ ? IOL_ACCESS_R : IOL_ACCESS_W;
    if (!call->function || call->form == IOL_FORM_ANSWER || !(call->function->access & direction)) {
        return iol_tester_refuse(IOL_CONTROL_BAD_FUNCTION, IOL_VAL_NONE);
    }
    for (const iol_tester_argument *at = call->arguments; at < call->arguments + call->count;
         at++) {
        const iol_tester_value *value = iol_tester_value_of(at->value);
        if (!(iol_tester_access_of(call->function, at->value) & direction)) {
            return iol_tester_refuse(IOL_CONTROL_BAD_VALUE_ID, at->value);
        }
        if (carries_value(call, at->value) && (at->number < value->min || at->number > value->max ||
                                               (iol_tester_is_string(at->value) && !at->octets))) {
            return iol_tester_bad(at->value);
        }
    }
    return check_needs(call);
}

static size_t encode_number(const iol_tester_value *value, int64_t number, uint8_t *octets) {
    uint64_t bits = (uint64_t)number;
    if (value->width > 0) {
        iol_put_be(octets, value->width, (uint32_t)bits);
        return value->width;
    }
    if (value->min < 0) {
        bits = number < 0 ? ~(bits << 1) : bits << 1;
    }
    return iol_vlq_encode(bits, octets);
}

void iol_tester_stream(const iol_tester_call *call, iol_control_send *send, void *user) {
    uint8_t head[1 + IOL_VLQ_MAX_SIZE] = {(uint8_t)call->function->code};
    send(user, head, 1);
    for (const iol_tester_argument *at = call->arguments; at < call->arguments + call->count;
         at++) {
        const iol_tester_value *value = iol_tester_value_of(at->value);
        bool carried = carries_value(call, at->value);
        head[0] = value->id;
        send(user, head, 1 + (carried ? encode_number(value, at->number, head + 1) : 0));
        if (carried && iol_tester_is_string(at->value) && at->number > 0) {
            send(user, at->octets, (size_t)at->number);
        }
    }
}

typedef struct collector {
    uint8_t *payload;
    size_t capacity;
    size_t length;
} collector;

static void collect(void *user, const uint8_t *octets, size_t length) {
    collector *to = user;
    if (to->length + length <= to->capacity) {
        memcpy(to->payload + to->length, octets, length);
    }
    to->length += length;
}

size_t iol_tester_encode(const iol_tester_call *call, uint8_t *payload, size_t capacity) {
    collector to = {.capacity = capacity};
    to.payload = payload;
    iol_tester_stream(call, collect, &to);
    return to.length <= capacity ? to.length : 0;
}

/* Returns how many octets it took, or 0 if they end too soon. */
static size_t decode_argument(const uint8_t *octets, size_t length, iol_tester_argument *argument) {
    const iol_tester_value *value = iol_tester_value_of(argument->value);
    if (value->width > 0) {
        argument->number = length < value->width ? 0 : iol_get_be(octets, value->width);
        return length < value->width ? 0 : value->width;
    }
    uint64_t bits = 0;
    size_t size = iol_vlq_decode(octets, length, &bits);
    if (value->min < 0) {
        bits = bits & 1 ? ~(bits >> 1) : bits >> 1;
    }
    argument->number = (int64_t)bits;
    if (size == 0 || !iol_tester_is_string(argument->value)) {
        return size;
    }
    argument->octets = octets + size;
    return bits <= length - size ? size + (size_t)bits : 0;
}

static iol_val value_with_id(const iol_tester_function *function, uint8_t id) {
    const iol_tester_use *use = function->uses;
    while (use->value && iol_tester_value_of(use->value)->id != id) {
        use++;
    }
    return use->value;
}

iol_tester_result iol_tester_decode(iol_pid pid, iol_tester_form form, const uint8_t *payload,
                                    size_t length, iol_tester_call *call) {
    call->function = length > 0 ? iol_tester_function_of((unsigned)pid << 8 | payload[0]) : NULL;
    call->form = form;
    call->count = 0;
    if (!call->function) {
        return iol_tester_refuse(IOL_CONTROL_BAD_FUNCTION, IOL_VAL_NONE);
    }
    for (size_t at = 1; at < length;) {
        uint8_t id = payload[at++];
        iol_tester_argument argument = {.value = value_with_id(call->function, id)};
        if (!argument.value) {
            return (iol_tester_result){IOL_CONTROL_BAD_VALUE_ID, id};
        }
        if (carries_value(call, argument.value)) {
            size_t size = decode_argument(payload + at, length - at, &argument);
            if (size == 0) {
                return iol_tester_refuse(IOL_CONTROL_CUT_OFF, argument.value);
            }
            at += size;
        }
        put(call, argument);
    }
    return form == IOL_FORM_ANSWER ? IOL_TESTER_DONE : iol_tester_check(call);
}
