/* The Traces group. Records are only ever appended, and recording stops when the buffer is full: so
 * what is there has no holes, and stays as it is while it is being sent. */
#include <string.h>

#include "core/control/coding.h"
#include "core/tester/engine.h"

#define KIND_MASK 0x0F
#define RATE_SHIFT 4
#define LONGEST_HEAD (2 + 3 * IOL_VLQ_MAX_SIZE)
#define EVERY_MESSAGE 3

static const struct {
    uint8_t type;
    uint8_t level;
} asked_by[] = {
    [IOL_RECORD_MESSAGE] = {IOL_TRACE_PROTOCOL, 2},
    [IOL_RECORD_ANSWER] = {IOL_TRACE_PROTOCOL, 2},
    [IOL_RECORD_DAMAGED] = {IOL_TRACE_PHYSICAL, 2},
    [IOL_RECORD_PULSE] = {IOL_TRACE_PHYSICAL, 1},
    [IOL_RECORD_LEVEL] = {IOL_TRACE_PHYSICAL, 1},
    [IOL_RECORD_SUPPLY] = {IOL_TRACE_PHYSICAL, 1},
    [IOL_RECORD_DEVICE_STATE] = {IOL_TRACE_PROTOCOL, 1},
    [IOL_RECORD_READ] = {IOL_TRACE_PROTOCOL, 1},
    [IOL_RECORD_WRITE] = {IOL_TRACE_PROTOCOL, 1},
    [IOL_RECORD_FAULT] = {IOL_TRACE_PROTOCOL, 1},
    [IOL_RECORD_OUTPUTS] = {IOL_TRACE_PROCESS_DATA, 1},
    [IOL_RECORD_INPUTS] = {IOL_TRACE_PROCESS_DATA, 2},
};

size_t iol_tester_record_decode(const uint8_t *trace, size_t length, iol_tester_record *record) {
    uint64_t numbers[3] = {0};
    size_t at = 1;
    for (size_t i = 0; i < sizeof numbers / sizeof *numbers; i++) {
        size_t size = at < length ? iol_vlq_decode(trace + at, length - at, &numbers[i]) : 0;
        if (size == 0) {
            return 0;
        }
        at += size;
    }
    if (at >= length || trace[at] > length - at - 1) {
        return 0;
    }
    *record = (iol_tester_record){.start_us = numbers[0],
                                  .duration_us = (uint32_t)numbers[1],
                                  .detail = (uint32_t)numbers[2],
                                  .kind = (iol_tester_record_kind)(trace[0] & KIND_MASK),
                                  .rate = (iol_rate)(trace[0] >> RATE_SHIFT & IOL_COM3),
                                  .octets = trace + at + 1,
                                  .length = trace[at]};
    return at + 1 + trace[at];
}

static bool is_asked_for(const iol_tester *tester, iol_tester_record_kind kind) {
    return iol_tester_traces(tester, asked_by[kind].type, asked_by[kind].level);
}

static void append(iol_tester *tester, iol_tester_record record) {
    struct iol_tester_trace *trace = &tester->trace;
    uint8_t head[LONGEST_HEAD] = {
        (uint8_t)(tester->device_config.rate << RATE_SHIFT | record.kind)};
    size_t size = 1;
    size += iol_vlq_encode(record.start_us, head + size);
    size += iol_vlq_encode(record.duration_us, head + size);
    size += iol_vlq_encode(record.detail, head + size);
    head[size++] = record.length;
    trace->full |= trace->used + size + record.length > tester->config.trace_size;
    if (trace->full) {
        return;
    }
    memcpy(tester->config.trace + trace->used, head, size);
    if (record.length > 0) {
        memcpy(tester->config.trace + trace->used + size, record.octets, record.length);
    }
    trace->used += size + record.length;
}

/* Records the master's octets so far. */
static void end_message(iol_tester *tester) {
    struct iol_tester_trace *trace = &tester->trace;
    if (trace->length > 0) {
        append(tester,
               (iol_tester_record){.kind = IOL_RECORD_MESSAGE,
                                   .start_us = trace->start_us,
                                   .duration_us = (uint32_t)(trace->end_us - trace->start_us),
                                   .detail = trace->widest_gap_us,
                                   .octets = trace->octets,
                                   .length = trace->length});
        trace->length = 0;
    }
}

static uint64_t ago(const iol_tester *tester, uint32_t us) {
    return tester->now_us > us ? tester->now_us - us : 0;
}

static void record(iol_tester *tester, iol_tester_record what) {
    if (is_asked_for(tester, what.kind)) {
        end_message(tester);
        what.start_us = ago(tester, what.duration_us);
        append(tester, what);
    }
}

void iol_tester_note(iol_tester *tester, iol_tester_record_kind kind, uint32_t duration_us,
                     uint32_t detail) {
    record(tester, (iol_tester_record){.kind = kind, .duration_us = duration_us, .detail = detail});
}

void iol_tester_trace_request(iol_tester *tester, const iol_request *request) {
    record(tester, (iol_tester_record){.kind = request->write ? IOL_RECORD_WRITE : IOL_RECORD_READ,
                                       .detail = (uint32_t)request->index << 8 | request->subindex,
                                       .octets = request->data,
                                       .length = request->length});
}

/* Rounded to the nearest, as times in a trace are measurements and not limits. */
static uint32_t bits_us(const iol_tester *tester, uint64_t bits) {
    return (uint32_t)((bits * iol_bit_time_q8(tester->device_config.rate) + 128) >> 8);
}

