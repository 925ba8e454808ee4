/* Trace records for the analyzer, and for people. */
#include <stdio.h>

#include <iolab/tester_text.h>

#include "core/link/timing.h"
#include "host/base/parse.h"
#include "host/tester/records.h"

/* Keeps the nanoseconds of a damaged trace within an int64_t. */
#define TIME_MASK_US ((UINT64_C(1) << 52) - 1)

/* Both ends of a span are rounded to microseconds. */
#define RESOLUTION_NS 2000

/* The record has only the span of its octets, so any gaps are spread evenly. */
static size_t octet_items(const iol_tester_record *record, iol_item span, iol_item *items) {
    size_t count = record->length < IOL_MAX_BURST ? record->length : IOL_MAX_BURST;
    int64_t octet_ns = (int64_t)IOL_OCTET_BITS * iol_bit_time_ns(record->rate);
    int64_t last_start_ns = span.end_ns - octet_ns - span.start_ns;
    bool ours = record->kind == IOL_RECORD_ANSWER;
    span.rate = (uint8_t)record->rate;
    span.flags |= ours ? IOL_ITEM_FROM_DEVICE : IOL_ITEM_FROM_MASTER;
    for (size_t i = 0; i < count; i++) {
        items[i] = span;
        items[i].value = record->octets[i];
        items[i].start_ns += i == 0 ? 0 : last_start_ns * (int64_t)i / (int64_t)(count - 1);
        items[i].end_ns = items[i].start_ns + octet_ns;
        items[i].flags |= ours && record->detail == i + 1 ? IOL_ITEM_PARITY_ERROR : 0;
        items[i].flags |= !ours && i == 0 ? IOL_ITEM_BEGINS_SEQUENCE : 0;
    }
    return count;
}

size_t iol_tester_record_items(const iol_tester_record *record, iol_item items[IOL_MAX_BURST]) {
    iol_item item = {.start_ns = (int64_t)((record->start_us & TIME_MASK_US) * IOL_MICROSECOND),
                     .resolution_ns = RESOLUTION_NS,
                     .flags = IOL_ITEM_TIMED};
    item.end_ns = item.start_ns + (int64_t)(record->duration_us * IOL_MICROSECOND);
    switch (record->kind) {
    case IOL_RECORD_MESSAGE:
    case IOL_RECORD_ANSWER:
        return octet_items(record, item, items);
    case IOL_RECORD_DAMAGED:
        item.rate = (uint8_t)record->rate;
        item.flags |= IOL_ITEM_FROM_MASTER | IOL_ITEM_FRAMING_ERROR;
        break;
    case IOL_RECORD_PULSE:
        item.kind = IOL_ITEM_PULSE;
        item.flags |= IOL_ITEM_FROM_MASTER;
        break;
    case IOL_RECORD_LEVEL:
    case IOL_RECORD_SUPPLY:
        item.kind = record->kind == IOL_RECORD_LEVEL ? IOL_ITEM_LEVEL : IOL_ITEM_SUPPLY;
        item.value = record->detail != 0;
        break;
    default:
        return 0;
    }
    items[0] = item;
    return 1;
}

#define DETAIL_SIZE 32

static void format_detail(const iol_tester_record *record, char *text) {
    char name[IOL_TESTER_VALUE_TEXT_SIZE];
    const iol_tester_function *function = iol_tester_function_of(record->detail);
    const char *word = NULL;
    switch (record->kind) {
    case IOL_RECORD_PULSE:
        snprintf(text, DETAIL_SIZE, " %u us", record->duration_us);
        return;
    case IOL_RECORD_READ:
    case IOL_RECORD_WRITE:
        snprintf(text, DETAIL_SIZE, " %u.%u", record->detail >> 8, record->detail & UINT8_MAX);
        return;
    case IOL_RECORD_LEVEL:
        word = record->detail ? "high" : "low";
        break;
    case IOL_RECORD_SUPPLY:
        word = record->detail ? "on" : "off";
        break;
    case IOL_RECORD_OUTPUTS:
    case IOL_RECORD_INPUTS:
        word = record->detail ? "valid" : "invalid";
        break;
    case IOL_RECORD_DEVICE_STATE:
        word = iol_tester_format_value(
            &(iol_tester_argument){.value = IOL_VAL_DEVICE_STATE, .number = record->detail}, name);
        break;
    case IOL_RECORD_FAULT:
        word = function ? iol_tester_function_name(function) : "unknown";
        break;
    default:
        return;
    }
    snprintf(text, DETAIL_SIZE, " %.30s", word);
}

char *iol_tester_format_record(const iol_tester_record *record,
                               char text[IOL_TESTER_VALUE_TEXT_SIZE]) {
    static const char *const kinds[] = {"message", "answer", "damaged octet", "pulse",
                                        "level",   "supply", "state",         "read",
                                        "write",   "fault",  "outputs",       "inputs"};
    char detail[DETAIL_SIZE] = "";
    char octets[2 * IOL_MAX_ISDU_DATA + 1];
    size_t length = record->length < IOL_MAX_ISDU_DATA ? record->length : IOL_MAX_ISDU_DATA;
    format_detail(record, detail);
    snprintf(text, IOL_TESTER_VALUE_TEXT_SIZE, "%.13s%s%s%s",
             record->kind < sizeof kinds / sizeof *kinds ? kinds[record->kind] : "unknown", detail,
             length > 0 ? " " : "", iol_format_octets(record->octets, length, octets));
    return text;
}
