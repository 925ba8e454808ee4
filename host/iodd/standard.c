/* The variables that the standard defines, which an IODD only refers to. */
#include <string.h>

#include "host/iodd/loader.h"

#define RO IOL_IODD_READ
#define WO IOL_IODD_WRITE
#define RW IOL_IODD_READ_WRITE
#define SINGLE(value, name)                                                                        \
    { {value}, {value}, true, name }
#define RANGES(list) .restricted = true, .ranges = (list), .range_count = IOL_COUNT(list)
#define ID_SIZE 40

static const iol_iodd_range commands[] = {
    SINGLE(IOL_COMMAND_DEVICE_RESET, "Device Reset"),
    SINGLE(IOL_COMMAND_APPLICATION_RESET, "Application Reset"),
    SINGLE(IOL_COMMAND_FACTORY_SETTINGS, "Restore Factory Settings"),
    SINGLE(IOL_COMMAND_BACK_TO_BOX, "Back-to-box"),
};
static const iol_iodd_range lock_states[] = {SINGLE(0, "Unlocked"), SINGLE(1, "Locked")};
static const iol_iodd_range device_states[] = {
    SINGLE(0, "OK"),
    SINGLE(1, "Maintenance required"),
    SINGLE(2, "Out of specification"),
    SINGLE(3, "Functional check"),
    SINGLE(4, "Failure"),
};

static const iol_iodd_type octet = {.kind = IOL_IODD_UINTEGER, .bits = 8};
static const iol_iodd_type word = {.kind = IOL_IODD_UINTEGER, .bits = 16};
static const iol_iodd_type command = {.kind = IOL_IODD_UINTEGER, .bits = 8, RANGES(commands)};
static const iol_iodd_type lock = {.kind = IOL_IODD_BOOLEAN, .bits = 1, RANGES(lock_states)};
static const iol_iodd_type status = {.kind = IOL_IODD_UINTEGER, .bits = 8, RANGES(device_states)};
static const iol_iodd_type event = {.kind = IOL_IODD_OCTET_STRING, .bits = 24};
static const iol_iodd_type text_16 = {.kind = IOL_IODD_STRING, .bits = 8 * 16};
static const iol_iodd_type text_32 = {.kind = IOL_IODD_STRING, .bits = 8 * 32};
static const iol_iodd_type text_64 = {.kind = IOL_IODD_STRING, .bits = 8 * 64};

enum {
    INDEX_LAST_EVENT = 33,
    INDEX_OFFSET_TIME = 48
};

