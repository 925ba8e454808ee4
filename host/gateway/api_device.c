/* /api: a port's IODD, parameters, process data and events, with values as users type them. */
#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "host/base/parse.h"
#include "host/gateway/access.h"
#include "host/gateway/parts.h"
#include "host/gateway/port_json.h"
#include "host/iodd/describe.h"
#include "host/iodd/json.h"

#define PNG_MAGIC "\x89PNG"
#define MAX_TEXT 4096

/* ---- The IODD ---- */

/* The request holds the description, so the slow part needs no turn. */
static bool get_model(iol_http *http) {
    const char *language = iol_http_query(http, "language");
    const iol_iodd *iodd = iol_http_iodd(http);
    if (!iodd) {
        return false;
    }
    iol_gateway_leave(http->gateway);
    iol_iodd *translated = NULL;
    if (language && *language && strcmp(language, iodd->language) != 0) {
        iodd = translated =
            iol_description_translate(http->description, language, &http->fault.error);
    }
    bool ok = iodd && iol_http_json(http, iol_iodd_json(iodd));
    iol_iodd_free(translated);
    iol_gateway_enter(http->gateway);
    return ok;
}

static bool get_picture(iol_http *http) {
    const iol_iodd *iodd = iol_http_iodd(http);
    if (!iodd) {
        return false;
    }
    size_t size = 0;
    iol_gateway_leave(http->gateway);
    char *picture =
        iol_iodd_picture(iodd, iol_http_variable(http, "name"), &size, &http->fault.error);
    /* IODDs have only PNGs. Anything else in their place is not for a browser to run. */
    bool is_png =
        picture && size > strlen(PNG_MAGIC) && !memcmp(picture, PNG_MAGIC, strlen(PNG_MAGIC));
    bool ok = picture && iol_http_content(http, is_png ? "image/png" : "application/octet-stream",
                                          picture, size, NULL);
    http->fault.code = picture ? IOL_CODE_NONE : IOL_CODE_NOT_FOUND;
    free(picture);
    iol_gateway_enter(http->gateway);
    return ok;
}

/* ---- Parameters ---- */

static bool find_by_number(const char *text, iol_iodd_parameter *parameter, iol_error *error) {
    char index_text[sizeof "0x000000"];
    const char *dot = strchr(text, '.');
    size_t length = dot ? (size_t)(dot - text) : strlen(text);
    uint64_t index = 0;
    uint64_t subindex = 0;
    snprintf(index_text, sizeof index_text, "%.*s", (int)length, text);
    if (length >= sizeof index_text || !iol_parse_unsigned(index_text, UINT16_MAX, &index, NULL) ||
        (dot && !iol_parse_unsigned(dot + 1, UINT8_MAX, &subindex, NULL))) {
        return iol_fail_input(error, "without an IODD, \"%s\" must be INDEX or INDEX.SUBINDEX",
                              text);
    }
    *parameter = (iol_iodd_parameter){NULL, (uint16_t)index, (uint8_t)subindex};
    return true;
}

static bool find(iol_http *http, iol_iodd_parameter *parameter) {
    const char *text = iol_http_variable(http, "parameter");
    const iol_iodd *iodd = iol_http_iodd_if_any(http);
    bool ok = iodd ? iol_iodd_find(iodd, text, parameter, &http->fault.error)
                   : find_by_number(text, parameter, &http->fault.error);
    http->fault.code = ok ? IOL_CODE_NONE : IOL_CODE_NO_PARAMETER;
    return ok;
}

/* Octets that the IODD does not explain are still shown. */
static bool answer_value(iol_http *http, const iol_iodd_parameter *parameter,
                         const iol_iodd_data *data) {
    iol_iodd_values *values =
        parameter->variable
            ? iol_iodd_decode(parameter->variable, parameter->subindex, data->octets, data->length,
                              iol_port_iodd_state(http->port), NULL)
            : NULL;
    json_t *answer = json_pack("{si si so so}", "index", parameter->index, "subindex",
                               parameter->subindex, "raw", iol_json_hex(data->octets, data->length),
                               "values", values ? iol_iodd_values_json(values) : json_array());
    iol_iodd_free_values(values);
    return iol_http_json(http, answer);
}

static bool get_parameter(iol_http *http) {
    iol_iodd_parameter parameter;
    iol_iodd_data data;
    return find(http, &parameter) &&
           iol_access_read(http->port, iol_http_iodd_if_any(http), &parameter, &data,
                           &http->fault) &&
           answer_value(http, &parameter, &data);
}

/* Items that the text leaves out keep what the device has, and not their defaults. */
static bool encode_text(iol_http *http, const iol_iodd_parameter *parameter, const char *text,
                        bool may_read, iol_iodd_data *data) {
    const iol_iodd_variable *variable = parameter->variable;
    const iol_iodd_state *state = iol_port_iodd_state(http->port);
    iol_error *error = &http->fault.error;
    if (!variable) {
        return iol_http_refuse(http, IOL_CODE_NO_IODD, "no IODD describes index %u: give \"raw\"",
                               parameter->index);
    }
    if (!iol_iodd_encode(variable, parameter->subindex, text, state, data, error)) {
        return false;
    }
    if (!may_read || parameter->subindex != 0 || !variable->packed || !strchr(text, '=') ||
        !(variable->access & IOL_IODD_READ)) {
        return true;
    }
    return iol_access_read(http->port, iol_http_iodd_if_any(http), parameter, data, &http->fault) &&
           iol_iodd_set(variable, 0, text, state, data->octets, error);
}

