/* Datatypes. Each use gets a copy of its own, as defaults and displays belong to the variable. */
#include <stdlib.h>
#include <string.h>

#include "host/iodd/literal.h"
#include "host/iodd/loader.h"
#include "host/iodd/packing.h"

#define MAX_BITS (8 * IOL_MAX_ISDU_DATA)

const char *iol_iodd_kind_name(iol_iodd_kind kind) {
    static const char *const names[] = {"BooleanT", "UIntegerT",    "IntegerT", "Float32T",
                                        "StringT",  "OctetStringT", "TimeT",    "TimeSpanT",
                                        "ArrayT",   "RecordT"};
    return (size_t)kind < IOL_COUNT(names) ? names[kind] : "";
}

const char *iol_iodd_access_name(iol_iodd_access access) {
    return access == IOL_IODD_READ ? "ro" : access == IOL_IODD_WRITE ? "wo" : "rw";
}

static bool read_bound(iol_loader *loader, const xmlNode *node, const char *attribute,
                       const iol_iodd_type *type, iol_iodd_number *bound) {
    const char *text = iol_xml_attribute(node, attribute);
    iol_iodd_type widest = {.kind = type->kind, .bits = 64};
    iol_error cause;
    if (!iol_iodd_parse_literal(&widest, text ? text : "", bound, &cause)) {
        iol_load_fault(loader, node, "range", "%s: %s", attribute, cause.message);
        return false;
    }
    if (!iol_iodd_fits(type, *bound)) {
        iol_load_warn(loader, node, "range", "%s %s does not fit %u bits", attribute, text,
                      type->bits);
    }
    return true;
}

static bool read_range(iol_loader *loader, const xmlNode *node, const iol_iodd_type *type,
                       iol_iodd_range *range) {
    range->single = !iol_xml_is(node, "ValueRange");
    if (!read_bound(loader, node, range->single ? "value" : "lowerValue", type, &range->lower) ||
        !read_bound(loader, node, range->single ? "value" : "upperValue", type, &range->upper)) {
        return false;
    }
    if (iol_iodd_is_less(type->kind, range->upper, range->lower)) {
        iol_load_fault(loader, node, "range", "lowerValue is above upperValue");
        *range = (iol_iodd_range){.lower = range->upper, .upper = range->lower};
    }
    range->name = iol_load_text(loader, node, "Name");
    if (iol_xml_is(node, "StdSingleValueRef")) {
        const iol_iodd_range *standard = iol_iodd_range_of(type, range->lower);
        range->name = standard ? standard->name : "";
    }
    return true;
}

void iol_load_ranges(iol_loader *loader, const xmlNode *node, iol_iodd_type *type) {
    size_t children = iol_xml_count(node, NULL);
    if (children == 0 || !iol_iodd_is_number(type->kind)) {
        return;
    }
    iol_iodd_range *ranges = iol_load_alloc(loader, children, sizeof *ranges);
    size_t count = 0;
    IOL_XML_EACH (child, ranges ? node : NULL, NULL) {
        if (iol_xml_is(child, "SingleValue") || iol_xml_is(child, "ValueRange") ||
            iol_xml_is(child, "StdSingleValueRef")) {
            count += read_range(loader, child, type, &ranges[count]);
        }
    }
    if (count > 0) {
        type->ranges = ranges;
        type->range_count = count;
        type->restricted = true;
    }
}

/* The element that defines the type of a variable, an item or an array's elements. */
static const xmlNode *definition_of(iol_loader *loader, const xmlNode *owner) {
    const xmlNode *node = iol_xml_child(owner, "Datatype");
    node = node ? node : iol_xml_child(owner, "SimpleDatatype");
    const xmlNode *reference = iol_xml_child(owner, "DatatypeRef");
    if (!node && reference) {
        const iol_load_symbol *symbol =
            iol_load_follow(loader, IOL_LOAD_DATATYPES, reference, "datatypeId");
        return symbol ? symbol->node : NULL;
    }
    if (!node) {
        iol_load_lose(loader, owner, "type", "<%s> has no datatype", iol_xml_name(owner));
    }
    return node;
}

