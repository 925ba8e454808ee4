/* Settings from XML. An element that is not known is an error: it is likelier a slip than not. */
#include <string.h>
#include <strings.h>

#include "core/link/octets.h"
#include "core/link/page.h"
#include "host/base/parse.h"
#include "host/control/settings.h"
#include "host/tester/values.h"
#include "host/xml/xml.h"

static bool is_named(const xmlNode *node, const char *name) {
    return name && strcasecmp(iol_xml_name(node), name) == 0;
}

static bool fail_unknown(const iol_xml *xml, const xmlNode *node, iol_error *error) {
    return iol_xml_fail(xml, node, error, "<%s> has no element <%s>", iol_xml_name(node->parent),
                        iol_xml_name(node));
}

static bool fail_twice(const iol_xml *xml, const xmlNode *node, iol_error *error) {
    return iol_xml_fail(xml, node, error, "<%s> is there twice", iol_xml_name(node));
}

/* The number is the element's text, or that of its <Coding>. */
static bool read_value(const iol_xml *xml, const xmlNode *node, iol_val value,
                       iol_tester_call *values, iol_error *error) {
    const xmlNode *source = node;
    IOL_XML_EACH (child, node, NULL) {
        source = is_named(child, "Coding") ? child : source;
    }
    if (source == node && iol_xml_child(node, NULL)) {
        return iol_xml_fail(xml, node, error, "<%s> has no <Coding>", iol_xml_name(node));
    }
    if (iol_tester_find(values, value)) {
        return fail_twice(xml, node, error);
    }
    int64_t number = 0;
    char limits[IOL_TESTER_VALUE_TEXT_SIZE];
    if (!iol_tester_parse_number(value, iol_xml_text(source), &number)) {
        return iol_xml_fail(xml, source, error, "<%s> must be %s, not '%.80s'", iol_xml_name(node),
                            iol_tester_format_limits(value, limits), iol_xml_text(source));
    }
    iol_tester_put(values, value, number);
    return true;
}

static bool read_field(const iol_xml *xml, const xmlNode *node, const iol_settings_field *field,
                       iol_tester_call *values, iol_error *error) {
    while (field->element && !is_named(node, field->element)) {
        field++;
    }
    return field->element ? read_value(xml, node, field->value, values, error)
                          : fail_unknown(xml, node, error);
}

/* <Entry> only numbers the rows. */
static bool read_entry(const iol_xml *xml, const xmlNode *node, iol_settings *settings,
                       iol_error *error) {
    static const iol_settings_field fields[] = {
        {"Index", IOL_VAL_INDEX, false},
        {"Subindex", IOL_VAL_SUBINDEX, false},
        {"List", IOL_VAL_DS_LIST, false},
        {NULL, IOL_VAL_NONE, false},
    };
    iol_tester_call entry;
    iol_tester_begin(&entry, IOL_FCT_ADD_DATA_STORAGE_ENTRY, IOL_FORM_WRITE);
    IOL_XML_EACH (child, node, NULL) {
        if (!is_named(child, "Entry") && !read_field(xml, child, fields, &entry, error)) {
            return false;
        }
    }
    if (!iol_tester_find(&entry, IOL_VAL_INDEX)) {
        return iol_xml_fail(xml, node, error, "<%s> has no <Index>", iol_xml_name(node));
    }
    size_t number = (size_t)iol_tester_get(&entry, IOL_VAL_DS_LIST, 0);
    iol_settings_list *list = &settings->lists[number];
    if (list->length == sizeof list->entries) {
        return iol_xml_fail(xml, node, error,
                            "a list has at most %d entries; give further ones another <List>",
                            IOL_SETTINGS_MAX_ENTRIES);
    }
    uint8_t *octets = list->entries + list->length;
    iol_put_be(octets, IOL_SETTINGS_INDEX_SIZE, (uint32_t)iol_tester_get(&entry, IOL_VAL_INDEX, 0));
    octets[IOL_SETTINGS_INDEX_SIZE] = (uint8_t)iol_tester_get(&entry, IOL_VAL_SUBINDEX, 0);
    list->length += IOL_SETTINGS_ENTRY_SIZE;
    settings->list_count = number < settings->list_count ? settings->list_count : number + 1;
    return true;
}

