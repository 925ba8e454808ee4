/* An IODD names standard variables, events, errors and units, and leaves their meaning to the
 * standard. The model knows it; here it becomes attributes, which the rules copy like any other. */
#include <string.h>

#include <iolab/iodd.h>

#include "host/aml/document.h"
#include "host/base/parse.h"

#define NUMBER_SIZE 24
#define STANDARD_ERROR_CODE 0x8000

typedef struct annotation {
    const iol_iodd *iodd;
    bool out_of_memory;
} annotation;

static void add(annotation *state, xmlNode *node, const char *name, const char *value) {
    if (value && value[0] != '\0' && !xmlHasNsProp(node, BAD_CAST name, NULL)) {
        state->out_of_memory |= !xmlNewProp(node, BAD_CAST name, BAD_CAST value);
    }
}

static void add_number(annotation *state, xmlNode *node, const char *name, unsigned number) {
    char text[NUMBER_SIZE];
    snprintf(text, sizeof text, "%u", number);
    add(state, node, name, text);
}

static bool read_number(const xmlNode *node, const char *name, uint16_t max, uint16_t *number) {
    const char *text = iol_xml_attribute(node, name);
    uint64_t value = 0;
    bool read = text && iol_parse_unsigned(text, max, &value, NULL);
    *number = (uint16_t)value;
    return read;
}

static void name_values(annotation *state, xmlNode *parent, const iol_iodd_item *item) {
    if (!item) {
        return;
    }
    IOL_XML_EACH (node, parent, "StdSingleValueRef") {
        uint16_t value = 0;
        bool known = read_number(node, "value", UINT16_MAX, &value);
        for (size_t i = 0; known && i < item->type.range_count; i++) {
            const iol_iodd_range *range = &item->type.ranges[i];
            if (range->single && range->lower.u == value) {
                add(state, (xmlNode *)node, "Name", range->name);
            }
        }
    }
}

static const iol_iodd_variable *variable_named(const iol_iodd *iodd, const char *id) {
    for (size_t i = 0; id && i < iodd->variable_count; i++) {
        if (strcmp(iodd->variables[i].id, id) == 0) {
            return &iodd->variables[i];
        }
    }
    return NULL;
}

static void explain_variable(annotation *state, xmlNode *node) {
    const iol_iodd_variable *variable = variable_named(state->iodd, iol_xml_attribute(node, "id"));
    if (!variable) {
        return;
    }
    add_number(state, node, "index", variable->index);
    add(state, node, "accessRights", iol_iodd_access_name(variable->access));
    add(state, node, "Name", variable->name);
    add(state, node, "datatype", iol_iodd_kind_name(variable->kind));
    add_number(state, node, "bitLength", variable->bits);
    name_values(state, node, variable->item_count > 0 ? variable->items : NULL);
    IOL_XML_EACH (child, node, "StdRecordItemRef") {
        uint16_t subindex = 0;
        const iol_iodd_item *item = read_number(child, "subindex", UINT8_MAX, &subindex)
                                        ? iol_iodd_item_at(variable, (uint8_t)subindex)
                                        : NULL;
        add(state, (xmlNode *)child, "Name", item ? item->name : NULL);
        name_values(state, (xmlNode *)child, item);
    }
}

static void explain(annotation *state, xmlNode *node) {
    uint16_t code = 0;
    if (iol_xml_is(node, "StdVariableRef")) {
        explain_variable(state, node);
    } else if (iol_xml_is(node, "StdEventRef") && read_number(node, "code", UINT16_MAX, &code)) {
        add(state, node, "Name", iol_event_name((iol_event){.code = code}));
    } else if (iol_xml_is(node, "StdErrorTypeRef") &&
               read_number(node, "additionalCode", UINT8_MAX, &code)) {
        add(state, node, "Name", iol_isdu_error_name(STANDARD_ERROR_CODE | code));
    } else if (read_number(node, "unitCode", UINT16_MAX, &code)) {
        add(state, node, "unit", iol_iodd_unit_symbol(code));
    }
    IOL_XML_EACH (child, node, NULL) {
        explain(state, (xmlNode *)child);
    }
}

static void tell_findings(iol_aml_document *document, const iol_iodd *iodd) {
    for (size_t i = 0; i < iodd->finding_count; i++) {
        const iol_iodd_finding *finding = &iodd->findings[i];
        /* The rules tell of references; slight flaws are for a check of the IODD itself. */
        if (finding->severity == IOL_IODD_ERROR && strcmp(finding->rule, "reference") != 0) {
            iol_aml_tell(document, IOL_AML_WARNING, finding->file, finding->line, "%s",
                         finding->message);
        }
    }
}

bool iol_aml_add_iodd_facts(iol_aml_document *document, const iol_package *package, iol_xml *xml,
                            iol_error *error) {
    if (!iol_xml_is(xml->root, "IODevice")) {
        return true;
    }
    iol_error cause;
    iol_iodd *iodd =
        iol_iodd_load_memory(xml->file, package->main_content, package->main_size, NULL, &cause);
    if (!iodd && (cause.kind != IOL_ERROR_INPUT || !document->options->skip_checks)) {
        return iol_fail(error, cause.kind, "%s", cause.message);
    }
    if (!iodd) {
        iol_aml_tell(document, IOL_AML_WARNING, cause.message, 0,
                     "standard variables get no index and no name");
    } else if (!document->options->skip_checks) {
        tell_findings(document, iodd);
    }
    static const iol_iodd nothing_known;
    annotation state = {.iodd = iodd ? iodd : &nothing_known};
    explain(&state, (xmlNode *)xml->root);
    iol_iodd_free(iodd);
    return !state.out_of_memory || iol_fail_memory(error);
}