static bool read_kind(iol_loader *loader, const xmlNode *node, iol_iodd_kind *kind) {
    if (!node || loader->failed) {
        return false;
    }
    for (*kind = IOL_IODD_BOOLEAN; *kind <= IOL_IODD_RECORD; (*kind)++) {
        if (strcmp(iol_xml_type(node), iol_iodd_kind_name(*kind)) == 0) {
            return true;
        }
    }
    iol_load_lose(loader, node, "type", "unknown datatype \"%s\"", iol_xml_type(node));
    return false;
}

static bool read_simple(iol_loader *loader, const xmlNode *node, iol_iodd_type *type) {
    static const uint8_t fixed_bits[] = {[IOL_IODD_BOOLEAN] = 1,
                                         [IOL_IODD_FLOAT32] = 32,
                                         [IOL_IODD_TIME] = 64,
                                         [IOL_IODD_TIME_SPAN] = 64};
    *type = (iol_iodd_type){0};
    if (!read_kind(loader, node, &type->kind)) {
        return false;
    }
    if (type->kind >= IOL_IODD_ARRAY) {
        iol_load_lose(loader, node, "type", "a record or an array cannot hold this %s",
                      iol_iodd_kind_name(type->kind));
        return false;
    }
    uint32_t bits = fixed_bits[type->kind];
    if (iol_iodd_is_string(type->kind)) {
        const char *encoding = iol_xml_attribute(node, "encoding");
        type->ascii = encoding && strstr(encoding, "ASCII");
        iol_load_number(loader, node, "fixedLength", 1, IOL_MAX_ISDU_DATA, &bits);
        bits *= 8;
    } else if (bits == 0) {
        iol_load_number(loader, node, "bitLength", 1, 64, &bits);
    }
    type->bits = (uint16_t)bits;
    if (bits > 0) {
        iol_load_ranges(loader, node, type);
    }
    return bits > 0;
}

static iol_iodd_item *make_items(iol_loader *loader, iol_iodd_variable *variable,
                                 iol_iodd_type type, size_t count) {
    iol_iodd_item *items = iol_load_alloc(loader, count, sizeof *items);
    for (size_t i = 0; items && i < count; i++) {
        items[i] = (iol_iodd_item){
            .name = variable->name,
            .description = variable->description,
            .type = type,
            .access = variable->access,
            .modifies_others = variable->modifies_others,
            .excluded_from_data_storage = variable->excluded_from_data_storage,
        };
    }
    variable->items = items;
    variable->item_count = items ? count : 0;
    return items;
}

iol_iodd_item *iol_load_simple_shape(iol_loader *loader, iol_iodd_variable *variable,
                                     iol_iodd_type type) {
    variable->kind = type.kind;
    variable->bits = type.bits;
    variable->length = iol_iodd_length_alone(&type);
    return make_items(loader, variable, type, 1);
}

static void set_packed_size(iol_iodd_variable *variable, iol_iodd_kind kind, uint32_t bits) {
    variable->kind = kind;
    variable->bits = (uint16_t)bits;
    variable->length = (uint8_t)((bits + 7) / 8);
    variable->packed = true;
}

iol_iodd_item *iol_load_array_shape(iol_loader *loader, iol_iodd_variable *variable,
                                    iol_iodd_type element, uint32_t count) {
    set_packed_size(variable, IOL_IODD_ARRAY, count * element.bits);
    iol_iodd_item *items = make_items(loader, variable, element, count);
    for (uint32_t i = 0; items && i < count; i++) {
        items[i].subindex = (uint8_t)(i + 1);
        items[i].bit_offset = (uint16_t)((count - 1 - i) * element.bits);
        items[i].name = iol_load_format(loader, "%s[%u]", variable->name, i + 1);
    }
    return items;
}

static bool read_array(iol_loader *loader, const xmlNode *node, iol_iodd_variable *variable) {
    iol_iodd_type element;
    uint32_t count = 0;
    if (!iol_load_number(loader, node, "count", 1, UINT8_MAX, &count) ||
        !read_simple(loader, definition_of(loader, node), &element)) {
        return false;
    }
    if (count * element.bits > MAX_BITS) {
        iol_load_lose(loader, node, "length", "the array is longer than %d octets",
                      IOL_MAX_ISDU_DATA);
        return false;
    }
    return iol_load_array_shape(loader, variable, element, count) != NULL;
}

