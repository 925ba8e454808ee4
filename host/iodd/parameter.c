#include "host/iodd/parameter.h"

#include <string.h>

#include "host/base/error.h"
#include "host/base/parse.h"

static bool is_overlay_item(const iol_iodd_parameter *parameter) {
    const iol_iodd_variable *variable = parameter->variable;
    return variable && parameter->index == IOL_INDEX_PAGE_2 && !variable->subindex_access &&
           parameter->subindex != 0 && iol_iodd_item_at(variable, parameter->subindex);
}

void iol_iodd_read_request(const iol_iodd_parameter *parameter, iol_request *request) {
    *request = (iol_request){.index = parameter->index,
                             .subindex = is_overlay_item(parameter) ? 0 : parameter->subindex};
}

static bool encode_overlay_item(const iol_iodd_parameter *parameter, const char *text,
                                const iol_iodd_state *state, iol_iodd_data *data,
                                iol_error *error) {
    const iol_iodd_variable *page = parameter->variable;
    const uint8_t *now = state ? state->read(state->user, page->index, &data->length) : NULL;
    memcpy(data->octets, now && data->length == page->length ? now : page->default_octets,
           page->length);
    data->length = page->length;
    return iol_iodd_set(page, parameter->subindex, text, state, data->octets, error);
}

static bool encode_undescribed(const char *text, iol_iodd_data *data, iol_error *error) {
    const char *hex = strncmp(text, "hex:", 4) == 0 ? text + 4 : text;
    if (iol_parse_octets(hex, data->octets, sizeof data->octets, &data->length, error)) {
        return true;
    }
    data->length = strlen(text);
    if (hex != text || data->length > sizeof data->octets) {
        return false;
    }
    memcpy(data->octets, text, data->length);
    return true;
}

bool iol_iodd_write_request(const iol_iodd_parameter *parameter, const char *text,
                            const iol_iodd_state *state, iol_request *request, iol_error *error) {
    const iol_iodd_variable *variable = parameter->variable;
    uint8_t subindex = parameter->subindex;
    bool described =
        variable && (subindex == 0 || iol_iodd_item_at(iol_iodd_layout(variable, state), subindex));
    iol_iodd_data data = {0};
    bool encoded = !described ? encode_undescribed(text, &data, error)
                   : is_overlay_item(parameter)
                       ? encode_overlay_item(parameter, text, state, &data, error)
                       : iol_iodd_encode(variable, subindex, text, state, &data, error);
    iol_iodd_read_request(parameter, request);
    request->write = true;
    request->length = encoded ? (uint8_t)data.length : 0;
    memcpy(request->data, data.octets, request->length);
    return encoded;
}
