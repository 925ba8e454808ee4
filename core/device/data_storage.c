/* The device's side of Data Storage (clause 10.4, annex B.2.3). */
#include "core/link/data_storage.h"

#include <string.h>

#include "core/device/manager.h"
#include "core/link/octets.h"

#define FNV_OFFSET_BASIS 2166136261U

/* Where each subindex starts in index 3 as a whole. */
static const uint8_t starts[] = {[IOL_DS_COMMAND] = 0,
                                 [IOL_DS_STATE] = 1,
                                 [IOL_DS_SIZE] = 2,
                                 [IOL_DS_CHECKSUM] = 6,
                                 [IOL_DS_INDEX_LIST] = 10};

static bool is_backed_up(const iol_parameters_config *config, const iol_parameter *parameter) {
    return config->data_storage && parameter->flags & IOL_BACKED_UP;
}

void iol_manager_request_upload(iol_parameters *parameters) {
    if (parameters->config->data_storage) {
        iol_manager_header(parameters)->upload_requested = true;
        parameters->upload_event_due = true;
    }
}

/* Writes list `number`, counted from 0, and returns its length; with no such list, nothing and 0.
 */
static uint8_t write_list(const iol_parameters_config *config, unsigned number, uint8_t *list) {
    uint8_t *end = list;
    unsigned seen = 0;
    unsigned first = number * IOL_DS_LIST_ENTRIES;
    for (const iol_parameter *at = config->table; at < config->table + config->count; at++) {
        if (is_backed_up(config, at) && seen++ - first < IOL_DS_LIST_ENTRIES) {
            iol_put_be(end, IOL_DS_ENTRY_LENGTH, (uint32_t)at->index << 8);
            end += IOL_DS_ENTRY_LENGTH;
        }
    }
    if (number > 0 && end == list) {
        return 0;
    }
    bool goes_on = seen > first + IOL_DS_LIST_ENTRIES;
    iol_put_be(end, IOL_DS_MARKER_LENGTH, goes_on ? config->further_list_index + number : 0);
    return (uint8_t)(end - list + IOL_DS_MARKER_LENGTH);
}

static uint8_t state_property(const iol_parameters *parameters) {
    uint8_t state = parameters->for_data_storage ? parameters->block : IOL_DS_INACTIVE;
    if (iol_image_is_locked(parameters, IOL_LOCK_DATA_STORAGE)) {
        state = IOL_DS_LOCKED;
    }
    return state | (iol_manager_header(parameters)->upload_requested ? IOL_DS_UPLOAD_FLAG : 0);
}

static void read_index(const iol_parameters *parameters, iol_request *request) {
    const iol_parameters_config *config = parameters->config;
    uint32_t size = 0;
    uint32_t checksum = FNV_OFFSET_BASIS;
    for (const iol_parameter *at = config->table; at < config->table + config->count; at++) {
        if (is_backed_up(config, at)) {
            size += IOL_DS_OBJECT_HEADER + (uint32_t)at->length;
            checksum = iol_image_hash(checksum, iol_manager_value(config->values, at), at->length);
        }
    }
    uint8_t *all = request->data;
    all[starts[IOL_DS_COMMAND]] = parameters->data_storage_command;
    all[starts[IOL_DS_STATE]] = state_property(parameters);
    iol_put_be(all + starts[IOL_DS_SIZE], sizeof size, size);
    iol_put_be(all + starts[IOL_DS_CHECKSUM], sizeof checksum, checksum);
    uint8_t end =
        starts[IOL_DS_INDEX_LIST] + write_list(config, 0, all + starts[IOL_DS_INDEX_LIST]);

    uint8_t subindex = request->subindex;
    if (subindex != 0 && subindex != IOL_DS_INDEX_LIST) {
        end = starts[subindex + 1];
    }
    request->length = (uint8_t)(end - starts[subindex]);
    memmove(all, all + starts[subindex], request->length);
}

static uint16_t run_command(iol_parameters *parameters, uint8_t command) {
    if (command < IOL_DS_UPLOAD_START || command > IOL_DS_BREAK) {
        return IOL_ISDU_OUT_OF_RANGE;
    }
    parameters->data_storage_command = command;
    /* The numbers are those of the block commands, but an end needs no start here. */
    uint16_t error = iol_manager_block_command(
        parameters, command == IOL_DS_BREAK ? (uint8_t)IOL_COMMAND_BREAK : command);
    if (error && error != IOL_ISDU_FUNCTION_NOT_NOW) {
        return error;
    }
    parameters->for_data_storage = parameters->block != IOL_BLOCK_IDLE;
    iol_image_header *header = iol_manager_header(parameters);
    if ((command == IOL_DS_UPLOAD_END || command == IOL_DS_DOWNLOAD_END) &&
        header->upload_requested) {
        header->upload_requested = parameters->upload_event_due = false;
        iol_parameters_save(parameters);
    }
    return IOL_ISDU_OK;
}

static uint16_t serve_further_list(const iol_parameters_config *config, iol_request *request) {
    if (config->further_list_index == 0 || request->index < config->further_list_index) {
        return IOL_ISDU_NO_INDEX;
    }
    unsigned number = 1U + request->index - config->further_list_index;
    uint8_t length = write_list(config, number, request->data);
    if (length == 0) {
        return IOL_ISDU_NO_INDEX;
    }
    request->length = length;
    return request->write ? IOL_ISDU_ACCESS_DENIED : request->subindex ? IOL_ISDU_NO_SUBINDEX : 0;
}

uint16_t iol_manager_data_storage(iol_parameters *parameters, iol_request *request) {
    if (request->index != IOL_INDEX_DATA_STORAGE) {
        return serve_further_list(parameters->config, request);
    }
    if (request->subindex > IOL_DS_INDEX_LIST) {
        return IOL_ISDU_NO_SUBINDEX;
    }
    if (!request->write) {
        read_index(parameters, request);
        return IOL_ISDU_OK;
    }
    if (request->subindex != IOL_DS_COMMAND ||
        iol_image_is_locked(parameters, IOL_LOCK_DATA_STORAGE)) {
        return IOL_ISDU_ACCESS_DENIED;
    }
    if (request->length != 1) {
        return request->length > 1 ? IOL_ISDU_TOO_LONG : IOL_ISDU_TOO_SHORT;
    }
    return run_command(parameters, request->data[0]);
}
