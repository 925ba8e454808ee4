#include "host/control/json.h"

#include <stdlib.h>
#include <string.h>

#include "host/base/error.h"
#include "host/base/json.h"
#include "host/base/parse.h"
#include "host/tester/values.h"

#define TEXT_SIZE IOL_TESTER_VALUE_TEXT_SIZE

static bool has_name(const iol_tester_argument *argument) {
    const iol_tester_choice *choice = iol_tester_describe_value(argument->value)->choices;
    while (choice->name && choice->number != argument->number) {
        choice++;
    }
    return choice->name != NULL;
}

static json_t *value_json(const iol_tester_argument *argument) {
    iol_tester_format format = iol_tester_value_of(argument->value)->format;
    char text[TEXT_SIZE];
    double real = 0;
    switch (format) {
    case IOL_FORMAT_OCTETS:
    case IOL_FORMAT_TEXT:
        return format == IOL_FORMAT_TEXT
                   ? iol_json_text_of(argument->octets, (size_t)argument->number)
                   : iol_json_hex(argument->octets, (size_t)argument->number);
    case IOL_FORMAT_FLAG:
        return json_boolean(argument->number);
    case IOL_FORMAT_CYCLE_TIME:
        return json_string(iol_tester_format_value(argument, text));
    case IOL_FORMAT_REAL:
        iol_tester_format_value(argument, text);
        return iol_parse_real(text, &real, NULL) ? json_real(real) : json_string(text);
    case IOL_FORMAT_CHOICE:
        return has_name(argument) ? json_string(iol_tester_format_value(argument, text))
                                  : json_integer(argument->number);
    default:
        return json_integer(argument->number);
    }
}

json_t *iol_tester_values_json(const iol_tester_call *call) {
    json_t *values = json_object();
    for (size_t i = 0; i < call->count; i++) {
        const iol_tester_argument *argument = &call->arguments[i];
        values = iol_json_set(values, iol_tester_describe_value(argument->value)->name,
                              value_json(argument));
    }
    return values;
}

bool iol_tester_request_begin_as(iol_tester_request *request, const char *name,
                                 iol_tester_form form, iol_error *error) {
    iol_tester_form implied;
    const iol_tester_function *function = iol_tester_function_named(name, &implied);
    if (!function) {
        return iol_tester_request_begin(request, name, error);
    }
    char prefixed[TEXT_SIZE];
    snprintf(prefixed, sizeof prefixed, "%s%s", form == IOL_FORM_READ ? "Get" : "Set",
             iol_tester_function_name(function));
    return iol_tester_request_begin(request, prefixed, error);
}

static bool set_from_json(iol_tester_request *request, const char *name, const json_t *value,
                          iol_error *error) {
    if (json_is_string(value) || json_is_null(value)) {
        return iol_tester_request_set(request, name, json_string_value(value), error);
    }
    iol_val known = iol_tester_value_named(request->call.function, name);
    char text[TEXT_SIZE] = "";
    if (known && (json_is_object(value) || json_is_array(value) || iol_tester_is_string(known))) {
        return iol_fail_input(
            error, "%s: %s must be %s%s", iol_tester_function_name(request->call.function), name,
            iol_tester_is_string(known) ? "a string: " : "", iol_tester_format_limits(known, text));
    }
    bool is_duration = known && iol_tester_value_of(known)->format == IOL_FORMAT_DURATION;
    size_t length = json_dumpb(value, text, sizeof text - sizeof "us",
                               JSON_ENCODE_ANY | JSON_REAL_PRECISION(15));
    if (is_duration && json_is_number(value)) {
        memcpy(text + length, "us", sizeof "us");
    }
    return iol_tester_request_set(request, name, text, error);
}