static const struct definition {
    const char *id;
    const char *name;
    uint16_t index;
    uint8_t items; /* 0 for a simple variable */
    iol_iodd_access access;
    const iol_iodd_type *type; /* of the items, if there are any; NULL for process data */
} definitions[] = {
    {"V_DirectParameters_1", "Direct Parameters 1", IOL_INDEX_PAGE_1, IOL_PAGE_SIZE, RW, &octet},
    {"V_DirectParameters_2", "Direct Parameters 2", IOL_INDEX_PAGE_2, IOL_PAGE_SIZE, RW, &octet},
    {"V_SystemCommand", "System Command", IOL_INDEX_SYSTEM_COMMAND, 0, WO, &command},
    {"V_DeviceAccessLocks", "Device Access Locks", IOL_INDEX_ACCESS_LOCKS, 4, RW, &lock},
    {"V_VendorName", "Vendor Name", IOL_INDEX_VENDOR_NAME, 0, RO, &text_64},
    {"V_VendorText", "Vendor Text", IOL_INDEX_VENDOR_TEXT, 0, RO, &text_64},
    {"V_ProductName", "Product Name", IOL_INDEX_PRODUCT_NAME, 0, RO, &text_64},
    {"V_ProductID", "Product ID", IOL_INDEX_PRODUCT_ID, 0, RO, &text_64},
    {"V_ProductText", "Product Text", IOL_INDEX_PRODUCT_TEXT, 0, RO, &text_64},
    {"V_SerialNumber", "Serial Number", IOL_INDEX_SERIAL_NUMBER, 0, RO, &text_16},
    {"V_HardwareRevision", "Hardware Revision", IOL_INDEX_HARDWARE_REVISION, 0, RO, &text_64},
    {"V_FirmwareRevision", "Firmware Revision", IOL_INDEX_FIRMWARE_REVISION, 0, RO, &text_64},
    {"V_ApplicationSpecificTag", "Application Specific Tag", IOL_INDEX_APPLICATION_TAG, 0, RW,
     &text_32},
    {"V_ErrorCount", "Error Count", IOL_INDEX_ERROR_COUNT, 0, RO, &word},
    {"V_DeviceStatus", "Device Status", IOL_INDEX_DEVICE_STATUS, 0, RO, &status},
    {"V_DetailedDeviceStatus", "Detailed Device Status", IOL_INDEX_DETAILED_STATUS, 64, RO, &event},
    {"V_ProcessDataInput", "Process Data Input", IOL_INDEX_PD_IN, 0, RO, NULL},
    {"V_ProcessDataOutput", "Process Data Output", IOL_INDEX_PD_OUT, 0, RO, NULL},
    {"V_OffsetTime", "Offset Time", INDEX_OFFSET_TIME, 0, RW, &octet},
    /* Only in IODD 1.0.1: */
    {"V_ApplicationSpecificName", "Application Specific Tag", IOL_INDEX_APPLICATION_TAG, 0, RW,
     &text_64},
    {"V_LastEvent", "Last Event", INDEX_LAST_EVENT, 2, RO, &octet},
    {"V_ProcessDataIn", "Process Data Input", IOL_INDEX_PD_IN, 0, RO, NULL},
    {"V_ProcessDataOut", "Process Data Output", IOL_INDEX_PD_OUT, 0, RO, NULL},
};

static void shape_page_1(const iol_loader *loader, iol_iodd_variable *variable,
                         iol_iodd_item *items) {
    static const char *const names[IOL_PAGE_SIZE] = {"Master Command",
                                                     "Master Cycle Time",
                                                     "Min Cycle Time",
                                                     "M-sequence Capability",
                                                     "Revision ID",
                                                     "Process Data In Length",
                                                     "Process Data Out Length",
                                                     "Vendor ID 1",
                                                     "Vendor ID 2",
                                                     "Device ID 1",
                                                     "Device ID 2",
                                                     "Device ID 3",
                                                     "Function ID 1",
                                                     "Function ID 2",
                                                     "Reserved",
                                                     "System Command"};
    for (size_t i = 0; i < IOL_PAGE_SIZE; i++) {
        items[i].name = names[i];
        items[i].access = RO;
    }
    if (loader->legacy) {
        variable->access = RO;
        return;
    }
    iol_iodd_item *last = &items[IOL_PAGE_SIZE - 1];
    last->type = command;
    last->access = WO;
    last->modifies_others = true;
}

static void shape_page_2(iol_loader *loader, iol_iodd_item *items) {
    for (int i = 0; i < IOL_PAGE_SIZE; i++) {
        char id[ID_SIZE];
        snprintf(id, sizeof id, "STD_%s_DeviceSpecific_%d", loader->legacy ? "TI" : "TN", i + 1);
        const char *name = iol_load_text_by_id(loader, id);
        items[i].name = name ? name : iol_load_format(loader, "Device Specific %d", i + 1);
    }
}

static void shape_locks(iol_iodd_variable *variable, iol_iodd_item *items) {
    static const char *const names[] = {"Parameter Write Access", "Data Storage",
                                        "Local Parameterization", "Local User Interface"};
    variable->bits = 16;
    variable->length = 2;
    for (size_t i = 0; i < IOL_COUNT(names); i++) {
        items[i].name = names[i];
        items[i].bit_offset = (uint16_t)i;
    }
}

