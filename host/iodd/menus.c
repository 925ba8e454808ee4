/* Menus, and what they say of how each item is scaled and shown. */
#include <string.h>

#include "host/base/parse.h"
#include "host/iodd/literal.h"
#include "host/iodd/loader.h"
#include "host/iodd/packing.h"

#define MAX_VISITS 1000000 /* of entries, with each menu counted wherever it appears */

static double read_real(iol_loader *loader, const xmlNode *node, const char *attribute,
                        double fallback) {
    const char *text = iol_xml_attribute(node, attribute);
    double value = fallback;
    iol_error cause;
    if (text && !iol_parse_real(text, &value, &cause)) {
        iol_load_fault(loader, node, "attribute", "%s is ignored: %s", attribute, cause.message);
        return fallback;
    }
    return value;
}

static iol_iodd_display read_display(iol_loader *loader, const xmlNode *node) {
    iol_iodd_display display = IOL_IODD_PLAIN_DISPLAY;
    display.offset = read_real(loader, node, "offset", 0);
    display.gradient = read_real(loader, node, "gradient", 1);
    if (display.gradient == 0) {
        iol_load_warn(loader, node, "attribute", "a gradient of 0 is ignored");
        display.gradient = 1;
    }
    display.unit_code = (uint16_t)iol_load_number_or(loader, node, "unitCode", UINT16_MAX, 0);
    /* IODD 1.0.1 has further formats, such as MinCycleTime; those values are shown plainly. */
    const char *format = iol_xml_attribute(node, "displayFormat");
    format = format ? format : "";
    if (strcmp(format, "Hex") == 0) {
        display.format = IOL_IODD_FORMAT_HEX;
    } else if (strcmp(format, "Bin") == 0) {
        display.format = IOL_IODD_FORMAT_BINARY;
    } else if (strncmp(format, "Dec", 3) == 0) {
        display.format = IOL_IODD_FORMAT_DECIMAL;
        if (format[3] == '.' && format[4] >= '0' && format[4] <= '9') {
            display.decimals = (int8_t)(format[4] - '0');
        }
    }
    return display;
}

/* For process data, in the first layout that has it. */
static const iol_iodd_item *find_item(const iol_iodd_variable *variable, uint8_t subindex) {
    const iol_iodd_item *item = iol_iodd_item_at(variable, subindex);
    for (size_t i = 0; !item && i < variable->layout_count; i++) {
        item = iol_iodd_item_at(&variable->layouts[i], subindex);
    }
    return item;
}

static void read_button(iol_loader *loader, const xmlNode *node, const iol_iodd_item *item,
                        iol_iodd_entry *entry) {
    const xmlNode *button = iol_xml_child(node, "Button");
    const char *text = iol_xml_attribute(button ? button : node, "buttonValue");
    entry->button_description = iol_load_text(loader, button, "Description");
    entry->button_started_message = iol_load_text(loader, button, "ActionStartedMessage");
    if (!text || !item) {
        return;
    }
    iol_error cause;
    entry->button = iol_iodd_parse_literal(&item->type, text, &entry->button_value, &cause);
    if (!entry->button) {
        iol_load_warn(loader, node, "attribute", "buttonValue is ignored: %s", cause.message);
    }
}

static bool read_variable_entry(iol_loader *loader, const xmlNode *node, iol_iodd_entry *entry) {
    const iol_load_symbol *symbol = iol_load_follow(loader, IOL_LOAD_VARIABLES, node, "variableId");
    const iol_iodd_variable *variable = symbol ? symbol->object : NULL;
    if (!variable || !variable->items) {
        return false;
    }
    entry->variable = variable;
    entry->subindex = (uint8_t)iol_load_number_or(loader, node, "subindex", UINT8_MAX, 0);
    const iol_iodd_item *item = find_item(variable, entry->subindex);
    if (!item && entry->subindex != 0) {
        iol_load_fault(loader, node, "reference", "%s has no subindex %u", variable->id,
                       entry->subindex);
        return false;
    }
    iol_iodd_access rights = item ? item->access : variable->access;
    entry->access = rights & iol_load_access(loader, node, "accessRightRestriction");
    entry->access = entry->access ? entry->access : rights;
    entry->display = read_display(loader, node);
    read_button(loader, node, item, entry);
    return true;
}

static bool read_entry(iol_loader *loader, const xmlNode *node, iol_iodd_entry *entry) {
    *entry = (iol_iodd_entry){
        .display = IOL_IODD_PLAIN_DISPLAY, .button_description = "", .button_started_message = ""};
    if (iol_xml_is(node, "MenuRef")) {
        const iol_load_symbol *symbol = iol_load_follow(loader, IOL_LOAD_MENUS, node, "menuId");
        entry->menu = symbol ? symbol->object : NULL;
        return entry->menu && iol_load_condition(loader, node, &entry->condition);
    }
    return (iol_xml_is(node, "VariableRef") || iol_xml_is(node, "RecordItemRef")) &&
           read_variable_entry(loader, node, entry);
}

static void read_menu(iol_loader *loader, const xmlNode *node, iol_iodd_menu *menu) {
    iol_iodd_entry *entries = iol_load_alloc(loader, iol_xml_count(node, NULL), sizeof *entries);
    menu->id = iol_load_string(loader, node, "id");
    menu->name = iol_load_text(loader, node, "Name");
    menu->entries = entries;
    IOL_XML_EACH (child, entries ? node : NULL, NULL) {
        menu->entry_count += read_entry(loader, child, &entries[menu->entry_count]);
    }
}

