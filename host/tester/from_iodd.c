/* An IODD as calls: the tables that a virtual device would run on, sent piece by piece. */
#include <iolab/tester_text.h>

#include "core/tester/typed.h"
#include "host/sim/iodd_table.h"

_Static_assert((int)IOL_IODD_RECORD == (int)IOL_T_RECORD, "the ten types have the same numbers");

typedef struct sender {
    const iol_iodd *iodd;
    iol_device_config device;
    iol_parameters_config parameters;
    iol_tester_emit *emit;
    void *user;
    iol_error *error;
} sender;

#define NUMBER(symbol, n)                                                                          \
    { .value = IOL_VAL_##symbol, .number = (n) }
#define OCTETS(symbol, data, n)                                                                    \
    { .value = IOL_VAL_##symbol, .number = (int64_t)(n), .octets = (data) }
#define SEND(to, symbol, ...)                                                                      \
    send(to, IOL_FCT_##symbol, (const iol_tester_argument[]){__VA_ARGS__, NUMBER(NONE, 0)})

static bool send(const sender *to, iol_fct code, const iol_tester_argument *arguments) {
    iol_tester_call call;
    iol_tester_begin(&call, code, IOL_FORM_WRITE);
    while (arguments->value) {
        call.arguments[call.count++] = *arguments++;
    }
    return to->emit(to->user, &call, to->error);
}

static bool send_link(const sender *to) {
    const iol_device_config *device = &to->device;
    const iol_identity *identity = &device->identity;
    bool sent =
        SEND(to, RESET_CONFIGURATION, NUMBER(NONE, 0)) &&
        SEND(to, DEVICE_PARAMETER, NUMBER(BAUDRATE, device->rate)) &&
        SEND(to, PAGE_1, NUMBER(MIN_CYCLE_TIME, identity->min_cycle_time),
             NUMBER(CAPABILITY, identity->capability), NUMBER(REVISION_ID, identity->revision),
             NUMBER(PD_IN_CODE, identity->pd_in), NUMBER(PD_OUT_CODE, identity->pd_out),
             NUMBER(VENDOR_ID, identity->vendor_id), NUMBER(DEVICE_ID, identity->device_id),
             NUMBER(FUNCTION_ID, identity->function_id)) &&
        SEND(to, PAGE_2, NUMBER(WRITABLE_MASK, device->page_2_writable)) &&
        SEND(to, BEHAVIOR, NUMBER(LEGACY_MASTERS, device->compatible_with_1_0),
             NUMBER(BLOCK_PARAMETERS, to->parameters.block_parameterization));
    for (size_t i = 0; sent && i < device->compatible_count; i++) {
        sent = SEND(to, ADD_COMPATIBLE, NUMBER(DEVICE_ID, device->compatible[i].device_id));
    }
    const iol_iodd_variable *inputs = to->iodd->pd_in;
    return sent && (!inputs || SEND(to, INPUT_DATA,
                                    OCTETS(PROCESS_DATA, inputs->default_octets, inputs->length)));
}

static bool send_ranges(const sender *to, uint16_t index, uint8_t subindex, const iol_range *ranges,
                        size_t count) {
    bool sent = true;
    for (size_t i = 0; sent && i < count; i++) {
        sent = SEND(to, ADD_RANGE, NUMBER(INDEX, index), NUMBER(SUBINDEX, subindex),
                    NUMBER(MIN, ranges[i].min), NUMBER(MAX, ranges[i].max));
    }
    return sent;
}

/* The description's type, unless the table makes something else of it, as of the access locks. */
static iol_tester_type type_of(const iol_iodd_variable *variable, const iol_parameter *parameter) {
    iol_tester_type type = variable ? (iol_tester_type)variable->kind : IOL_T_UINTEGER;
    bool agrees = type >= IOL_T_ARRAY
                      ? parameter->kind == IOL_KIND_ITEMS
                      : type >= IOL_T_TIME || iol_type_kind(type) == parameter->kind;
    if (agrees) {
        return type;
    }
    return parameter->kind == IOL_KIND_UNSIGNED ? IOL_T_UINTEGER : IOL_T_OCTET_STRING;
}

static bool send_items(const sender *to, const iol_iodd_variable *variable,
                       const iol_parameter *record) {
    bool sent = true;
    for (size_t i = 0; sent && i < record->count; i++) {
        const iol_parameter_item *item = &record->items[i];
        sent = SEND(to, SUBINDEX, NUMBER(INDEX, record->index), NUMBER(SUBINDEX, item->subindex),
                    NUMBER(TYPE, variable->items[i].type.kind),
                    NUMBER(BIT_OFFSET, item->bit_offset), NUMBER(BIT_LENGTH, item->bit_length),
                    NUMBER(ACCESS, IOL_READ_WRITE & ~item->denied)) &&
               send_ranges(to, record->index, item->subindex, item->ranges, item->range_count);
    }
    return sent;
}

static bool send_parameter(const sender *to, const iol_parameter *parameter) {
    const uint8_t *value = (const uint8_t *)to->parameters.defaults + parameter->offset;
    const iol_iodd_variable *variable = iol_iodd_variable_at(to->iodd, parameter->index);
    iol_tester_type type = type_of(variable, parameter);
    iol_tester_argument index = NUMBER(INDEX, parameter->index);
    iol_tester_argument data = OCTETS(DATA, value, parameter->length);
    iol_tester_argument access = NUMBER(ACCESS, parameter->flags & IOL_READ_WRITE);
    iol_tester_argument by_item = NUMBER(SUBINDEX_ACCESS, !(parameter->flags & IOL_WHOLE_ONLY));
    if (parameter->index == IOL_INDEX_PAGE_2) {
        return SEND(to, PAGE_2, data);
    }
    if (variable && type == IOL_T_ARRAY) {
        const iol_parameter_item *all = parameter->items;
        return SEND(to, INDEX, index, NUMBER(TYPE, type), access, by_item, data,
                    NUMBER(ELEMENT_TYPE, variable->items->type.kind),
                    NUMBER(ELEMENTS, all->repeats + 1), NUMBER(BIT_LENGTH, all->bit_length)) &&
               send_ranges(to, parameter->index, 0, all->ranges, all->range_count);
    }
    return SEND(to, INDEX, index, NUMBER(TYPE, type), access, by_item, data,
                NUMBER(LENGTH, parameter->length)) &&
           (variable && type == IOL_T_RECORD
                ? send_items(to, variable, parameter)
                : send_ranges(to, parameter->index, 0, parameter->ranges, parameter->count));
}

static bool send_parameters(const sender *to) {
    const iol_parameters_config *config = &to->parameters;
    bool sent = SEND(to, DATA_STORAGE, NUMBER(ENABLED, config->data_storage),
                     NUMBER(DS_LIST_INDEX, config->further_list_index));
    for (const iol_parameter *at = config->table; sent && at < config->table + config->count;
         at++) {
        if (at->index != IOL_INDEX_DATA_STORAGE) {
            sent = send_parameter(to, at) &&
                   (!(at->flags & IOL_BACKED_UP) ||
                    SEND(to, ADD_DATA_STORAGE_ENTRY, NUMBER(INDEX, at->index)));
        }
    }
    return sent;
}

bool iol_tester_configure_from_iodd(const iol_iodd *iodd, iol_tester_emit *emit, void *user,
                                    iol_error *error) {
    sender to = {.iodd = iodd, .emit = emit, .user = user, .error = error};
    iol_arena arena = {0};
    bool sent = iol_iodd_configure_device(iodd, &arena, &to.device, &to.parameters, error) &&
                send_link(&to) && send_parameters(&to);
    iol_arena_free(&arena);
    return sent;
}
