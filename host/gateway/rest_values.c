#include "host/gateway/rest_values.h"

#include <stdlib.h>
#include <string.h>

#include "host/iodd/json.h"

#define SUFFIX_SIZE sizeof "_65535"
#define CONTINUATION_MASK 0xC0
#define CONTINUATION 0x80

/* ---- Names ---- */

static bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

/* The next character of the plain form, or 0 at its end. */
static char next_plain(const char **text) {
    char c = **text;
    if (c == '\0') {
        return c;
    }
    do {
        ++*text;
    } while (((unsigned char)**text & CONTINUATION_MASK) == CONTINUATION);
    if (is_digit(c) || (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z')) {
        return c;
    }
    return '_';
}

static bool is_same_plain(const char *a, const char *b) {
    for (char c; (c = next_plain(&a)) == next_plain(&b);) {
        if (c == '\0') {
            return true;
        }
    }
    return false;
}

static iol_rest_name plain(const char *text, bool numbered, unsigned number) {
    iol_rest_name name = {"_"};
    size_t length = is_digit(*text) ? 1 : 0;
    while (*text && length < sizeof name.text - SUFFIX_SIZE) {
        name.text[length++] = next_plain(&text);
    }
    if (numbered || length == 0) {
        snprintf(name.text + length, SUFFIX_SIZE, "_%u", (uint16_t)number);
    }
    return name;
}

static bool is_shared_by_variables(const iol_iodd *iodd, const iol_iodd_variable *variable) {
    for (size_t i = 0; i < iodd->variable_count; i++) {
        if (&iodd->variables[i] != variable &&
            is_same_plain(iodd->variables[i].name, variable->name)) {
            return true;
        }
    }
    return false;
}

static bool is_shared_by_items(const iol_iodd_variable *variable, const iol_iodd_item *item) {
    for (size_t i = 0; i < variable->item_count; i++) {
        if (variable->items[i].subindex != item->subindex &&
            is_same_plain(variable->items[i].name, item->name)) {
            return true;
        }
    }
    return false;
}

iol_rest_name iol_rest_variable_name(const iol_iodd *iodd, const iol_iodd_variable *variable) {
    return plain(variable->name, is_shared_by_variables(iodd, variable), variable->index);
}

iol_rest_name iol_rest_item_name(const iol_iodd_variable *variable, const iol_iodd_item *item) {
    if (variable->kind == IOL_IODD_ARRAY) {
        return plain("element", true, item->subindex);
    }
    return plain(item->name, is_shared_by_items(variable, item), item->subindex);
}

/* The bare name goes first: "Level 2" is not the "Level" at index 2. */
const iol_iodd_variable *iol_rest_find_variable(const iol_iodd *iodd, const char *name,
                                                iol_fault *fault) {
    const iol_iodd_variable *bare = NULL;
    const iol_iodd_variable *numbered = NULL;
    for (const iol_iodd_variable *each = iodd->variables;
         each < iodd->variables + iodd->variable_count; each++) {
        bare = strcmp(plain(each->name, false, each->index).text, name) == 0 ? each : bare;
        numbered = strcmp(plain(each->name, true, each->index).text, name) == 0 ? each : numbered;
    }
    if (bare && !is_shared_by_variables(iodd, bare)) {
        return bare;
    }
    if (bare && !numbered) {
        iol_refuse(fault, IOL_CODE_AMBIGUOUS,
                   "several parameters are called %s: add the index, as in %s_%u", name, name,
                   bare->index);
    } else if (!numbered) {
        iol_refuse(fault, IOL_CODE_NO_PARAMETER, "the IODD has no parameter \"%s\"", name);
    }
    return numbered;
}

const iol_iodd_item *iol_rest_find_item(const iol_iodd_variable *variable, const char *name,
                                        iol_fault *fault) {
    const iol_iodd_item *shared = NULL;
    for (const iol_iodd_item *each = variable->items; each < variable->items + variable->item_count;
         each++) {
        if (each->subindex != 0 && strcmp(iol_rest_item_name(variable, each).text, name) == 0) {
            return each;
        }
        bool is_bare = strcmp(plain(each->name, false, each->subindex).text, name) == 0;
        shared = is_bare && is_shared_by_items(variable, each) ? each : shared;
    }
    if (shared) {
        iol_refuse(fault, IOL_CODE_AMBIGUOUS,
                   "several items are called %s: add the subindex, as in %s_%u", name, name,
                   shared->subindex);
    } else {
        iol_refuse(fault, IOL_CODE_NO_PARAMETER, "%s has no item \"%s\"", variable->name, name);
    }
    return NULL;
}

/* ---- The byteArray format ---- */

bool iol_rest_format(iol_http *http, bool *by_iodd) {
    const char *format = iol_http_query(http, "format");
    *by_iodd = format && strcmp(format, "iodd") == 0;
    return !format || *by_iodd || strcmp(format, "byteArray") == 0 ||
           iol_http_refuse(http, IOL_CODE_QUERY_VALUE, "\"format\" must be byteArray or iodd");
}

json_t *iol_rest_octets_json(const uint8_t *octets, size_t length) {
    json_t *array = json_array();
    for (size_t i = 0; i < length; i++) {
        array = iol_json_append(array, json_integer(octets[i]));
    }
    return array;
}

bool iol_rest_read_octets(const json_t *array, size_t capacity, iol_iodd_data *data,
                          iol_fault *fault) {
    data->length = json_array_size(array);
    if (data->length > capacity) {
        return iol_refuse(fault, IOL_CODE_TOO_LONG, "%zu octets are more than %zu", data->length,
                          capacity);
    }
    for (size_t i = 0; i < data->length; i++) {
        const json_t *octet = json_array_get(array, i);
        double value = json_number_value(octet);
        if (value < 0 || value > UINT8_MAX) {
            return iol_refuse(fault, IOL_CODE_OUT_OF_RANGE, "an octet must be from 0 to 255");
        }
        data->octets[i] = (uint8_t)value;
        if (!json_is_number(octet) || data->octets[i] != value) {
            return iol_refuse(fault, IOL_CODE_BAD_TYPE, "an octet must be a whole number");
        }
    }
    return true;
}

/* ---- The iodd format ---- */

static json_t *simple_json(const iol_iodd_value *value) {
    return json_pack("{so}", "value", iol_iodd_value_json(value));
}

json_t *iol_rest_decode(const iol_iodd_variable *variable, uint8_t subindex,
                        const iol_iodd_data *data, const iol_iodd_state *state, iol_fault *fault) {
    iol_iodd_values *values =
        iol_iodd_decode(variable, subindex, data->octets, data->length, state, &fault->error);
    if (!values) {
        fault->code = fault->error.kind == IOL_ERROR_INPUT ? IOL_CODE_NO_IODD : IOL_CODE_INTERNAL;
        iol_fail_in(&fault->error, "the IODD does not fit the device's data");
        return NULL;
    }
    bool is_simple = subindex != 0 || values->values[0].item->subindex == 0;
    json_t *result = is_simple ? simple_json(values->values) : json_object();
    for (size_t i = 0; !is_simple && i < values->count; i++) {
        const iol_iodd_value *each = &values->values[i];
        result = iol_json_set(result, iol_rest_item_name(values->variable, each->item).text,
                              simple_json(each));
    }
    iol_iodd_free_values(values);
    return result;
}

static bool fits_type(iol_iodd_kind kind, const json_t *value) {
    switch (kind) {
    case IOL_IODD_BOOLEAN:
        return json_is_boolean(value);
    case IOL_IODD_STRING:
    case IOL_IODD_OCTET_STRING:
    case IOL_IODD_TIME:
        return json_is_string(value);
    default:
        return json_is_number(value);
    }
}

static iol_code code_for(iol_iodd_kind kind, const json_t *value) {
    if (!fits_type(kind, value)) {
        return IOL_CODE_BAD_TYPE;
    }
    return kind == IOL_IODD_STRING ? IOL_CODE_TOO_LONG
           : json_is_number(value) ? IOL_CODE_OUT_OF_RANGE
                                   : IOL_CODE_BAD_VALUE;
}

/* Into the variable's image, or else as the item travels alone. A string is tried for any type,
 * since it may be a single value's name, or a number that JSON lacks. */
static bool encode_simple(const iol_iodd_variable *variable, const iol_iodd_item *item,
                          const json_t *object, const iol_iodd_state *state, bool into_image,
                          iol_iodd_data *data, iol_fault *fault) {
    if (!iol_fields_known(object, "value", fault) || !iol_fields_needed(object, "value", fault)) {
        return false;
    }
    const json_t *value = json_object_get(object, "value");
    iol_iodd_kind kind = item->type.kind;
    if (!json_is_string(value) && !fits_type(kind, value)) {
        return iol_refuse(fault, IOL_CODE_BAD_TYPE, "the value does not suit %s, which is a %s",
                          item->name, iol_iodd_kind_name(kind));
    }
    char *text = json_is_string(value) ? strdup(json_string_value(value)) : iol_json_dump(value);
    if (!text) {
        return iol_fail_memory(&fault->error);
    }
    bool ok = into_image
                  ? iol_iodd_set(variable, item->subindex, text, state, data->octets, &fault->error)
                  : iol_iodd_encode(variable, item->subindex, text, state, data, &fault->error);
    free(text);
    fault->code = ok ? IOL_CODE_NONE : code_for(kind, value);
    return ok;
}

static bool check_complete(const iol_iodd_variable *variable, const json_t *object,
                           iol_fault *fault) {
    for (size_t i = 0; i < variable->item_count; i++) {
        iol_rest_name name = iol_rest_item_name(variable, &variable->items[i]);
        if ((variable->items[i].access & IOL_IODD_WRITE) && !json_object_get(object, name.text)) {
            return iol_refuse(fault, IOL_CODE_INCOMPLETE,
                              "\"%s\" is missing: give all items, or write one subindex",
                              name.text);
        }
    }
    return true;
}

static bool encode_complex(const iol_iodd_variable *variable, const json_t *object,
                           const iol_iodd_state *state, iol_iodd_data *data, iol_fault *fault) {
    bool is_partial = data->length == variable->length;
    if (!is_partial) {
        memcpy(data->octets, variable->default_octets, variable->length);
        data->length = variable->length;
    }
    const char *name = NULL;
    json_t *member = NULL;
    json_object_foreach((json_t *)object, name, member) {
        const iol_iodd_item *item = iol_rest_find_item(variable, name, fault);
        if (!item) {
            fault->code = IOL_CODE_BAD_VALUE;
            return false;
        }
        if (!encode_simple(variable, item, member, state, true, data, fault)) {
            return false;
        }
    }
    return is_partial || check_complete(variable, object, fault);
}

bool iol_rest_encode(const iol_iodd_variable *variable, uint8_t subindex, const json_t *value,
                     const iol_iodd_state *state, iol_iodd_data *data, iol_fault *fault) {
    if (!json_is_object(value)) {
        return iol_refuse(fault, IOL_CODE_BAD_TYPE, "expected an array of octets, or an object");
    }
    variable = iol_iodd_layout(variable, state);
    const iol_iodd_item *item = iol_iodd_item_at(variable, subindex);
    if (item) {
        return encode_simple(variable, item, value, state, false, data, fault);
    }
    return subindex == 0 ? encode_complex(variable, value, state, data, fault)
                         : iol_refuse(fault, IOL_CODE_NO_PARAMETER, "%s has no subindex %u",
                                      variable->name, subindex);
}
