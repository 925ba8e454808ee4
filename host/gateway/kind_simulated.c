/* A device made from an IODD: {"kind": "simulated", "iodd": PATH, "parameters": {}, "inputs": {}}
 */
#include <stdlib.h>

#include <iolab/virtual_device.h>

#include "host/gateway/parts.h"
#include "host/iodd/parameter.h"

typedef bool setter(iol_virtual_device *device, const iol_iodd *iodd, const char *name,
                    const char *value, iol_error *error);

static bool preset_input(iol_virtual_device *device, const iol_iodd *iodd, const char *name,
                         const char *value, iol_error *error) {
    (void)iodd;
    return iol_virtual_device_set_input(device, name, value, error);
}

static bool preset_parameter(iol_virtual_device *device, const iol_iodd *iodd, const char *name,
                             const char *value, iol_error *error) {
    iol_iodd_parameter parameter;
    iol_request request;
    if (!iol_iodd_find(iodd, name, &parameter, error) ||
        !iol_iodd_write_request(&parameter, value, iol_virtual_device_state(device), NULL, &request,
                                error)) {
        return false;
    }
    uint16_t refusal =
        iol_parameters_write_locally(iol_virtual_device_parameters(device), &request);
    const char *reason = refusal ? iol_iodd_error_name(iodd, refusal) : NULL;
    return !refusal || iol_fail_input(error, "the device refuses %s for \"%s\": %s (0x%04X)", value,
                                      name, reason ? reason : "an error of its own", refusal);
}

static bool preset_all(iol_virtual_device *device, const iol_iodd *iodd, json_t *values,
                       setter *set, iol_error *error) {
    const char *name = NULL;
    json_t *value = NULL;
    json_object_foreach(values, name, value) {
        json_t *text = iol_json_as_typed(value);
        bool ok =
            text ? set(device, iodd, name, json_string_value(text), error) : iol_fail_memory(error);
        json_decref(text);
        if (!ok) {
            return false;
        }
    }
    return true;
}

static void *create(iol_gateway_port *port, json_t *spec, const iol_description *description,
                    iol_error *error) {
    json_t *parameters = NULL;
    json_t *inputs = NULL;
    iol_fault fault;
    if (!iol_fields_known(spec, "kind iodd parameters inputs", &fault) ||
        !iol_field_nested(spec, "parameters", JSON_OBJECT, &parameters, &fault) ||
        !iol_field_nested(spec, "inputs", JSON_OBJECT, &inputs, &fault)) {
        *error = fault.error;
        return NULL;
    }
    if (!description) {
        iol_fail_input(error, "a simulated device needs an IODD");
        return NULL;
    }
    const iol_iodd *iodd = description->iodd;
    iol_virtual_device *device = iol_virtual_device_create(iodd, error);
    if (!device || !preset_all(device, iodd, parameters, preset_parameter, error) ||
        !preset_all(device, iodd, inputs, preset_input, error)) {
        iol_virtual_device_destroy(device);
        return NULL;
    }
    iol_wire_plug_device(iol_sim_port_wire(port->line), iol_virtual_device_firmware(device));
    return device;
}

static void destroy(iol_gateway_port *port, void *device) {
    iol_wire_plug(iol_sim_port_wire(port->line), IOL_SIDE_DEVICE, NULL, NULL);
    iol_virtual_device_destroy(device);
}

static bool set_input(void *device, const char *item, const char *value, iol_error *error) {
    return iol_virtual_device_set_input(device, item, value, error);
}

static void set_inputs_valid(void *device, bool valid) {
    iol_virtual_device_set_inputs_valid(device, valid);
}

static bool raise_event(void *device, iol_event event, iol_error *error) {
    return iol_device_raise_event(iol_virtual_device_firmware(device)->device, event) ||
           iol_fail(error, IOL_ERROR_REFUSED, "the device has no room for another event now");
}

const iol_device_kind iol_simulated_kind = {
    .name = "simulated",
    .create = create,
    .destroy = destroy,
    .set_input = set_input,
    .set_inputs_valid = set_inputs_valid,
    .raise_event = raise_event,
};
