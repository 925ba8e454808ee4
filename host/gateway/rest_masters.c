/* /iolink/v1/masters, with their ports and Data Storage. */
#include <gnutls/gnutls.h>
#include <string.h>
#include <zlib.h>

#include "core/link/octets.h"
#include "core/master/handlers.h"
#include "host/gateway/parts.h"
#include "host/gateway/record.h"
#include "host/gateway/rest.h"

#define UNASSIGNED_VENDOR_ID 0xFFFF
#define MASTER_ID 1
#define PORT_SUPPLY_A 0.5
#define MAX_BASE64 ((IOL_MAX_DATA_STORAGE + 2) / 3 * 4)
#define BASE64_CHARACTERS "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/="

/* ---- Masters ---- */

static bool get_masters(iol_http *http) {
    json_t *list = json_array();
    for (unsigned number = 1; number <= IOL_MAX_MASTERS; number++) {
        const iol_gateway_master *master = http->gateway->masters[number];
        if (master) {
            list =
                iol_json_append(list, json_pack("{si sO*}", "masterNumber", number, "locationTag",
                                                json_object_get(master->tags, "locationTag")));
        }
    }
    return iol_http_json(http, list);
}

static json_t *supply_json(unsigned ports) {
    return json_pack("{sf ss}", "value", ports * PORT_SUPPLY_A, "unit", "A");
}

static bool get_master_capabilities(iol_http *http) {
    unsigned ports = http->master->port_count;
    return iol_http_json(
        http, json_pack("{si so}", "numberOfPorts", ports, "maxPowerSupply", supply_json(ports)));
}

static bool get_identification(iol_http *http) {
    json_t *object =
        json_pack("{ss si si ss ss ss ss ss ss}", "vendorName", "iolab", "vendorId",
                  UNASSIGNED_VENDOR_ID, "masterId", MASTER_ID, "masterType", "Master acc. V1.1",
                  "productName", http->master->product_name, "firmwareRevision", IOLAB_VERSION,
                  "applicationSpecificTag", "***", "locationTag", "***", "functionTag", "***");
    return iol_http_json(http, object) &&
           (!http->master->tags || json_object_update(object, http->master->tags) == 0 ||
            iol_fail_memory(&http->fault.error));
}

static bool post_identification(iol_http *http) {
    return iol_rest_check_tags(http->json, &http->fault) &&
           iol_record_set_tags(http->gateway, http->master, http->json, &http->fault.error);
}

/* ---- Ports ---- */

static bool get_ports(iol_http *http) {
    json_t *list = json_array();
    for (unsigned i = 0; i < http->master->port_count; i++) {
        iol_gateway_port *port = &http->master->ports[i];
        iol_port_sample(port);
        list = iol_json_append(list, json_pack("{si ss ss}", "portNumber", port->number,
                                               "statusInfo", iol_rest_status_info(port),
                                               "deviceAlias", port->settings.alias));
    }
    return iol_http_json(http, list);
}

static bool get_port_capabilities(iol_http *http) {
    return iol_http_json(http, json_pack("{so ss}", "maxPowerSupply", supply_json(1), "portType",
                                         "CLASS_A_WITH_PORT_POWER_OFF_ON"));
}

static bool get_status(iol_http *http) {
    const iol_port_status *status = &http->port->status;
    const char *info = iol_rest_status_info(http->port);
    if (!iol_port_has_device(http->port)) {
        return iol_http_json(http, json_pack("{ss}", "statusInfo", info));
    }
    return iol_http_json(http,
                         json_pack("{ss ss ss so}", "statusInfo", info, "ioLinkRevision",
                                   iol_rest_revision(status->identity.revision), "transmissionRate",
                                   iol_rate_name(status->rate), "masterCycleTime",
                                   iol_rest_cycle_time(status->cycle_time_us)));
}

static bool get_configuration(iol_http *http) {
    return iol_http_json(http, iol_rest_settings_json(&http->port->settings));
}

static bool post_configuration(iol_http *http) {
    iol_port_settings settings = http->port->settings;
    if (!iol_rest_read_settings(http->json, &settings, &http->fault)) {
        return false;
    }
    if (settings.iq_mode != IOL_IQ_UNUSED && !iol_http_need_iq(http)) {
        return false;
    }
    if (!iol_port_may_be_named(http->port, settings.alias)) {
        return iol_http_refuse(http, IOL_CODE_ALIAS_TAKEN, "the alias \"%s\" is another port's",
                               settings.alias);
    }
    return iol_port_configure(http->port, &settings, &http->fault.error);
}

/* ---- Data Storage ---- */

static json_t *base64_json(const uint8_t *octets, size_t length) {
    gnutls_datum_t text = {0};
    if (length == 0) {
        return json_string("");
    }
    if (gnutls_base64_encode2(&(gnutls_datum_t){(uint8_t *)octets, (unsigned)length}, &text) < 0) {
        return NULL;
    }
    json_t *string = json_stringn((const char *)text.data, text.size);
    gnutls_free(text.data);
    return string;
}

/* A set that a client has seen is on the disk. */
static bool get_backup(iol_http *http) {
    const iol_gateway_port *port = http->port;
    while (port->backup_unsaved) {
        if (!iol_record_flush(http->port, &http->fault.error)) {
            return false;
        }
    }
    if (port->backup.length < IOL_BACKUP_HEADER) {
        return iol_http_json(http, json_pack("{s{} ss}", "header", "content", ""));
    }
    const iol_port_config *config = &port->settings.config;
    return iol_http_json(http, json_pack("{s{si si ss} so}", "header", "vendorId",
                                         config->vendor_id, "deviceId", config->device_id,
                                         "ioLinkRevision", "1.1", "content",
                                         base64_json(port->backup.octets + IOL_BACKUP_HEADER,
                                                     port->backup.length - IOL_BACKUP_HEADER)));
}

