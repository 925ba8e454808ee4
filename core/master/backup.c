/* The stored Data Storage set, and the services that exchange it with a parameter server. */
#include <string.h>

#include "core/link/data_storage.h"
#include "core/link/octets.h"
#include "core/master/handlers.h"

#define VENDOR_ID_AT 4
#define DEVICE_ID_AT 6
#define FUNCTION_ID_AT 10

void iol_backup_write_identity(uint8_t *set, const iol_identity *identity) {
    iol_put_be(set + VENDOR_ID_AT, sizeof identity->vendor_id, identity->vendor_id);
    iol_put_be(set + DEVICE_ID_AT, sizeof identity->device_id, identity->device_id);
    iol_put_be(set + FUNCTION_ID_AT, sizeof identity->function_id, identity->function_id);
}

bool iol_backup_is_for(const uint8_t *set, uint16_t vendor_id, uint32_t device_id) {
    return iol_get_be16(set + VENDOR_ID_AT) == vendor_id &&
           iol_get_be(set + DEVICE_ID_AT, sizeof device_id) == device_id;
}

bool iol_backup_is_whole(const uint8_t *set, size_t length) {
    size_t position = IOL_BACKUP_HEADER;
    while (length <= IOL_MAX_BACKUP && position + IOL_DS_OBJECT_HEADER <= length) {
        uint8_t data_length = set[position + IOL_DS_OBJECT_HEADER - 1];
        if (data_length > IOL_MAX_ISDU_DATA) {
            return false;
        }
        position += IOL_DS_OBJECT_HEADER + (size_t)data_length;
    }
    return position == length;
}

void iol_master_store_backup(iol_master_port *port, const uint8_t *set, size_t length) {
    iol_backup *backup = port->setup->backup;
    if (!backup || (length == 0 && backup->length == 0)) {
        return;
    }
    if (length > 0) {
        memmove(backup->octets, set, length);
    }
    backup->length = (uint16_t)length;
    if (port->setup->on_backup) {
        port->setup->on_backup(port->setup->user, backup);
    }
}

size_t iol_smi_ds_to_par_serv(const iol_master_port *port, uint8_t *set) {
    const iol_backup *backup = port->setup->backup;
    if (!backup || !iol_backup_is_whole(backup->octets, backup->length)) {
        memset(set, 0, IOL_BACKUP_HEADER);
        return IOL_BACKUP_HEADER;
    }
    memcpy(set, backup->octets, backup->length);
    return backup->length;
}

uint16_t iol_smi_par_serv_to_ds(iol_master_port *port, const uint8_t *set, size_t length) {
    if (iol_master_validation(port) < IOL_BACKUP_AND_RESTORE || !iol_backup_is_whole(set, length)) {
        return IOL_SMI_INCONSISTENT_BACKUP;
    }
    const iol_backup *backup = port->setup->backup;
    if (length == IOL_BACKUP_HEADER && iol_backup_is_for(set, 0, 0)) {
        length = 0;
    } else if (!iol_backup_is_for(set, port->config.vendor_id, port->config.device_id)) {
        return IOL_SMI_INCONSISTENT_BACKUP;
    } else if (backup->length != 0 &&
               memcmp(set, backup->octets, IOL_BACKUP_CHECKSUM_LENGTH) == 0) {
        return IOL_ISDU_OK;
    }
    iol_master_request_restart(port);
    iol_master_store_backup(port, set, length);
    return IOL_ISDU_OK;
}
