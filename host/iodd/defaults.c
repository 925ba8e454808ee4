/* Each variable's default, as the octets that a new device would send. */
#include <ctype.h>
#include <string.h>

#include "host/base/parse.h"
#include "host/iodd/literal.h"
#include "host/iodd/loader.h"
#include "host/iodd/packing.h"

#define IS_CONTINUATION(octet) (((octet)&0xC0) == 0x80)

static iol_iodd_number legal_value_nearest_zero(const iol_iodd_type *type) {
    iol_iodd_number zero = {0};
    iol_iodd_number nearest = zero;
    if (iol_iodd_range_of(type, zero)) {
        return zero;
    }
    for (size_t i = 0; i < type->range_count; i++) {
        const iol_iodd_range *range = &type->ranges[i];
        bool negative = iol_iodd_is_less(type->kind, range->upper, zero);
        iol_iodd_number edge = negative ? range->upper : range->lower;
        double distance = iol_iodd_to_double(type->kind, edge);
        double shortest = iol_iodd_to_double(type->kind, nearest);
        if (i == 0 || distance * distance < shortest * shortest) {
            nearest = edge;
        }
    }
    return nearest;
}

/* Cuts between characters. False if it had to. */
static bool put_text(iol_iodd_variable *variable, const iol_iodd_item *item, const char *text) {
    size_t length = strnlen(text, item->type.bits / 8U);
    while (length > 0 && IS_CONTINUATION(text[length])) {
        length--;
    }
    iol_iodd_insert(variable, item, (const uint8_t *)text, length,
                    (uint8_t *)variable->default_octets);
    if (!variable->packed) {
        variable->default_length = (uint8_t)length;
    }
    return text[length] == '\0';
}

/* Vendors pad strings to their length on one side. Spaces on both sides are the file's layout. */
static const char *string_default(const xmlNode *node) {
    const char *whole = iol_xml_untrimmed_attribute(node, "defaultValue");
    const char *trimmed = iol_xml_attribute(node, "defaultValue");
    bool surrounded = trimmed[0] != '\0' && isspace((unsigned char)whole[0]) &&
                      isspace((unsigned char)whole[strlen(whole) - 1]);
    return surrounded ? trimmed : whole;
}

static bool parse_default(iol_loader *loader, const xmlNode *node, const char *text,
                          const iol_iodd_type *type, iol_iodd_data *data, iol_error *cause) {
    if (type->kind == IOL_IODD_OCTET_STRING) {
        return iol_parse_octets(text, data->octets, type->bits / 8U, &data->length, cause);
    }
    iol_iodd_number number;
    if (!iol_iodd_parse_literal(type, text, &number, cause)) {
        return false;
    }
    if (type->restricted && !iol_iodd_range_of(type, number)) {
        iol_load_warn(loader, node, "default", "defaultValue %s is outside the allowed values",
                      text);
    }
    iol_iodd_write_alone(type, number, data);
    return true;
}

static void apply_default(iol_loader *loader, const xmlNode *node, iol_iodd_variable *variable,
                          iol_iodd_item *item) {
    const char *text = iol_xml_attribute(node, "defaultValue");
    if (!text) {
        return;
    }
    iol_iodd_data data;
    iol_error cause;
    if (item->type.kind == IOL_IODD_STRING) {
        if (!put_text(variable, item, string_default(node))) {
            iol_load_warn(loader, node, "default", "defaultValue is cut to its %u octets",
                          item->type.bits / 8U);
        }
    } else if (parse_default(loader, node, text, &item->type, &data, &cause)) {
        iol_iodd_insert(variable, item, data.octets, data.length,
                        (uint8_t *)variable->default_octets);
    } else {
        iol_load_warn(loader, node, "default", "defaultValue is ignored: %s", cause.message);
        return;
    }
    item->has_default = variable->has_default = true;
}

static void apply_item_info(iol_loader *loader, const xmlNode *node, iol_iodd_variable *variable) {
    uint32_t subindex = iol_load_number_or(loader, node, "subindex", UINT8_MAX, 0);
    iol_iodd_item *item = (iol_iodd_item *)iol_iodd_item_at(variable, (uint8_t)subindex);
    if (!item) {
        iol_load_fault(loader, node, "reference", "%s has no subindex %u", variable->id, subindex);
        return;
    }
    apply_default(loader, node, variable, item);
    item->modifies_others |= iol_load_flag(loader, node, "modifiesOtherVariables", false);
    item->excluded_from_data_storage |=
        iol_load_flag(loader, node, "excludedFromDataStorage", false);
}

