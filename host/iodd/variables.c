/* The list of variables: standard ones, the vendor's, and the overlay of page 2. */
#include <stdlib.h>
#include <string.h>

#include "host/iodd/loader.h"

typedef struct declaration {
    iol_iodd_variable variable;
    const xmlNode *node;
    size_t position;
} declaration;

static bool is_overlay(const xmlNode *node) {
    return iol_xml_is(node, "DirectParameterOverlay") || iol_xml_is(node, "StdDirectParameterRef");
}

static bool read_own(iol_loader *loader, const xmlNode *node, iol_iodd_variable *variable) {
    uint32_t index = IOL_INDEX_PAGE_2;
    if (!is_overlay(node) && !iol_load_number(loader, node, "index", 1, UINT16_MAX, &index)) {
        return false;
    }
    *variable = (iol_iodd_variable){
        .id = iol_load_string(loader, node, "id"),
        .name = iol_load_text(loader, node, "Name"),
        .description = iol_load_text(loader, node, "Description"),
        .index = (uint16_t)index,
        .access = iol_load_access(loader, node, "accessRights"),
        .dynamic = iol_load_flag(loader, node, "dynamic", false),
        .modifies_others = iol_load_flag(loader, node, "modifiesOtherVariables", false),
        .excluded_from_data_storage = iol_load_flag(loader, node, "excludedFromDataStorage", false),
        .line = iol_xml_line(node),
    };
    if (variable->name[0] == '\0') {
        variable->name = variable->id;
    }
    if (!iol_load_shape(loader, node, variable)) {
        return false;
    }
    if (index != IOL_INDEX_PAGE_2) {
        return true;
    }
    if (variable->length > IOL_PAGE_SIZE) {
        iol_load_lose(loader, node, "length", "%s is longer than the %d octets of page 2",
                      variable->id, IOL_PAGE_SIZE);
        return false;
    }
    variable->bits = 8 * IOL_PAGE_SIZE;
    variable->length = IOL_PAGE_SIZE;
    variable->packed = true;
    variable->subindex_access = false;
    return true;
}

static bool read_standard(iol_loader *loader, const xmlNode *node, iol_iodd_variable *variable) {
    const char *id = iol_xml_attribute(node, "id");
    if (!iol_load_standard_variable(loader, node, id ? id : "", variable)) {
        return false;
    }
    if (variable->items) {
        return true;
    }
    const char *direction = variable->index == IOL_INDEX_PD_IN ? "ProcessDataIn" : "ProcessDataOut";
    IOL_XML_EACH (data, iol_xml_child(loader->function, "ProcessDataCollection"), "ProcessData") {
        const xmlNode *layout = iol_xml_child(data, direction);
        if (layout && !iol_load_is_empty_process_data(layout)) {
            return true;
        }
    }
    iol_load_warn(loader, node, "reference", "%s is left out, as there is no <%s>", id, direction);
    return false;
}

static int compare_declarations(const void *left, const void *right) {
    const declaration *one = left;
    const declaration *other = right;
    if (one->variable.index != other->variable.index) {
        return one->variable.index - other->variable.index;
    }
    if (one->variable.standard != other->variable.standard) {
        return one->variable.standard ? -1 : 1;
    }
    return one->position < other->position ? -1 : 1;
}

static size_t read_declarations(iol_loader *loader, const xmlNode *collection, declaration *list) {
    size_t count = 0;
    bool has_page_1 = false;
    IOL_XML_EACH (node, collection, NULL) {
        list[count] = (declaration){.node = node, .position = count};
        iol_iodd_variable *variable = &list[count].variable;
        bool standard = iol_xml_is(node, "StdVariableRef");
        if (loader->failed || (!standard && !iol_xml_is(node, "Variable") && !is_overlay(node))) {
            continue;
        }
        if ((standard ? read_standard : read_own)(loader, node, variable)) {
            has_page_1 |= variable->index == IOL_INDEX_PAGE_1;
            count++;
        } else {
            iol_load_define(loader, IOL_LOAD_VARIABLES, node, NULL); /* reported once is enough */
        }
    }
    if (!has_page_1) {
        list[count].node = NULL;
        count +=
            iol_load_standard_variable(loader, NULL, "V_DirectParameters_1", &list[count].variable);
    }
    qsort(list, count, sizeof *list, compare_declarations);
    return count;
}

