/* /api/testers: the functions, settings and trace of a test device, wherever it is. */
#include <stdlib.h>
#include <string.h>

#include "host/control/json.h"
#include "host/control/trace_file.h"
#include "host/gateway/testers/testers.h"
#include "host/gateway/workbench/workbench.h"

#define MAX_CALLS 128
#define MAX_SHOWN_RECORDS 100000

static bool get_testers(iol_http *http) {
    return iol_http_json(http, iol_testers_json(iol_testers_of(http->gateway)));
}

/* ---- Functions ---- */

/* With the limits as text, since JavaScript's numbers do not hold 64 bits. */
static json_t *function_json(const iol_tester_function *function) {
    json_t *object = iol_tester_function_json(function);
    for (size_t i = 0; object && function->uses[i].value != IOL_VAL_NONE; i++) {
        const iol_tester_value *row = iol_tester_value_of(function->uses[i].value);
        json_t *value = json_array_get(json_object_get(object, "values"), i);
        if (json_object_set_new(value, "min", json_sprintf("%lld", (long long)row->min)) != 0 ||
            json_object_set_new(value, "max", json_sprintf("%lld", (long long)row->max)) != 0) {
            json_decref(object);
            object = NULL;
        }
    }
    return object;
}

static bool get_functions(iol_http *http) {
    size_t count = 0;
    const iol_tester_function *functions = iol_tester_functions(&count);
    json_t *list = json_array();
    for (size_t i = 0; i < count; i++) {
        list = iol_json_append(list, function_json(&functions[i]));
    }
    return iol_http_json(http, list);
}

static json_t *call_one(const iol_target *target, const json_t *call, iol_fault *fault) {
    const char *name = NULL;
    json_t *values = NULL;
    bool writes = json_object_get(call, "set") != NULL;
    const char *verb = writes ? "set" : "get";
    if (!iol_fields_known(call, writes ? "set values" : "get values", fault) ||
        !iol_fields_needed(call, verb, fault) ||
        !iol_field_text(call, verb, IOL_TESTER_VALUE_TEXT_SIZE, &name, fault) ||
        !iol_field_nested(call, "values", JSON_OBJECT, &values, fault)) {
        return NULL;
    }
    iol_tester_form form = IOL_FORM_READ;
    const iol_tester_function *function = iol_tester_function_named(name, &form);
    if (function && function->code == IOL_FCT_WAIT_FOR_INPUT) {
        iol_refuse(fault, IOL_CODE_NOT_APPLICABLE,
                   "WaitForInput works only in a script: read InputPin instead");
        return NULL;
    }
    return iol_client_call_json(target->client, target->device, name,
                                writes ? IOL_FORM_WRITE : IOL_FORM_READ, values, &fault->error);
}

static bool call_all(iol_http *http, const iol_target *target, void *user) {
    (void)user;
    json_t *answers = json_array();
    for (size_t i = 0; answers && i < json_array_size(http->json); i++) {
        answers =
            iol_json_append(answers, call_one(target, json_array_get(http->json, i), &http->fault));
    }
    return iol_http_json(http, answers);
}

static bool post_calls(iol_http *http) {
    if (!json_is_array(http->json) || json_array_size(http->json) > MAX_CALLS) {
        return iol_http_refuse(http, IOL_CODE_BAD_TYPE, "send an array of up to %d calls",
                               MAX_CALLS);
    }
    return iol_target_use(http, call_all, NULL);
}

/* ---- Settings ---- */

static const char *const kind_names[] = {
    [IOL_SETTINGS_DEVICE] = "device",
    [IOL_SETTINGS_DATA_STORAGE] = "storage",
    [IOL_SETTINGS_LIST] = "list",
};

static bool save_settings(iol_http *http, const iol_target *target, void *kind) {
    iol_error *error = &http->fault.error;
    const char *notice = iol_http_query(http, "notice");
    iol_settings *settings =
        iol_settings_fetch(target->client, target->device, *(iol_settings_kind *)kind, error);
    char *text = settings && (!notice || iol_settings_set_notice(settings, notice, error))
                     ? iol_settings_format(settings, error)
                     : NULL;
    bool is_done =
        text && iol_http_content(http, "application/xml", text, strlen(text), "settings.xml");
    free(text);
    iol_settings_free(settings);
    return is_done;
}

static bool get_settings(iol_http *http) {
    const char *name = iol_http_query(http, "kind");
    for (iol_settings_kind kind = IOL_SETTINGS_DEVICE; name && kind <= IOL_SETTINGS_LIST; kind++) {
        if (strcmp(name, kind_names[kind]) == 0) {
            return iol_target_use(http, save_settings, &kind);
        }
    }
    return iol_http_refuse(http, IOL_CODE_QUERY_VALUE, "kind is device, storage or list");
}