static bool encode(iol_http *http, const iol_iodd_parameter *parameter, bool may_read,
                   iol_iodd_data *data) {
    const char *text = NULL;
    const char *raw = NULL;
    if (!iol_fields_known(http->json, "value raw", &http->fault) ||
        !iol_field_text(http->json, "value", MAX_TEXT, &text, &http->fault) ||
        !iol_field_text(http->json, "raw", MAX_TEXT, &raw, &http->fault)) {
        return false;
    }
    if (text && !raw) {
        return encode_text(http, parameter, text, may_read, data);
    }
    return raw && !text ? iol_parse_octets(raw, data->octets, sizeof data->octets, &data->length,
                                           &http->fault.error)
                        : iol_http_refuse(http, IOL_CODE_INCOMPLETE, "give \"value\" or \"raw\"");
}

static bool put_parameter(iol_http *http) {
    iol_iodd_parameter parameter;
    iol_iodd_data data = {0};
    return find(http, &parameter) && encode(http, &parameter, true, &data) &&
           iol_access_write(http->port, iol_http_iodd_if_any(http), &parameter, &data,
                            &http->fault) &&
           answer_value(http, &parameter, &data);
}

/* What is wrong with a value for the IODD, in words for the one who types it. */
static bool judge(iol_http *http, const iol_iodd_parameter *parameter, const iol_iodd_data *data) {
    const iol_iodd_state *state = iol_port_iodd_state(http->port);
    const iol_iodd_variable *variable = iol_iodd_layout(parameter->variable, state);
    const iol_iodd_item *item = iol_iodd_item_at(variable, parameter->subindex);
    uint16_t error =
        (item ? item->access : variable->access) & IOL_IODD_WRITE
            ? iol_iodd_validate(variable, parameter->subindex, data->octets, data->length)
            : IOL_ISDU_ACCESS_DENIED;
    if (error == IOL_ISDU_OK) {
        return true;
    }
    iol_fault *fault = &http->fault;
    iol_access_refuse(iol_http_iodd_if_any(http), error, fault);
    char allowed[IOL_IODD_DESCRIPTION_SIZE] = "";
    if (item && item->type.kind == IOL_IODD_STRING && error == IOL_ISDU_TOO_LONG) {
        snprintf(allowed, sizeof allowed, "up to %u octets", item->type.bits / CHAR_BIT);
    } else if (item && error != IOL_ISDU_ACCESS_DENIED) {
        iol_iodd_describe_range(item, state, allowed);
    }
    return iol_fail_input(&fault->error, "%s%s%s", fault->isdu_error_name,
                          *allowed ? "; allowed: " : "", allowed);
}

static bool check_parameter(iol_http *http) {
    iol_iodd_parameter parameter;
    iol_iodd_data data = {0};
    return find(http, &parameter) && encode(http, &parameter, false, &data) &&
           (!parameter.variable || judge(http, &parameter, &data)) &&
           answer_value(http, &parameter, &data);
}

/* ---- Process data ---- */

typedef struct data_change {
    const char *raw;
    json_t *values; /* {ITEM: TEXT} */
    bool valid;
} data_change;

static bool read_change(iol_http *http, data_change *change) {
    iol_fault *fault = &http->fault;
    *change = (data_change){.valid = true};
    if (!iol_fields_known(http->json, "raw values valid", fault) ||
        !iol_field_text(http->json, "raw", MAX_TEXT, &change->raw, fault) ||
        !iol_field_nested(http->json, "values", JSON_OBJECT, &change->values, fault) ||
        !iol_field_flag(http->json, "valid", &change->valid, fault)) {
        return false;
    }
    const char *name = NULL;
    json_t *value = NULL;
    json_object_foreach(change->values, name, value) {
        const char *text = NULL;
        if ((json_is_number(value) || json_is_boolean(value)) &&
            json_object_set_new(change->values, name, iol_json_as_typed(value)) != 0) {
            return iol_fail_memory(&fault->error);
        }
        if (!iol_field_text(change->values, name, MAX_TEXT, &text, fault)) {
            return false;
        }
    }
    return true;
}

static bool get_process_data(iol_http *http) {
    return iol_http_json(http, iol_port_data_json(http->port));
}

static bool refuse_unsimulated(iol_http *http) {
    return iol_http_refuse(http, IOL_CODE_NOT_APPLICABLE, "there is no simulated device at %s",
                           http->port->settings.alias);
}

