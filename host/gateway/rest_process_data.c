/* /iolink/v1/devices/{deviceAlias}/processdata */
#include <string.h>

#include "host/gateway/parts.h"
#include "host/gateway/rest_values.h"

static const iol_iodd_variable *described(const iol_gateway_port *port, iol_direction direction,
                                          iol_fault *fault) {
    const iol_description *description = iol_port_description(port);
    const iol_iodd_variable *variable = !description                ? NULL
                                        : direction == IOL_GET_DATA ? description->iodd->pd_in
                                                                    : description->iodd->pd_out;
    if (!variable) {
        iol_refuse(fault, IOL_CODE_NO_IODD, "there is no IODD for the process data of %s",
                   port->settings.alias);
    }
    return variable;
}

/* Before OPERATE, it may not even be known how much data there will be. */
static json_t *no_data_json(void) {
    return json_pack("{s{sb s[]}}", "ioLink", "valid", false, "value");
}

static json_t *io_link_json(const iol_gateway_port *port, iol_direction direction, bool by_iodd,
                            iol_fault *fault) {
    bool is_input = direction == IOL_GET_DATA;
    iol_iodd_data data = {.length = is_input ? port->data.in_length : port->data.out_length};
    memcpy(data.octets, is_input ? port->data.in : port->data.out, data.length);
    if (data.length == 0) {
        return port->status.state == IOL_PORT_OPERATE ? json_object() : no_data_json();
    }
    const iol_iodd_variable *variable = by_iodd ? described(port, direction, fault) : NULL;
    json_t *value = variable ? iol_rest_decode(variable, 0, &data, iol_port_iodd_state(port), fault)
                    : by_iodd ? NULL
                              : iol_rest_octets_json(data.octets, data.length);
    return json_pack("{s{sb so}}", "ioLink", "valid",
                     is_input ? port->data.in_valid : port->data.out_valid, "value", value);
}

static json_t *cq_json(const iol_gateway_port *port, iol_direction direction, bool by_iodd,
                       iol_fault *fault) {
    iol_port_mode mode = port->settings.config.mode;
    if (mode == IOL_MODE_DI || mode == IOL_MODE_DO) {
        const uint8_t *level = mode == IOL_MODE_DI ? port->data.in : port->data.out;
        return (mode == IOL_MODE_DI) == (direction == IOL_GET_DATA)
                   ? json_pack("{sb}", "cqValue", *level & 1)
                   : json_object();
    }
    /* The I/Q line needs no device. */
    if (port->settings.iq_mode != IOL_IQ_UNUSED && !iol_port_has_device(port)) {
        return mode == IOL_MODE_DEACTIVATED ? json_object() : no_data_json();
    }
    if (!iol_rest_need_device(port, fault)) {
        fault->code = IOL_CODE_NO_DEVICE;
        return NULL;
    }
    return io_link_json(port, direction, by_iodd, fault);
}

static json_t *side_json(const iol_gateway_port *port, iol_direction direction, bool by_iodd,
                         iol_fault *fault) {
    json_t *side = cq_json(port, direction, by_iodd, fault);
    return port->settings.iq_mode == (direction == IOL_GET_DATA ? IOL_IQ_INPUT : IOL_IQ_OUTPUT)
               ? iol_json_set(side, "iqValue", json_boolean(port->data.iq))
               : side;
}

/* A side without data is left out. */
static json_t *with_side(json_t *object, const char *name, json_t *side) {
    if (side && json_object_size(side) == 0) {
        json_decref(side);
        return object;
    }
    return iol_json_set(object, name, side);
}

json_t *iol_rest_process_data(const iol_gateway_port *port, iol_direction direction, bool by_iodd,
                              iol_fault *fault) {
    json_t *object = json_object();
    if (direction & IOL_GET_DATA) {
        object = with_side(object, "getData", side_json(port, IOL_GET_DATA, by_iodd, fault));
    }
    if (object && (direction & IOL_SET_DATA)) {
        object = with_side(object, "setData", side_json(port, IOL_SET_DATA, by_iodd, fault));
    }
    return object;
}

static bool need_outputs(const iol_gateway_port *port, iol_fault *fault) {
    if (port->data.out_length > 0) {
        return true;
    }
    return port->status.state == IOL_PORT_OPERATE
               ? iol_refuse(fault, IOL_CODE_NO_OUTPUTS, "the device has no output process data")
               : iol_refuse(fault, IOL_CODE_NO_DEVICE,
                            "the device at %s exchanges no process data: the port's status is %s",
                            port->settings.alias, iol_rest_status_info(port));
}

static bool read_outputs(const iol_gateway_port *port, const json_t *value, iol_iodd_data *data,
                         iol_fault *fault) {
    size_t length = port->data.out_length;
    if (json_is_array(value)) {
        return iol_rest_read_octets(value, length, data, fault) &&
               (data->length == length ||
                iol_refuse(fault, IOL_CODE_INCOMPLETE, "the outputs have %zu octets, not %zu",
                           length, data->length));
    }
    const iol_iodd_variable *variable = described(port, IOL_SET_DATA, fault);
    memcpy(data->octets, port->data.out, length);
    data->length = length;
    return variable &&
           iol_rest_encode(variable, 0, value, iol_port_iodd_state(port), data, fault) &&
           (data->length == length ||
            iol_refuse(fault, IOL_CODE_NO_IODD,
                       "the outputs have %zu octets, but the IODD says %zu", length, data->length));
}