static bool check_header(const iol_port_config *config, const json_t *header, iol_fault *fault) {
    static const char *const revisions[] = {"1.1", "1.0", NULL};
    int64_t vendor_id = 0;
    int64_t device_id = 0;
    int revision = 0;
    if (!iol_fields_known(header, "vendorId deviceId ioLinkRevision", fault) ||
        !iol_fields_needed(header, "vendorId deviceId ioLinkRevision", fault) ||
        !iol_field_integer(header, "vendorId", 1, UINT16_MAX, &vendor_id, fault) ||
        !iol_field_integer(header, "deviceId", 1, IOL_MAX_DEVICE_ID, &device_id, fault) ||
        !iol_field_choice(header, "ioLinkRevision", revisions, &revision, fault)) {
        return false;
    }
    if (config->validation < IOL_BACKUP_AND_RESTORE) {
        return iol_refuse(fault, IOL_CODE_BACKUP_MISMATCH,
                          "the port keeps no set: configure it with ..._RESTORE first");
    }
    return (vendor_id == config->vendor_id && device_id == config->device_id && revision == 0) ||
           iol_refuse(fault, IOL_CODE_BACKUP_MISMATCH,
                      "the port is configured for VendorID %u, DeviceID %u and revision 1.1",
                      config->vendor_id, config->device_id);
}

static bool decode_objects(const char *text, iol_backup *backup, iol_fault *fault) {
    gnutls_datum_t encoded = {(uint8_t *)text, (unsigned)strlen(text)};
    gnutls_datum_t objects = {0};
    if (text[strspn(text, BASE64_CHARACTERS)] ||
        (*text && gnutls_base64_decode2(&encoded, &objects) < 0)) {
        return iol_refuse(fault, IOL_CODE_BAD_VALUE, "\"content\" is not Base64");
    }
    bool fits = objects.size <= IOL_MAX_DATA_STORAGE;
    if (fits && objects.data) {
        memcpy(backup->octets + IOL_BACKUP_HEADER, objects.data, objects.size);
    }
    gnutls_free(objects.data);
    backup->length = (uint16_t)(IOL_BACKUP_HEADER + objects.size);
    return (fits && iol_backup_is_whole(backup->octets, backup->length)) ||
           iol_refuse(fault, IOL_CODE_BAD_VALUE,
                      "\"content\" must be up to %d octets of Data Storage objects: each an index "
                      "(2 octets), a subindex, a length and the data",
                      IOL_MAX_DATA_STORAGE);
}

/* The interface does not carry the device's checksum. One of our own differs from it, so the master
 * downloads the set, and then keeps the device's. */
static void complete_header(iol_backup *backup, const iol_gateway_port *port) {
    const iol_port_config *config = &port->settings.config;
    uLong checksum = crc32(0, backup->octets, backup->length);
    iol_put_be(backup->octets, sizeof(uint32_t), (uint32_t)checksum);
    iol_backup_write_identity(backup->octets, &(iol_identity){.vendor_id = config->vendor_id,
                                                              .device_id = config->device_id});
}

static bool post_backup(iol_http *http) {
    iol_fault *fault = &http->fault;
    json_t *header = NULL;
    const char *content = "";
    iol_backup backup = {0};
    if (!iol_fields_known(http->json, "header content", fault) ||
        !iol_fields_needed(http->json, "header content", fault) ||
        !iol_field_nested(http->json, "header", JSON_OBJECT, &header, fault) ||
        !iol_field_text(http->json, "content", MAX_BASE64, &content, fault)) {
        return false;
    }
    if (json_object_size(header) > 0 || *content) {
        if (!check_header(&http->port->settings.config, header, fault) ||
            !decode_objects(content, &backup, fault)) {
            return false;
        }
        complete_header(&backup, http->port);
    }
    return (backup.length == 0 && http->port->backup.length == 0) ||
           iol_port_set_backup(http->port, &backup, &fault->error);
}

#define MASTER IOL_REST "/masters/{masterNumber}"
#define EDIT (IOL_ROUTE_JSON | IOL_ROUTE_EDITS)

const iol_http_route iol_rest_master_routes[] = {
    {"GET", IOL_REST "/masters", get_masters, 0, NULL},
    {"GET", MASTER "/capabilities", get_master_capabilities, 0, NULL},
    {"GET", MASTER "/identification", get_identification, 0, NULL},
    {"POST", MASTER "/identification", post_identification, EDIT, NULL},
    {"GET", MASTER "/ports", get_ports, 0, NULL},
    {"GET", IOL_REST_PORT "/capabilities", get_port_capabilities, 0, NULL},
    {"GET", IOL_REST_PORT "/status", get_status, 0, NULL},
    {"GET", IOL_REST_PORT "/configuration", get_configuration, 0, NULL},
    {"POST", IOL_REST_PORT "/configuration", post_configuration, EDIT, NULL},
    {"GET", IOL_REST_PORT "/datastorage", get_backup, IOL_ROUTE_EDITS, NULL},
    {"POST", IOL_REST_PORT "/datastorage", post_backup, EDIT, NULL},
    {0},
};
