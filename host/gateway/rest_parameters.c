/* /iolink/v1/devices/{deviceAlias}/parameters and /blockparameterization */
#include <stdlib.h>
#include <string.h>

#include "host/base/parse.h"
#include "host/gateway/access.h"
#include "host/gateway/parts.h"
#include "host/gateway/rest_values.h"

#define MAX_BLOCK 1024
#define MAX_NAME 1024

/* A name, or with NULL a number. */
typedef struct part {
    const char *name;
    int64_t number;
} part;

/* One read or write. `variable` is NULL where octets go by number, which needs no IODD. */
typedef struct step {
    iol_iodd_parameter parameter;
    iol_iodd_data data;
    json_t *content; /* what was read */
    uint16_t error;
    const char *error_name;
} step;

static const iol_iodd_variable *find_variable(iol_http *http, part index) {
    const iol_iodd *iodd = iol_http_iodd(http);
    if (!iodd || index.name) {
        return iodd ? iol_rest_find_variable(iodd, index.name, &http->fault) : NULL;
    }
    const iol_iodd_variable *variable = iol_iodd_variable_at(iodd, (uint16_t)index.number);
    if (!variable) {
        iol_http_refuse(http, IOL_CODE_NO_PARAMETER, "the IODD has no index %d", (int)index.number);
    }
    return variable;
}

static bool find(iol_http *http, part index, part subindex, bool by_iodd,
                 iol_iodd_parameter *parameter) {
    *parameter = (iol_iodd_parameter){NULL, (uint16_t)index.number, (uint8_t)subindex.number};
    if (!by_iodd && !index.name && !subindex.name) {
        return true;
    }
    if (!(parameter->variable = find_variable(http, index))) {
        return false;
    }
    parameter->index = parameter->variable->index;
    const iol_iodd_variable *layout =
        iol_iodd_layout(parameter->variable, iol_port_iodd_state(http->port));
    if (subindex.name) {
        const iol_iodd_item *item = iol_rest_find_item(layout, subindex.name, &http->fault);
        parameter->subindex = item ? item->subindex : 0;
        return item != NULL;
    }
    return parameter->subindex == 0 || iol_iodd_item_at(layout, parameter->subindex) ||
           iol_http_refuse(http, IOL_CODE_NO_PARAMETER, "%s has no subindex %u", layout->name,
                           parameter->subindex);
}

static bool prepare_write(iol_http *http, part index, part subindex, const json_t *content,
                          step *write) {
    if (!json_is_array(content) && !json_is_object(content)) {
        return iol_http_refuse(http, IOL_CODE_BAD_TYPE,
                               "expected an array of octets, or an object");
    }
    iol_iodd_parameter *parameter = &write->parameter;
    if (!find(http, index, subindex, json_is_object(content), parameter)) {
        return false;
    }
    return json_is_array(content)
               ? iol_rest_read_octets(content, IOL_MAX_ISDU_DATA, &write->data, &http->fault)
               : iol_rest_encode(parameter->variable, parameter->subindex, content,
                                 iol_port_iodd_state(http->port), &write->data, &http->fault);
}

static bool run_write(iol_http *http, const step *write) {
    return iol_access_write(http->port, iol_http_iodd_if_any(http), &write->parameter, &write->data,
                            &http->fault);
}

static json_t *run_read(iol_http *http, const iol_iodd_parameter *parameter, bool by_iodd) {
    iol_iodd_data data;
    if (!iol_access_read(http->port, iol_http_iodd_if_any(http), parameter, &data, &http->fault)) {
        return NULL;
    }
    return by_iodd ? iol_rest_decode(parameter->variable, parameter->subindex, &data,
                                     iol_port_iodd_state(http->port), &http->fault)
                   : iol_rest_octets_json(data.octets, data.length);
}

/* ---- One parameter ---- */

/* No name begins with a digit. */
static bool part_of_path(iol_http *http, const char *variable, uint64_t max, part *result) {
    const char *text = iol_http_variable(http, variable);
    uint64_t number = 0;
    bool is_number = text && *text >= '0' && *text <= '9';
    if (is_number && !iol_parse_unsigned(text, max, &number, &http->fault.error)) {
        http->fault.code = IOL_CODE_NO_PARAMETER;
        return false;
    }
    *result = (part){is_number ? NULL : text, (int64_t)number};
    return true;
}

static bool parts_of_path(iol_http *http, part *index, part *subindex) {
    return part_of_path(http, "parameter", UINT16_MAX, index) &&
           part_of_path(http, "item", UINT8_MAX, subindex);
}

static bool get_value(iol_http *http) {
    bool by_iodd = false;
    part index;
    part subindex;
    iol_iodd_parameter parameter;
    return iol_rest_format(http, &by_iodd) && iol_rest_need_device(http->port, &http->fault) &&
           parts_of_path(http, &index, &subindex) &&
           find(http, index, subindex, by_iodd, &parameter) &&
           iol_http_json(http, run_read(http, &parameter, by_iodd));
}

