#include <inttypes.h>

#include "cli/ecat_diag.h"
#include "cli/output.h"
#include "host/base/json.h"
#include "host/base/parse.h"
#include "host/ecat/values.h"

static json_t *unsigned_json(uint64_t value) {
    return value <= INT64_MAX ? json_integer((json_int_t)value) : json_sprintf("%" PRIu64, value);
}

static json_t *parameter_json(const iol_ecat_argument *argument) {
    const iol_ecat_parameter *parameter = &argument->parameter;
    if (parameter->kind != IOL_ECAT_NUMBER && parameter->kind != IOL_ECAT_TEXT_ID) {
        return json_string(argument->words);
    }
    if (iol_ecat_has_form(parameter, IOL_ECAT_BOOLEAN)) {
        return json_boolean(iol_ecat_unsigned(parameter));
    }
    if (iol_ecat_has_form(parameter, IOL_ECAT_REAL)) {
        /* From its words, so that a REAL32 of 0.1 is not 0.100000001490116. */
        double value = 0;
        return iol_parse_real(argument->words, &value, NULL) ? json_real(value)
                                                             : json_string(argument->words);
    }
    return iol_ecat_has_form(parameter, IOL_ECAT_SIGNED)
               ? json_integer(iol_ecat_signed(parameter))
               : unsigned_json(iol_ecat_unsigned(parameter));
}

static json_t *with_parameters(json_t *object, const iol_ecat_reading *reading) {
    json_t *values = json_array();
    json_t *types = json_array();
    for (size_t i = 0; i < reading->parameter_count; i++) {
        const iol_ecat_argument *argument = &reading->parameters[i];
        values = iol_json_append(values, parameter_json(argument));
        types =
            iol_json_append(types, json_string(iol_ecat_parameter_type_name(&argument->parameter)));
    }
    object = iol_json_set(object, "parameterCount", json_integer(reading->message.parameter_count));
    object = iol_json_set(object, "parameters", values);
    object = iol_json_set(object, "parameterTypes", types);
    if (reading->rest != IOL_ECAT_NOT_ANNOUNCED) {
        object = iol_json_set(
            object, "incomplete",
            json_string(reading->rest == IOL_ECAT_CUT_OFF ? "cut off" : "unknown type"));
    }
    return object;
}

static json_t *with_texts(json_t *object, const iol_ecat_reading *reading) {
    object = iol_json_set(object, "text",
                          reading->wording_count > 0 ? json_string(reading->wordings[0].text)
                                                     : json_null());
    if (reading->wording_count < 2) {
        return object;
    }
    json_t *wordings = json_array();
    for (size_t i = 0; i < reading->wording_count; i++) {
        const iol_ecat_wording *at = &reading->wordings[i];
        wordings =
            iol_json_append(wordings, json_pack("{ss ss sI}", "text", at->text, "device",
                                                at->device, "revision", (json_int_t)at->revision));
    }
    return iol_json_set(object, "wordings", wordings);
}

static json_t *event_json(const iol_ecat_reading *reading) {
    iol_event event = reading->event;
    return json_pack("{si si ss? si ss ss ss}", "port", reading->port, "code", event.code, "name",
                     reading->event_name, "qualifier", event.qualifier, "type",
                     iol_ecat_event_type(event), "mode", iol_ecat_event_mode(event), "source",
                     iol_ecat_event_source(event));
}

json_t *cli_ecat_message_json(const iol_ecat_dump *dump, const iol_ecat_reading *reading) {
    const iol_ecat_message *message = &reading->message;
    const iol_ecat_slot *slot = &reading->slot;
    json_t *object = json_object();
    if (slot->subindex != 0) {
        object = iol_json_set(object, "subindex", json_integer(slot->subindex));
    }
    if (dump->order == IOL_ECAT_BY_RING && dump->given[IOL_ECAT_ACKNOWLEDGED]) {
        object = iol_json_set(object, "acknowledged",
                              json_boolean(iol_ecat_dump_is_acknowledged(dump, slot)));
    }
    const char *code_type = iol_ecat_code_type_name(iol_ecat_code_type_of(message));
    object = iol_json_set(object, "codeType", json_string(code_type));
    object = iol_json_set(object, "codeClass", json_integer(message->code_class));
    object = iol_json_set(object, "code", json_integer(message->code));
    object = iol_json_set(object, "type", json_string(iol_ecat_type_name(message->type)));
    object =
        iol_json_set(object, "timeBase", json_string(message->local_time ? "local" : "global"));
    object =
        iol_json_set(object, "time", *reading->time ? json_string(reading->time) : json_null());
    object = iol_json_set(object, "timeNs", unsigned_json(message->time_ns));
    object = iol_json_set(object, "textId", json_integer(message->text_id));
    object = with_texts(with_parameters(object, reading), reading);
    if (reading->has_event) {
        object = iol_json_set(object, "event", event_json(reading));
    }
    return iol_json_set(object, "raw", iol_json_hex(slot->octets, slot->length));
}

json_t *cli_ecat_history_json(const iol_ecat_dump *dump, json_t *messages) {
    static const char *const orders[] = {
        [IOL_ECAT_AS_GIVEN] = "given", [IOL_ECAT_BY_TIME] = "time", [IOL_ECAT_BY_RING] = "ring"};
    const iol_ecat_history *history = &dump->history;
    json_t *object = json_pack("{ss}", "order", orders[dump->order]);
    if (dump->given[IOL_ECAT_CAPACITY]) {
        object = iol_json_set(object, "capacity", json_integer(history->capacity));
    }
    if (dump->given[IOL_ECAT_NEWEST]) {
        object = iol_json_set(object, "newest", json_integer(history->newest));
    }
    if (dump->given[IOL_ECAT_ACKNOWLEDGED]) {
        object = iol_json_set(object, "newestAcknowledged", json_integer(history->acknowledged));
    }
    if (dump->given[IOL_ECAT_NEW_MESSAGES]) {
        object = iol_json_set(object, "newMessages", json_boolean(history->new_messages));
    }
    if (dump->given[IOL_ECAT_FLAGS]) {
        object = iol_json_set(object, "flags", json_integer(history->flags));
        object =
            iol_json_set(object, "lost", json_boolean(history->flags & IOL_ECAT_MESSAGES_LOST));
    }
    return iol_json_set(object, "messages", messages);
}
