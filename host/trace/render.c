/* The names and values behind a record. */
#include "host/trace/render.h"

#include <string.h>

#include "core/link/names.h"
#include "core/link/page.h"
#include "host/base/arena.h"
#include "host/iodd/packing.h"

#define NAME_IN(names, number) ((size_t)(number) < IOL_COUNT(names) ? (names)[number] : NULL)

const char *iol_record_kind_name(iol_record_kind kind) {
    static const char *const names[] = {"wake-up", "state",     "m-sequence", "page",
                                        "isdu",    "event",     "storage",    "retry",
                                        "pd",      "violation", "noise"};
    return NAME_IN(names, kind);
}

const char *iol_side_name(iol_side side) {
    return side == IOL_SIDE_MASTER ? "master" : "device";
}

const char *iol_transfer_outcome_name(iol_transfer_outcome outcome) {
    static const char *const names[] = {"done", "refused", "aborted", "unfinished"};
    return NAME_IN(names, outcome);
}

const char *iol_sequence_outcome_name(iol_sequence_outcome outcome) {
    static const char *const names[] = {"good", "probe", "bad message", "no reply", "bad reply"};
    return NAME_IN(names, outcome);
}

const char *iol_layout_source_name(iol_layout_source source) {
    static const char *const names[] = {"none", "declared", "inferred", "guessed"};
    return NAME_IN(names, source);
}

const char *iol_event_mode_name(uint8_t qualifier) {
    static const char *const names[] = {"reserved", "single", "disappears", "appears"};
    return names[(qualifier & IOL_EVENT_MODE_MASK) / IOL_EVENT_SINGLE];
}

static const char *page_name(uint8_t address) {
    static const char *const names[IOL_PAGE_SIZE] = {
        "MasterCommand", "MasterCycleTime", "MinCycleTime", "M-sequenceCapability", "RevisionID",
        "ProcessDataIn", "ProcessDataOut",  "VendorID 1",   "VendorID 2",           "DeviceID 1",
        "DeviceID 2",    "DeviceID 3",      "FunctionID 1", "FunctionID 2",         NULL,
        "SystemCommand"};
    return NAME_IN(names, address);
}

static const char *standard_index_name(uint16_t index) {
    static const iol_named_code names[] = {
        {IOL_INDEX_SYSTEM_COMMAND, "System Command"},
        {IOL_INDEX_DATA_STORAGE, "Data Storage"},
        {IOL_INDEX_ACCESS_LOCKS, "Device Access Locks"},
        {IOL_INDEX_PROFILES, "Profile Characteristic"},
        {IOL_INDEX_VENDOR_NAME, "Vendor Name"},
        {IOL_INDEX_VENDOR_TEXT, "Vendor Text"},
        {IOL_INDEX_PRODUCT_NAME, "Product Name"},
        {IOL_INDEX_PRODUCT_ID, "Product ID"},
        {IOL_INDEX_PRODUCT_TEXT, "Product Text"},
        {IOL_INDEX_SERIAL_NUMBER, "Serial Number"},
        {IOL_INDEX_HARDWARE_REVISION, "Hardware Revision"},
        {IOL_INDEX_FIRMWARE_REVISION, "Firmware Revision"},
        {IOL_INDEX_APPLICATION_TAG, "Application-specific Tag"},
        {IOL_INDEX_FUNCTION_TAG, "Function Tag"},
        {IOL_INDEX_LOCATION_TAG, "Location Tag"},
        {IOL_INDEX_ERROR_COUNT, "Error Count"},
        {IOL_INDEX_DEVICE_STATUS, "Device Status"},
        {IOL_INDEX_DETAILED_STATUS, "Detailed Device Status"},
        {IOL_INDEX_PD_IN, "Process Data Input"},
        {IOL_INDEX_PD_OUT, "Process Data Output"},
        {0, NULL},
    };
    return iol_name_of(names, index);
}

