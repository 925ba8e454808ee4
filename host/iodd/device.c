/* Who the device is, what it can do, and the events and errors that it reports. */
#include <string.h>

#include "host/base/parse.h"
#include "host/iodd/loader.h"

#define MAX_VARIANTS 2000
#define MAX_DEVICE_ID 0xFFFFFF
#define MAX_WIRES 9
#define WORD_SIZE 24
#define STANDARD_ERROR_CODE 0x80
#define VENDOR_ERROR_CODE 0x81

/* A list of numbers with spaces between them. */
static const uint32_t *read_list(iol_loader *loader, const xmlNode *node, const char *attribute,
                                 uint32_t max, size_t *count) {
    const char *text = iol_xml_attribute(node, attribute);
    uint32_t *list = text ? iol_load_alloc(loader, strlen(text) / 2 + 1, sizeof *list) : NULL;
    while (list && *text != '\0') {
        char word[WORD_SIZE];
        size_t length = strcspn(text, " ");
        snprintf(word, sizeof word, "%.*s", (int)length, text);
        text += length + strspn(text + length, " ");
        uint64_t number = 0;
        iol_error cause;
        if (iol_parse_unsigned(word, max, &number, &cause)) {
            list[(*count)++] = (uint32_t)number;
        } else {
            iol_load_warn(loader, node, "attribute", "in %s: %s", attribute, cause.message);
        }
    }
    return list;
}

static void read_wires(iol_loader *loader, const xmlNode *connection, iol_iodd_variant *variant) {
    /* Plugs may leave out what the standard fixes. */
    static const char *const usual[MAX_WIRES][2] = {
        {"BN", "L+"}, {"WH", NULL}, {"BU", "L-"}, {"BK", "C/Q"}};
    iol_iodd_wire *wires = iol_load_alloc(loader, MAX_WIRES, sizeof *wires);
    variant->wires = wires;
    for (uint8_t i = 0; wires && i < MAX_WIRES; i++) {
        char name[WORD_SIZE];
        snprintf(name, sizeof name, "Wire%d", i + 1);
        const xmlNode *node = iol_xml_child(connection, name);
        const char *color = iol_xml_attribute(node, "color");
        const char *function = iol_xml_attribute(node, "function");
        if (node) {
            wires[variant->wire_count++] = (iol_iodd_wire){
                .pin = (uint8_t)(i + 1),
                .color = iol_load_copy(loader, color ? color : usual[i][0]),
                .function = iol_load_copy(loader, function ? function : usual[i][1]),
                .name = iol_load_text(loader, node, "Name"),
            };
        }
    }
}

static const xmlNode *find_connection(const iol_loader *loader, const char *product_id) {
    const xmlNode *profile = iol_xml_child(loader->xml.root, "CommNetworkProfile");
    const xmlNode *layers = iol_xml_child(profile, "TransportLayers");
    IOL_XML_EACH (connection, iol_xml_child(layers, "PhysicalLayer"), "Connection") {
        IOL_XML_EACH (product, connection, "ProductRef") {
            const char *id = iol_xml_attribute(product, "productId");
            if (id && strcmp(id, product_id) == 0) {
                return connection;
            }
        }
    }
    return NULL;
}

static void read_variant(iol_loader *loader, const xmlNode *node, iol_iodd_variant *variant) {
    variant->product_id = iol_load_string(loader, node, "productId");
    bool legacy = iol_xml_child(node, "ProductName") != NULL;
    variant->name = iol_load_text(loader, node, legacy ? "ProductName" : "Name");
    variant->description = iol_load_text(loader, node, legacy ? "ProductText" : "Description");
    variant->picture = iol_load_string(loader, node, "deviceSymbol");
    variant->icon = iol_load_string(loader, node, "deviceIcon");

    const xmlNode *connection = find_connection(loader, variant->product_id);
    const char *type = iol_xml_type(connection);
    const char *suffix = strstr(type, "ConnectionT");
    variant->connection = iol_load_format(loader, "%.*s", suffix ? (int)(suffix - type) : 0, type);
    variant->connection_picture = iol_load_string(loader, connection, "connectionSymbol");
    read_wires(loader, connection, variant);
}

