/* What the parts of the parameter manager ask of each other. Results are iol_isdu_error. */
#ifndef IOLAB_CORE_DEVICE_MANAGER_H
#define IOLAB_CORE_DEVICE_MANAGER_H

#include <iolab/parameters.h>

/* The states of figure 84. The values are those of the Data Storage state property. */
enum iol_block {
    IOL_BLOCK_IDLE = 0x00,
    IOL_BLOCK_UPLOAD = 0x02,
    IOL_BLOCK_DOWNLOAD = 0x04,
};

static inline iol_image_header *iol_manager_header(const iol_parameters *parameters) {
    return parameters->config->values;
}

static inline uint8_t *iol_manager_value(void *image, const iol_parameter *parameter) {
    return (uint8_t *)image + parameter->offset;
}

/* Whatever is staged is dropped. */
static inline void iol_manager_leave_block(iol_parameters *parameters) {
    parameters->block = IOL_BLOCK_IDLE;
    parameters->for_data_storage = false;
}

/* ---- parameters.c ---- */

/* Serves a request of the master, but does not respond. */
uint16_t iol_manager_serve(iol_parameters *parameters, iol_request *request);

/* ---- values.c: one parameter's value, whole or by subindex ---- */

/* Whether the subindex exists and, if `right` is not 0, has that right. */
uint16_t iol_value_access(const iol_parameter *parameter, uint8_t subindex, uint8_t right);

/* These expect a subindex that exists. A failed write may have changed the value. */
void iol_value_read(const iol_parameter *parameter, const uint8_t *value, iol_request *request);
uint16_t iol_value_write(const iol_parameter *parameter, uint8_t *value,
                         const iol_request *request);

/* ---- image.c: the values together ---- */

const iol_parameter *iol_image_find(const iol_parameters *parameters, uint16_t index);
bool iol_image_is_locked(const iol_parameters *parameters, enum iol_access_lock lock);
uint32_t iol_image_hash(uint32_t hash, const uint8_t *octets, size_t length);
void iol_image_load(iol_parameters *parameters);
void iol_image_stage(iol_parameters *parameters);

/* Puts the staged values in force if the application agrees. Does not save. */
uint16_t iol_image_commit(iol_parameters *parameters);

/* The defaults that this reset command restores. Does not save. */
void iol_image_restore(iol_parameters *parameters, uint8_t command);

/* Saves, and tells the application. */
void iol_image_announce(iol_parameters *parameters, uint8_t command);

/* ---- commands.c ---- */

/* One of the system commands 1 to 6. */
uint16_t iol_manager_block_command(iol_parameters *parameters, uint8_t command);
uint16_t iol_manager_system_command(iol_parameters *parameters, iol_request *request);
void iol_manager_finish_reset(iol_parameters *parameters);

/* ---- data_storage.c ---- */

/* Sets the flag, and has the event raised. Does not save. */
void iol_manager_request_upload(iol_parameters *parameters);

/* Index 3 and the further lists. IOL_ISDU_NO_INDEX for any other index. */
uint16_t iol_manager_data_storage(iol_parameters *parameters, iol_request *request);

#endif
