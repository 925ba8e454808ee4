/* A port's configuration and status in the words of the REST interface. */
#include <math.h>
#include <string.h>

#include "host/gateway/rest.h"

#define US_PER_MS 1000.0
#define DELETE_CHARACTER 0x7F

/* In the order of iol_port_mode, iol_validation and iol_iq_mode. */
static const char *const modes[] = {"DEACTIVATED",   "IOLINK_MANUAL",  "IOLINK_AUTOSTART",
                                    "DIGITAL_INPUT", "DIGITAL_OUTPUT", NULL};
static const char *const validations[] = {"NO_DEVICE_CHECK",
                                          "TYPE_COMPATIBLE_DEVICE_V1.0",
                                          "TYPE_COMPATIBLE_DEVICE_V1.1",
                                          "TYPE_COMPATIBLE_DEVICE_V1.1_BACKUP_AND_RESTORE",
                                          "TYPE_COMPATIBLE_DEVICE_V1.1_RESTORE",
                                          NULL};
static const char *const iq_modes[] = {"NOT_SUPPORTED", "DIGITAL_INPUT", "DIGITAL_OUTPUT",
                                       "POWER_2", NULL};

const char *iol_rest_status_info(const iol_gateway_port *port) {
    switch (port->status.state) {
    case IOL_PORT_NO_DEVICE:
        return "COMMUNICATION_LOST";
    case IOL_PORT_DEACTIVATED:
    case IOL_PORT_POWER_OFF:
        return "DEACTIVATED";
    case IOL_PORT_DIAG:
        return "INCORRECT_DEVICE";
    case IOL_PORT_PREOPERATE:
        return "DEVICE_STARTING";
    case IOL_PORT_OPERATE:
        return "DEVICE_ONLINE";
    case IOL_PORT_DI:
        return "DIGITAL_INPUT_C/Q";
    case IOL_PORT_DO:
        return "DIGITAL_OUTPUT_C/Q";
    default:
        return "NOT_AVAILABLE";
    }
}

json_t *iol_rest_cycle_time(uint32_t time_us) {
    return json_pack("{sf ss}", "value", time_us / US_PER_MS, "unit", "ms");
}

const char *iol_rest_revision(uint8_t revision) {
    return revision == IOL_REVISION_1_0 ? "1.0" : "1.1";
}

bool iol_rest_is_io_link(const iol_port_config *config) {
    return config->mode == IOL_MODE_MANUAL || config->mode == IOL_MODE_AUTOSTART;
}

json_t *iol_rest_settings_json(const iol_port_settings *settings) {
    const iol_port_config *config = &settings->config;
    json_t *object = json_pack("{ss}", "mode", modes[config->mode]);
    if (config->mode == IOL_MODE_MANUAL) {
        object = iol_json_set(object, "validationAndBackup",
                              json_string(validations[config->validation]));
    }
    if (iol_rest_is_io_link(config)) {
        object = iol_json_set(object, "cycleTime", iol_rest_cycle_time(config->cycle_time_us));
    }
    if (config->validation != IOL_NO_CHECK) {
        object = iol_json_set(object, "vendorId", json_integer(config->vendor_id));
        object = iol_json_set(object, "deviceId", json_integer(config->device_id));
    }
    object = iol_json_set(object, "iqConfiguration", json_string(iq_modes[settings->iq_mode]));
    return iol_json_set(object, "deviceAlias", json_string(settings->alias));
}

static bool read_cycle_time(const json_t *object, uint32_t *time_us, iol_fault *fault) {
    static const char *const units[] = {"ms", NULL};
    json_t *cycle = NULL;
    int unit = 0;
    if (!iol_field_nested(object, "cycleTime", JSON_OBJECT, &cycle, fault)) {
        return false;
    }
    if (!cycle) {
        return true;
    }
    if (!iol_fields_known(cycle, "value unit", fault) ||
        !iol_fields_needed(cycle, "value unit", fault) ||
        !iol_field_choice(cycle, "unit", units, &unit, fault)) {
        return iol_fail_in(&fault->error, "cycleTime");
    }
    const json_t *value = json_object_get(cycle, "value");
    if (!json_is_number(value)) {
        return iol_refuse(fault, IOL_CODE_BAD_TYPE, "cycleTime: \"value\" must be a number");
    }
    double wanted_us = round(json_number_value(value) * US_PER_MS);
    if (json_number_value(value) != 0 &&
        (wanted_us < IOL_MIN_CYCLE_TIME_US || wanted_us > IOL_MAX_CYCLE_TIME_US)) {
        return iol_refuse(fault, IOL_CODE_OUT_OF_RANGE,
                          "\"cycleTime\" must be from 0.4 to 132.8 ms, or 0 for the fastest");
    }
    *time_us = (uint32_t)wanted_us;
    return true;
}

