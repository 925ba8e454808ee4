/* The parameter manager's entry points: which part serves a request, and when it may. */
#include <string.h>

#include "core/device/handlers.h"
#include "core/device/manager.h"
#include "core/link/event.h"

enum device_status {
    STATUS_OK,
    MAINTENANCE,
    OUT_OF_SPECIFICATION,
    FUNCTIONAL_CHECK,
    FAILURE
};

#define EVENT_SIMULATION 0x8C01
#define EVENT_FIRST_MAINTENANCE 0x8C40
#define EVENT_LAST_MAINTENANCE 0x8C42

void iol_parameters_init(iol_parameters *parameters, iol_device *device,
                         const iol_parameters_config *config) {
    *parameters = (iol_parameters){.config = config, .device = device};
    iol_image_load(parameters);
}

static enum device_status status_of(const uint8_t *cause) {
    unsigned qualifier = cause[0];
    unsigned code = iol_get_be16(cause + 1);
    if (qualifier == 0) {
        return STATUS_OK;
    }
    if ((qualifier & IOL_EVENT_TYPE_MASK) == IOL_EVENT_ERROR) {
        return FAILURE;
    }
    if (code >= EVENT_FIRST_MAINTENANCE && code <= EVENT_LAST_MAINTENANCE) {
        return MAINTENANCE;
    }
    return code == EVENT_SIMULATION ? FUNCTIONAL_CHECK : OUT_OF_SPECIFICATION;
}

/* Brings up to date those standard parameters that mirror the stack's state. */
static void refresh(const iol_device *device, const iol_parameter *parameter, uint8_t *value) {
    const void *source = NULL;
    size_t length = IOL_MAX_PD;
    switch (parameter->index) {
    case IOL_INDEX_DEVICE_STATUS:
        *value = STATUS_OK;
        for (size_t i = 0; i < IOL_DEVICE_MAX_CAUSES; i++) {
            uint8_t status = (uint8_t)status_of(device->events.causes[i]);
            *value = status > *value ? status : *value;
        }
        return;
    case IOL_INDEX_DETAILED_STATUS:
        source = device->events.causes;
        length = sizeof device->events.causes;
        break;
    case IOL_INDEX_PD_IN:
        source = device->inputs;
        break;
    case IOL_INDEX_PD_OUT:
        source = device->outputs;
        break;
    default:
        return;
    }
    iol_device_guard(device, true);
    memcpy(value, source, length < parameter->length ? length : parameter->length);
    iol_device_guard(device, false);
}

static void read_value(iol_parameters *parameters, const iol_parameter *parameter,
                       iol_request *request) {
    uint8_t *value = iol_manager_value(parameters->config->values, parameter);
    refresh(parameters->device, parameter, value);
    iol_value_read(parameter, value, request);
}

static uint16_t stage_value(iol_parameters *parameters, const iol_parameter *parameter,
                            const iol_request *request) {
    uint8_t *value = iol_manager_value(parameters->config->staged, parameter);
    return iol_value_write(parameter, value, request);
}

static uint16_t write_single(iol_parameters *parameters, const iol_parameter *parameter,
                             const iol_request *request, bool local) {
    iol_image_stage(parameters);
    uint16_t error = stage_value(parameters, parameter, request);
    if (error || (error = iol_image_commit(parameters))) {
        return error;
    }
    if (local && parameter->flags & IOL_BACKED_UP) {
        iol_manager_request_upload(parameters);
    }
    iol_image_announce(parameters, 0);
    return IOL_ISDU_OK;
}

static uint16_t check_access(const iol_parameters *parameters, const iol_parameter *parameter,
                             const iol_request *request) {
    uint16_t error = iol_value_access(parameter, request->subindex,
                                      request->write ? IOL_WRITABLE : IOL_READABLE);
    if (error) {
        return error;
    }
    if (parameters->block == (request->write ? IOL_BLOCK_UPLOAD : IOL_BLOCK_DOWNLOAD)) {
        return IOL_ISDU_NOT_NOW_DEVICE_CONTROL;
    }
    bool locked = request->write && request->index != IOL_INDEX_ACCESS_LOCKS &&
                  !parameters->for_data_storage &&
                  iol_image_is_locked(parameters, IOL_LOCK_PARAMETERS);
    return locked ? IOL_ISDU_ACCESS_DENIED : IOL_ISDU_OK;
}