static bool check_not_held(const iol_gateway_port *port, iol_fault *fault) {
    return !port->outputs_holder ||
           iol_refuse(fault, IOL_CODE_LOCKED, "%s holds these outputs", port->outputs_holder);
}

bool iol_rest_put_outputs(iol_gateway_port *port, const uint8_t *octets, size_t length, bool valid,
                          iol_fault *fault) {
    if (!check_not_held(port, fault)) {
        return false;
    }
    uint16_t refusal = port->ops->pd_out(port, octets, length, valid);
    return !refusal || iol_refuse(fault, IOL_CODE_NO_DEVICE,
                                  "the master does not take outputs now (0x%04X)", refusal);
}

static bool set_io_link(iol_gateway_port *port, const json_t *object, iol_fault *fault) {
    bool valid = false;
    iol_iodd_data data;
    return iol_fields_known(object, "valid value", fault) &&
           iol_fields_needed(object, "valid value", fault) &&
           iol_field_flag(object, "valid", &valid, fault) && iol_rest_need_device(port, fault) &&
           need_outputs(port, fault) &&
           read_outputs(port, json_object_get(object, "value"), &data, fault) &&
           iol_rest_put_outputs(port, data.octets, data.length, valid, fault);
}

static bool set_cq(iol_gateway_port *port, const json_t *value, iol_fault *fault) {
    /* The interface's own examples spell it both ways. */
    const json_t *io_link = json_object_get(value, "ioLink");
    io_link = io_link ? io_link : json_object_get(value, "iolink");
    const json_t *level = json_object_get(value, "cqValue");
    if (level && port->settings.config.mode != IOL_MODE_DO) {
        return iol_refuse(fault, IOL_CODE_CQ_NO_OUTPUT, "the port's mode is not DIGITAL_OUTPUT");
    }
    if (io_link) {
        return set_io_link(port, io_link, fault);
    }
    return level ? iol_rest_put_outputs(port, &(uint8_t){json_is_true(level)}, 1, true, fault)
                 : check_not_held(port, fault);
}

bool iol_rest_set_process_data(iol_gateway_port *port, const json_t *value, iol_fault *fault) {
    bool cq_level = false;
    bool iq_level = port->iq_output;
    if (!iol_fields_known(value, "ioLink iolink cqValue iqValue", fault) ||
        !iol_field_flag(value, "iqValue", &iq_level, fault) ||
        !iol_field_flag(value, "cqValue", &cq_level, fault)) {
        return false;
    }
    if (json_object_size(value) == 0) {
        return iol_refuse(fault, IOL_CODE_INCOMPLETE,
                          "give \"ioLink\", \"cqValue\" or \"iqValue\"");
    }
    if (json_object_get(value, "iqValue") && port->settings.iq_mode != IOL_IQ_OUTPUT) {
        return iol_refuse(fault, IOL_CODE_IQ_NO_OUTPUT,
                          "the port's iqConfiguration is not DIGITAL_OUTPUT");
    }
    if (!set_cq(port, value, fault)) {
        return false;
    }
    port->iq_output = iq_level;
    return true;
}

static bool get_both(iol_http *http) {
    bool by_iodd = false;
    return iol_rest_format(http, &by_iodd) &&
           iol_http_json(
               http, iol_rest_process_data(http->port, IOL_GET_SET_DATA, by_iodd, &http->fault));
}

static bool get_inputs(iol_http *http) {
    bool by_iodd = false;
    return iol_rest_format(http, &by_iodd) &&
           iol_http_json(http, side_json(http->port, IOL_GET_DATA, by_iodd, &http->fault));
}

static bool get_outputs(iol_http *http) {
    bool by_iodd = false;
    return iol_rest_format(http, &by_iodd) &&
           (!iol_port_has_device(http->port) || http->port->settings.iq_mode == IOL_IQ_OUTPUT ||
            need_outputs(http->port, &http->fault)) &&
           iol_http_json(http, side_json(http->port, IOL_SET_DATA, by_iodd, &http->fault));
}

static bool post_outputs(iol_http *http) {
    bool ignored = false; /* The content shows its format. */
    return iol_rest_format(http, &ignored) &&
           iol_rest_set_process_data(http->port, http->json, &http->fault);
}

#define PROCESS_DATA IOL_REST_DEVICE "/processdata"

const iol_http_route iol_rest_process_data_routes[] = {
    {"GET", PROCESS_DATA "/value", get_both, 0, "format"},
    {"POST", PROCESS_DATA "/value", post_outputs, IOL_ROUTE_JSON, "format"},
    {"GET", PROCESS_DATA "/getdata/value", get_inputs, 0, "format"},
    {"GET", PROCESS_DATA "/setdata/value", get_outputs, 0, "format"},
    {0},
};
