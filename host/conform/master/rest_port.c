/* The master's services, as far as "JSON for IO-Link" has them. */
#include <gnutls/gnutls.h>
#include <math.h>
#include <string.h>

#include "core/link/octets.h"
#include "host/conform/master/real.h"

#define US_PER_MS 1000.0
#define VENDOR_ID_AT 4 /* in the header of a Data Storage set */
#define DEVICE_ID_AT 6

static const char *text_in(const json_t *object, const char *key) {
    const char *text = json_string_value(json_object_get(object, key));
    return text ? text : "";
}

static uint32_t number_in(const json_t *object, const char *key) {
    double number = json_number_value(json_object_get(object, key));
    return number > 0 && number <= UINT32_MAX ? (uint32_t)number : 0;
}

static json_t *obtained(iol_mtu *mtu, json_t *value) {
    if (!value) {
        iol_trial_abort(mtu->trial, &(iol_error){IOL_ERROR_SYSTEM, "out of memory"});
    }
    return value;
}

iol_rest_answer iol_real_request(iol_mtu *mtu, const char *base, const char *path, json_t *body) {
    const iol_real_stage *stage = mtu->stage;
    iol_rest_answer answer;
    iol_error error;
    const char *whole = iol_trial_text(mtu->trial, "%s%s", base, path);
    bool answered = iol_rest_client_request(stage->master, whole, body, &answer, &error);
    json_decref(body);
    if (!answered) {
        iol_trial_abort(mtu->trial, &error);
    }
    if (!answer.succeeded) {
        iol_trial_step(mtu->trial, "port: status %ld for %s: %s", answer.status, path,
                       text_in(answer.body, "message"));
    }
    return answer;
}

static iol_rest_answer ask_port(iol_mtu *mtu, const char *path, json_t *body) {
    return iol_real_request(mtu, ((iol_real_stage *)mtu->stage)->port_path, path, body);
}

static iol_rest_answer ask_device(iol_mtu *mtu, const char *path, json_t *body) {
    return iol_real_request(mtu, ((iol_real_stage *)mtu->stage)->device_path, path, body);
}

static uint16_t error_of(iol_mtu *mtu, iol_rest_answer answer) {
    uint16_t code = (uint16_t)number_in(json_object_get(answer.body, "iolinkError"), "code");
    mtu->hidden[IOL_FACET_ERROR_CODE] =
        code ? NULL : "the REST interface does not give the IO-Link code of this error";
    mtu->hidden[IOL_FACET_TRANSFER] = NULL;
    return answer.succeeded ? IOL_ISDU_OK : code ? code : IOL_SOME_ERROR;
}

static json_t *octets_json(iol_mtu *mtu, const uint8_t *octets, size_t length) {
    json_t *array = json_array();
    for (size_t i = 0; array && i < length; i++) {
        if (json_array_append_new(array, json_integer(octets[i])) != 0) {
            json_decref(array);
            array = NULL;
        }
    }
    return obtained(mtu, array);
}

static size_t read_octets(iol_mtu *mtu, const json_t *array, uint8_t *octets, size_t capacity) {
    size_t length = json_array_size(array);
    bool is_sound = json_is_array(array) && length <= capacity;
    for (size_t i = 0; is_sound && i < length; i++) {
        const json_t *item = json_array_get(array, i);
        double number = json_number_value(item);
        is_sound = json_is_number(item) && number >= 0 && number <= UINT8_MAX;
        octets[i] = is_sound ? (uint8_t)number : 0;
    }
    iol_expect(mtu->trial, is_sound,
               iol_trial_text(mtu->trial, "a JSON array of up to %zu octets", capacity),
               "something else");
    return length;
}

/* ---- Configuration and status ---- */

static json_t *configuration_json(const iol_port_config *config) {
    static const char *const modes[] = {"DEACTIVATED", "IOLINK_MANUAL", "IOLINK_AUTOSTART",
                                        "DIGITAL_INPUT", "DIGITAL_OUTPUT"};
    static const char *const levels[] = {
        "NO_DEVICE_CHECK", "TYPE_COMPATIBLE_DEVICE_V1.0", "TYPE_COMPATIBLE_DEVICE_V1.1",
        "TYPE_COMPATIBLE_DEVICE_V1.1_BACKUP_AND_RESTORE", "TYPE_COMPATIBLE_DEVICE_V1.1_RESTORE"};
    const char *mode = modes[config->mode];
    double cycle_ms = config->cycle_time_us / US_PER_MS;
    switch (config->mode) {
    case IOL_MODE_MANUAL:
        return json_pack("{ss s{sf ss} ss si si}", "mode", mode, "cycleTime", "value", cycle_ms,
                         "unit", "ms", "validationAndBackup", levels[config->validation],
                         "vendorId", (int)config->vendor_id, "deviceId", (int)config->device_id);
    case IOL_MODE_AUTOSTART:
        return json_pack("{ss s{sf ss}}", "mode", mode, "cycleTime", "value", cycle_ms, "unit",
                         "ms");
    default:
        return json_pack("{ss}", "mode", mode);
    }
}