static uint16_t serve_parameter(iol_parameters *parameters, iol_request *request) {
    const iol_parameters_config *config = parameters->config;
    const iol_parameter *parameter = iol_image_find(parameters, request->index);
    if (parameter) {
        parameters->last_served = (uint16_t)(parameter - config->table);
        uint16_t error = check_access(parameters, parameter, request);
        if (error) {
            return error;
        }
    }
    if (!parameter || parameter->flags & IOL_DELEGATED) {
        return config->serve ? config->serve(config->user, request) : IOL_ISDU_NO_INDEX;
    }
    if (!request->write) {
        read_value(parameters, parameter, request);
        return IOL_ISDU_OK;
    }
    return parameters->block == IOL_BLOCK_DOWNLOAD
               ? stage_value(parameters, parameter, request)
               : write_single(parameters, parameter, request, false);
}

uint16_t iol_manager_serve(iol_parameters *parameters, iol_request *request) {
    if (request->index <= IOL_INDEX_PAGE_2) {
        return IOL_ISDU_NO_INDEX; /* the pages have their own channel */
    }
    if (request->index == IOL_INDEX_SYSTEM_COMMAND) {
        return iol_manager_system_command(parameters, request);
    }
    uint16_t error = iol_manager_data_storage(parameters, request);
    if (error == IOL_ISDU_NO_INDEX) {
        error = serve_parameter(parameters, request);
        if (request->write && error && error != IOL_ISDU_LATER) {
            parameters->block_spoiled = true;
        }
    }
    return error;
}

static void take_notices(iol_parameters *parameters, iol_request *request) {
    iol_device *device = parameters->device;
    iol_device_guard(device, true);
    uint8_t notices = device->notices;
    device->notices = 0;
    iol_device_guard(device, false);

    if (notices & IOL_NOTICE_COM_LOST) {
        iol_manager_leave_block(parameters);
    }
    if (notices & (IOL_NOTICE_PAGE_2 | IOL_NOTICE_IDENTITY)) {
        iol_manager_header(parameters)->identity_number = device->identity_number;
        iol_image_announce(parameters, 0);
    }
    if (notices & IOL_NOTICE_SYSTEM_COMMAND) {
        *request = (iol_request){.index = IOL_INDEX_SYSTEM_COMMAND, .write = true, .length = 1};
        request->data[0] = device->page[IOL_PAGE_SYSTEM_COMMAND];
        iol_manager_system_command(parameters, request);
    }
}

void iol_parameters_process(iol_parameters *parameters) {
    static const iol_event upload_request = {IOL_EVENT_UPLOAD_REQUEST, IOL_EVENT_SINGLE |
                                                                           IOL_EVENT_NOTIFICATION |
                                                                           IOL_EVENT_APPLICATION};
    iol_request request;
    if (parameters->pending_reset) {
        iol_manager_finish_reset(parameters);
    }
    take_notices(parameters, &request);
    if (iol_device_take_request(parameters->device, &request)) {
        uint16_t error = iol_manager_serve(parameters, &request);
        if (error != IOL_ISDU_LATER) {
            iol_device_respond(parameters->device, &request, error);
        }
    }
    if (parameters->upload_event_due && !iol_image_is_locked(parameters, IOL_LOCK_DATA_STORAGE)) {
        parameters->upload_event_due = !iol_device_raise_event(parameters->device, upload_request);
    }
}

uint16_t iol_parameters_read(iol_parameters *parameters, iol_request *request) {
    const iol_parameter *parameter = iol_image_find(parameters, request->index);
    if (!parameter) {
        request->write = false;
        return iol_manager_data_storage(parameters, request);
    }
    uint16_t error = iol_value_access(parameter, request->subindex, 0);
    if (!error) {
        read_value(parameters, parameter, request);
    }
    return error;
}

uint16_t iol_parameters_write_locally(iol_parameters *parameters, const iol_request *request) {
    const iol_parameter *parameter = iol_image_find(parameters, request->index);
    if (!parameter || parameter->index <= IOL_INDEX_SYSTEM_COMMAND) {
        return IOL_ISDU_NO_INDEX;
    }
    uint16_t error = iol_value_access(parameter, request->subindex, IOL_WRITABLE);
    if (error) {
        return error;
    }
    if (iol_image_is_locked(parameters, IOL_LOCK_LOCAL_PARAMETERS)) {
        return IOL_ISDU_ACCESS_DENIED;
    }
    return parameters->block == IOL_BLOCK_IDLE ? write_single(parameters, parameter, request, true)
                                               : IOL_ISDU_NOT_NOW_DEVICE_CONTROL;
}
