/* The tester's ISDUs. */
#include <string.h>

#include "host/base/utf8.h"
#include "host/conform/device/dtu.h"

void iol_dtu_send_request(iol_dtu *dtu, const uint8_t *isdu, size_t length) {
    uint8_t flow = IOL_FLOW_START;
    for (size_t at = 0; at < length; at += dtu->layout.od, flow = iol_flow_next(flow)) {
        uint8_t segment[IOL_MAX_OD] = {0};
        memcpy(segment, isdu + at, length - at < dtu->layout.od ? length - at : dtu->layout.od);
        iol_dtu_send(dtu, IOL_CHANNEL_ISDU | flow, segment);
    }
}

void iol_dtu_await_response(iol_dtu *dtu) {
    uint64_t end_ns = iol_dtu_now_ns(dtu) + IOL_ISDU_TIMEOUT_US * IOL_MICROSECOND;
    while (iol_dtu_get(dtu, IOL_MC_READ_ISDU(IOL_FLOW_START)) == IOL_ISDU_BUSY) {
        iol_expect(dtu->trial, dtu->sent_ns < end_ns, "a response within 5 s", "still busy");
    }
}

/* Reads the segment in `od` again, and expects the same. */
static void repeat_segment(iol_dtu *dtu, uint8_t flow) {
    uint8_t first[IOL_MAX_OD];
    memcpy(first, dtu->od, sizeof first);
    iol_dtu_get(dtu, IOL_MC_READ_ISDU(flow));
    iol_expect_octets(dtu->trial, "the repeated segment", dtu->od, dtu->layout.od, first,
                      dtu->layout.od);
}

iol_dtu_response iol_dtu_take_response(iol_dtu *dtu, bool write, unsigned times) {
    iol_trial *trial = dtu->trial;
    uint8_t isdu[IOL_MAX_ISDU + IOL_MAX_OD] = {0};
    size_t received = 0;
    iol_expect(trial, iol_isdu_answers(dtu->od[0], write),
               write ? "the start of a write response" : "the start of a read response", "0x%02X%s",
               dtu->od[0], dtu->od[0] == IOL_ISDU_NO_SERVICE ? " (no service)" : "");
    for (uint8_t flow = IOL_FLOW_START;;) {
        for (unsigned i = 1; i < times; i++) {
            repeat_segment(dtu, flow);
        }
        memcpy(isdu + received, dtu->od, dtu->layout.od);
        received += dtu->layout.od;
        if (received > 1 && received >= iol_isdu_length(isdu)) {
            break;
        }
        flow = iol_flow_next(flow);
        iol_dtu_get(dtu, IOL_MC_READ_ISDU(flow));
    }
    iol_isdu decoded;
    uint16_t flaw = iol_isdu_decode_response(isdu, &decoded);
    iol_expect(trial, !flaw, "a well-formed response", "%s: %s", iol_isdu_error_name(flaw),
               iol_trial_hex(trial, isdu, received));
    iol_dtu_response response = {.error = decoded.error, .extended = iol_isdu_is_extended(isdu[0])};
    response.data.length = decoded.error ? 0 : decoded.length;
    if (response.data.length > 0) {
        memcpy(response.data.octets, decoded.data, decoded.length);
    }
    if (dtu->may_restart) {
        iol_dtu_try(dtu, IOL_MC_IDLE, NULL);
    } else {
        iol_dtu_idle(dtu, 0);
    }
    return response;
}

const char *iol_dtu_access_name(iol_dtu *dtu, bool write, uint16_t index, uint8_t subindex) {
    const char *verb = write ? "writing" : "reading";
    return subindex != 0 ? iol_trial_text(dtu->trial, "%s index %u.%u", verb, index, subindex)
                         : iol_trial_text(dtu->trial, "%s index %u", verb, index);
}

static iol_dtu_response transfer(iol_dtu *dtu, uint16_t index, uint8_t subindex,
                                 const iol_iodd_data *data) {
    uint8_t isdu[IOL_MAX_ISDU];
    bool write = data != NULL;
    size_t length = iol_isdu_encode_request(isdu, write, index, subindex,
                                            write ? data->octets : NULL, write ? data->length : 0);
    iol_trial_step(dtu->trial, "%s%s%s", iol_dtu_access_name(dtu, write, index, subindex),
                   write ? ": " : "",
                   write ? iol_trial_hex(dtu->trial, data->octets, data->length) : "");
    iol_dtu_send_request(dtu, isdu, length);
    iol_dtu_await_response(dtu);
    return iol_dtu_take_response(dtu, write, 1);
}

iol_dtu_response iol_dtu_try_read(iol_dtu *dtu, uint16_t index, uint8_t subindex) {
    return transfer(dtu, index, subindex, NULL);
}