json_t *iol_client_call_json(iol_client *client, uint8_t device, const char *function,
                             iol_tester_form form, json_t *values, iol_error *error) {
    iol_tester_request request;
    bool is_good = iol_tester_request_begin_as(&request, function, form, error) &&
                   (!values || json_is_object(values) ||
                    iol_fail_input(error, "the values must be a JSON object"));
    for (void *at = json_object_iter(values); is_good && at;
         at = json_object_iter_next(values, at)) {
        is_good =
            set_from_json(&request, json_object_iter_key(at), json_object_iter_value(at), error);
    }
    if (!is_good || !iol_tester_request_end(&request, error)) {
        return NULL;
    }
    iol_call_result result;
    json_t *in_force = NULL;
    if (iol_client_call(client, device, &request.call, &result, error) &&
        !(in_force = iol_tester_values_json(&result.values))) {
        iol_fail_memory(error);
    }
    iol_answer_free(&result.answer);
    return in_force;
}

static json_t *use_json(const iol_tester_use *use) {
    static const char *const formats[] = {
        [IOL_FORMAT_NUMBER] = "number",        [IOL_FORMAT_HEX] = "hex",
        [IOL_FORMAT_SIGNED] = "signed",        [IOL_FORMAT_FLAG] = "flag",
        [IOL_FORMAT_CHOICE] = "choice",        [IOL_FORMAT_DURATION] = "duration",
        [IOL_FORMAT_CYCLE_TIME] = "cycleTime", [IOL_FORMAT_REAL] = "real",
        [IOL_FORMAT_OCTETS] = "octets",        [IOL_FORMAT_TEXT] = "text",
    };
    const iol_tester_value *row = iol_tester_value_of(use->value);
    const iol_tester_value_text *about = iol_tester_describe_value(use->value);
    json_t *choices = json_array();
    for (const iol_tester_choice *choice = about->choices; choice->name; choice++) {
        choices = iol_json_append(choices, json_string(choice->name));
    }
    char limits[TEXT_SIZE];
    return json_pack("{ss si ss sb sb sb sb ss ss so ss}", "name", about->name, "id", row->id,
                     "format", formats[row->format], "read", use->access & IOL_ACCESS_R, "write",
                     use->access & IOL_ACCESS_W, "needed", use->access & IOL_ACCESS_NEEDED, "key",
                     use->access & IOL_ACCESS_KEY, "limits",
                     iol_tester_format_limits(use->value, limits), "unit", about->unit, "choices",
                     choices, "help", about->help);
}

json_t *iol_tester_function_json(const iol_tester_function *function) {
    json_t *values = json_array();
    for (const iol_tester_use *use = function->uses; use->value != IOL_VAL_NONE; use++) {
        values = iol_json_append(values, use_json(use));
    }
    return json_pack("{ss ss si si sb sb ss so}", "name", iol_tester_function_name(function),
                     "group", iol_tester_group_name(function->group), "pid",
                     IOL_FCT_PID(function->code), "id", (uint8_t)function->code, "read",
                     function->access & IOL_ACCESS_R, "write", function->access & IOL_ACCESS_W,
                     "help", iol_tester_function_help(function), "values", values);
}

json_t *iol_nameplate_json(const iol_nameplate *nameplate) {
    return json_pack("{si ss ss}", "id", nameplate->id, "name", nameplate->name, "description",
                     nameplate->description);
}

static json_t *port_json(const iol_scanned_port *port) {
    json_t *devices = json_array();
    for (size_t i = 0; i < port->device_count; i++) {
        devices = iol_json_append(devices, iol_nameplate_json(&port->devices[i]));
    }
    json_t *object = json_pack("{so so}", "url", iol_json_text(port->url), "devices", devices);
    return port->device_count > 0
               ? object
               : iol_json_set(object, "error", iol_json_text(port->error.message));
}

json_t *iol_scan_json(const iol_scan *scan) {
    json_t *ports = json_array();
    for (size_t i = 0; i < scan->port_count; i++) {
        ports = iol_json_append(ports, port_json(&scan->ports[i]));
    }
    return json_pack("{so}", "ports", ports);
}