static bool post_value(iol_http *http) {
    bool ignored = false; /* The content shows its format. */
    part index;
    part subindex;
    step write = {0};
    return iol_rest_format(http, &ignored) && iol_rest_need_device(http->port, &http->fault) &&
           parts_of_path(http, &index, &subindex) &&
           prepare_write(http, index, subindex, http->json, &write) && run_write(http, &write);
}

static bool get_parameters(iol_http *http) {
    const iol_iodd *iodd = iol_http_iodd(http);
    if (!iodd) {
        return false;
    }
    json_t *list = json_array();
    for (size_t i = 0; i < iodd->variable_count; i++) {
        const iol_iodd_variable *each = &iodd->variables[i];
        list = iol_json_append(list, json_pack("{si ss}", "index", each->index, "parameterName",
                                               iol_rest_variable_name(iodd, each).text));
    }
    return iol_http_json(http, list);
}

static bool get_items(iol_http *http) {
    part index;
    const iol_iodd_variable *variable =
        part_of_path(http, "parameter", UINT16_MAX, &index) ? find_variable(http, index) : NULL;
    if (!variable) {
        return false;
    }
    variable = iol_iodd_layout(variable, iol_port_iodd_state(http->port));
    json_t *list = json_array();
    for (size_t i = 0; i < variable->item_count && variable->items[i].subindex != 0; i++) {
        const iol_iodd_item *each = &variable->items[i];
        list = iol_json_append(list,
                               json_pack("{si ss}", "subIndex", each->subindex, "subParameterName",
                                         iol_rest_item_name(variable, each).text));
    }
    return iol_http_json(http, list);
}

/* ---- A block ---- */

typedef struct block {
    const json_t *entries;
    step *steps;
    size_t count;
    bool writes;
    bool by_iodd;
} block;

static bool read_identifier(const json_t *identifier, part *index, part *subindex,
                            iol_fault *fault) {
    bool by_name = json_object_get(identifier, "parameterName") != NULL;
    *index = *subindex = (part){0};
    return iol_fields_known(identifier,
                            by_name ? "parameterName subParameterName" : "index subIndex", fault) &&
           (by_name || iol_fields_needed(identifier, "index", fault)) &&
           iol_field_text(identifier, "parameterName", MAX_NAME, &index->name, fault) &&
           iol_field_text(identifier, "subParameterName", MAX_NAME, &subindex->name, fault) &&
           iol_field_integer(identifier, "index", 0, UINT16_MAX, &index->number, fault) &&
           iol_field_integer(identifier, "subIndex", 0, UINT8_MAX, &subindex->number, fault);
}

static bool prepare_step(iol_http *http, const block *self, const json_t *entry, step *prepared) {
    iol_fault *fault = &http->fault;
    part index;
    part subindex;
    if (!iol_fields_known(entry, "identifier content", fault) ||
        !iol_fields_needed(entry, self->writes ? "identifier content" : "identifier", fault) ||
        !read_identifier(json_object_get(entry, "identifier"), &index, &subindex, fault)) {
        return false;
    }
    return self->writes
               ? prepare_write(http, index, subindex, json_object_get(entry, "content"), prepared)
               : find(http, index, subindex, self->by_iodd, &prepared->parameter);
}

/* Moves a refusal by the device from the request to the step. Any other fault ends the block. */
static bool absorb(iol_http *http, step *failed) {
    if (http->fault.code != IOL_CODE_ISDU_ERROR) {
        return false;
    }
    failed->error = http->fault.isdu_error;
    failed->error_name = http->fault.isdu_error_name;
    http->fault = (iol_fault){0};
    return true;
}

static bool command(iol_http *http, uint8_t code) {
    step write = {.parameter.index = IOL_INDEX_SYSTEM_COMMAND, .data = {{code}, 1}};
    return run_write(http, &write);
}

static bool run_steps(iol_http *http, const block *self) {
    for (step *each = self->steps; each < self->steps + self->count; each++) {
        each->content = self->writes ? NULL : run_read(http, &each->parameter, self->by_iodd);
        bool ok = self->writes ? run_write(http, each) : each->content != NULL;
        if (!ok && !absorb(http, each)) {
            return false;
        }
    }
    return true;
}

/* A device takes a block whole or not at all. Where single writes show why not, the answer lists
 * them, and the others as failed too. */
static bool finish_writing(iol_http *http, const block *self) {
    if (command(http, IOL_COMMAND_DOWNLOAD_STORE)) {
        return true;
    }
    bool has_culprit = false;
    for (size_t i = 0; i < self->count; i++) {
        has_culprit |= self->steps[i].error != IOL_ISDU_OK;
    }
    step end = {0};
    if (!has_culprit || !absorb(http, &end)) {
        return iol_fail_in(&http->fault.error, "the block was not taken");
    }
    for (step *each = self->steps; each < self->steps + self->count; each++) {
        each->error_name = each->error ? each->error_name : end.error_name;
        each->error = each->error ? each->error : end.error;
    }
    return true;
}

