/* The test device's functions as requests. */
#include <iolab/tester_client.h>

#include "host/base/error.h"
#include "host/tester/records.h"

#define INPUT_POLL_NS (5 * IOL_MILLISECOND)

enum {
    ERROR_VALUE_ID_AT = 2
};

static bool fail_refused(const iol_tester_call *call, const iol_answer *answer, iol_error *error) {
    iol_tester_result refusal = {
        .error = answer->refusal,
        .value_id = answer->length > ERROR_VALUE_ID_AT ? answer->payload[ERROR_VALUE_ID_AT] : 0,
    };
    return iol_tester_explain(call->function, refusal, error);
}

static bool call_once(iol_client *client, uint8_t device, const iol_tester_call *call,
                      iol_call_result *result, iol_error *error) {
    const char *name = iol_tester_function_name(call->function);
    uint8_t payload[IOL_TESTER_MAX_PAYLOAD];
    iol_packet request = {
        .device = device,
        .pid = IOL_FCT_PID(call->function->code),
        .write = call->form == IOL_FORM_WRITE,
        .payload = payload,
        .length = iol_tester_encode(call, payload, sizeof payload),
    };
    if (request.pid == IOL_PID_SCRIPT) {
        return iol_fail_input(error, "%s works only in a script", name);
    }
    if (request.length == 0) {
        return iol_fail_input(error, "%s: the values exceed %zu octets", name, sizeof payload);
    }
    iol_answer *answer = &result->answer;
    if (!iol_client_request(client, &request, 0, answer, error)) {
        return answer->refusal != IOL_CONTROL_OK && fail_refused(call, answer, error);
    }
    if (device == IOL_CONTROL_BROADCAST) {
        return true;
    }
    iol_tester_result decoded = iol_tester_decode(request.pid, IOL_FORM_ANSWER, answer->payload,
                                                  answer->length, &result->values);
    if (decoded.error != IOL_CONTROL_OK || result->values.function != call->function) {
        iol_tester_begin(&result->values, call->function->code, IOL_FORM_ANSWER);
        return iol_fail(error, IOL_ERROR_COMMUNICATION,
                        "%s: the answer of device %u makes no sense", name, device);
    }
    return true;
}

/* The device only says "not now", so that it stays free for others. */
static bool wait_for_input(iol_client *client, uint8_t device, const iol_tester_call *call,
                           iol_call_result *result, iol_error *error) {
    uint64_t timeout_us = (uint64_t)iol_tester_get(call, IOL_VAL_TIMEOUT, INT64_MAX);
    uint64_t start_ns = iol_client_now_ns(client);
    while (!call_once(client, device, call, result, error)) {
        if (result->answer.refusal != IOL_CONTROL_NOT_NOW) {
            return false;
        }
        iol_answer_free(&result->answer);
        if ((iol_client_now_ns(client) - start_ns) / IOL_MICROSECOND >= timeout_us) {
            result->answer.refusal = IOL_CONTROL_TIMEOUT;
            return fail_refused(call, &result->answer, error);
        }
        if (!iol_client_wait(client, INPUT_POLL_NS, error)) {
            return false;
        }
    }
    return true;
}

bool iol_client_call(iol_client *client, uint8_t device, const iol_tester_call *call,
                     iol_call_result *result, iol_error *error) {
    iol_call_result unwanted;
    iol_call_result *own = result ? result : &unwanted;
    own->answer = (iol_answer){0};
    iol_tester_begin(&own->values, call->function->code, IOL_FORM_ANSWER);
    bool is_done = call->function->code == IOL_FCT_WAIT_FOR_INPUT
                       ? wait_for_input(client, device, call, own, error)
                       : call_once(client, device, call, own, error);
    if (!result) {
        iol_answer_free(&unwanted.answer);
    }
    return is_done;
}

bool iol_client_command(iol_client *client, uint8_t device, const char *line,
                        iol_call_result *result, iol_error *error) {
    iol_tester_request request;
    if (result) {
        *result = (iol_call_result){0};
    }
    return iol_tester_request_parse(&request, line, error) &&
           iol_client_call(client, device, &request.call, result, error);
}

typedef struct target {
    iol_client *client;
    uint8_t device;
} target;

static bool send_call(void *user, const iol_tester_call *call, iol_error *error) {
    const target *to = user;
    return iol_client_call(to->client, to->device, call, NULL, error);
}

bool iol_client_load_iodd(iol_client *client, uint8_t device, const iol_iodd *iodd,
                          iol_error *error) {
    return iol_tester_configure_from_iodd(iodd, send_call, &(target){client, device}, error);
}

bool iol_client_read_trace(iol_client *client, uint8_t device, iol_device_trace *trace,
                           iol_error *error) {
    iol_tester_call call;
    iol_call_result result;
    iol_tester_begin(&call, IOL_FCT_TRACE_BUFFER, IOL_FORM_READ);
    bool is_done = iol_client_call(client, device, &call, &result, error);
    const iol_tester_argument *records = iol_tester_find(&result.values, IOL_VAL_RECORDS);
    *trace = (iol_device_trace){
        .records = records ? records->octets : NULL,
        .is_full = iol_tester_get(&result.values, IOL_VAL_FULL, false),
        .answer = result.answer,
    };
    size_t length = records ? (size_t)records->number : 0;
    for (; trace->length < length; trace->record_count++) {
        iol_tester_record record;
        size_t size = iol_tester_record_decode(trace->records + trace->length,
                                               length - trace->length, &record);
        if (size == 0) {
            return iol_fail(error, IOL_ERROR_COMMUNICATION,
                            "the trace of device %u is broken at octet %zu", device, trace->length);
        }
        trace->length += size;
    }
    return is_done;
}

bool iol_client_drop_trace(iol_client *client, uint8_t device, const iol_device_trace *trace,
                           iol_error *error) {
    iol_tester_call call;
    iol_tester_begin(&call, IOL_FCT_RESET_TRACE_BUFFER, IOL_FORM_WRITE);
    iol_tester_put(&call, IOL_VAL_UP_TO, (int64_t)trace->length);
    return iol_client_call(client, device, &call, NULL, error);
}

void iol_device_trace_items(const iol_device_trace *trace,
                            void (*take)(void *user, const iol_item *items, size_t count),
                            void *user) {
    for (size_t at = 0, i = 0; i < trace->record_count; i++) {
        iol_tester_record record;
        iol_item items[IOL_MAX_BURST];
        at += iol_tester_record_decode(trace->records + at, trace->length - at, &record);
        take(user, items, iol_tester_record_items(&record, items));
    }
}