uint16_t iol_dtu_try_write(iol_dtu *dtu, uint16_t index, uint8_t subindex,
                           const iol_iodd_data *data) {
    bool is_command = index == IOL_INDEX_SYSTEM_COMMAND;
    bool resets = is_command && data->octets[0] >= IOL_COMMAND_DEVICE_RESET &&
                  data->octets[0] <= IOL_COMMAND_BACK_TO_BOX;
    for (size_t i = 0; i < dtu->iodd->variable_count; i++) {
        dtu->written[i] |= resets || dtu->iodd->variables[i].index == index;
    }
    dtu->has_written = true;
    dtu->may_restart = resets;
    uint16_t error = transfer(dtu, index, subindex, data).error;
    dtu->may_restart = false;
    return error;
}

iol_iodd_data iol_dtu_read(iol_dtu *dtu, uint16_t index, uint8_t subindex) {
    iol_dtu_response response = iol_dtu_try_read(dtu, index, subindex);
    iol_expect_isdu_error(dtu->trial, iol_dtu_access_name(dtu, false, index, subindex),
                          response.error, IOL_ISDU_OK);
    return response.data;
}

void iol_dtu_expect_length(iol_dtu *dtu, uint16_t index, uint8_t subindex,
                           const iol_iodd_data *data, size_t least, size_t most) {
    const char *what = iol_dtu_access_name(dtu, false, index, subindex);
    iol_expect_within(dtu->trial, iol_trial_text(dtu->trial, "octets from %s", what),
                      (double)data->length, (double)least, (double)most, "");
}

uint32_t iol_dtu_read_number(iol_dtu *dtu, uint16_t index, uint8_t subindex, size_t length) {
    iol_iodd_data data = iol_dtu_read(dtu, index, subindex);
    iol_dtu_expect_length(dtu, index, subindex, &data, length, length);
    return iol_get_be(data.octets, length);
}

void iol_dtu_expect_read(iol_dtu *dtu, uint16_t index, uint8_t subindex, uint16_t error) {
    iol_expect_isdu_error(dtu->trial, iol_dtu_access_name(dtu, false, index, subindex),
                          iol_dtu_try_read(dtu, index, subindex).error, error);
}

void iol_dtu_expect_write(iol_dtu *dtu, uint16_t index, uint8_t subindex, const iol_iodd_data *data,
                          uint16_t error) {
    iol_expect_isdu_error(dtu->trial, iol_dtu_access_name(dtu, true, index, subindex),
                          iol_dtu_try_write(dtu, index, subindex, data), error);
}

void iol_dtu_write(iol_dtu *dtu, uint16_t index, uint8_t subindex, const iol_iodd_data *data) {
    iol_dtu_expect_write(dtu, index, subindex, data, IOL_ISDU_OK);
}

void iol_dtu_expect_value(iol_dtu *dtu, uint16_t index, uint8_t subindex,
                          const iol_iodd_data *expected) {
    const iol_iodd_variable *variable = iol_iodd_variable_at(dtu->iodd, index);
    iol_iodd_data found = iol_dtu_read(dtu, index, subindex);
    iol_expect_octets(dtu->trial, iol_dtu_access_name(dtu, false, index, subindex), found.octets,
                      iol_value_significant_length(variable, subindex, &found), expected->octets,
                      iol_value_significant_length(variable, subindex, expected));
}

void iol_dtu_expect_text(iol_dtu *dtu, const char *what, const iol_iodd_data *text, bool ascii) {
    bool padding = false;
    for (size_t at = 0, size = 0; at < text->length; at += size) {
        uint32_t character = 0;
        size = iol_utf8_next(text->octets + at, text->length - at, &character);
        iol_expect(dtu->trial, size > 0 && !(ascii && size > 1) && !(padding && character != 0),
                   iol_trial_text(dtu->trial, "%s: %s text", what, ascii ? "ASCII" : "UTF-8"), "%s",
                   iol_trial_hex(dtu->trial, text->octets, text->length));
        padding = character == 0;
    }
}

void iol_dtu_expect_system_command(iol_dtu *dtu, uint8_t command, uint16_t error) {
    iol_expect_isdu_error(dtu->trial, iol_trial_text(dtu->trial, "SystemCommand %u", command),
                          iol_dtu_try_write(dtu, IOL_INDEX_SYSTEM_COMMAND, 0, IOL_OCTETS(command)),
                          error);
}

void iol_dtu_system_command(iol_dtu *dtu, uint8_t command) {
    iol_dtu_expect_system_command(dtu, command, IOL_ISDU_OK);
}

void iol_dtu_ds_command(iol_dtu *dtu, enum iol_ds_command command) {
    iol_dtu_write(dtu, IOL_INDEX_DATA_STORAGE, IOL_DS_COMMAND, IOL_OCTETS((uint8_t)command));
}

unsigned iol_dtu_reset(iol_dtu *dtu, uint8_t command) {
    unsigned startups = 0;
    iol_dtu_system_command(dtu, command);
    uint64_t end_ns = iol_dtu_now_ns(dtu) + IOL_DTU_PATIENCE_NS;
    while (iol_dtu_now_ns(dtu) < end_ns) {
        if (!iol_dtu_try_collect(dtu, 0)) {
            iol_dtu_to_operate(dtu);
            startups++;
        }
    }
    return startups;
}