static void read_variants(iol_loader *loader, const xmlNode *collection) {
    size_t count = iol_xml_count(collection, "DeviceVariant");
    if (count > MAX_VARIANTS) {
        iol_load_refuse(loader, collection, "more variants than the limit of %d", MAX_VARIANTS);
    }
    iol_iodd_variant *variants = iol_load_alloc(loader, count, sizeof *variants);
    if (!variants) {
        return;
    }
    loader->iodd->variants = variants;
    IOL_XML_EACH (node, collection, "DeviceVariant") {
        read_variant(loader, node, &variants[loader->iodd->variant_count++]);
    }
}

static void read_identity(iol_loader *loader, const xmlNode *node) {
    iol_iodd *iodd = loader->iodd;
    uint32_t vendor_id = 0;
    iol_load_number(loader, node, "vendorId", 0, UINT16_MAX, &vendor_id);
    iodd->identity.vendor_id = (uint16_t)vendor_id;
    iol_load_number(loader, node, "deviceId", 0, MAX_DEVICE_ID, &iodd->identity.device_id);
    iodd->additional_device_ids = read_list(loader, node, "additionalDeviceIds", MAX_DEVICE_ID,
                                            &iodd->additional_device_id_count);
    iodd->vendor_name = iol_load_string(loader, node, "vendorName");
    iodd->vendor_text = iol_load_text(loader, node, "VendorText");
    iodd->vendor_url = iol_load_text(loader, node, "VendorUrl");
    iodd->vendor_logo = iol_load_string(loader, iol_xml_child(node, "VendorLogo"), "name");
    iodd->device_family = iol_load_text(loader, node, "DeviceFamily");
    iodd->device_name = iol_load_text(loader, node, "DeviceName");
    read_variants(loader, iol_xml_child(node, "DeviceVariantCollection"));
    if (iodd->device_name[0] == '\0' && iodd->variant_count > 0) {
        iodd->device_name = iodd->variants[0].name;
    }
}

static void read_features(iol_loader *loader, const xmlNode *node) {
    static const char *const locks[] = {"parameter", "dataStorage", "localParameterization",
                                        "localUserInterface"};
    iol_iodd *iodd = loader->iodd;
    iodd->block_parameters = iol_load_flag(loader, node, "blockParameter", false);
    iodd->data_storage = iol_load_flag(loader, node, "dataStorage", false);
    for (size_t bit = 0; bit < IOL_COUNT(locks); bit++) {
        if (iol_load_flag(loader, iol_xml_child(node, "SupportedAccessLocks"), locks[bit], false)) {
            iodd->access_locks |= (uint16_t)(1U << bit);
        }
    }
    const uint32_t *list =
        read_list(loader, node, "profileCharacteristic", UINT16_MAX, &iodd->profile_count);
    uint16_t *profiles = iol_load_alloc(loader, iodd->profile_count, sizeof *profiles);
    for (size_t i = 0; list && profiles && i < iodd->profile_count; i++) {
        profiles[i] = (uint16_t)list[i];
    }
    iodd->profiles = profiles;
}

static uint8_t standard_event_type(uint16_t code) {
    static const uint16_t warnings[] = {0x4210, 0x4220, 0x5012, 0x5110, 0x5111, 0x5112,
                                        0x8C01, 0x8C10, 0x8C30, 0x8C40, 0x8C41, 0x8C42};
    for (size_t i = 0; i < IOL_COUNT(warnings); i++) {
        if (code == warnings[i]) {
            return IOL_EVENT_WARNING;
        }
    }
    return code == 0 || code == IOL_EVENT_UPLOAD_REQUEST ? IOL_EVENT_NOTIFICATION : IOL_EVENT_ERROR;
}

static uint8_t event_type(const xmlNode *node, uint16_t code) {
    const char *type = iol_xml_attribute(node, "type");
    if (!type) {
        return standard_event_type(code);
    }
    return strcmp(type, "Error") == 0     ? IOL_EVENT_ERROR
           : strcmp(type, "Warning") == 0 ? IOL_EVENT_WARNING
                                          : IOL_EVENT_NOTIFICATION;
}

