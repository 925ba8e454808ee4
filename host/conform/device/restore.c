#include "host/conform/device/restore.h"

#include <string.h>

static void leave_in_startup(iol_dtu *dtu) {
    /* If the type is no longer the right one, that too leads to STARTUP. */
    iol_dtu_try(dtu, IOL_MC_WRITE_PAGE(IOL_PAGE_MASTER_COMMAND),
                (const uint8_t[IOL_MAX_OD]){IOL_MCMD_DEVICE_STARTUP});
}

static void insist_on_the_device(iol_dtu *dtu) {
    const iol_identity *expected = &dtu->iodd->identity;
    iol_error error;
    if (!iol_dtu_try_wake_up(dtu)) {
        iol_error_set(&error, IOL_ERROR_COMMUNICATION, "no device answers at %s, the IODD's rate",
                      iol_rate_name(dtu->iodd->rate));
        iol_trial_abort(dtu->trial, &error);
    }
    iol_dtu_read_communication_parameters(dtu);
    iol_dtu_identify(dtu);
    iol_identity found = iol_page_decode(dtu->page);
    leave_in_startup(dtu);
    if (found.vendor_id != expected->vendor_id || found.device_id != expected->device_id) {
        iol_error_set(&error, IOL_ERROR_INPUT,
                      "the device has VendorID %u and DeviceID %u, but the IODD is for %u and %u",
                      found.vendor_id, found.device_id, expected->vendor_id, expected->device_id);
        iol_trial_abort(dtu->trial, &error);
    }
}

void iol_dtu_note_settings(iol_dtu *dtu, iol_dtu_response *found) {
    const iol_iodd *iodd = dtu->iodd;
    insist_on_the_device(dtu);
    iol_dtu_to_operate(dtu);
    for (size_t i = 0; i < iodd->variable_count; i++) {
        found[i].error = IOL_ISDU_NO_INDEX;
        if (iol_dtu_has_isdu(dtu) && iol_value_is_setting(iodd, &iodd->variables[i])) {
            found[i] = iol_dtu_try_read(dtu, iodd->variables[i].index, 0);
        }
    }
    leave_in_startup(dtu);
}

static bool was_written(const iol_dtu *dtu, uint16_t index) {
    const iol_iodd_variable *variable = iol_iodd_variable_at(dtu->iodd, index);
    return variable && dtu->written[variable - dtu->iodd->variables];
}

static void try_command(iol_dtu *dtu, uint8_t command) {
    if (dtu->iodd->block_parameters) {
        iol_dtu_try_write(dtu, IOL_INDEX_SYSTEM_COMMAND, 0, IOL_OCTETS(command));
    }
}

/* The locks go last, on their own, since they may keep out the rest. */
static void put_back(iol_dtu *dtu, const iol_dtu_response *found, bool locks) {
    for (size_t i = 0; i < dtu->iodd->variable_count; i++) {
        uint16_t index = dtu->iodd->variables[i].index;
        if (dtu->written[i] && found[i].error == IOL_ISDU_OK &&
            (index == IOL_INDEX_ACCESS_LOCKS) == locks) {
            iol_dtu_try_write(dtu, index, 0, &found[i].data);
        }
    }
}

/* A value that could not be put back is at least not lost. */
static void check_value(iol_dtu *dtu, const iol_iodd_variable *variable,
                        const iol_iodd_data *before) {
    iol_dtu_response now = iol_dtu_try_read(dtu, variable->index, 0);
    size_t length = iol_value_significant_length(variable, 0, before);
    if (length != iol_value_significant_length(variable, 0, &now.data) ||
        memcmp(before->octets, now.data.octets, length) != 0) {
        iol_trial_remark(dtu->trial, "warning: index %u could not be put back to %s",
                         variable->index,
                         iol_trial_hex(dtu->trial, before->octets, before->length));
    }
}

static void restore_settings(iol_dtu *dtu, const iol_dtu_response *found) {
    const iol_iodd *iodd = dtu->iodd;
    if (was_written(dtu, IOL_INDEX_ACCESS_LOCKS)) {
        iol_dtu_try_write(dtu, IOL_INDEX_ACCESS_LOCKS, 0, IOL_OCTETS(0, 0));
    }
    try_command(dtu, IOL_COMMAND_DOWNLOAD_START);
    put_back(dtu, found, false);
    try_command(dtu, IOL_COMMAND_DOWNLOAD_END);
    put_back(dtu, found, true);
    for (size_t i = 0; i < iodd->variable_count; i++) {
        if (dtu->written[i] && found[i].error == IOL_ISDU_OK && !iodd->variables[i].dynamic) {
            check_value(dtu, &iodd->variables[i], &found[i].data);
        }
    }
}

void iol_dtu_restore(iol_dtu *dtu, const iol_dtu_response *found) {
    const iol_iodd_test *test = &dtu->iodd->test;
    if (!dtu->has_answered) {
        return;
    }
    leave_in_startup(dtu);
    if (!dtu->has_written) {
        return;
    }
    if (!iol_dtu_try_wake_up(dtu)) {
        iol_trial_abort(
            dtu->trial,
            &(iol_error){IOL_ERROR_COMMUNICATION,
                         "the device no longer answers, so its parameters could not be put back"});
    }
    iol_dtu_to_operate(dtu);
    restore_settings(dtu, found);
    for (size_t i = 0; dtu->has_triggered && i < test->event_count; i++) {
        iol_dtu_try_write(dtu, test->event_index, 0, IOL_OCTETS(test->disappear_values[i]));
    }
    if (dtu->has_triggered) {
        iol_dtu_settle(dtu);
    }
    leave_in_startup(dtu);
}