static void enter(iol_loader *loader, const declaration *declared) {
    size_t *count = &loader->iodd->variable_count;
    iol_iodd_variable *place = &loader->variables[*count];
    const uint8_t *page = NULL;
    if (*count > 0 && place[-1].index == declared->variable.index) {
        place--;
        if (place->index != IOL_INDEX_PAGE_2 || !place->standard || declared->variable.standard) {
            iol_load_fault(loader, declared->node, "duplicate",
                           "index %u is already used by %s in line %u", place->index, place->id,
                           place->line);
            iol_load_define(loader, IOL_LOAD_VARIABLES, declared->node, NULL);
            return;
        }
        /* The overlay takes the page's place. Menus that show the bare octets lose them. */
        page = place->default_octets;
        iol_load_symbol *bare = iol_load_lookup(loader, IOL_LOAD_VARIABLES, place->id);
        if (bare) {
            bare->object = NULL;
        }
    } else {
        (*count)++;
    }
    *place = declared->variable;
    if (place->items) {
        iol_load_defaults(loader, declared->node, place, page);
    }
    if (declared->node) {
        iol_load_define(loader, IOL_LOAD_VARIABLES, declared->node, place);
    }
}

void iol_load_variables(iol_loader *loader) {
    const xmlNode *collection = iol_xml_child(loader->function, "VariableCollection");
    if (!collection) {
        iol_load_lose(loader, loader->function, "structure", "there is no <VariableCollection>");
    }
    size_t room = iol_xml_count(collection, NULL) + 1;
    loader->variables = iol_load_alloc(loader, room, sizeof *loader->variables);
    loader->steers = iol_load_alloc(loader, room, sizeof *loader->steers);
    loader->iodd->variables = loader->variables;
    if (loader->failed) {
        return;
    }
    declaration *list = calloc(room, sizeof *list);
    if (!list) {
        loader->failed = loader->model->out_of_memory = true;
        return;
    }
    size_t count = read_declarations(loader, collection, list);
    for (size_t i = 0; i < count && !loader->failed; i++) {
        enter(loader, &list[i]);
    }
    free(list);
}

bool iol_load_condition(iol_loader *loader, const xmlNode *node, iol_iodd_condition *condition) {
    node = iol_xml_child(node, "Condition");
    if (!node) {
        return true;
    }
    const iol_load_symbol *symbol = iol_load_follow(loader, IOL_LOAD_VARIABLES, node, "variableId");
    const iol_iodd_variable *variable = symbol ? symbol->object : NULL;
    if (!variable) {
        return false;
    }
    uint32_t subindex = iol_load_number_or(loader, node, "subindex", UINT8_MAX, 0);
    const iol_iodd_item *item =
        iol_iodd_item_at(variable, variable->packed ? (uint8_t)subindex : 0);
    if (!item || item->type.kind > IOL_IODD_INTEGER) {
        iol_load_fault(loader, node, "reference",
                       "the condition needs an integer or a boolean at subindex %u of %s", subindex,
                       variable->id);
        return false;
    }
    const char *text = iol_xml_attribute(node, "value");
    bool boolean = text && (strcmp(text, "true") == 0 || strcmp(text, "false") == 0);
    uint32_t value = boolean ? iol_load_flag(loader, node, "value", false)
                             : iol_load_number_or(loader, node, "value", UINT8_MAX, UINT32_MAX);
    if (value > UINT8_MAX) {
        iol_load_fault(loader, node, "attribute", "the condition needs a value of 0 to 255");
        return false;
    }
    *condition = (iol_iodd_condition){variable, item, (uint8_t)value};
    loader->steers[variable - loader->variables] = true;
    return true;
}
