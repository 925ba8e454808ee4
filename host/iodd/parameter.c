#include "host/iodd/parameter.h"

#include <string.h>

#include "host/base/error.h"
#include "host/base/parse.h"
#include "host/iodd/values.h"

static bool lacks_subindex_access(const iol_iodd_parameter *parameter) {
    const iol_iodd_variable *variable = parameter->variable;
    return variable && !variable->subindex_access && parameter->subindex != 0 &&
           iol_iodd_item_at(variable, parameter->subindex);
}

void iol_iodd_read_request(const iol_iodd_parameter *parameter, const char *name,
                           iol_request *request) {
    bool whole = lacks_subindex_access(parameter) &&
                 (parameter->index == IOL_INDEX_PAGE_2 || !iol_iodd_is_address(name));
    *request =
        (iol_request){.index = parameter->index, .subindex = whole ? 0 : parameter->subindex};
}

/* Whether the value goes into an image of the whole variable. */
static bool is_part_of_whole(const iol_iodd_parameter *parameter, const char *text) {
    if (lacks_subindex_access(parameter)) {
        return parameter->index == IOL_INDEX_PAGE_2 || !iol_iodd_after_hex_prefix(text);
    }
    return parameter->variable && parameter->variable->kind >= IOL_IODD_ARRAY &&
           parameter->subindex == 0 && iol_iodd_lists_by_name(text);
}

bool iol_iodd_write_needs_rest(const iol_iodd_parameter *parameter, const char *text) {
    return is_part_of_whole(parameter, text) && parameter->variable->access == IOL_IODD_READ_WRITE;
}

static bool encode_into_whole(const iol_iodd_parameter *parameter, const char *text,
                              const iol_iodd_state *state, const iol_request *present,
                              iol_iodd_data *data, iol_error *error) {
    const iol_iodd_variable *variable = parameter->variable;
    const iol_iodd_item *item = iol_iodd_item_at(variable, parameter->subindex);
    /* The device would take the record and keep the item, with no word of it. */
    if (item && variable->access & IOL_IODD_WRITE && !(item->access & IOL_IODD_WRITE)) {
        return iol_fail_input(error, "%s is read-only", item->name);
    }
    if (present && present->length != variable->length) {
        return iol_fail_input(error, "the device's %s has %u octets, but the IODD says %u",
                              variable->name, present->length, variable->length);
    }
    data->length = variable->length;
    memcpy(data->octets, present ? present->data : iol_iodd_present_image(variable, state),
           data->length);
    return iol_iodd_set(variable, parameter->subindex, text, state, data->octets, error);
}

static bool encode_undescribed(const char *text, iol_iodd_data *data, iol_error *error) {
    const char *hex = iol_iodd_after_hex_prefix(text);
    if (iol_parse_octets(hex ? hex : text, data->octets, sizeof data->octets, &data->length,
                         error)) {
        return true;
    }
    data->length = strlen(text);
    if (hex || data->length > sizeof data->octets) {
        return false;
    }
    memcpy(data->octets, text, data->length);
    return true;
}

static bool is_described(const iol_iodd_parameter *parameter, const char *text,
                         const iol_iodd_state *state) {
    const iol_iodd_variable *variable = parameter->variable;
    if (!variable || parameter->subindex == 0) {
        return variable != NULL;
    }
    return !iol_iodd_after_hex_prefix(text) &&
           iol_iodd_item_at(iol_iodd_layout(variable, state), parameter->subindex);
}

bool iol_iodd_write_request(const iol_iodd_parameter *parameter, const char *text,
                            const iol_iodd_state *state, const iol_request *present,
                            iol_request *request, iol_error *error) {
    bool whole = is_part_of_whole(parameter, text);
    iol_iodd_data data = {0};
    bool encoded =
        whole ? encode_into_whole(parameter, text, state, present, &data, error)
        : is_described(parameter, text, state)
            ? iol_iodd_encode(parameter->variable, parameter->subindex, text, state, &data, error)
            : encode_undescribed(text, &data, error);
    *request = (iol_request){
        .index = parameter->index, .subindex = whole ? 0 : parameter->subindex, .write = true};
    request->length = encoded ? (uint8_t)data.length : 0;
    memcpy(request->data, data.octets, request->length);
    return encoded;
}