static void shape_last_event(iol_iodd_variable *variable, iol_iodd_item *items) {
    variable->bits = 24;
    variable->length = 3;
    items[0].name = "Event Qualifier";
    items[0].bit_offset = 16;
    items[1].name = "Event Code";
    items[1].type = word;
}

/* The standard's records start as arrays, and then get what sets their items apart. */
static void shape_record(iol_loader *loader, iol_iodd_variable *variable, iol_iodd_item *items) {
    variable->kind = IOL_IODD_RECORD;
    variable->subindex_access = variable->index <= IOL_INDEX_PAGE_2;
    switch (variable->index) {
    case IOL_INDEX_PAGE_1:
        shape_page_1(loader, variable, items);
        break;
    case IOL_INDEX_PAGE_2:
        shape_page_2(loader, items);
        break;
    case IOL_INDEX_ACCESS_LOCKS:
        shape_locks(variable, items);
        break;
    default:
        shape_last_event(variable, items);
    }
}

static uint32_t restricted_length(iol_loader *loader, const xmlNode *node, uint32_t standard) {
    uint32_t length =
        iol_load_number_or(loader, node, "fixedLengthRestriction", standard, standard);
    return length ? length : standard;
}

static iol_iodd_item *shape(iol_loader *loader, const xmlNode *node,
                            const struct definition *definition, iol_iodd_variable *variable) {
    iol_iodd_type type = *definition->type;
    if (definition->items == 0) {
        if (type.kind == IOL_IODD_STRING) {
            type.bits = (uint16_t)(8 * restricted_length(loader, node, type.bits / 8U));
        }
        return iol_load_simple_shape(loader, variable, type);
    }
    if (definition->index == IOL_INDEX_DETAILED_STATUS) {
        uint32_t count = restricted_length(loader, node, definition->items);
        return iol_load_array_shape(loader, variable, type, count);
    }
    iol_iodd_item *items = iol_load_array_shape(loader, variable, type, definition->items);
    if (items) {
        shape_record(loader, variable, items);
    }
    return items;
}

static void restrict_values(iol_loader *loader, const xmlNode *node, iol_iodd_item *item) {
    iol_load_ranges(loader, node, &item->type);
    if (item->subindex != 0) {
        IOL_XML_EACH (child, node, "StdRecordItemRef") {
            if (iol_load_number_or(loader, child, "subindex", UINT8_MAX, 0) == item->subindex) {
                iol_load_ranges(loader, child, &item->type);
            }
        }
    }
    if (item->type.ranges == commands && !loader->legacy) {
        item->type.range_count = 0; /* since IODD 1.1, a command counts only if it is listed */
    }
}

bool iol_load_standard_variable(iol_loader *loader, const xmlNode *node, const char *id,
                                iol_iodd_variable *variable) {
    const struct definition *definition = definitions;
    while (strcmp(definition->id, id) != 0) {
        if (++definition == definitions + IOL_COUNT(definitions)) {
            iol_load_fault(loader, node, "reference", "\"%s\" is not a standard variable", id);
            return false;
        }
    }
    *variable = (iol_iodd_variable){
        .id = definition->id,
        .name = definition->name,
        .description = "",
        .index = definition->index,
        .access = definition->access,
        .standard = true,
        .dynamic = definition->index >= IOL_INDEX_ERROR_COUNT && definition->access == RO,
        .modifies_others = definition->index == IOL_INDEX_SYSTEM_COMMAND,
        .excluded_from_data_storage = iol_load_flag(loader, node, "excludedFromDataStorage", false),
        .line = iol_xml_line(node),
    };
    if (!definition->type) {
        return true;
    }
    iol_iodd_item *items = shape(loader, node, definition, variable);
    for (size_t i = 0; items && i < variable->item_count; i++) {
        restrict_values(loader, node, &items[i]);
    }
    return items != NULL;
}
