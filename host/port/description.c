#include "host/port/description.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "host/base/arena.h"
#include "host/base/markup.h"

#define BITS_PER_OCTET 8U

bool iol_port_check_description(const iol_port_master *master, const iol_iodd *iodd,
                                iol_error *error) {
    iol_identity found = iol_port_master_status(master).identity;
    bool is_known = found.device_id == iodd->identity.device_id;
    for (size_t i = 0; i < iodd->additional_device_id_count; i++) {
        is_known |= found.device_id == iodd->additional_device_ids[i];
    }
    return (is_known && found.vendor_id == iodd->identity.vendor_id) ||
           iol_fail_input(error,
                          "the device has VendorID %u and DeviceID %" PRIu32
                          ", but the IODD is for %u and %" PRIu32,
                          found.vendor_id, found.device_id, iodd->identity.vendor_id,
                          iodd->identity.device_id);
}

/* ---- A description of its own ---- */

typedef char name[IOL_MAX_ISDU_DATA + 1];

/* Leaves the text as it is if the device has none. */
static bool read_name(iol_port_master *master, uint16_t index, name text, iol_error *error) {
    iol_request request = {.index = index};
    uint16_t refusal = IOL_ISDU_OK;
    if (!iol_port_master_transfer(master, &request, &refusal, error)) {
        return false;
    }
    if (!refusal && request.length > 0 && request.data[0] != '\0') {
        memcpy(text, request.data, request.length);
        text[request.length] = '\0';
    }
    return true;
}

static void write_variables(FILE *xml, bool has_isdu) {
    static const char *const ids[] = {"SystemCommand",    "DeviceAccessLocks",
                                      "VendorName",       "VendorText",
                                      "ProductName",      "ProductID",
                                      "ProductText",      "SerialNumber",
                                      "HardwareRevision", "ApplicationSpecificTag",
                                      "ErrorCount",       "DeviceStatus",
                                      "FirmwareRevision", "DetailedDeviceStatus"};
    fputs("<VariableCollection><StdVariableRef id='V_DirectParameters_1'/>"
          "<StdVariableRef id='V_DirectParameters_2'/>",
          xml);
    for (size_t i = 0; has_isdu && i < IOL_COUNT(ids); i++) {
        fprintf(xml, "<StdVariableRef id='V_%s'/>", ids[i]);
    }
    fputs("</VariableCollection>", xml);
}

static void write_process_data(FILE *xml, const char *way, unsigned length) {
    if (length > 0) {
        fprintf(xml,
                "<ProcessData%s id='P_%s' bitLength='%u'><Datatype xsi:type='OctetStringT' "
                "fixedLength='%u'/><Name textId='%s'/></ProcessData%s>",
                way, way, BITS_PER_OCTET * length, length, way, way);
    }
}

static void write_description(FILE *xml, const iol_port_status *status, const char *vendor,
                              const char *product) {
    const iol_identity *identity = &status->identity;
    fprintf(xml,
            "<IODevice xmlns='http://www.io-link.com/IODD/2010/10' "
            "xmlns:xsi='http://www.w3.org/2001/XMLSchema-instance'><ProfileBody>"
            "<DeviceIdentity vendorId='%u' deviceId='%" PRIu32 "' vendorName='",
            identity->vendor_id, identity->device_id);
    iol_markup_write(xml, vendor);
    fputs("'><DeviceName textId='Name'/></DeviceIdentity><DeviceFunction>", xml);
    write_variables(xml, identity->capability & IOL_CAPABILITY_ISDU);
    fputs("<ProcessDataCollection><ProcessData id='P'>", xml);
    write_process_data(xml, "In", status->pd_in_length);
    write_process_data(xml, "Out", status->pd_out_length);
    fprintf(xml,
            "</ProcessData></ProcessDataCollection></DeviceFunction></ProfileBody>"
            "<CommNetworkProfile iolinkRevision='V1.1'><TransportLayers>"
            "<PhysicalLayer bitrate='%s' minCycleTime='%" PRIu32 "' mSequenceCapability='%u'/>"
            "</TransportLayers></CommNetworkProfile><ExternalTextCollection>"
            "<PrimaryLanguage xml:lang='en'><Text id='In' value='Inputs'/>"
            "<Text id='Out' value='Outputs'/><Text id='Name' value='",
            iol_rate_name(status->rate), status->cycle_time_us, identity->capability);
    iol_markup_write(xml, product);
    fputs("'/></PrimaryLanguage></ExternalTextCollection></IODevice>", xml);
}

iol_iodd *iol_port_describe(iol_port_master *master, iol_error *error) {
    iol_port_status status = iol_port_master_status(master);
    name vendor = "unnamed";
    name product = "unnamed";
    if (status.identity.capability & IOL_CAPABILITY_ISDU &&
        (!read_name(master, IOL_INDEX_VENDOR_NAME, vendor, error) ||
         !read_name(master, IOL_INDEX_PRODUCT_NAME, product, error))) {
        return NULL;
    }
    char *text = NULL;
    size_t size = 0;
    iol_iodd *iodd = NULL;
    FILE *xml = open_memstream(&text, &size);
    if (xml) {
        write_description(xml, &status, vendor, product);
    }
    if (xml && fclose(xml) == 0 && text) {
        iodd = iol_iodd_load_memory("the device", text, size, NULL, error);
    } else {
        iol_fail_memory(error);
    }
    free(text);
    return iodd;
}

/* ---- Conditions ---- */

static const uint8_t *read_condition(void *user, uint16_t index, size_t *length) {
    const iol_port_conditions *conditions = user;
    for (size_t i = 0; i < conditions->count; i++) {
        if (conditions->values[i].index == index && conditions->values[i].length > 0) {
            *length = conditions->values[i].length;
            return conditions->values[i].data;
        }
    }
    return NULL;
}

bool iol_port_conditions_init(iol_port_conditions *conditions, const iol_iodd *iodd,
                              iol_error *error) {
    *conditions = (iol_port_conditions){.state = {read_condition, conditions}, .is_stale = true};
    conditions->values = calloc(iodd->condition_variable_count + 1, sizeof *conditions->values);
    if (!conditions->values) {
        return iol_fail_memory(error);
    }
    for (size_t i = 0; i < iodd->condition_variable_count; i++) {
        conditions->values[conditions->count++].index = iodd->condition_variables[i]->index;
    }
    return true;
}

bool iol_port_conditions_update(iol_port_conditions *conditions, iol_port_master *master,
                                iol_error *error) {
    for (size_t i = 0; conditions->is_stale && i < conditions->count; i++) {
        uint16_t refusal = IOL_ISDU_OK; /* which leaves no value, and so the default */
        if (!iol_port_master_transfer(master, &conditions->values[i], &refusal, error)) {
            return false;
        }
    }
    conditions->is_stale = false;
    return true;
}

void iol_port_conditions_free(iol_port_conditions *conditions) {
    free(conditions->values);
}