/* An alias is a part of URLs and of MQTT topics. */
static bool read_alias(const json_t *object, char *alias, iol_fault *fault) {
    const char *text = NULL;
    if (!iol_field_text(object, "deviceAlias", IOL_ALIAS_SIZE - 1, &text, fault)) {
        return false;
    }
    if (!text) {
        return true;
    }
    bool is_plain = text[strspn(text, ".")] != '\0' && !strpbrk(text, "/+#");
    for (const char *at = text; *at; at++) {
        is_plain &= (unsigned char)*at >= ' ' && *at != DELETE_CHARACTER;
    }
    if (!is_plain) {
        return iol_refuse(fault, IOL_CODE_BAD_VALUE,
                          "\"deviceAlias\" must be a name without /, +, # or control characters");
    }
    snprintf(alias, IOL_ALIAS_SIZE, "%s", text);
    return true;
}

static bool check_combination(const json_t *object, const iol_port_config *config,
                              iol_fault *fault) {
    bool names_validation = json_object_get(object, "validationAndBackup") != NULL;
    if (config->mode != IOL_MODE_MANUAL) {
        return !names_validation ||
               iol_refuse(fault, IOL_CODE_INCOMPATIBLE,
                          "\"validationAndBackup\" goes only with the mode IOLINK_MANUAL");
    }
    if (!names_validation && json_object_get(object, "mode")) {
        return iol_refuse(fault, IOL_CODE_INCOMPLETE,
                          "the mode IOLINK_MANUAL needs \"validationAndBackup\"");
    }
    return config->validation == IOL_NO_CHECK || (config->vendor_id && config->device_id) ||
           iol_refuse(fault, IOL_CODE_INCOMPLETE, "%s needs \"vendorId\" and \"deviceId\"",
                      validations[config->validation]);
}

bool iol_rest_read_settings(const json_t *object, iol_port_settings *settings, iol_fault *fault) {
    iol_port_settings next = *settings;
    iol_port_config *config = &next.config;
    int mode = (int)config->mode;
    int validation = (int)config->validation;
    int iq_mode = (int)next.iq_mode;
    int64_t vendor_id = config->vendor_id;
    int64_t device_id = config->device_id;
    config->cycle_time_us = json_object_get(object, "mode") ? 0 : config->cycle_time_us;
    if (!iol_fields_known(
            object,
            "mode validationAndBackup cycleTime vendorId deviceId iqConfiguration deviceAlias",
            fault) ||
        !iol_field_choice(object, "mode", modes, &mode, fault) ||
        !iol_field_choice(object, "validationAndBackup", validations, &validation, fault) ||
        !read_cycle_time(object, &config->cycle_time_us, fault) ||
        !iol_field_integer(object, "vendorId", 1, UINT16_MAX, &vendor_id, fault) ||
        !iol_field_integer(object, "deviceId", 1, IOL_MAX_DEVICE_ID, &device_id, fault) ||
        !iol_field_choice(object, "iqConfiguration", iq_modes, &iq_mode, fault) ||
        !read_alias(object, next.alias, fault)) {
        return false;
    }
    if (iq_mode > IOL_IQ_OUTPUT) {
        return iol_refuse(fault, IOL_CODE_NOT_APPLICABLE, "POWER_2 needs a port of class B");
    }
    next.iq_mode = (iol_iq_mode)iq_mode;
    config->mode = (iol_port_mode)mode;
    config->validation = mode == IOL_MODE_MANUAL ? (iol_validation)validation : IOL_NO_CHECK;
    config->vendor_id = config->validation ? (uint16_t)vendor_id : 0;
    config->device_id = config->validation ? (uint32_t)device_id : 0;
    config->cycle_time_us = iol_rest_is_io_link(config) ? config->cycle_time_us : 0;
    if (!check_combination(object, config, fault)) {
        return false;
    }
    *settings = next;
    return true;
}