uint16_t iol_real_configure(iol_mtu *mtu, const iol_port_config *config) {
    iol_real_stage *stage = mtu->stage;
    json_t *wanted = obtained(mtu, configuration_json(config));
    bool is_unchanged = json_equal(wanted, stage->configuration);
    json_decref(stage->configuration);
    stage->configuration = wanted;
    /* A gateway need not pass on what changes nothing. */
    if (is_unchanged && config->mode != IOL_MODE_DEACTIVATED) {
        iol_port_config off = iol_plain_mode(IOL_MODE_DEACTIVATED);
        ask_port(mtu, "/configuration", obtained(mtu, configuration_json(&off)));
        iol_eut_await(mtu, IOL_PORT_DEACTIVATED);
    }
    return error_of(mtu, ask_port(mtu, "/configuration", json_incref(wanted)));
}

static iol_port_state state_in(const json_t *status) {
    static const char *const names[] = {
        [IOL_PORT_NO_DEVICE] = "COMMUNICATION_LOST", [IOL_PORT_DEACTIVATED] = "DEACTIVATED",
        [IOL_PORT_DIAG] = "INCORRECT_DEVICE",        [IOL_PORT_PREOPERATE] = "DEVICE_STARTING",
        [IOL_PORT_OPERATE] = "DEVICE_ONLINE",        [IOL_PORT_DI] = "DIGITAL_INPUT_C/Q",
        [IOL_PORT_DO] = "DIGITAL_OUTPUT_C/Q"};
    for (size_t i = 0; i < IOL_COUNT(names); i++) {
        if (strcmp(text_in(status, "statusInfo"), names[i]) == 0) {
            return (iol_port_state)i;
        }
    }
    return IOL_PORT_NOT_AVAILABLE;
}

iol_port_state iol_real_state(iol_mtu *mtu) {
    return state_in(ask_port(mtu, "/status", NULL).body);
}

static void read_link(const json_t *shown, iol_port_status *status) {
    const char *revision = text_in(shown, "ioLinkRevision");
    double cycle_ms =
        json_number_value(json_object_get(json_object_get(shown, "masterCycleTime"), "value"));
    status->state = state_in(shown);
    status->cycle_time_us = (uint32_t)fmin(fmax(round(cycle_ms * US_PER_MS), 0), UINT32_MAX);
    status->identity.revision = strcmp(revision, "1.1") == 0   ? IOL_REVISION_1_1
                                : strcmp(revision, "1.0") == 0 ? IOL_REVISION_1_0
                                                               : 0;
    for (iol_rate rate = IOL_COM1; rate <= IOL_COM3; rate++) {
        if (strcmp(text_in(shown, "transmissionRate"), iol_rate_name(rate)) == 0) {
            status->rate = rate;
        }
    }
}

void iol_real_status(iol_mtu *mtu, iol_port_status *status) {
    read_link(ask_port(mtu, "/status", NULL).body, status);
    iol_rest_answer answer = ask_device(mtu, "/identification", NULL);
    mtu->hidden[IOL_FACET_IDS] =
        answer.succeeded ? NULL : "the REST interface does not identify this device";
    status->identity.vendor_id = (uint16_t)number_in(answer.body, "vendorId");
    status->identity.device_id = number_in(answer.body, "deviceId");

    iol_pd_image inputs = {0};
    iol_pd_image outputs = {0};
    iol_real_read_inputs(mtu, &inputs);
    iol_real_read_outputs(mtu, &outputs);
    status->pd_in_length = (uint8_t)inputs.length;
    status->pd_out_length = (uint8_t)outputs.length;
    status->inputs_valid = inputs.valid;
    status->outputs_valid = outputs.valid;
}

/* ---- Parameters ---- */

/* For a refusal that is the interface's own. NULL if there is none. */
static const char *excuse_for(iol_mtu *mtu, const iol_request *request) {
    if (request->write && request->length == 0) {
        return "the REST interface takes no empty value";
    }
    bool is_held = iol_real_state(mtu) == IOL_PORT_DIAG;
    return is_held ? "the REST interface does not reach a device in PORT_DIAG" : NULL;
}