static void read_collection(iol_loader *loader, const xmlNode *collection) {
    iol_iodd_menu *menus = iol_load_alloc(loader, iol_xml_count(collection, "Menu"), sizeof *menus);
    if (!menus) {
        return;
    }
    loader->iodd->menus = menus;
    IOL_XML_EACH (node, collection, "Menu") {
        iol_load_define(loader, IOL_LOAD_MENUS, node, &menus[loader->iodd->menu_count++]);
    }
    iol_load_refuse_cycles(loader, IOL_LOAD_MENUS, collection, "menuId");
    IOL_XML_EACH (node, collection, "Menu") {
        read_menu(loader, node, menus++);
    }
}

/* Subindex 0 of an array stands for each element. */
static void add_view(iol_loader *loader, const iol_iodd_variable *variable, uint8_t subindex,
                     iol_iodd_view view) {
    iol_iodd_item *items = (iol_iodd_item *)variable->items;
    bool all = subindex == 0 && variable->kind == IOL_IODD_ARRAY;
    for (iol_iodd_item *item = items; item < items + variable->item_count; item++) {
        bool shown = (all || item->subindex == subindex) && iol_iodd_is_number(item->type.kind);
        iol_iodd_view *copy = shown ? iol_load_alloc(loader, 1, sizeof *copy) : NULL;
        if (copy) {
            *copy = view;
            copy->earlier = item->views;
            item->views = copy;
        }
    }
}

static bool rules_out(const iol_iodd_guard *guards, const iol_iodd_condition *condition) {
    for (; guards; guards = guards->outer) {
        if (guards->condition->item == condition->item &&
            guards->condition->value != condition->value) {
            return true;
        }
    }
    return false;
}

static void add_entry_views(iol_loader *loader, const iol_iodd_entry *entry,
                            const iol_iodd_guard *guards, size_t *visits) {
    const iol_iodd_variable *variable = entry->variable;
    iol_iodd_view view = {.guards = guards, .display = entry->display};
    if (!variable->layouts) {
        add_view(loader, variable, entry->subindex, view);
    }
    *visits += variable->layout_count;
    for (size_t i = 0; variable->layouts && i < variable->layout_count; i++) {
        if (!rules_out(guards, &variable->layouts[i].condition)) {
            add_view(loader, &variable->layouts[i], entry->subindex, view);
        }
    }
}

static void add_menu_views(iol_loader *loader, const iol_iodd_menu *menu,
                           const iol_iodd_guard *guards, size_t *visits) {
    for (size_t i = 0; i < menu->entry_count && !loader->failed; i++) {
        const iol_iodd_entry *entry = &menu->entries[i];
        if (++*visits > MAX_VISITS) {
            iol_load_refuse(loader, NULL, "its menus unfold to more entries than the limit of %d",
                            MAX_VISITS);
        } else if (entry->menu && entry->condition.variable) {
            iol_iodd_guard *guard = iol_load_alloc(loader, 1, sizeof *guard);
            if (guard) {
                *guard = (iol_iodd_guard){&entry->condition, guards};
                add_menu_views(loader, entry->menu, guard, visits);
            }
        } else if (entry->menu) {
            add_menu_views(loader, entry->menu, guards, visits);
        } else if (!entry->button) {
            add_entry_views(loader, entry, guards, visits);
        }
    }
}

static void read_roles(iol_loader *loader, const xmlNode *interface) {
    static const char *const roles[IOL_IODD_ROLE_COUNT] = {
        "ObserverRoleMenuSet", "MaintenanceRoleMenuSet", "SpecialistRoleMenuSet"};
    static const char *const sections[IOL_IODD_SECTION_COUNT] = {
        "IdentificationMenu", "ParameterMenu", "ObservationMenu", "DiagnosisMenu"};
    size_t visits = 0;
    /* Of equal views the earliest counts, so the specialist's come first. */
    for (size_t role = IOL_IODD_ROLE_COUNT; role-- > 0;) {
        for (size_t section = 0; section < IOL_IODD_SECTION_COUNT; section++) {
            const xmlNode *node =
                iol_xml_child(iol_xml_child(interface, roles[role]), sections[section]);
            const iol_load_symbol *symbol =
                node ? iol_load_follow(loader, IOL_LOAD_MENUS, node, "menuId") : NULL;
            if (symbol) {
                loader->iodd->role_menus[role][section] = symbol->object;
                add_menu_views(loader, symbol->object, NULL, &visits);
            }
        }
    }
}

static void read_process_data_ref(iol_loader *loader, const xmlNode *node) {
    const iol_load_symbol *symbol =
        iol_load_follow(loader, IOL_LOAD_PROCESS_DATA, node, "processDataId");
    const iol_iodd_variable *layout = symbol ? symbol->object : NULL;
    if (!layout) {
        return;
    }
    IOL_XML_EACH (info, node, NULL) {
        uint8_t subindex = (uint8_t)iol_load_number_or(loader, info, "subindex", UINT8_MAX, 0);
        if (subindex != 0 && !iol_iodd_item_at(layout, subindex)) {
            iol_load_fault(loader, info, "reference", "%s has no subindex %u", layout->id,
                           subindex);
        }
        iol_iodd_view view = {.display = read_display(loader, info), .from_process_data_ref = true};
        add_view(loader, layout, subindex, view);
    }
}

void iol_load_menus(iol_loader *loader) {
    const xmlNode *interface = iol_xml_child(loader->function, "UserInterface");
    read_collection(loader, iol_xml_child(interface, "MenuCollection"));
    read_roles(loader, interface);
    IOL_XML_EACH (node, iol_xml_child(interface, "ProcessDataRefCollection"), "ProcessDataRef") {
        read_process_data_ref(loader, node);
    }
}
