/* The Data Storage group. The parameter manager runs the commands; what index 3 says comes from
 * here, so that any list can be given and any of it forced. */
#include <string.h>

#include "core/tester/engine.h"

#define LIST_SIZE (IOL_DS_LIST_ENTRIES * IOL_DS_ENTRY_LENGTH)
#define DEFAULT_LIST_INDEX 0x3FF0 /* the end of the extended indices */
#define STATE_SHIFT 1
#define FNV_OFFSET_BASIS 2166136261U

typedef struct summary {
    uint32_t size;
    uint32_t checksum;
} summary;

void iol_tester_data_storage_defaults(iol_tester *tester) {
    struct iol_tester_data_storage *ds = &tester->ds;
    ds->forced_size = ds->forced_checksum = ds->forced_state = IOL_TESTER_AUTO;
    ds->locked = false;
    ds->list_index = DEFAULT_LIST_INDEX;
    ds->list_count = 1;
    ds->lengths[0] = 0;
    tester->store.config.data_storage = true;
}

static size_t lists_in_force(const iol_tester *tester) {
    return tester->store.config.data_storage ? tester->ds.list_count : 0;
}

/* A string counts with its longest length. An entry that leads nowhere counts as empty. */
static void add_object(iol_tester *tester, const uint8_t *entry, summary *sum) {
    iol_request *value = &tester->scratch;
    value->index = iol_get_be16(entry);
    value->subindex = entry[2];
    const iol_parameter *parameter = iol_store_find(&tester->store, value->index);
    sum->size += IOL_DS_OBJECT_HEADER;
    if (value->index == IOL_INDEX_PAGE_2) {
        sum->size += value->subindex == 0 ? IOL_PAGE_SIZE : 1;
        sum->checksum = iol_image_hash(sum->checksum, tester->general.page_2, IOL_PAGE_SIZE);
    }
    if (!parameter || iol_parameters_read(&tester->parameters, value) != IOL_ISDU_OK) {
        return;
    }
    const iol_parameter_item *item = iol_store_find_item(&tester->store, parameter, entry[2]);
    uint32_t longest = item ? item->bit_length / 8U : parameter->length;
    sum->size += longest > value->length ? longest : value->length;
    sum->checksum = iol_image_hash(sum->checksum, &value->length, 1);
    sum->checksum = iol_image_hash(sum->checksum, value->data, value->length);
}

static summary summarize(iol_tester *tester) {
    const struct iol_tester_data_storage *ds = &tester->ds;
    summary sum = {.checksum = FNV_OFFSET_BASIS};
    for (size_t list = 0; list < lists_in_force(tester); list++) {
        for (size_t at = 0; at < ds->lengths[list]; at += IOL_DS_ENTRY_LENGTH) {
            add_object(tester, ds->lists[list] + at, &sum);
        }
    }
    return (summary){ds->forced_size < 0 ? sum.size : (uint32_t)ds->forced_size,
                     ds->forced_checksum < 0 ? sum.checksum : (uint32_t)ds->forced_checksum};
}

static uint8_t state_property(iol_tester *tester) {
    iol_request *property = &tester->scratch;
    *property = (iol_request){.index = IOL_INDEX_DATA_STORAGE, .subindex = IOL_DS_STATE};
    iol_manager_data_storage(&tester->parameters, property);
    unsigned state = tester->ds.locked ? IOL_DS_LOCKED : property->data[0] & IOL_DS_STATE_MASK;
    if (tester->ds.forced_state != IOL_TESTER_AUTO) {
        state = (unsigned)tester->ds.forced_state << STATE_SHIFT;
    }
    return (uint8_t)(state | (property->data[0] & IOL_DS_UPLOAD_FLAG));
}

static void append(iol_request *request, size_t length, uint32_t number) {
    iol_put_be(request->data + request->length, length, number);
    request->length = (uint8_t)(request->length + length);
}

static void append_list(const iol_tester *tester, size_t list, iol_request *request) {
    size_t count = lists_in_force(tester);
    uint8_t length = list < count ? tester->ds.lengths[list] : 0;
    memcpy(request->data + request->length, tester->ds.lists[list], length);
    request->length += length;
    append(request, IOL_DS_MARKER_LENGTH,
           list + 1 < count ? (uint32_t)(tester->ds.list_index + list) : 0);
}