uint16_t iol_real_transfer(iol_mtu *mtu, iol_request *request) {
    iol_trial *trial = mtu->trial;
    const char *item =
        request->subindex ? iol_trial_text(trial, "/subindices/%u", request->subindex) : "";
    const char *path = iol_trial_text(trial, "/parameters/%u%s/value%s", request->index, item,
                                      request->write ? "" : "?format=byteArray");
    iol_rest_answer answer = ask_device(
        mtu, path, request->write ? octets_json(mtu, request->data, request->length) : NULL);
    uint16_t error = error_of(mtu, answer);
    mtu->hidden[IOL_FACET_TRANSFER] = error == IOL_SOME_ERROR ? excuse_for(mtu, request) : NULL;
    if (!error && !request->write) {
        const json_t *wrapped = json_object_get(answer.body, "value");
        request->length = (uint8_t)read_octets(mtu, wrapped ? wrapped : answer.body, request->data,
                                               sizeof request->data);
    }
    return error;
}

/* ---- Process data ---- */

/* Returns whether there is any such data. */
static bool read_process_data(iol_mtu *mtu, const char *direction, iol_pd_image *image) {
    iol_rest_answer answer = ask_device(mtu, "/processdata/value?format=byteArray", NULL);
    const json_t *data = json_object_get(answer.body, direction);
    const json_t *io_link = json_object_get(data, "ioLink");
    const json_t *level = json_object_get(data, "cqValue");
    if (io_link) {
        image->valid = json_is_true(json_object_get(io_link, "valid"));
        image->length =
            read_octets(mtu, json_object_get(io_link, "value"), image->octets, IOL_MAX_PD);
    } else if (level) {
        image->octets[0] = json_is_true(level);
        image->length = 1;
    }
    return io_link || level;
}

void iol_real_read_inputs(iol_mtu *mtu, iol_pd_image *inputs) {
    mtu->hidden[IOL_FACET_VALIDITY] =
        read_process_data(mtu, "getData", inputs)
            ? NULL
            : "the REST interface shows no validity where there are no inputs";
}

void iol_real_read_outputs(iol_mtu *mtu, iol_pd_image *outputs) {
    read_process_data(mtu, "setData", outputs);
}

uint16_t iol_real_write_outputs(iol_mtu *mtu, const iol_pd_image *outputs) {
    json_t *body = json_pack("{s{sb so}}", "ioLink", "valid", outputs->valid, "value",
                             octets_json(mtu, outputs->octets, outputs->length));
    return error_of(mtu, ask_device(mtu, "/processdata/value", obtained(mtu, body)));
}

/* ---- Data Storage. Of a set's header, only the IDs travel ---- */

void iol_real_read_backup(iol_mtu *mtu, iol_backup *backup) {
    iol_rest_answer answer = ask_port(mtu, "/datastorage", NULL);
    iol_skip_unless(mtu->trial, answer.succeeded,
                    "the REST interface does not give the Data Storage set");
    const json_t *header = json_object_get(answer.body, "header");
    iol_put_be(backup->octets + VENDOR_ID_AT, sizeof(uint16_t), number_in(header, "vendorId"));
    iol_put_be(backup->octets + DEVICE_ID_AT, sizeof(uint32_t), number_in(header, "deviceId"));

    const char *content = text_in(answer.body, "content");
    gnutls_datum_t coded = {(unsigned char *)content, (unsigned)strlen(content)};
    gnutls_datum_t objects = {0};
    bool fits = (coded.size == 0 || gnutls_base64_decode2(&coded, &objects) == 0) &&
                objects.size <= IOL_MAX_DATA_STORAGE;
    if (fits && objects.size > 0) {
        memcpy(backup->octets + IOL_BACKUP_HEADER, objects.data, objects.size);
    }
    gnutls_free(objects.data);
    iol_expect(mtu->trial, fits, "up to 2048 octets of Data Storage objects, in Base64",
               "something else");
    backup->length = (uint16_t)(IOL_BACKUP_HEADER + objects.size);
}

uint16_t iol_real_write_backup(iol_mtu *mtu, const iol_backup *backup) {
    gnutls_datum_t objects = {(unsigned char *)backup->octets + IOL_BACKUP_HEADER,
                              backup->length - (unsigned)IOL_BACKUP_HEADER};
    gnutls_datum_t coded = {0};
    json_t *body = NULL;
    if (gnutls_base64_encode2(&objects, &coded) == 0) {
        body = json_pack("{s{si si ss} ss%}", "header", "vendorId", IOL_MTU_VENDOR_ID, "deviceId",
                         IOL_MTU_DEVICE_ID, "ioLinkRevision", "1.1", "content", coded.data,
                         (size_t)coded.size);
    }
    gnutls_free(coded.data);
    return error_of(mtu, ask_port(mtu, "/datastorage", obtained(mtu, body)));
}