static iol_iodd_code read_code(iol_loader *loader, const xmlNode *node, bool is_event) {
    iol_iodd_code entry = {.standard = strncmp(iol_xml_name(node), "Std", 3) == 0};
    const char *standard_name = NULL;
    if (is_event) {
        entry.code = (uint16_t)iol_load_number_or(loader, node, "code", UINT16_MAX, 0);
        entry.type = event_type(node, entry.code);
        standard_name = iol_event_name((iol_event){.code = entry.code});
    } else {
        uint32_t high =
            iol_load_number_or(loader, node, "code", UINT8_MAX,
                               entry.standard ? STANDARD_ERROR_CODE : VENDOR_ERROR_CODE);
        uint32_t low = iol_load_number_or(loader, node, "additionalCode", UINT8_MAX, 0);
        entry.code = (uint16_t)(high << 8 | low);
        standard_name = iol_isdu_error_name(entry.code);
    }
    entry.name =
        entry.standard && standard_name ? standard_name : iol_load_text(loader, node, "Name");
    entry.description = iol_load_text(loader, node, "Description");
    return entry;
}

static const iol_iodd_code *read_codes(iol_loader *loader, bool events, size_t *count) {
    const xmlNode *collection =
        iol_xml_child(loader->function, events ? "EventCollection" : "ErrorTypeCollection");
    iol_iodd_code *codes = iol_load_alloc(loader, iol_xml_count(collection, NULL), sizeof *codes);
    IOL_XML_EACH (node, codes ? collection : NULL, NULL) {
        codes[(*count)++] = read_code(loader, node, events);
    }
    return codes;
}

static void read_test_write(iol_loader *loader, const xmlNode *node, iol_iodd_test_write *write) {
    const char *text = iol_xml_attribute(node, "testValue");
    uint8_t *octets = text ? iol_load_alloc(loader, IOL_MAX_ISDU_DATA, 1) : NULL;
    iol_error cause;
    if (!octets) {
        return;
    }
    if (!iol_parse_octets(text, octets, IOL_MAX_ISDU_DATA, &write->length, &cause)) {
        iol_load_warn(loader, node, "attribute", "testValue is ignored: %s", cause.message);
        write->length = 0;
        return;
    }
    write->index = (uint16_t)iol_load_number_or(loader, node, "index", UINT16_MAX, 0);
    write->octets = octets;
}

static void read_test(iol_loader *loader, const xmlNode *node) {
    static const char *const writes[] = {"Config1", "Config2", "Config3"};
    iol_iodd_test *test = &loader->iodd->test;
    for (size_t i = 0; i < IOL_COUNT(writes); i++) {
        read_test_write(loader, iol_xml_child(node, writes[i]), &test->writes[i]);
    }
    const xmlNode *events = iol_xml_child(node, "Config7");
    test->event_index = (uint16_t)iol_load_number_or(loader, events, "index", UINT16_MAX, 0);
    IOL_XML_EACH (trigger, events, "EventTrigger") {
        if (test->event_count < IOL_COUNT(test->appear_values)) {
            test->appear_values[test->event_count] =
                (uint8_t)iol_load_number_or(loader, trigger, "appearValue", UINT8_MAX, 0);
            test->disappear_values[test->event_count++] =
                (uint8_t)iol_load_number_or(loader, trigger, "disappearValue", UINT8_MAX, 0);
        }
    }
}

void iol_load_device(iol_loader *loader) {
    iol_iodd *iodd = loader->iodd;
    const xmlNode *root = loader->xml.root;
    read_identity(loader, iol_xml_child(iol_xml_child(root, "ProfileBody"), "DeviceIdentity"));
    read_features(loader, iol_xml_child(loader->function, "Features"));
    iodd->events = read_codes(loader, true, &iodd->event_count);
    iodd->errors = read_codes(loader, false, &iodd->error_count);
    read_test(loader, iol_xml_child(iol_xml_child(root, "CommNetworkProfile"), "Test"));
}