static void append_subindex(iol_tester *tester, unsigned subindex, iol_request *request) {
    switch (subindex) {
    case IOL_DS_COMMAND:
        append(request, 1, tester->parameters.data_storage_command);
        break;
    case IOL_DS_STATE:
        append(request, 1, state_property(tester));
        break;
    case IOL_DS_SIZE:
        append(request, sizeof(uint32_t), summarize(tester).size);
        break;
    case IOL_DS_CHECKSUM:
        append(request, sizeof(uint32_t), summarize(tester).checksum);
        break;
    default:
        append_list(tester, 0, request);
        break;
    }
}

uint16_t iol_tester_serve_request(iol_tester *tester, iol_request *request) {
    size_t list = (size_t)request->index + 1 - tester->ds.list_index;
    bool is_further_list = request->index >= tester->ds.list_index && list < lists_in_force(tester);
    bool is_ours = request->index == IOL_INDEX_DATA_STORAGE &&
                   request->subindex <= IOL_DS_INDEX_LIST && (!request->write || tester->ds.locked);
    if (!is_further_list && !is_ours) {
        return iol_manager_serve(&tester->parameters, request);
    }
    if (request->write) {
        return IOL_ISDU_ACCESS_DENIED;
    }
    request->length = 0;
    if (is_further_list) {
        append_list(tester, list, request);
        return request->subindex == 0 ? IOL_ISDU_OK : IOL_ISDU_NO_SUBINDEX;
    }
    for (unsigned subindex = IOL_DS_COMMAND; subindex <= IOL_DS_INDEX_LIST; subindex++) {
        if (request->subindex == 0 || request->subindex == subindex) {
            append_subindex(tester, subindex, request);
        }
    }
    return IOL_ISDU_OK;
}

static void write_settings(iol_tester *tester, const iol_tester_call *call) {
    struct iol_tester_data_storage *ds = &tester->ds;
    bool *enabled = &tester->store.config.data_storage;
    uint8_t *command = &tester->parameters.data_storage_command;
    uint8_t *flag = &iol_manager_header(&tester->parameters)->upload_requested;
    *enabled = iol_tester_flag(call, IOL_VAL_ENABLED, *enabled);
    *command = (uint8_t)iol_tester_get(call, IOL_VAL_DS_COMMAND, *command);
    *flag = iol_tester_flag(call, IOL_VAL_DS_UPLOAD_FLAG, *flag);
    ds->locked = iol_tester_flag(call, IOL_VAL_DS_LOCK, ds->locked);
    ds->forced_state = (int16_t)iol_tester_get(call, IOL_VAL_DS_STATE, ds->forced_state);
    ds->forced_size = iol_tester_get(call, IOL_VAL_DS_SIZE, ds->forced_size);
    ds->forced_checksum = iol_tester_get(call, IOL_VAL_DS_CHECKSUM, ds->forced_checksum);
    ds->list_index = (uint16_t)iol_tester_get(call, IOL_VAL_DS_LIST_INDEX, ds->list_index);
}

static iol_tester_result write_list(struct iol_tester_data_storage *ds,
                                    const iol_tester_call *call) {
    size_t list = (size_t)iol_tester_get(call, IOL_VAL_DS_LIST, 0);
    const iol_tester_argument *entries = iol_tester_find(call, IOL_VAL_DS_ENTRIES);
    uint8_t length = (uint8_t)entries->number;
    if (list > ds->list_count || length % IOL_DS_ENTRY_LENGTH != 0) {
        return iol_tester_bad(list > ds->list_count ? IOL_VAL_DS_LIST : IOL_VAL_DS_ENTRIES);
    }
    memmove(ds->lists[list], entries->octets, length);
    ds->lengths[list] = length;
    ds->list_count = (uint8_t)(list + 1);
    return IOL_TESTER_DONE;
}

