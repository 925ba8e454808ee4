/* The parameter values as a whole: in force, staged, default and stored. */
#include <string.h>

#include "core/device/handlers.h"
#include "core/device/manager.h"
#include "core/link/octets.h"

#define FORMAT_VERSION 1
#define FNV_PRIME 16777619U

const iol_parameter *iol_image_find(const iol_parameters *parameters, uint16_t index) {
    const iol_parameters_config *config = parameters->config;
    /* Tools and Data Storage go through the table in order, so the next is seldom far. */
    for (size_t left = config->count, i = parameters->last_served; left > 0; left--, i++) {
        i = i < config->count ? i : 0;
        if (config->table[i].index == index) {
            return &config->table[i];
        }
    }
    return NULL;
}

bool iol_image_is_locked(const iol_parameters *parameters, enum iol_access_lock lock) {
    const iol_parameter *locks = iol_image_find(parameters, IOL_INDEX_ACCESS_LOCKS);
    return locks && iol_manager_value(parameters->config->values, locks)[locks->length - 1] & lock;
}

uint32_t iol_image_hash(uint32_t hash, const uint8_t *octets, size_t length) {
    for (size_t i = 0; i < length; i++) {
        hash = (hash ^ octets[i]) * FNV_PRIME;
    }
    return hash;
}

static void copy_value(const iol_parameters *parameters, const iol_parameter *parameter,
                       const void *image) {
    memcpy(iol_manager_value(parameters->config->values, parameter),
           (const uint8_t *)image + parameter->offset, parameter->length);
}

static bool is_stored(const iol_parameter *parameter) {
    return (parameter->flags & (IOL_WRITABLE | IOL_VOLATILE)) == IOL_WRITABLE ||
           parameter->flags & IOL_RETAINED;
}

static uint32_t layout_signature(const iol_parameters_config *config) {
    uint32_t hash = config->image_size;
    for (const iol_parameter *at = config->table; at < config->table + config->count; at++) {
        uint8_t place[5] = {[4] = at->length};
        iol_put_be(place, 4, (uint32_t)at->index << 16 | at->offset);
        hash = iol_image_hash(hash, place, sizeof place);
    }
    return hash;
}

void iol_image_load(iol_parameters *parameters) {
    const iol_parameters_config *config = parameters->config;
    iol_image_header *header = iol_manager_header(parameters);
    const iol_image_header *stored = config->staged;
    memcpy(config->values, config->defaults, config->image_size);
    *header = (iol_image_header){.format_version = FORMAT_VERSION};
    iol_put_be(header->layout_signature, sizeof header->layout_signature, layout_signature(config));

    if (config->load && config->load(config->user, config->staged, config->image_size) &&
        stored->format_version == FORMAT_VERSION &&
        memcmp(stored->layout_signature, header->layout_signature,
               sizeof header->layout_signature) == 0) {
        *header = *stored;
        for (const iol_parameter *at = config->table; at < config->table + config->count; at++) {
            if (is_stored(at)) {
                copy_value(parameters, at, config->staged);
            }
        }
    }
    iol_device_assume_identity(parameters->device, header->identity_number);
}

void iol_parameters_save(iol_parameters *parameters) {
    const iol_parameters_config *config = parameters->config;
    if (config->save) {
        config->save(config->user, config->values, config->image_size);
    }
}

void iol_image_stage(iol_parameters *parameters) {
    const iol_parameters_config *config = parameters->config;
    memcpy(config->staged, config->values, config->image_size);
}

uint16_t iol_image_commit(iol_parameters *parameters) {
    const iol_parameters_config *config = parameters->config;
    uint16_t error = config->check ? config->check(config->user, config->staged) : IOL_ISDU_OK;
    if (error) {
        return error;
    }
    /* Read-only values and page 2 may have moved on since they were staged. */
    for (const iol_parameter *at = config->table; at < config->table + config->count; at++) {
        if (at->flags & IOL_WRITABLE && at->index != IOL_INDEX_PAGE_2) {
            copy_value(parameters, at, config->staged);
        }
    }
    return IOL_ISDU_OK;
}

static bool is_restored_by(const iol_parameter *parameter, uint8_t command) {
    bool is_tag =
        parameter->index >= IOL_INDEX_APPLICATION_TAG && parameter->index <= IOL_INDEX_LOCATION_TAG;
    if (command == IOL_COMMAND_APPLICATION_RESET) {
        return parameter->flags & IOL_WRITABLE && !is_tag;
    }
    if (command == IOL_COMMAND_DEVICE_RESET && is_stored(parameter)) {
        return false;
    }
    return parameter->flags & IOL_WRITABLE || parameter->index == IOL_INDEX_ERROR_COUNT;
}

void iol_image_restore(iol_parameters *parameters, uint8_t command) {
    const iol_parameters_config *config = parameters->config;
    for (const iol_parameter *at = config->table; at < config->table + config->count; at++) {
        if (is_restored_by(at, command)) {
            copy_value(parameters, at, config->defaults);
        }
    }
}

void iol_image_announce(iol_parameters *parameters, uint8_t command) {
    iol_parameters_save(parameters);
    if (parameters->config->changed) {
        parameters->config->changed(parameters->config->user, command);
    }
}
