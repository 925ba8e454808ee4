/* json_pack() fails on a NULL member and releases the others, so one check at the end does. */
#include "host/iodd/json.h"

#include <inttypes.h>
#include <math.h>

#include "host/base/json.h"
#include "host/iodd/describe.h"
#include "host/iodd/packing.h"
#include "host/iodd/values.h"

static json_t *with_text(json_t *object, const char *key, const char *text) {
    return text[0] == '\0' ? object : iol_json_set(object, key, json_string(text));
}

/* ---- Values ---- */

static json_t *real_json(double value) {
    if (isfinite(value)) {
        return json_real(value);
    }
    return json_string(isnan(value) ? "NaN" : value < 0 ? "-INF" : "INF");
}

json_t *iol_iodd_number_json(iol_iodd_kind kind, iol_iodd_number number) {
    if (kind == IOL_IODD_FLOAT32) {
        return real_json(iol_iodd_tidy_float(number.f));
    }
    if (iol_iodd_is_signed(kind) || number.u <= INT64_MAX) {
        return json_integer(number.i);
    }
    return json_sprintf("%" PRIu64, number.u);
}

json_t *iol_iodd_value_json(const iol_iodd_value *value) {
    switch (value->item->type.kind) {
    case IOL_IODD_BOOLEAN:
        return json_boolean(value->raw.u);
    case IOL_IODD_STRING:
    case IOL_IODD_TIME:
        return json_string(value->text);
    case IOL_IODD_OCTET_STRING:
        return iol_json_hex(value->octets, value->length);
    case IOL_IODD_UINTEGER:
    case IOL_IODD_INTEGER:
        return iol_iodd_is_scaled(&value->display)
                   ? real_json(value->value)
                   : iol_iodd_number_json(value->item->type.kind, value->raw);
    default:
        return real_json(value->value);
    }
}

json_t *iol_iodd_values_json(const iol_iodd_values *values) {
    json_t *array = json_array();
    for (size_t i = 0; i < values->count; i++) {
        const iol_iodd_value *value = &values->values[i];
        const iol_iodd_item *item = value->item;
        json_t *raw = iol_iodd_is_string(item->type.kind)
                          ? iol_json_hex(value->octets, value->length)
                          : iol_iodd_number_json(item->type.kind, value->raw);
        json_t *object = json_pack("{si ss so so ss ss}", "subindex", item->subindex, "name",
                                   item->name, "raw", raw, "value", iol_iodd_value_json(value),
                                   "unit", value->unit, "text", value->text);
        array = iol_json_append(array, with_text(object, "label", value->label));
    }
    return array;
}

json_t *iol_iodd_findings_json(const iol_iodd_finding *findings, size_t count) {
    json_t *array = json_array();
    for (const iol_iodd_finding *at = findings; count-- > 0; at++) {
        const char *severity = at->severity == IOL_IODD_ERROR ? "error" : "warning";
        array = iol_json_append(array, json_pack("{ss ss ss si ss}", "severity", severity, "rule",
                                                 at->rule, "file", at->file, "line", (int)at->line,
                                                 "message", at->message));
    }
    return array;
}

/* ---- Variables ---- */

static json_t *with_display(json_t *object, iol_iodd_display display) {
    static const char *const formats[] = {"", "Dec", "Hex", "Bin"};
    if (iol_iodd_is_scaled(&display)) {
        object = iol_json_set(object, "gradient", json_real(display.gradient));
        object = iol_json_set(object, "offset", json_real(display.offset));
    }
    if (display.unit_code != 0) {
        object = iol_json_set(object, "unitCode", json_integer(display.unit_code));
        object = iol_json_set(object, "unit", json_string(iol_iodd_unit_symbol(display.unit_code)));
    }
    if (display.decimals >= 0) {
        return iol_json_set(object, "displayFormat", json_sprintf("Dec.%d", display.decimals));
    }
    return with_text(object, "displayFormat", formats[display.format]);
}

static json_t *with_condition(json_t *object, const iol_iodd_condition *condition) {
    if (!condition->variable) {
        return object;
    }
    return iol_json_set(object, "condition",
                        json_pack("{si si si}", "index", condition->variable->index, "subindex",
                                  condition->item->subindex, "value", condition->value));
}

static json_t *ranges_json(const iol_iodd_type *type) {
    json_t *array = json_array();
    for (size_t i = 0; i < type->range_count; i++) {
        const iol_iodd_range *range = &type->ranges[i];
        json_t *object =
            json_pack("{so so}", "lower", iol_iodd_number_json(type->kind, range->lower), "upper",
                      iol_iodd_number_json(type->kind, range->upper));
        array = iol_json_append(array, with_text(object, "name", range->name));
    }
    return array;
}