static bool put_inputs(iol_http *http) {
    const iol_gateway_port *port = http->port;
    iol_error *error = &http->fault.error;
    data_change change;
    if (!port->kind || !port->kind->set_input) {
        return refuse_unsimulated(http);
    }
    if (!read_change(http, &change)) {
        return false;
    }
    char all[sizeof "hex:" + MAX_TEXT];
    snprintf(all, sizeof all, "hex:%s", change.raw ? change.raw : "");
    if (change.raw && !port->kind->set_input(port->device, NULL, all, error)) {
        return false;
    }
    const char *name = NULL;
    json_t *value = NULL;
    json_object_foreach(change.values, name, value) {
        if (!port->kind->set_input(port->device, name, json_string_value(value), error)) {
            return false;
        }
    }
    if (json_object_get(http->json, "valid") && port->kind->set_inputs_valid) {
        port->kind->set_inputs_valid(port->device, change.valid);
    }
    return true;
}

static bool set_items(iol_http *http, json_t *values, uint8_t *image) {
    const iol_iodd_state *state = iol_port_iodd_state(http->port);
    const iol_iodd *iodd = iol_http_iodd(http);
    if (!iodd || !iodd->pd_out) {
        return iol_http_refuse(http, IOL_CODE_NO_IODD, "no IODD describes these outputs");
    }
    const char *name = NULL;
    json_t *value = NULL;
    json_object_foreach(values, name, value) {
        iol_iodd_parameter item;
        if (!iol_iodd_find_item(iodd->pd_out, name, state, &item, &http->fault.error) ||
            !iol_iodd_set(iodd->pd_out, item.subindex, json_string_value(value), state, image,
                          &http->fault.error)) {
            return false;
        }
    }
    return true;
}

static bool put_outputs(iol_http *http) {
    iol_gateway_port *port = http->port;
    data_change change;
    if (!read_change(http, &change) ||
        (port->settings.config.mode != IOL_MODE_DO && !iol_rest_need_device(port, &http->fault))) {
        return false;
    }
    iol_port_data data = port->data;
    size_t length = data.out_length;
    if (length == 0) {
        return iol_http_refuse(http, IOL_CODE_NO_OUTPUTS, "the device has no output process data");
    }
    if (change.raw &&
        !iol_parse_octets(change.raw, data.out, sizeof data.out, &length, &http->fault.error)) {
        return false;
    }
    if (length != data.out_length) {
        return iol_http_refuse(http, IOL_CODE_BAD_VALUE, "the outputs have %u octets, not %zu",
                               data.out_length, length);
    }
    return (!change.values || set_items(http, change.values, data.out)) &&
           iol_rest_put_outputs(port, data.out, length, change.valid, &http->fault);
}

/* ---- Events ---- */

static bool post_event(iol_http *http) {
    static const char *const types[] = {"notification", "warning", "error", NULL};
    static const uint8_t type_bits[] = {IOL_EVENT_NOTIFICATION, IOL_EVENT_WARNING, IOL_EVENT_ERROR};
    static const char *const modes[] = {"SINGLESHOT", "APPEARS", "DISAPPEARS", NULL};
    static const uint8_t mode_bits[] = {IOL_EVENT_SINGLE, IOL_EVENT_APPEARS, IOL_EVENT_DISAPPEARS};
    const iol_gateway_port *port = http->port;
    iol_fault *fault = &http->fault;
    int64_t code = 0;
    int type = 0;
    if (!port->kind || !port->kind->raise_event) {
        return refuse_unsimulated(http);
    }
    if (!iol_fields_known(http->json, "code type mode", fault) ||
        !iol_fields_needed(http->json, "code type", fault) ||
        !iol_field_integer(http->json, "code", 0, UINT16_MAX, &code, fault) ||
        !iol_field_choice(http->json, "type", types, &type, fault)) {
        return false;
    }
    int mode = type != 0;
    if (!iol_field_choice(http->json, "mode", modes, &mode, fault)) {
        return false;
    }
    uint8_t qualifier = type_bits[type] | mode_bits[mode] | IOL_EVENT_APPLICATION;
    return port->kind->raise_event(port->device, (iol_event){(uint16_t)code, qualifier},
                                   &fault->error);
}

#define PARAMETER IOL_API_PORT "/parameters/{parameter}"

const iol_http_route iol_api_device_routes[] = {
    {"GET", IOL_API_PORT "/iodd", get_model, 0, "language"},
    {"GET", IOL_API_PORT "/pictures/{name}", get_picture, 0, "v"},
    {"GET", PARAMETER, get_parameter, 0, NULL},
    {"PUT", PARAMETER, put_parameter, IOL_ROUTE_JSON, NULL},
    {"POST", PARAMETER "/check", check_parameter, IOL_ROUTE_JSON, NULL},
    {"GET", IOL_API_PORT "/processdata", get_process_data, 0, NULL},
    {"PUT", IOL_API_PORT "/inputs", put_inputs, IOL_ROUTE_JSON, NULL},
    {"PUT", IOL_API_PORT "/outputs", put_outputs, IOL_ROUTE_JSON, NULL},
    {"POST", IOL_API_PORT "/events", post_event, IOL_ROUTE_JSON, NULL},
    {0},
};
