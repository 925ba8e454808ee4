/* Settings to and from a device. */
#include "host/control/settings.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "host/base/error.h"
#include "host/base/utf8.h"

enum {
    AUTO = -1
};

static const iol_settings_field device_fields[] = {
    {"DC_RevisionID_Selected", IOL_VAL_IOLINK_VERSION, true},
    {"DC_Baudrate_Selected", IOL_VAL_BAUDRATE, true},
    {"DC_FrameType", IOL_VAL_FRAME_TYPE, true},
    {"DC_SerialNumber", IOL_VAL_SERIAL_NUMBER, true},
    {"DC_DeviceID", IOL_VAL_DEVICE_ID, true},
    {"DC_VendorID", IOL_VAL_VENDOR_ID, true},
    {"DC_FunctionID", IOL_VAL_FUNCTION_ID, true},
    {"DC_PDOutLength", IOL_VAL_PD_OUT_LENGTH, true},
    {"DC_PDInLength", IOL_VAL_PD_IN_LENGTH, true},
    {"DC_DeviceResponseTime", IOL_VAL_RESPONSE_TIME, true},
    {"DC_WakeResponseTime", IOL_VAL_WAKE_TIME, true},
    {"DC_MinCycleTime", IOL_VAL_MIN_CYCLE_TIME, true},
    {"DC_OctetGap", IOL_VAL_OCTET_GAP, false},
    {"DC_ODLength", IOL_VAL_OD_LENGTH, false},
    {"DC_PreoperateODLength", IOL_VAL_PREOPERATE_OD, false},
    {"DC_ISDU", IOL_VAL_ISDU, false},
    {"DC_SIO", IOL_VAL_SIO, false},
    {"DC_ProcessDataIn", IOL_VAL_PD_IN_CODE, false},
    {"DC_ProcessDataOut", IOL_VAL_PD_OUT_CODE, false},
    {NULL, IOL_VAL_NONE, false},
};

static const iol_settings_field data_storage_fields[] = {
    {"DS_Enabled", IOL_VAL_ENABLED, false},
    {"DS_Command_Selected", IOL_VAL_DS_COMMAND, true},
    {"DS_State_Selected", IOL_VAL_DS_STATE, true},
    {"DS_UploadFlag_Selected", IOL_VAL_DS_UPLOAD_FLAG, true},
    {"DS_Size", IOL_VAL_DS_SIZE, false},
    {"DS_Checksum", IOL_VAL_DS_CHECKSUM, false},
    {"DS_Lock", IOL_VAL_DS_LOCK, false},
    {"DS_ListIndex", IOL_VAL_DS_LIST_INDEX, false},
    {NULL, IOL_VAL_NONE, false},
};

const iol_settings_layout *iol_settings_layout_of(iol_settings_kind kind) {
    static const iol_settings_layout layouts[IOL_SETTINGS_KINDS] = {
        {"DeviceConfiguration", "DC_Notice", IOL_FCT_DEVICE_PARAMETER, device_fields},
        {"DataStorage", "DS_Notice", IOL_FCT_DATA_STORAGE, data_storage_fields},
        {"ArrayOfDataStorage_ListEntry", NULL, IOL_FCT_DATA_STORAGE_LIST, NULL},
    };
    return &layouts[kind];
}

iol_settings *iol_settings_create(iol_settings_kind kind, iol_error *error) {
    if ((unsigned)kind >= IOL_SETTINGS_KINDS) {
        iol_fail_input(error, "there are no settings of kind %u", (unsigned)kind);
        return NULL;
    }
    iol_settings *settings = calloc(1, sizeof *settings);
    if (!settings) {
        iol_fail_memory(error);
        return NULL;
    }
    settings->kind = kind;
    settings->list_count = 1;
    iol_tester_begin(&settings->values, iol_settings_layout_of(kind)->function, IOL_FORM_WRITE);
    return settings;
}

void iol_settings_free(iol_settings *settings) {
    if (settings) {
        free(settings->notice);
        free(settings);
    }
}

iol_settings_kind iol_settings_kind_of(const iol_settings *settings) {
    return settings->kind;
}

const char *iol_settings_notice(const iol_settings *settings) {
    return settings->notice ? settings->notice : "";
}

static bool fits_xml(const char *text) {
    enum {
        FIRST_NONCHARACTER = 0xFFFE,
        LAST_NONCHARACTER = 0xFFFF
    };
    for (size_t left = strlen(text), size; left > 0; text += size, left -= size) {
        uint32_t character = 0;
        size = iol_utf8_next((const uint8_t *)text, left, &character);
        if (size == 0 || (character < ' ' && !strchr("\t\r\n", *text)) ||
            character == FIRST_NONCHARACTER || character == LAST_NONCHARACTER) {
            return false;
        }
    }
    return true;
}

bool iol_settings_set_notice(iol_settings *settings, const char *notice, iol_error *error) {
    if (*notice && !iol_settings_layout_of(settings->kind)->notice) {
        return iol_fail_input(error, "the file of a Data Storage list has no notice");
    }
    if (!fits_xml(notice)) {
        return iol_fail_input(error, "a notice must be UTF-8 with no control characters");
    }
    char *copy = strdup(notice);
    if (!copy) {
        return iol_fail_memory(error);
    }
    free(settings->notice);
    settings->notice = copy;
    return true;
}

