/* System commands: block parameterization (clause 10.3.5) and the resets (clause 10.6). */
#include <string.h>

#include "core/device/handlers.h"
#include "core/device/manager.h"
#include "core/link/event.h"

uint16_t iol_manager_block_command(iol_parameters *parameters, uint8_t command) {
    uint8_t before = parameters->block;
    bool store = command == IOL_COMMAND_DOWNLOAD_STORE;
    iol_manager_leave_block(parameters);

    if (command == IOL_COMMAND_UPLOAD_START) {
        parameters->block = IOL_BLOCK_UPLOAD;
        return IOL_ISDU_OK;
    }
    if (command == IOL_COMMAND_DOWNLOAD_START) {
        parameters->block = IOL_BLOCK_DOWNLOAD;
        parameters->block_spoiled = false;
        iol_image_stage(parameters);
        return IOL_ISDU_OK;
    }
    if (before == IOL_BLOCK_IDLE && !store) {
        return IOL_ISDU_FUNCTION_NOT_NOW;
    }
    bool commit = before == IOL_BLOCK_DOWNLOAD && (store || command == IOL_COMMAND_DOWNLOAD_END);
    if (commit) {
        uint16_t error =
            parameters->block_spoiled ? IOL_ISDU_INCONSISTENT_SET : iol_image_commit(parameters);
        if (error) {
            return error;
        }
    }
    if (store) {
        iol_manager_request_upload(parameters);
    }
    if (commit || store) {
        iol_image_announce(parameters, 0);
    }
    return IOL_ISDU_OK;
}

static void withdraw_causes(iol_device *device) {
    for (size_t i = 0; i < IOL_DEVICE_MAX_CAUSES; i++) {
        iol_event cause = iol_event_decode(device->events.causes[i]);
        if (cause.qualifier != 0) {
            cause.qualifier ^= IOL_EVENT_APPEARS ^ IOL_EVENT_DISAPPEARS;
            iol_device_raise_event(device, cause);
        }
    }
}

static void reset(iol_parameters *parameters, uint8_t command) {
    iol_image_header *header = iol_manager_header(parameters);
    bool restarts = command == IOL_COMMAND_DEVICE_RESET || command == IOL_COMMAND_BACK_TO_BOX;
    iol_manager_leave_block(parameters);
    iol_image_restore(parameters, command);
    if (command == IOL_COMMAND_APPLICATION_RESET) {
        iol_manager_request_upload(parameters);
    } else {
        withdraw_causes(parameters->device);
    }
    if (command >= IOL_COMMAND_FACTORY_SETTINGS) {
        restarts |= header->identity_number != 0; /* the master must see the new DeviceID */
        header->identity_number = 0;
        header->upload_requested = false;
        parameters->upload_event_due = false;
    }
    parameters->pending_reset = restarts ? command : 0;
    iol_image_announce(parameters, command);
}

void iol_manager_finish_reset(iol_parameters *parameters) {
    iol_device *device = parameters->device;
    iol_device_guard(device, true);
    /* The master gets its acknowledgement first. */
    if (device->isdu.phase != IOL_DEVICE_ISDU_RESPONSE) {
        bool halts = parameters->pending_reset == IOL_COMMAND_BACK_TO_BOX;
        device->identity_number = iol_manager_header(parameters)->identity_number;
        device->events.count = 0;
        iol_device_restart(device, halts ? IOL_DEVICE_HALTED : IOL_DEVICE_SIO);
        parameters->pending_reset = 0;
    }
    iol_device_guard(device, false);
}

static bool has_block_command(const iol_parameters_config *config, uint8_t command) {
    return config->block_parameterization ||
           (config->data_storage && command == IOL_COMMAND_DOWNLOAD_STORE);
}

uint16_t iol_manager_system_command(iol_parameters *parameters, iol_request *request) {
    const iol_parameters_config *config = parameters->config;
    const iol_parameter *listed = iol_image_find(parameters, IOL_INDEX_SYSTEM_COMMAND);
    if (request->subindex != 0) {
        return IOL_ISDU_NO_SUBINDEX;
    }
    if (!request->write) {
        return IOL_ISDU_ACCESS_DENIED;
    }
    if (request->length != 1) {
        return request->length > 1 ? IOL_ISDU_TOO_LONG : IOL_ISDU_TOO_SHORT;
    }
    uint8_t command = request->data[0];
    if (command <= IOL_COMMAND_BREAK) {
        return command != 0 && has_block_command(config, command)
                   ? iol_manager_block_command(parameters, command)
                   : IOL_ISDU_NO_FUNCTION;
    }
    if (!listed || iol_value_write(listed, iol_manager_value(config->staged, listed), request)) {
        return IOL_ISDU_NO_FUNCTION;
    }
    if (iol_image_is_locked(parameters, IOL_LOCK_PARAMETERS)) {
        return IOL_ISDU_ACCESS_DENIED;
    }
    if (command >= IOL_COMMAND_DEVICE_RESET && command <= IOL_COMMAND_BACK_TO_BOX) {
        reset(parameters, command);
        return IOL_ISDU_OK;
    }
    return config->serve ? config->serve(config->user, request) : IOL_ISDU_NO_FUNCTION;
}