static const iol_iodd_variable *variable_of(const iol_renderer *renderer,
                                            const iol_record *record) {
    const iol_iodd *iodd = renderer ? renderer->iodd : NULL;
    if (iodd && record->kind == IOL_RECORD_ISDU) {
        return iol_iodd_variable_at(iodd, record->as.isdu.index);
    }
    if (iodd && record->kind == IOL_RECORD_PROCESS_DATA) {
        return record->as.process_data.from == IOL_SIDE_DEVICE ? iodd->pd_in : iodd->pd_out;
    }
    return NULL;
}

const char *iol_record_name(const iol_renderer *renderer, const iol_record *record) {
    const iol_iodd_variable *variable = variable_of(renderer, record);
    switch (record->kind) {
    case IOL_RECORD_PAGE:
        return page_name(record->as.page.address);
    case IOL_RECORD_ISDU:
        return variable ? variable->name : standard_index_name(record->as.isdu.index);
    case IOL_RECORD_EVENT:
        return renderer && renderer->iodd ? iol_iodd_event_name(renderer->iodd, record->as.event)
                                          : iol_event_name(record->as.event);
    default:
        return NULL;
    }
}

const char *iol_record_error_name(const iol_renderer *renderer, const iol_record *record) {
    uint16_t error = record->as.isdu.error;
    return renderer && renderer->iodd ? iol_iodd_error_name(renderer->iodd, error)
                                      : iol_isdu_error_name(error);
}

/* The place of that index among the conditions; IOL_RENDERER_CONDITIONS if it has none. */
static size_t condition_at(const iol_iodd *iodd, uint16_t index) {
    for (size_t i = 0; i < iodd->condition_variable_count && i < IOL_RENDERER_CONDITIONS; i++) {
        if (iodd->condition_variables[i]->index == index) {
            return i;
        }
    }
    return IOL_RENDERER_CONDITIONS;
}

void iol_renderer_follow(iol_renderer *renderer, const iol_record *record) {
    const iol_isdu_transfer *isdu = &record->as.isdu;
    if (!renderer->iodd || record->kind != IOL_RECORD_ISDU || isdu->outcome != IOL_TRANSFER_DONE) {
        return;
    }
    size_t place = condition_at(renderer->iodd, isdu->index);
    if (place == IOL_RENDERER_CONDITIONS) {
        return;
    }
    const iol_iodd_variable *variable = renderer->iodd->condition_variables[place];
    const iol_iodd_item *item = iol_iodd_item_at(variable, isdu->subindex);
    iol_iodd_data *value = &renderer->conditions[place];
    if (isdu->subindex == 0 && isdu->data.length == variable->length) {
        memcpy(value->octets, isdu->data.data, value->length = variable->length);
    } else if (isdu->subindex != 0 && item && variable->packed &&
               !iol_iodd_validate(variable, isdu->subindex, isdu->data.data, isdu->data.length)) {
        if (value->length == 0) {
            memcpy(value->octets, variable->default_octets, value->length = variable->length);
        }
        iol_iodd_insert(variable, item, isdu->data.data, isdu->data.length, value->octets);
    }
}

static const uint8_t *read_condition(void *user, uint16_t index, size_t *length) {
    const iol_renderer *renderer = *(const iol_renderer **)user;
    size_t place = condition_at(renderer->iodd, index);
    if (place == IOL_RENDERER_CONDITIONS || renderer->conditions[place].length == 0) {
        return NULL;
    }
    *length = renderer->conditions[place].length;
    return renderer->conditions[place].octets;
}

iol_iodd_values *iol_record_values(const iol_renderer *renderer, const iol_record *record) {
    const iol_iodd_variable *variable = variable_of(renderer, record);
    const iol_isdu_transfer *isdu = &record->as.isdu;
    bool is_isdu = record->kind == IOL_RECORD_ISDU;
    if (!variable || (is_isdu && !isdu->write && isdu->outcome != IOL_TRANSFER_DONE)) {
        return NULL;
    }
    iol_octets data = is_isdu ? isdu->data : record->as.process_data.data;
    iol_iodd_state state = {read_condition, &renderer};
    return iol_iodd_decode(variable, is_isdu ? isdu->subindex : 0, data.data, data.length, &state,
                           NULL);
}