static json_t *item_json(const iol_iodd_value *usual) {
    const iol_iodd_item *item = usual->item;
    json_t *object =
        json_pack("{si ss ss si si ss}", "subindex", item->subindex, "name", item->name, "type",
                  iol_iodd_kind_name(item->type.kind), "bitLength", item->type.bits, "bitOffset",
                  item->bit_offset, "access", iol_iodd_access_name(item->access));
    object = with_display(with_text(object, "description", item->description), usual->display);
    if (item->type.restricted) {
        object = iol_json_set(object, "ranges", ranges_json(&item->type));
    }
    return item->has_default ? iol_json_set(object, "default", iol_iodd_value_json(usual)) : object;
}

static json_t *items_json(const iol_iodd_variable *variable) {
    iol_iodd_values *defaults = iol_iodd_decode(variable, 0, variable->default_octets,
                                                variable->default_length, NULL, NULL);
    json_t *array = defaults ? json_array() : NULL;
    for (size_t i = 0; defaults && i < defaults->count; i++) {
        array = iol_json_append(array, item_json(&defaults->values[i]));
    }
    iol_iodd_free_values(defaults);
    return array;
}

static json_t *variable_json(const iol_iodd_variable *variable) {
    json_t *object = json_pack(
        "{si ss ss ss ss si si sb sb sb sb so so}", "index", variable->index, "id", variable->id,
        "name", variable->name, "access", iol_iodd_access_name(variable->access), "type",
        iol_iodd_kind_name(variable->kind), "bitLength", variable->bits, "length", variable->length,
        "subindexAccess", variable->subindex_access, "dynamic", variable->dynamic,
        "modifiesOtherVariables", variable->modifies_others, "excludedFromDataStorage",
        variable->excluded_from_data_storage, "defaultOctets",
        iol_json_hex(variable->default_octets, variable->default_length), "items",
        items_json(variable));
    return with_condition(with_text(object, "description", variable->description),
                          &variable->condition);
}

static json_t *variables_json(const iol_iodd_variable *variables, size_t count) {
    json_t *array = json_array();
    for (size_t i = 0; i < count; i++) {
        array = iol_json_append(array, variable_json(&variables[i]));
    }
    return array;
}

static json_t *layouts_json(const iol_iodd_variable *data) {
    return data ? variables_json(data->layouts, data->layout_count) : json_array();
}

/* ---- Menus ---- */

static json_t *entry_json(const iol_iodd_entry *entry) {
    if (entry->menu) {
        return with_condition(json_pack("{ss}", "menu", entry->menu->id), &entry->condition);
    }
    json_t *object = json_pack("{si si ss}", "index", entry->variable->index, "subindex",
                               entry->subindex, "access", iol_iodd_access_name(entry->access));
    const iol_iodd_item *item = iol_iodd_item_at(entry->variable, entry->subindex);
    if (entry->button && item) {
        json_t *button =
            json_pack("{so}", "value", iol_iodd_number_json(item->type.kind, entry->button_value));
        button = with_text(button, "description", entry->button_description);
        button = with_text(button, "startedMessage", entry->button_started_message);
        object = iol_json_set(object, "button", button);
    }
    return with_display(object, entry->display);
}

static json_t *menus_json(const iol_iodd *iodd) {
    json_t *array = json_array();
    for (size_t i = 0; i < iodd->menu_count; i++) {
        const iol_iodd_menu *menu = &iodd->menus[i];
        json_t *entries = json_array();
        for (size_t j = 0; j < menu->entry_count; j++) {
            entries = iol_json_append(entries, entry_json(&menu->entries[j]));
        }
        array = iol_json_append(
            array, json_pack("{ss ss so}", "id", menu->id, "name", menu->name, "entries", entries));
    }
    return array;
}

static json_t *roles_json(const iol_iodd *iodd) {
    static const char *const roles[] = {"observer", "maintenance", "specialist"};
    static const char *const sections[] = {"identification", "parameters", "observation",
                                           "diagnosis"};
    json_t *object = json_object();
    for (size_t role = 0; role < IOL_IODD_ROLE_COUNT; role++) {
        json_t *menus = json_object();
        for (size_t section = 0; section < IOL_IODD_SECTION_COUNT; section++) {
            const iol_iodd_menu *menu = iodd->role_menus[role][section];
            menus = with_text(menus, sections[section], menu ? menu->id : "");
        }
        object = iol_json_set(object, roles[role], menus);
    }
    return object;
}

/* ---- The device ---- */

static json_t *codes_json(const iol_iodd_code *codes, size_t count) {
    json_t *array = json_array();
    for (const iol_iodd_code *at = codes; count-- > 0; at++) {
        json_t *object = json_pack("{si ss}", "code", at->code, "name", at->name);
        object = with_text(object, "type", iol_iodd_event_type_name(at->type));
        array = iol_json_append(array, with_text(object, "description", at->description));
    }
    return array;
}