static bool lacks_blocks(uint16_t error) {
    return error == IOL_ISDU_NO_INDEX || error == IOL_ISDU_NO_FUNCTION ||
           error == IOL_ISDU_OUT_OF_RANGE || error == IOL_ISDU_ABOVE_LIMIT ||
           error == IOL_ISDU_BELOW_LIMIT;
}

/* A device without block parameterization gets its parameters one by one. */
static bool run_block(iol_http *http, const block *self) {
    step outcome = {0};
    if (!(http->port->status.identity.capability & IOL_CAPABILITY_ISDU)) {
        return run_steps(http, self);
    }
    if (!command(http, self->writes ? IOL_COMMAND_DOWNLOAD_START : IOL_COMMAND_UPLOAD_START)) {
        return lacks_blocks(http->fault.isdu_error) && absorb(http, &outcome) &&
               run_steps(http, self);
    }
    if (!run_steps(http, self)) {
        iol_request abandon = {.index = IOL_INDEX_SYSTEM_COMMAND,
                               .write = true,
                               .length = 1,
                               .data = {IOL_COMMAND_BREAK}};
        iol_port_transfer(http->port, &abandon);
        return false;
    }
    return self->writes ? finish_writing(http, self)
                        : command(http, IOL_COMMAND_UPLOAD_END) || absorb(http, &outcome);
}

static json_t *results_json(const block *self) {
    json_t *list = json_array();
    for (size_t i = 0; i < self->count; i++) {
        const step *each = &self->steps[i];
        json_t *result =
            each->error ? json_pack("{ss s{si ss}}", "parameterExchangeResult", "ERROR",
                                    "iolinkError", "code", each->error, "message", each->error_name)
                        : json_pack("{ss sO*}", "parameterExchangeResult",
                                    self->writes ? "WRITE_SUCCESS" : "READ_SUCCESS", "content",
                                    each->content);
        json_t *identifier = json_object_get(json_array_get(self->entries, i), "identifier");
        list =
            iol_json_append(list, json_pack("{sO so}", "identifier", identifier, "result", result));
    }
    return list;
}

static bool read_block(iol_http *http, block *self) {
    static const char *const directions[] = {"READ", "WRITE", NULL};
    iol_fault *fault = &http->fault;
    int direction = 0;
    json_t *entries = NULL;
    if (!iol_rest_format(http, &self->by_iodd) ||
        !iol_fields_known(http->json, "direction parameters", fault) ||
        !iol_fields_needed(http->json, "direction parameters", fault) ||
        !iol_field_choice(http->json, "direction", directions, &direction, fault) ||
        !iol_field_nested(http->json, "parameters", JSON_ARRAY, &entries, fault) ||
        !iol_rest_need_device(http->port, fault)) {
        return false;
    }
    size_t count = json_array_size(entries);
    if (count > MAX_BLOCK) {
        return iol_refuse(fault, IOL_CODE_TOO_LONG, "a block has up to %d parameters", MAX_BLOCK);
    }
    if (!(self->steps = calloc(count + 1, sizeof *self->steps))) {
        return iol_fail_memory(&fault->error);
    }
    self->entries = entries;
    self->count = count;
    self->writes = direction == 1;
    for (size_t i = 0; i < count; i++) {
        if (!prepare_step(http, self, json_array_get(entries, i), &self->steps[i])) {
            return iol_fail_in(&fault->error, "parameter %zu", i + 1);
        }
    }
    return true;
}

static bool post_block(iol_http *http) {
    block self = {0};
    bool ok = read_block(http, &self);
    if (ok) {
        iol_port_claim(http->port);
        ok = run_block(http, &self) && iol_http_json(http, results_json(&self));
        iol_port_unclaim(http->port);
    }
    for (size_t i = 0; i < self.count; i++) {
        json_decref(self.steps[i].content);
    }
    free(self.steps);
    return ok;
}

/* {parameter} is an index or a name, and {item} a subindex or a name. */
#define PARAMETER IOL_REST_DEVICE "/parameters/{parameter}"

const iol_http_route iol_rest_parameter_routes[] = {
    {"GET", IOL_REST_DEVICE "/parameters", get_parameters, 0, NULL},
    {"GET", PARAMETER "/value", get_value, 0, "format"},
    {"POST", PARAMETER "/value", post_value, IOL_ROUTE_JSON, "format"},
    {"GET", PARAMETER "/subindices", get_items, 0, NULL},
    {"GET", PARAMETER "/subindices/{item}/value", get_value, 0, "format"},
    {"POST", PARAMETER "/subindices/{item}/value", post_value, IOL_ROUTE_JSON, "format"},
    {"POST", IOL_REST_DEVICE "/blockparameterization", post_block, IOL_ROUTE_JSON, "format"},
    {0},
};