/* Such a value would be forced, and so stop following the device, if it were saved as it shows. */
static bool is_automatic(const iol_tester_call *values, iol_val value) {
    switch (value) {
    case IOL_VAL_DS_STATE:
        return !iol_tester_get(values, IOL_VAL_DS_STATE_FORCED, false);
    case IOL_VAL_DS_SIZE:
        return !iol_tester_get(values, IOL_VAL_DS_SIZE_FORCED, false);
    case IOL_VAL_DS_CHECKSUM:
        return !iol_tester_get(values, IOL_VAL_DS_CHECKSUM_FORCED, false);
    default:
        return false;
    }
}

static bool fetch_fields(iol_settings *settings, iol_client *client, uint8_t device,
                         iol_error *error) {
    const iol_settings_layout *layout = iol_settings_layout_of(settings->kind);
    iol_tester_call call;
    iol_call_result result;
    iol_tester_begin(&call, layout->function, IOL_FORM_READ);
    bool is_done = iol_client_call(client, device, &call, &result, error);
    for (const iol_settings_field *field = layout->fields; field->element; field++) {
        const iol_tester_argument *found = iol_tester_find(&result.values, field->value);
        if (found) {
            bool is_auto = is_automatic(&result.values, field->value);
            iol_tester_put(&settings->values, field->value, is_auto ? AUTO : found->number);
        }
    }
    iol_answer_free(&result.answer);
    return is_done;
}

/* DeviceParameter counts process data in octets. Only page 1 tells of a length such as 12 bits. */
static bool fetch_bit_lengths(iol_settings *settings, iol_client *client, uint8_t device,
                              iol_error *error) {
    iol_call_result result;
    bool is_done =
        iol_client_command(client, device, "GetPage1 ProcessDataIn ProcessDataOut", &result, error);
    for (size_t i = 0; i < result.values.count; i++) {
        const iol_tester_argument *code = &result.values.arguments[i];
        if (iol_pd_bits((uint8_t)code->number) % CHAR_BIT != 0) {
            iol_tester_put(&settings->values, code->value, code->number);
        }
    }
    iol_answer_free(&result.answer);
    return is_done;
}

static bool fetch_lists(iol_settings *settings, iol_client *client, uint8_t device,
                        iol_error *error) {
    for (size_t i = 0; i < IOL_SETTINGS_MAX_LISTS; i++) {
        iol_tester_call call;
        iol_call_result result;
        iol_tester_begin(&call, IOL_FCT_DATA_STORAGE_LIST, IOL_FORM_READ);
        iol_tester_put(&call, IOL_VAL_DS_LIST, (int64_t)i);
        bool is_done = iol_client_call(client, device, &call, &result, error);
        bool is_past_the_last = i > 0 && result.answer.refusal != IOL_CONTROL_OK;
        const iol_tester_argument *found = iol_tester_find(&result.values, IOL_VAL_DS_ENTRIES);
        iol_settings_list *list = &settings->lists[i];
        if (found && found->number > (int64_t)sizeof list->entries) {
            is_done = iol_fail(error, IOL_ERROR_COMMUNICATION, "list %zu is too long", i);
        } else if (found && found->number > 0) {
            list->length = (size_t)found->number;
            memcpy(list->entries, found->octets, list->length);
            settings->list_count = i + 1;
        }
        iol_answer_free(&result.answer);
        if (!is_done) {
            return is_past_the_last;
        }
    }
    return true;
}

static bool fetch(iol_settings *settings, iol_client *client, uint8_t device, iol_error *error) {
    if (settings->kind == IOL_SETTINGS_LIST) {
        return fetch_lists(settings, client, device, error);
    }
    return fetch_fields(settings, client, device, error) &&
           (settings->kind != IOL_SETTINGS_DEVICE ||
            fetch_bit_lengths(settings, client, device, error));
}

iol_settings *iol_settings_fetch(iol_client *client, uint8_t device, iol_settings_kind kind,
                                 iol_error *error) {
    iol_settings *settings = iol_settings_create(kind, error);
    if (settings && !fetch(settings, client, device, error)) {
        iol_settings_free(settings);
        return NULL;
    }
    return settings;
}

static bool apply_fields(const iol_settings *settings, iol_client *client, uint8_t device,
                         iol_error *error) {
    iol_tester_call own;
    iol_tester_call page;
    iol_tester_begin(&own, settings->values.function->code, IOL_FORM_WRITE);
    iol_tester_begin(&page, IOL_FCT_PAGE_1, IOL_FORM_WRITE);
    for (size_t i = 0; i < settings->values.count; i++) {
        const iol_tester_argument *field = &settings->values.arguments[i];
        bool is_own = iol_tester_access_of(own.function, field->value);
        iol_tester_put(is_own ? &own : &page, field->value, field->number);
    }
    return iol_client_call(client, device, &own, NULL, error) &&
           (page.count == 0 || iol_client_call(client, device, &page, NULL, error));
}

bool iol_settings_apply(const iol_settings *settings, iol_client *client, uint8_t device,
                        iol_error *error) {
    if (settings->kind != IOL_SETTINGS_LIST) {
        return apply_fields(settings, client, device, error);
    }
    bool is_done = true;
    for (size_t i = 0; is_done && i < settings->list_count; i++) {
        const iol_settings_list *list = &settings->lists[i];
        iol_tester_call call = settings->values;
        iol_tester_put(&call, IOL_VAL_DS_LIST, (int64_t)i);
        iol_tester_put_octets(&call, IOL_VAL_DS_ENTRIES, list->entries, list->length);
        is_done = iol_client_call(client, device, &call, NULL, error);
    }
    return is_done;
}
