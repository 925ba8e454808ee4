/* The layouts of the process data, and indices 40 and 41, which mirror them. */
#include <string.h>

#include "host/iodd/loader.h"

bool iol_load_is_empty_process_data(const xmlNode *node) {
    const char *bits = iol_xml_attribute(node, "bitLength");
    return bits && strcmp(bits, "0") == 0;
}

static bool read_layout(iol_loader *loader, const xmlNode *node, uint16_t index,
                        iol_iodd_variable *layout) {
    *layout = (iol_iodd_variable){
        .id = iol_load_string(loader, node, "id"),
        .name = iol_load_text(loader, node, "Name"),
        .description = "",
        .index = index,
        .access = IOL_IODD_READ,
        .dynamic = true,
        .line = iol_xml_line(node),
    };
    uint32_t bits = 0;
    if (!iol_load_number(loader, node, "bitLength", 1, 8 * IOL_MAX_PD, &bits) ||
        !iol_load_shape(loader, node, layout)) {
        return false;
    }
    bool within_octets = (layout->bits + 7U) / 8 <= (bits + 7) / 8;
    if (layout->bits != bits) {
        (within_octets ? iol_load_fault : iol_load_lose)(
            loader, node, "length", "%s has bitLength %u, but its datatype has %u bits", layout->id,
            bits, layout->bits);
    }
    layout->bits = (uint16_t)bits;
    layout->packed = true;
    return within_octets;
}

/* The wire has one length, whichever layout holds. */
static void even_out(iol_loader *loader, const xmlNode *collection, iol_iodd_variable *layouts,
                     size_t count) {
    uint16_t bits = 0;
    for (size_t i = 0; i < count; i++) {
        bits = layouts[i].bits > bits ? layouts[i].bits : bits;
    }
    for (size_t i = 0; i < count; i++) {
        if (layouts[i].bits != bits) {
            iol_load_fault(loader, collection, "length",
                           "%s has %u bits, but another layout of the process data has %u",
                           layouts[i].id, layouts[i].bits, bits);
        }
        layouts[i].bits = bits;
        layouts[i].length = (uint8_t)((bits + 7) / 8);
        iol_load_defaults(loader, NULL, &layouts[i], NULL);
    }
}

/* The standard variable if the file has it, or else one that is not in the list. */
static const iol_iodd_variable *gather(iol_loader *loader, const iol_iodd_variable *layouts,
                                       size_t count) {
    uint16_t index = layouts->index;
    iol_iodd_variable *whole = (iol_iodd_variable *)iol_iodd_variable_at(loader->iodd, index);
    if (!whole || !whole->standard) {
        whole = iol_load_alloc(loader, 1, sizeof *whole);
        const char *id = index == IOL_INDEX_PD_IN ? "V_ProcessDataInput" : "V_ProcessDataOutput";
        if (!whole || !iol_load_standard_variable(loader, NULL, id, whole)) {
            return NULL;
        }
    }
    whole->layouts = layouts;
    whole->layout_count = count;
    const iol_iodd_variable *usual = iol_iodd_layout(whole, NULL);
    whole->kind = usual->kind;
    whole->bits = usual->bits;
    whole->length = usual->length;
    whole->packed = true;
    whole->subindex_access = usual->subindex_access;
    whole->items = usual->items;
    whole->item_count = usual->item_count;
    whole->default_octets = usual->default_octets;
    whole->default_length = usual->default_length;
    return whole;
}

static const iol_iodd_variable *read_direction(iol_loader *loader, const char *element,
                                               uint16_t index) {
    const xmlNode *collection = iol_xml_child(loader->function, "ProcessDataCollection");
    iol_iodd_variable *layouts =
        iol_load_alloc(loader, iol_xml_count(collection, "ProcessData"), sizeof *layouts);
    if (!layouts) {
        return NULL;
    }
    size_t count = 0;
    IOL_XML_EACH (data, collection, "ProcessData") {
        const xmlNode *node = iol_xml_child(data, element);
        if (!node) {
            continue;
        }
        bool empty = iol_load_is_empty_process_data(node);
        if (empty) {
            iol_load_warn(loader, node, "length", "<%s> is left out, as its bitLength is 0",
                          element);
        }
        bool usable = !empty && read_layout(loader, node, index, &layouts[count]);
        iol_load_define(loader, IOL_LOAD_PROCESS_DATA, node, usable ? &layouts[count] : NULL);
        if (usable) {
            iol_load_condition(loader, data, &layouts[count++].condition);
        }
    }
    even_out(loader, collection, layouts, count);
    return count > 0 && !loader->failed ? gather(loader, layouts, count) : NULL;
}

void iol_load_process_data(iol_loader *loader) {
    loader->iodd->pd_in = read_direction(loader, "ProcessDataIn", IOL_INDEX_PD_IN);
    loader->iodd->pd_out = read_direction(loader, "ProcessDataOut", IOL_INDEX_PD_OUT);
}