static const char *upload_name(const iol_http *http) {
    const char *name = iol_http_query(http, "name");
    return name ? name : "upload";
}

static bool apply_settings(iol_http *http, const iol_target *target, void *settings) {
    return iol_settings_apply(settings, target->client, target->device, &http->fault.error) &&
           iol_http_json(http,
                         json_pack("{ss so}", "kind", kind_names[iol_settings_kind_of(settings)],
                                   "notice", iol_json_text(iol_settings_notice(settings))));
}

static bool put_settings(iol_http *http) {
    iol_gateway_leave(http->gateway);
    iol_settings *settings =
        iol_settings_parse(upload_name(http), http->body, http->body_size, &http->fault.error);
    iol_gateway_enter(http->gateway);
    bool is_done = settings && iol_target_use(http, apply_settings, settings);
    iol_settings_free(settings);
    return is_done;
}

static bool load_iodd(iol_http *http, const iol_target *target, void *iodd) {
    return iol_client_load_iodd(target->client, target->device, iodd, &http->fault.error);
}

/* The IODD also joins the library, so that the port shows what the device now is. */
static bool put_iodd(iol_http *http) {
    iol_description *upload = iol_http_upload(http, upload_name(http));
    bool is_done = upload && iol_target_use(http, load_iodd, upload->iodd) &&
                   iol_library_add(http->gateway, upload, &http->fault.error);
    iol_description_release(upload);
    return is_done;
}

static bool reset(iol_http *http, const iol_target *target, void *user) {
    (void)user;
    return iol_client_reset(target->client, target->device, &http->fault.error);
}

static bool post_reset(iol_http *http) {
    return iol_target_use(http, reset, NULL);
}

/* ---- The trace ---- */

static bool read_trace(iol_http *http, const iol_target *target, void *trace) {
    return iol_client_read_trace(target->client, target->device, trace, &http->fault.error);
}

/* Reads the trace, and answers without the turn. */
static bool with_trace(iol_http *http, bool (*answer)(iol_http *, const iol_device_trace *)) {
    iol_device_trace trace = {0};
    bool is_done = iol_target_use(http, read_trace, &trace);
    iol_gateway_leave(http->gateway);
    is_done = is_done && answer(http, &trace);
    iol_gateway_enter(http->gateway);
    iol_answer_free(&trace.answer);
    return is_done;
}

static bool answer_records(iol_http *http, const iol_device_trace *trace) {
    json_t *records = json_array();
    for (size_t at = 0, i = 0; i < trace->record_count; i++) {
        iol_tester_record record;
        char text[IOL_TESTER_VALUE_TEXT_SIZE];
        at += iol_tester_record_decode(trace->records + at, trace->length - at, &record);
        if (trace->record_count - i <= MAX_SHOWN_RECORDS) {
            records = iol_json_append(records,
                                      json_pack("{sI ss}", "timeUs", (json_int_t)record.start_us,
                                                "text", iol_tester_format_record(&record, text)));
        }
    }
    return iol_http_json(http, json_pack("{sI sb so}", "count", (json_int_t)trace->record_count,
                                         "full", trace->is_full, "records", records));
}

static bool get_trace(iol_http *http) {
    return with_trace(http, answer_records);
}

static bool write_capture(const void *trace, const char *path, iol_error *error) {
    return iol_device_trace_save(trace, path, error);
}

static bool answer_capture(iol_http *http, const iol_device_trace *trace) {
    return iol_http_saved(http, "application/octet-stream", "trace.pcapng", write_capture, trace);
}

static bool get_capture(iol_http *http) {
    return with_trace(http, answer_capture);
}

const iol_http_route iol_api_tester_routes[] = {
    {"GET", "/api/testers", get_testers, 0, NULL},
    {"GET", "/api/testers/functions", get_functions, IOL_ROUTE_NO_TURN, NULL},
    {"POST", IOL_API_TESTER "/calls", post_calls, IOL_ROUTE_JSON, NULL},
    {"GET", IOL_API_TESTER "/indices", iol_testers_get_indices, 0, "first"},
    {"GET", IOL_API_TESTER "/indices/{index}", iol_testers_get_items, 0, NULL},
    {"GET", IOL_API_TESTER "/settings", get_settings, 0, "kind notice"},
    {"PUT", IOL_API_TESTER "/settings", put_settings, IOL_ROUTE_UPLOAD, "name"},
    {"PUT", IOL_API_TESTER "/iodd", put_iodd, IOL_ROUTE_UPLOAD | IOL_ROUTE_EDITS, "name"},
    {"POST", IOL_API_TESTER "/reset", post_reset, 0, NULL},
    {"GET", IOL_API_TESTER "/trace", get_trace, 0, NULL},
    {"GET", IOL_API_TESTER "/trace/capture", get_capture, 0, NULL},
    {0},
};