void iol_tester_trace_octets(iol_tester *tester, const uint8_t *octets, size_t length) {
    struct iol_tester_trace *trace = &tester->trace;
    for (size_t i = 0; i < length; i++) {
        uint64_t start_us = ago(tester, bits_us(tester, IOL_OCTET_BITS * (length - i)));
        uint64_t gap_us = start_us > trace->end_us ? start_us - trace->end_us : 0;
        if (gap_us > bits_us(tester, IOL_OCTET_BITS) || trace->length == sizeof trace->octets) {
            end_message(tester);
        }
        if (trace->length == 0) {
            trace->start_us = start_us;
            trace->widest_gap_us = 0;
        } else if (gap_us > trace->widest_gap_us) {
            trace->widest_gap_us = (uint32_t)gap_us;
        }
        trace->octets[trace->length++] = octets[i];
        trace->end_us = ago(tester, bits_us(tester, IOL_OCTET_BITS * (length - i - 1)));
    }
}

void iol_tester_trace_answer(iol_tester *tester, const iol_tester_reply *reply, bool is_idle) {
    /* If it is recorded already, something has happened at it: then it was not idle. */
    if (is_idle && tester->trace.length > 0 &&
        !iol_tester_traces(tester, IOL_TRACE_PROTOCOL, EVERY_MESSAGE)) {
        tester->trace.length = 0;
        return;
    }
    end_message(tester);
    if (reply) {
        uint64_t bits = IOL_OCTET_BITS * reply->length + reply->gap_bits * (reply->length - 1);
        append(tester,
               (iol_tester_record){.kind = IOL_RECORD_ANSWER,
                                   .start_us = tester->now_us + bits_us(tester, reply->delay_bits),
                                   .duration_us = bits_us(tester, bits),
                                   .detail = reply->bad_parity,
                                   .octets = reply->octets,
                                   .length = (uint8_t)reply->length});
    }
}

static void watch(iol_tester *tester, iol_tester_record_kind kind,
                  struct iol_tester_traced_data *seen, const uint8_t *octets, uint8_t code,
                  bool valid) {
    uint8_t length = iol_pd_octets(code);
    if (is_asked_for(tester, kind) &&
        (valid != seen->valid || memcmp(octets, seen->octets, length) != 0)) {
        seen->valid = valid;
        memcpy(seen->octets, octets, length);
        record(tester, (iol_tester_record){
                           .kind = kind, .detail = valid, .octets = octets, .length = length});
    }
}

void iol_tester_trace_process_data(iol_tester *tester) {
    const iol_device *device = &tester->device;
    watch(tester, IOL_RECORD_OUTPUTS, &tester->trace.outputs, device->outputs,
          device->page[IOL_PAGE_PD_OUT], device->outputs_valid);
    watch(tester, IOL_RECORD_INPUTS, &tester->trace.inputs, device->inputs,
          device->page[IOL_PAGE_PD_IN], device->inputs_valid);
}

static bool begins_record(const iol_tester *tester, size_t offset) {
    size_t at = 0;
    iol_tester_record passed;
    while (at < offset && at < tester->trace.used) {
        at += iol_tester_record_decode(tester->config.trace + at, tester->trace.used - at, &passed);
    }
    return at == offset;
}

iol_tester_result iol_tester_write_traces(iol_tester *tester, const iol_tester_call *call) {
    struct iol_tester_trace *trace = &tester->trace;
    if (call->function->code == IOL_FCT_TRACE_LEVEL) {
        trace->levels[iol_tester_get(call, IOL_VAL_TRACE_TYPE, 0)] =
            (uint8_t)iol_tester_get(call, IOL_VAL_TRACE_LEVEL, 0);
        return IOL_TESTER_DONE;
    }
    const iol_tester_argument *up_to = iol_tester_find(call, IOL_VAL_UP_TO);
    size_t dropped = up_to ? (size_t)up_to->number : trace->used;
    if (up_to && !begins_record(tester, dropped)) {
        return iol_tester_bad(IOL_VAL_UP_TO);
    }
    if (!up_to || trace->full) {
        trace->length = 0;
    }
    trace->used -= dropped;
    trace->full = false;
    if (trace->used > 0) {
        memmove(tester->config.trace, tester->config.trace + dropped, trace->used);
    }
    return IOL_TESTER_DONE;
}

iol_tester_result iol_tester_read_traces(iol_tester *tester, const iol_tester_call *call,
                                         iol_tester_call *all) {
    const struct iol_tester_trace *trace = &tester->trace;
    if (ago(tester, bits_us(tester, 2 * IOL_OCTET_BITS)) > trace->end_us) {
        end_message(tester);
    }
    size_t offset = (size_t)iol_tester_get(call, IOL_VAL_OFFSET, 0);
    if (offset > trace->used) {
        return iol_tester_bad(IOL_VAL_OFFSET);
    }
    iol_tester_put_octets(all, IOL_VAL_RECORDS, trace->used ? tester->config.trace + offset : NULL,
                          trace->used - offset);
    iol_tester_put(all, IOL_VAL_TRACE_LEVEL,
                   trace->levels[iol_tester_get(call, IOL_VAL_TRACE_TYPE, 0)]);
    iol_tester_put(all, IOL_VAL_USED, (int64_t)trace->used);
    iol_tester_put(all, IOL_VAL_CAPACITY, (int64_t)tester->config.trace_size);
    iol_tester_put(all, IOL_VAL_FULL, trace->full);
    return IOL_TESTER_DONE;
}
