/* The master's own Data Storage does the work, under a configuration that is taken back after. */
#include "host/port/backup.h"

#include <inttypes.h>
#include <string.h>

#define CHECKSUM_LENGTH 4

static bool fail_unsupported(iol_error *error) {
    return iol_fail(error, IOL_ERROR_REFUSED, "the device has no Data Storage, or it is locked");
}

static bool explain(const iol_port_master *master, iol_error *error) {
    iol_port_status status = iol_port_master_status(master);
    for (size_t i = 0; status.state == IOL_PORT_DIAG && i < status.diagnosis_count; i++) {
        iol_event event = status.diagnoses[i];
        if (event.qualifier & IOL_EVENT_FROM_MASTER && event.code == IOL_PORT_EVENT_BACKUP_OTHER) {
            return fail_unsupported(error);
        }
    }
    return false;
}

/* Downloads the set, or with a length of 0 uploads one, and leaves in it what the master holds. */
static bool exchange(iol_port_master *master, iol_backup *set, iol_error *error) {
    iol_master_port *stack = iol_port_master_stack(master);
    iol_port_status status = iol_port_master_status(master);
    if (status.identity.revision == IOL_REVISION_1_0 ||
        !(status.identity.capability & IOL_CAPABILITY_ISDU)) {
        return fail_unsupported(error);
    }
    uint8_t outputs[IOL_MAX_PD];
    bool are_valid = false;
    size_t output_length = iol_smi_pd_readback_out(stack, outputs, &are_valid);
    iol_port_config before = iol_smi_readback_port_configuration(stack);
    iol_port_config config = {.mode = IOL_MODE_MANUAL,
                              .validation = set->length ? IOL_RESTORE : IOL_BACKUP_AND_RESTORE,
                              .cycle_time_us = status.cycle_time_us,
                              .vendor_id = status.identity.vendor_id,
                              .device_id = status.identity.device_id};
    iol_smi_port_configuration(stack, &config);
    if (set->length && iol_smi_par_serv_to_ds(stack, set->octets, set->length) != IOL_ISDU_OK) {
        return iol_fail_input(error, "the backup is not whole");
    }
    if (!iol_port_master_await(master, error)) {
        return explain(master, error);
    }
    set->length = (uint16_t)iol_smi_ds_to_par_serv(stack, set->octets);
    iol_smi_port_configuration(stack, &before);
    iol_smi_pd_out(stack, outputs, output_length, are_valid);
    return iol_port_master_await(master, error);
}

bool iol_port_back_up(iol_port_master *master, iol_backup *backup, iol_error *error) {
    backup->length = 0;
    return iol_port_master_await(master, error) && exchange(master, backup, error);
}

bool iol_port_restore(iol_port_master *master, const iol_backup *backup, iol_error *error) {
    if (!iol_port_master_await(master, error)) {
        return false;
    }
    iol_identity found = iol_port_master_status(master).identity;
    iol_identity wanted = iol_backup_identity(backup);
    if (found.vendor_id != wanted.vendor_id || found.device_id != wanted.device_id) {
        return iol_fail_input(error,
                              "the device has VendorID %u and DeviceID %" PRIu32
                              ", but the backup is of %u and %" PRIu32,
                              found.vendor_id, found.device_id, wanted.vendor_id, wanted.device_id);
    }
    /* A master downloads only if the checksums differ, and a device may use a mere counter for one.
     * So the set gets another. A download leaves the device's in its place. */
    iol_backup set = *backup;
    for (int attempt = 0; attempt < 2; attempt++) {
        uint8_t checksum[CHECKSUM_LENGTH];
        for (size_t i = 0; i < sizeof checksum; i++) {
            checksum[i] = set.octets[i] = (uint8_t)~set.octets[i];
        }
        if (!exchange(master, &set, error)) {
            return false;
        }
        if (memcmp(checksum, set.octets, sizeof checksum) != 0) {
            break;
        }
    }
    return true;
}