static iol_tester_result add_entry(struct iol_tester_data_storage *ds,
                                   const iol_tester_call *call) {
    int last = ds->list_count - 1;
    size_t list =
        (size_t)iol_tester_get(call, IOL_VAL_DS_LIST, last + (ds->lengths[last] == LIST_SIZE));
    if (list > ds->list_count) {
        return iol_tester_bad(IOL_VAL_DS_LIST);
    }
    if (list == IOL_TESTER_LISTS || (list < ds->list_count && ds->lengths[list] == LIST_SIZE)) {
        return iol_tester_refuse(IOL_CONTROL_NO_ROOM, IOL_VAL_NONE);
    }
    if (list == ds->list_count) {
        ds->lengths[ds->list_count++] = 0;
    }
    int64_t entry =
        iol_tester_get(call, IOL_VAL_INDEX, 0) << 8 | iol_tester_get(call, IOL_VAL_SUBINDEX, 0);
    iol_put_be(ds->lists[list] + ds->lengths[list], IOL_DS_ENTRY_LENGTH, (uint32_t)entry);
    ds->lengths[list] += IOL_DS_ENTRY_LENGTH;
    return IOL_TESTER_DONE;
}

static iol_tester_result request_upload(iol_tester *tester) {
    static const int64_t event = (IOL_EVENT_SINGLE | IOL_EVENT_NOTIFICATION | IOL_EVENT_APPLICATION)
                                     << 16 |
                                 IOL_EVENT_UPLOAD_REQUEST;
    if (!iol_tester_raise(tester, event)) {
        return iol_tester_refuse(IOL_CONTROL_NO_ROOM, IOL_VAL_NONE);
    }
    iol_manager_header(&tester->parameters)->upload_requested = true;
    return IOL_TESTER_DONE;
}

iol_tester_result iol_tester_write_data_storage(iol_tester *tester, const iol_tester_call *call) {
    switch (call->function->code) {
    case IOL_FCT_DATA_STORAGE_LIST:
        return write_list(&tester->ds, call);
    case IOL_FCT_ADD_DATA_STORAGE_ENTRY:
        return add_entry(&tester->ds, call);
    case IOL_FCT_REQUEST_UPLOAD:
        return request_upload(tester);
    default:
        write_settings(tester, call);
        return IOL_TESTER_DONE;
    }
}

iol_tester_result iol_tester_read_data_storage(iol_tester *tester, const iol_tester_call *call,
                                               iol_tester_call *all) {
    const struct iol_tester_data_storage *ds = &tester->ds;
    if (call->function->code == IOL_FCT_DATA_STORAGE_LIST) {
        size_t list = (size_t)iol_tester_get(call, IOL_VAL_DS_LIST, 0);
        iol_tester_put_octets(all, IOL_VAL_DS_ENTRIES, ds->lists[list],
                              list < ds->list_count ? ds->lengths[list] : 0);
        return IOL_TESTER_DONE;
    }
    summary sum = summarize(tester);
    uint8_t property = state_property(tester);
    iol_tester_put(all, IOL_VAL_ENABLED, tester->store.config.data_storage);
    iol_tester_put(all, IOL_VAL_DS_COMMAND, tester->parameters.data_storage_command);
    iol_tester_put(all, IOL_VAL_DS_STATE, (property & IOL_DS_STATE_MASK) >> STATE_SHIFT);
    iol_tester_put(all, IOL_VAL_DS_LOCK, ds->locked);
    iol_tester_put(all, IOL_VAL_DS_UPLOAD_FLAG, (property & IOL_DS_UPLOAD_FLAG) != 0);
    iol_tester_put(all, IOL_VAL_DS_SIZE, sum.size);
    iol_tester_put(all, IOL_VAL_DS_CHECKSUM, sum.checksum);
    iol_tester_put(all, IOL_VAL_DS_LIST_INDEX, ds->list_index);
    iol_tester_put(all, IOL_VAL_DS_STATE_FORCED, ds->forced_state != IOL_TESTER_AUTO);
    iol_tester_put(all, IOL_VAL_DS_SIZE_FORCED, ds->forced_size != IOL_TESTER_AUTO);
    iol_tester_put(all, IOL_VAL_DS_CHECKSUM_FORCED, ds->forced_checksum != IOL_TESTER_AUTO);
    return IOL_TESTER_DONE;
}
