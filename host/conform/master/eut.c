#include "host/conform/master/eut.h"

#include <string.h>

#define WRONG_VENDOR_ID 1
#define SETTLING_NS (500 * IOL_MILLISECOND)

bool iol_eut_shows(iol_mtu *mtu, iol_facet facet) {
    if (!mtu->unchecked) {
        mtu->unchecked = mtu->hidden[facet];
    }
    return !mtu->hidden[facet];
}

void iol_eut_need(iol_mtu *mtu, iol_facet facet) {
    iol_skip_unless(mtu->trial, !mtu->hidden[facet], mtu->hidden[facet]);
}

void iol_eut_configure(iol_mtu *mtu, iol_port_config config) {
    static const char *const modes[] = {"deactivated", "manual", "autostart", "DI", "DO"};
    if (config.mode == IOL_MODE_MANUAL) {
        iol_trial_step(mtu->trial, "port: manual, level %d, VendorID 0x%04X, DeviceID 0x%06X",
                       config.validation, config.vendor_id, config.device_id);
    } else {
        iol_trial_step(mtu->trial, "port: %s", modes[config.mode]);
    }
    iol_eut_expect_done(mtu, "SMI_PortConfiguration", mtu->target->configure(mtu, &config));
}

void iol_eut_await(iol_mtu *mtu, iol_port_state state) {
    iol_await(mtu, mtu->target->state(mtu) == state,
              iol_trial_text(mtu->trial, "the port in %s", iol_port_state_name(state)), "%s",
              iol_port_state_name(mtu->target->state(mtu)));
}

void iol_eut_start(iol_mtu *mtu, iol_port_config config, iol_port_state state) {
    iol_mtu_log_clear(mtu);
    iol_eut_configure(mtu, config);
    /* Until then, the port's state may still be that of the former configuration. */
    iol_await(mtu, iol_mtu_log_count_startups(mtu) > 0, "a startup, in which address 0x03 is read",
              "none");
    iol_eut_await(mtu, state);
}

void iol_eut_operate(iol_mtu *mtu) {
    iol_eut_start(mtu, iol_no_type_check(), IOL_PORT_OPERATE);
    iol_mtu_expect_state(mtu, IOL_DEVICE_OPERATE);
}

void iol_eut_hold(iol_mtu *mtu) {
    iol_port_config config = iol_type_check(IOL_COMPATIBLE_1_1);
    config.vendor_id = WRONG_VENDOR_ID;
    iol_eut_start(mtu, config, IOL_PORT_DIAG);
    iol_await(mtu, iol_mtu_log_count_commands(mtu, IOL_MCMD_DEVICE_PREOPERATE) > 0,
              "the command DevicePreoperate", "none");
    iol_mtu_expect_state(mtu, IOL_DEVICE_PREOPERATE);
}

void iol_eut_deactivate(iol_mtu *mtu) {
    iol_eut_configure(mtu, iol_plain_mode(IOL_MODE_DEACTIVATED));
    iol_eut_await(mtu, IOL_PORT_DEACTIVATED);
}

void iol_eut_switch_to_di(iol_mtu *mtu) {
    iol_eut_configure(mtu, iol_plain_mode(IOL_MODE_DI));
    iol_eut_await(mtu, IOL_PORT_DI);
}

iol_port_status iol_eut_status(iol_mtu *mtu) {
    iol_port_status status = {0};
    mtu->target->status(mtu, &status);
    if (status.diagnosis_count > IOL_MAX_DIAGNOSES) {
        status.diagnosis_count = IOL_MAX_DIAGNOSES;
    }
    return status;
}

void iol_eut_expect_identity(iol_mtu *mtu, uint8_t revision, uint32_t device_id) {
    iol_identity shown = iol_eut_status(mtu).identity;
    if (revision <= IOL_REVISION_1_1 || iol_eut_shows(mtu, IOL_FACET_STATUS_LIST)) {
        iol_expect_code(mtu->trial, "the status's RevisionID", shown.revision, revision);
    }
    if (iol_eut_shows(mtu, IOL_FACET_IDS)) {
        iol_expect_code(mtu->trial, "the status's VendorID", shown.vendor_id, IOL_MTU_VENDOR_ID);
        iol_expect_code(mtu->trial, "the status's DeviceID", shown.device_id, device_id);
    }
}

void iol_eut_expect_lengths(iol_mtu *mtu, size_t pd_in_length, size_t pd_out_length) {
    iol_port_status status = iol_eut_status(mtu);
    iol_expect_within(mtu->trial, "the status's InputDataLength", status.pd_in_length,
                      (double)pd_in_length, (double)pd_in_length, "");
    iol_expect_within(mtu->trial, "the status's OutputDataLength", status.pd_out_length,
                      (double)pd_out_length, (double)pd_out_length, "");
}