static bool read_child(const iol_xml *xml, const xmlNode *node, iol_settings *settings,
                       iol_error *error) {
    const iol_settings_layout *layout = iol_settings_layout_of(settings->kind);
    if (!layout->fields) {
        return is_named(node, "DataStorage_ListEntry") ? read_entry(xml, node, settings, error)
                                                       : fail_unknown(xml, node, error);
    }
    if (is_named(node, layout->notice)) {
        return settings->notice ? fail_twice(xml, node, error)
                                : iol_settings_set_notice(settings, iol_xml_text(node), error);
    }
    return read_field(xml, node, layout->fields, &settings->values, error);
}

static bool read_root(const iol_xml *xml, iol_settings_kind *kind, iol_error *error) {
    const char *text = iol_xml_attribute(xml->root, "Version");
    uint64_t version = 0;
    for (*kind = 0; !is_named(xml->root, iol_settings_layout_of(*kind)->root);) {
        if (++*kind == IOL_SETTINGS_KINDS) {
            return iol_xml_fail(xml, xml->root, error,
                                "<%s> is not <DeviceConfiguration>, <DataStorage> or "
                                "<ArrayOfDataStorage_ListEntry>",
                                iol_xml_name(xml->root));
        }
    }
    return !text || iol_parse_unsigned(text, IOL_SETTINGS_VERSION, &version, NULL) ||
           iol_xml_fail(xml, xml->root, error,
                        "the file has version %.20s, and this iolab reads up to %d", text,
                        IOL_SETTINGS_VERSION);
}

static bool agrees(const iol_tester_call *values, iol_val value, int64_t number) {
    return iol_tester_get(values, value, number) == number;
}

/* The octets of page 1 are written last, and must not undo what somebody has edited. */
static bool check_page(const iol_xml *xml, const iol_tester_call *values, iol_error *error) {
    const iol_tester_argument *in = iol_tester_find(values, IOL_VAL_PD_IN_CODE);
    const iol_tester_argument *out = iol_tester_find(values, IOL_VAL_PD_OUT_CODE);
    if (in && !(agrees(values, IOL_VAL_PD_IN_LENGTH, iol_pd_octets((uint8_t)in->number)) &&
                agrees(values, IOL_VAL_SIO, (in->number & IOL_PD_SIO) != 0))) {
        return iol_xml_fail(
            xml, xml->root, error,
            "<DC_ProcessDataIn> contradicts <DC_PDInLength> or <DC_SIO>; remove it");
    }
    return !out || agrees(values, IOL_VAL_PD_OUT_LENGTH, iol_pd_octets((uint8_t)out->number)) ||
           iol_xml_fail(xml, xml->root, error,
                        "<DC_ProcessDataOut> contradicts <DC_PDOutLength>; remove it");
}

static bool read_children(const iol_xml *xml, iol_settings *settings, iol_error *error) {
    IOL_XML_EACH (child, xml->root, NULL) {
        if (!read_child(xml, child, settings, error)) {
            return false;
        }
    }
    return check_page(xml, &settings->values, error);
}

/* Frees the document. */
static iol_settings *read_document(iol_xml *xml, iol_error *error) {
    iol_settings_kind kind;
    iol_settings *settings = read_root(xml, &kind, error) ? iol_settings_create(kind, error) : NULL;
    if (settings && !read_children(xml, settings, error)) {
        iol_settings_free(settings);
        settings = NULL;
    }
    iol_xml_free(xml);
    return settings;
}

iol_settings *iol_settings_parse(const char *name, const void *content, size_t size,
                                 iol_error *error) {
    iol_xml xml;
    return iol_xml_parse(&xml, name, content, size, error) ? read_document(&xml, error) : NULL;
}

iol_settings *iol_settings_read(const char *path, iol_error *error) {
    iol_xml xml;
    return iol_xml_read(&xml, path, error) ? read_document(&xml, error) : NULL;
}
