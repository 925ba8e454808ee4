/* /iolink/v1/devices: the list, identification and capabilities. */
#include <string.h>

#include "core/link/octets.h"
#include "host/base/arena.h"
#include "host/gateway/parts.h"
#include "host/gateway/rest.h"

static const struct text_parameter {
    const char *name;
    uint16_t index;
} texts[] = {
    {"vendorName", IOL_INDEX_VENDOR_NAME},
    {"vendorText", IOL_INDEX_VENDOR_TEXT},
    {"productName", IOL_INDEX_PRODUCT_NAME},
    {"productId", IOL_INDEX_PRODUCT_ID},
    {"productText", IOL_INDEX_PRODUCT_TEXT},
    {"serialNumber", IOL_INDEX_SERIAL_NUMBER},
    {"hardwareRevision", IOL_INDEX_HARDWARE_REVISION},
    {"firmwareRevision", IOL_INDEX_FIRMWARE_REVISION},
    {"applicationSpecificTag", IOL_INDEX_APPLICATION_TAG},
    {"functionTag", IOL_INDEX_FUNCTION_TAG},
    {"locationTag", IOL_INDEX_LOCATION_TAG},
};

static bool get_devices(iol_http *http) {
    json_t *list = json_array();
    for (const iol_gateway_port *port = http->gateway->ports; port; port = port->next) {
        list = iol_json_append(list, json_pack("{ss si si}", "deviceAlias", port->settings.alias,
                                               "masterNumber", port->master->number, "portNumber",
                                               port->number));
    }
    return iol_http_json(http, list);
}

/* A parameter that the device does not give is no fault here. */
static bool read_optional(iol_http *http, iol_request *request, bool *is_there) {
    iol_fault fault = {0};
    *is_there = iol_rest_transfer(http->port, NULL, request, &fault);
    if (*is_there || fault.code == IOL_CODE_NO_ISDU ||
        (fault.code == IOL_CODE_ISDU_ERROR && fault.isdu_error != IOL_ISDU_TIMEOUT)) {
        return true;
    }
    return iol_http_refuse(http, IOL_CODE_NO_DEVICE, "%s", fault.error.message);
}

static bool get_capabilities(iol_http *http) {
    iol_request request = {.index = IOL_INDEX_PROFILES};
    bool is_there = false;
    uint32_t cycle_us = iol_cycle_time_us(http->port->status.identity.min_cycle_time);
    if (!iol_rest_need_device(http->port, &http->fault) ||
        !read_optional(http, &request, &is_there)) {
        return false;
    }
    json_t *profiles = json_array();
    for (size_t i = 0; is_there && i + 1 < request.length; i += 2) {
        uint16_t profile = iol_get_be16(request.data + i);
        profiles = profile ? iol_json_append(profiles, json_integer(profile)) : profiles;
    }
    return iol_http_json(http,
                         json_pack("{so so}", "minimumCycleTime", iol_rest_cycle_time(cycle_us),
                                   "supportedProfiles", profiles));
}

static bool get_identification(iol_http *http) {
    if (!iol_rest_need_device(http->port, &http->fault)) {
        return false;
    }
    const iol_identity *identity = &http->port->status.identity;
    json_t *object =
        json_pack("{si si ss}", "vendorId", identity->vendor_id, "deviceId", identity->device_id,
                  "ioLinkRevision", iol_rest_revision(identity->revision));
    for (size_t i = 0; i < IOL_COUNT(texts); i++) {
        iol_request request = {.index = texts[i].index};
        bool is_there = false;
        if (!read_optional(http, &request, &is_there)) {
            json_decref(object);
            return false;
        }
        char text[IOL_MAX_ISDU_DATA + 1] = "";
        memcpy(text, request.data, request.length);
        object = is_there ? iol_json_set(object, texts[i].name, iol_json_text(text)) : object;
    }
    return iol_http_json(http, object);
}

bool iol_rest_check_tags(const json_t *object, iol_fault *fault) {
    const char *tag = NULL;
    return iol_fields_known(object, "applicationSpecificTag locationTag functionTag", fault) &&
           iol_field_text(object, "applicationSpecificTag", IOL_MAX_ISDU_DATA, &tag, fault) &&
           iol_field_text(object, "locationTag", IOL_MAX_ISDU_DATA, &tag, fault) &&
           iol_field_text(object, "functionTag", IOL_MAX_ISDU_DATA, &tag, fault);
}

static bool transfer_tag(iol_http *http, const char *name, iol_request *request) {
    iol_fault *fault = &http->fault;
    if (iol_rest_transfer(http->port, iol_http_iodd_if_any(http), request, fault)) {
        return true;
    }
    fault->code = fault->isdu_error == IOL_ISDU_NO_INDEX   ? IOL_CODE_NO_PARAMETER
                  : fault->isdu_error == IOL_ISDU_TOO_LONG ? IOL_CODE_TOO_LONG
                                                           : fault->code;
    return iol_fail_in(&fault->error, "%s", name);
}

/* An empty text travels as one NUL, since a write has at least one octet. */
static iol_request writing(uint16_t index, const void *text, size_t length) {
    iol_request request = {.index = index, .write = true, .length = (uint8_t)(length ? length : 1)};
    memcpy(request.data, text, length);
    return request;
}

/* Notes in `undo` how to put back what it has changed. */
static bool write_tag(iol_http *http, const struct text_parameter *tag, iol_request *undo) {
    const json_t *value = json_object_get(http->json, tag->name);
    if (!value) {
        return true;
    }
    iol_request old = {.index = tag->index};
    iol_request next = writing(tag->index, json_string_value(value), json_string_length(value));
    if (!transfer_tag(http, tag->name, &old) || !transfer_tag(http, tag->name, &next)) {
        return false;
    }
    *undo = writing(tag->index, old.data, old.length);
    return true;
}

/* A tag that the device lacks or refuses leaves the others as they were. */
static bool post_identification(iol_http *http) {
    iol_request undo[IOL_COUNT(texts)] = {0};
    bool ok = iol_rest_check_tags(http->json, &http->fault) &&
              iol_rest_need_device(http->port, &http->fault);
    iol_port_claim(http->port);
    for (size_t i = 0; ok && i < IOL_COUNT(texts); i++) {
        ok = write_tag(http, &texts[i], &undo[i]);
    }
    for (size_t i = 0; !ok && i < IOL_COUNT(texts); i++) {
        if (undo[i].write) {
            iol_port_transfer(http->port, &undo[i]);
        }
    }
    iol_port_unclaim(http->port);
    return ok;
}

const iol_http_route iol_rest_device_routes[] = {
    {"GET", IOL_REST "/devices", get_devices, 0, NULL},
    {"GET", IOL_REST_DEVICE "/capabilities", get_capabilities, 0, NULL},
    {"GET", IOL_REST_DEVICE "/identification", get_identification, 0, NULL},
    {"POST", IOL_REST_DEVICE "/identification", post_identification, IOL_ROUTE_JSON, NULL},
    {0},
};