static json_t *variants_json(const iol_iodd *iodd) {
    json_t *array = json_array();
    for (size_t i = 0; i < iodd->variant_count; i++) {
        const iol_iodd_variant *at = &iodd->variants[i];
        json_t *wires = json_array();
        for (size_t j = 0; j < at->wire_count; j++) {
            const iol_iodd_wire *wire = &at->wires[j];
            wires = iol_json_append(wires, json_pack("{si ss ss ss}", "pin", wire->pin, "color",
                                                     wire->color, "function", wire->function,
                                                     "name", wire->name));
        }
        array = iol_json_append(
            array, json_pack("{ss ss ss ss ss ss ss so}", "productId", at->product_id, "name",
                             at->name, "description", at->description, "picture", at->picture,
                             "icon", at->icon, "connection", at->connection, "connectionPicture",
                             at->connection_picture, "wires", wires));
    }
    return array;
}

static json_t *with_identity(json_t *object, const iol_iodd *iodd) {
    json_t *more_ids = json_array();
    for (size_t i = 0; i < iodd->additional_device_id_count; i++) {
        more_ids = iol_json_append(more_ids, json_integer(iodd->additional_device_ids[i]));
    }
    json_t *languages = json_array();
    for (size_t i = 0; i < iodd->language_count; i++) {
        languages = iol_json_append(languages, json_string(iodd->languages[i]));
    }
    object = iol_json_set(object, "vendorId", json_integer(iodd->identity.vendor_id));
    object = iol_json_set(object, "deviceId", json_integer(iodd->identity.device_id));
    object = iol_json_set(object, "additionalDeviceIds", more_ids);
    object = iol_json_set(object, "vendorName", json_string(iodd->vendor_name));
    object = iol_json_set(object, "vendorText", json_string(iodd->vendor_text));
    object = iol_json_set(object, "vendorUrl", json_string(iodd->vendor_url));
    object = iol_json_set(object, "vendorLogo", json_string(iodd->vendor_logo));
    object = iol_json_set(object, "deviceName", json_string(iodd->device_name));
    object = iol_json_set(object, "deviceFamily", json_string(iodd->device_family));
    object = iol_json_set(object, "variants", variants_json(iodd));
    object = iol_json_set(object, "ioddVersion", json_string(iodd->iodd_version));
    object = iol_json_set(object, "documentVersion", json_string(iodd->document_version));
    object = iol_json_set(object, "releaseDate", json_string(iodd->release_date));
    object = iol_json_set(object, "language", json_string(iodd->language));
    return iol_json_set(object, "languages", languages);
}

static json_t *with_link(json_t *object, const iol_iodd *iodd) {
    const iol_identity *identity = &iodd->identity;
    iol_layout layout = {0};
    iol_operate_layout(identity, &layout);
    bool old = identity->revision == IOL_REVISION_1_0;
    object = iol_json_set(object, "revision", json_string(old ? "1.0" : "1.1"));
    object = iol_json_set(object, "compatibleWithV10", json_boolean(iodd->compatible_with_1_0));
    object = iol_json_set(object, "bitrate", json_string(iol_rate_name(iodd->rate)));
    object = iol_json_set(object, "minCycleTimeUs",
                          json_integer(iol_cycle_time_us(identity->min_cycle_time)));
    object = iol_json_set(object, "mSequenceCapability", json_integer(identity->capability));
    object = iol_json_set(object, "mSequenceType", json_string(iol_m_sequence_name(layout.type)));
    object = iol_json_set(object, "isdu", json_boolean(identity->capability & IOL_CAPABILITY_ISDU));
    return iol_json_set(object, "sio", json_boolean(identity->pd_in & IOL_PD_SIO));
}

static json_t *with_features(json_t *object, const iol_iodd *iodd) {
    json_t *profiles = json_array();
    for (size_t i = 0; i < iodd->profile_count; i++) {
        profiles = iol_json_append(profiles, json_integer(iodd->profiles[i]));
    }
    object = iol_json_set(object, "blockParameter", json_boolean(iodd->block_parameters));
    object = iol_json_set(object, "dataStorage", json_boolean(iodd->data_storage));
    object = iol_json_set(object, "accessLocks", json_integer(iodd->access_locks));
    return iol_json_set(object, "profiles", profiles);
}

json_t *iol_iodd_json(const iol_iodd *iodd) {
    json_t *object = with_features(with_link(with_identity(json_object(), iodd), iodd), iodd);
    object = iol_json_set(object, "processDataIn", layouts_json(iodd->pd_in));
    object = iol_json_set(object, "processDataOut", layouts_json(iodd->pd_out));
    object =
        iol_json_set(object, "variables", variables_json(iodd->variables, iodd->variable_count));
    object = iol_json_set(object, "events", codes_json(iodd->events, iodd->event_count));
    object = iol_json_set(object, "errors", codes_json(iodd->errors, iodd->error_count));
    object = iol_json_set(object, "menus", menus_json(iodd));
    object = iol_json_set(object, "roles", roles_json(iodd));
    return iol_json_set(object, "findings",
                        iol_iodd_findings_json(iodd->findings, iodd->finding_count));
}