static bool read_record_item(iol_loader *loader, const xmlNode *node,
                             const iol_iodd_variable *record, iol_iodd_item *item) {
    uint32_t subindex = 0;
    uint32_t offset = 0;
    if (!iol_load_number(loader, node, "subindex", 1, UINT8_MAX, &subindex) ||
        !iol_load_number(loader, node, "bitOffset", 0, MAX_BITS - 1, &offset) ||
        !read_simple(loader, definition_of(loader, node), &item->type)) {
        return false;
    }
    uint32_t end = offset + item->type.bits;
    bool within_octets = end <= 8U * record->length;
    if (end > record->bits) {
        (within_octets ? iol_load_fault : iol_load_lose)(
            loader, node, "length", "subindex %u ends at bit %u, past the record's bitLength of %u",
            subindex, end, record->bits);
    }
    item->subindex = (uint8_t)subindex;
    item->bit_offset = (uint16_t)offset;
    item->name = iol_load_text(loader, node, "Name");
    item->description = iol_load_text(loader, node, "Description");
    item->access = record->access & iol_load_access(loader, node, "accessRightRestriction");
    item->access = item->access ? item->access : record->access;
    return within_octets;
}

/* False if the item's subindex is taken. */
static bool check_against_earlier(iol_loader *loader, const xmlNode *node,
                                  const iol_iodd_item *items, const iol_iodd_item *item) {
    for (const iol_iodd_item *other = items; other < item; other++) {
        if (other->subindex == item->subindex) {
            iol_load_fault(loader, node, "duplicate", "subindex %u is used twice", item->subindex);
            return false;
        }
        if (item->bit_offset < other->bit_offset + other->type.bits &&
            other->bit_offset < item->bit_offset + item->type.bits) {
            iol_load_fault(loader, node, "overlap", "subindex %u overlaps subindex %u",
                           item->subindex, other->subindex);
        }
    }
    return true;
}

static int compare_items(const void *left, const void *right) {
    return ((const iol_iodd_item *)left)->subindex - ((const iol_iodd_item *)right)->subindex;
}

static bool read_record(iol_loader *loader, const xmlNode *node, iol_iodd_variable *variable) {
    uint32_t bits = 0;
    if (!iol_load_number(loader, node, "bitLength", 1, MAX_BITS, &bits)) {
        return false;
    }
    set_packed_size(variable, IOL_IODD_RECORD, bits);
    size_t stated = iol_xml_count(node, "RecordItem");
    if (stated == 0 || stated > UINT8_MAX) {
        iol_load_lose(loader, node, "type", "a record needs 1 to 255 items, not %zu", stated);
        return false;
    }
    iol_iodd_item *items = make_items(loader, variable, (iol_iodd_type){0}, stated);
    if (!items) {
        return false;
    }
    size_t count = 0;
    IOL_XML_EACH (child, node, "RecordItem") {
        count += read_record_item(loader, child, variable, &items[count]) &&
                 check_against_earlier(loader, child, items, &items[count]);
    }
    qsort(items, count, sizeof *items, compare_items);
    variable->item_count = count;
    return count > 0;
}

static bool read_definition(iol_loader *loader, const xmlNode *node, iol_iodd_variable *variable) {
    iol_iodd_kind kind = IOL_IODD_BOOLEAN;
    if (!read_kind(loader, node, &kind)) {
        return false;
    }
    if (kind < IOL_IODD_ARRAY) {
        iol_iodd_type type;
        return read_simple(loader, node, &type) && iol_load_simple_shape(loader, variable, type);
    }
    variable->subindex_access = iol_load_flag(loader, node, "subindexAccessSupported", true);
    return (kind == IOL_IODD_ARRAY ? read_array : read_record)(loader, node, variable);
}

bool iol_load_shape(iol_loader *loader, const xmlNode *node, iol_iodd_variable *variable) {
    return read_definition(loader, definition_of(loader, node), variable);
}

void iol_load_datatypes(iol_loader *loader) {
    const xmlNode *collection = iol_xml_child(loader->function, "DatatypeCollection");
    IOL_XML_EACH (node, collection, "Datatype") {
        iol_load_define(loader, IOL_LOAD_DATATYPES, node, NULL);
    }
    iol_load_refuse_cycles(loader, IOL_LOAD_DATATYPES, collection, "datatypeId");
    /* Only a check cares for the flaws of a datatype that nothing uses. */
    IOL_XML_EACH (node, loader->checking ? collection : NULL, "Datatype") {
        iol_iodd_variable unused = {.name = "", .access = IOL_IODD_READ_WRITE};
        read_definition(loader, node, &unused);
    }
}