static bool are_all_settings_excluded(const iol_iodd_variable *variable) {
    size_t excluded = 0;
    for (size_t i = 0; i < variable->item_count; i++) {
        const iol_iodd_item *item = &variable->items[i];
        if (item->access == IOL_IODD_READ_WRITE && !item->excluded_from_data_storage) {
            return false;
        }
        excluded += item->excluded_from_data_storage;
    }
    return excluded > 0;
}

void iol_load_defaults(iol_loader *loader, const xmlNode *node, iol_iodd_variable *variable,
                       const uint8_t *page) {
    uint8_t *image = iol_load_alloc(loader, variable->length, 1);
    if (!image) {
        return;
    }
    if (page) {
        memcpy(image, page, IOL_PAGE_SIZE);
    }
    variable->default_octets = image;
    bool varies = variable->kind == IOL_IODD_STRING && !variable->packed;
    variable->default_length = varies ? 0 : variable->length;
    iol_iodd_item *items = (iol_iodd_item *)variable->items;
    for (iol_iodd_item *item = items; item < items + variable->item_count; item++) {
        if (item->type.restricted && variable->index != IOL_INDEX_PAGE_1 &&
            !iol_iodd_range_of(&item->type, iol_iodd_number_in(variable, item, image))) {
            iol_iodd_data data;
            iol_iodd_write_alone(&item->type, legal_value_nearest_zero(&item->type), &data);
            iol_iodd_insert(variable, item, data.octets, data.length, image);
        }
        if (variable->kind != IOL_IODD_RECORD) {
            apply_default(loader, node, variable, item);
        }
    }
    IOL_XML_EACH (child, node, NULL) {
        if (iol_xml_is(child, "RecordItemInfo") || iol_xml_is(child, "StdRecordItemRef")) {
            apply_item_info(loader, child, variable);
        }
    }
    variable->excluded_from_data_storage |= are_all_settings_excluded(variable);
}

static void fill_page_1(const iol_identity *identity, iol_iodd_variable *variable) {
    const uint8_t page[IOL_PAGE_SIZE] = {
        0,
        0,
        identity->min_cycle_time,
        identity->capability,
        identity->revision,
        identity->pd_in,
        identity->pd_out,
        (uint8_t)(identity->vendor_id >> 8),
        (uint8_t)identity->vendor_id,
        (uint8_t)(identity->device_id >> 16),
        (uint8_t)(identity->device_id >> 8),
        (uint8_t)identity->device_id,
    };
    memcpy((uint8_t *)variable->default_octets, page, sizeof page);
}

/* In the primary language, since a device does not change with the language of the tool. */
static const char *primary_text(const iol_loader *loader, const xmlNode *node, const char *child) {
    const char *id = iol_xml_attribute(iol_xml_child(node, child), "textId");
    const iol_load_symbol *symbol = iol_load_lookup(loader, IOL_LOAD_TEXTS, id);
    return symbol ? iol_xml_attribute(symbol->node, "value") : NULL;
}

static const char *identification(const iol_loader *loader, uint16_t index) {
    const xmlNode *body = iol_xml_child(loader->xml.root, "ProfileBody");
    const xmlNode *identity = iol_xml_child(body, "DeviceIdentity");
    const xmlNode *variant =
        iol_xml_child(iol_xml_child(identity, "DeviceVariantCollection"), "DeviceVariant");
    switch (index) {
    case IOL_INDEX_VENDOR_NAME:
        return loader->iodd->vendor_name;
    case IOL_INDEX_VENDOR_TEXT:
        return primary_text(loader, identity, "VendorText");
    case IOL_INDEX_PRODUCT_NAME:
        return primary_text(loader, variant, loader->legacy ? "ProductName" : "Name");
    case IOL_INDEX_PRODUCT_ID:
        return iol_xml_attribute(variant, "productId");
    case IOL_INDEX_PRODUCT_TEXT:
        return primary_text(loader, variant, loader->legacy ? "ProductText" : "Description");
    case IOL_INDEX_HARDWARE_REVISION:
        return iol_xml_attribute(variant, "hardwareRevision");
    case IOL_INDEX_FIRMWARE_REVISION:
        return iol_xml_attribute(variant, "firmwareRevision");
    default:
        return NULL;
    }
}

void iol_load_identification_defaults(iol_loader *loader) {
    fill_page_1(&loader->iodd->identity, &loader->variables[0]);
    for (size_t i = 1; i < loader->iodd->variable_count; i++) {
        iol_iodd_variable *variable = &loader->variables[i];
        bool open = variable->standard && !variable->has_default;
        const char *text = open ? identification(loader, variable->index) : NULL;
        if (text) {
            put_text(variable, variable->items, text);
        }
    }
}