static uint16_t transfer(iol_mtu *mtu, iol_request *request) {
    iol_trial_step(mtu->trial, "port: %s index %u.%u", request->write ? "write" : "read",
                   request->index, request->subindex);
    uint16_t error = mtu->target->transfer(mtu, request);
    iol_mtu_log_update(mtu);
    return error;
}

uint16_t iol_eut_try_read(iol_mtu *mtu, uint16_t index) {
    return transfer(mtu, &(iol_request){.index = index});
}

uint16_t iol_eut_try_write(iol_mtu *mtu, uint16_t index, uint8_t subindex, iol_octets value) {
    iol_request request = {
        .index = index, .subindex = subindex, .write = true, .length = (uint8_t)value.length};
    memcpy(request.data, value.at, value.length);
    return transfer(mtu, &request);
}

void iol_eut_expect_done(iol_mtu *mtu, const char *what, uint16_t error) {
    iol_eut_need(mtu, IOL_FACET_TRANSFER);
    iol_expect(mtu->trial, error == IOL_ISDU_OK, iol_trial_text(mtu->trial, "%s: success", what),
               "%s",
               error == IOL_SOME_ERROR ? "a refusal" : iol_trial_isdu_error(mtu->trial, error));
}

void iol_eut_expect_value(iol_mtu *mtu, uint16_t index, iol_octets expected) {
    iol_request request = {.index = index};
    const char *what = iol_trial_text(mtu->trial, "reading index %u", index);
    iol_eut_expect_done(mtu, what, transfer(mtu, &request));
    iol_expect_octets(mtu->trial, what, request.data, request.length, expected.at, expected.length);
}

void iol_eut_expect_vendor_name(iol_mtu *mtu) {
    iol_eut_expect_value(mtu, IOL_INDEX_VENDOR_NAME, IOL_OCTETS(IOL_MTU_VENDOR_NAME));
}

void iol_eut_write(iol_mtu *mtu, uint16_t index, uint8_t subindex, iol_octets value) {
    iol_eut_expect_done(mtu, iol_trial_text(mtu->trial, "writing index %u.%u", index, subindex),
                        iol_eut_try_write(mtu, index, subindex, value));
    iol_mtu_expect_parameter(mtu, index, subindex, value);
}

void iol_eut_expect_refusal(iol_mtu *mtu, uint16_t observed, uint16_t expected, uint16_t or_else) {
    iol_trial *trial = mtu->trial;
    bool will_do = observed != IOL_ISDU_OK && (!iol_eut_shows(mtu, IOL_FACET_ERROR_CODE) ||
                                               observed == expected || observed == or_else);
    iol_expect(trial, will_do,
               iol_trial_text(trial, "the error %s%s%s", iol_trial_isdu_error(trial, expected),
                              or_else ? " or " : "",
                              or_else ? iol_trial_isdu_error(trial, or_else) : ""),
               "%s", iol_trial_isdu_error(trial, observed));
}

void iol_eut_settle(iol_mtu *mtu) {
    iol_mtu_wait(mtu, SETTLING_NS);
}

iol_pd_image iol_eut_inputs(iol_mtu *mtu) {
    iol_pd_image inputs = {0};
    mtu->target->read_inputs(mtu, &inputs);
    return inputs;
}

void iol_eut_expect_inputs(iol_mtu *mtu, iol_octets expected) {
    iol_pd_image inputs = iol_eut_inputs(mtu);
    iol_expect_octets(mtu->trial, "SMI_PDIn", inputs.octets, inputs.length, expected.at,
                      expected.length);
}

void iol_eut_expect_validity(iol_mtu *mtu, const char *what, bool observed, bool expected) {
    iol_expect(mtu->trial, observed == expected,
               iol_trial_text(mtu->trial, "%s: %s", what, expected ? "valid" : "invalid"), "%s",
               observed ? "valid" : "invalid");
}

void iol_eut_write_outputs(iol_mtu *mtu, iol_octets outputs) {
    if (outputs.length > 0) {
        iol_pd_image image = {.length = outputs.length, .valid = true};
        memcpy(image.octets, outputs.at, outputs.length);
        iol_trial_step(mtu->trial, "port: outputs %s",
                       iol_trial_hex(mtu->trial, outputs.at, outputs.length));
        iol_eut_expect_done(mtu, "SMI_PDOut", mtu->target->write_outputs(mtu, &image));
    }
    iol_eut_settle(mtu);
}
