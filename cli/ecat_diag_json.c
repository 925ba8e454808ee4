#include <inttypes.h>

#include "cli/ecat_diag.h"
#include "cli/output.h"
#include "host/base/parse.h"
#include "host/ecat/values.h"

/* These take over their arguments, and give NULL if one of them is. */
static json_t *with(json_t *object, const char *key, json_t *value) {
    if (json_object_set_new(object, key, value) != 0) {
        json_decref(object);
        return NULL;
    }
    return object;
}

static json_t *appended(json_t *array, json_t *value) {
    if (json_array_append_new(array, value) != 0) {
        json_decref(array);
        return NULL;
    }
    return array;
}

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
        values = appended(values, parameter_json(argument));
        types = appended(types, json_string(iol_ecat_parameter_type_name(&argument->parameter)));
    }
    object = with(object, "parameterCount", json_integer(reading->message.parameter_count));
    object = with(object, "parameters", values);
    object = with(object, "parameterTypes", types);
    if (reading->rest != IOL_ECAT_NOT_ANNOUNCED) {
        object = with(object, "incomplete",
                      json_string(reading->rest == IOL_ECAT_CUT_OFF ? "cut off" : "unknown type"));
    }
    return object;
}

static json_t *with_texts(json_t *object, const iol_ecat_reading *reading) {
    object =
        with(object, "text",
             reading->wording_count > 0 ? json_string(reading->wordings[0].text) : json_null());
    if (reading->wording_count < 2) {
        return object;
    }
    json_t *wordings = json_array();
    for (size_t i = 0; i < reading->wording_count; i++) {
        const iol_ecat_wording *at = &reading->wordings[i];
        wordings = appended(wordings, json_pack("{ss ss sI}", "text", at->text, "device",
                                                at->device, "revision", (json_int_t)at->revision));
    }
    return with(object, "wordings", wordings);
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
        object = with(object, "subindex", json_integer(slot->subindex));
    }
    if (dump->order == IOL_ECAT_BY_RING && dump->given[IOL_ECAT_ACKNOWLEDGED]) {
        object =
            with(object, "acknowledged", json_boolean(iol_ecat_dump_is_acknowledged(dump, slot)));
    }
    const char *code_type = iol_ecat_code_type_name(iol_ecat_code_type_of(message));
    object = with(object, "codeType", json_string(code_type));
    object = with(object, "codeClass", json_integer(message->code_class));
    object = with(object, "code", json_integer(message->code));
    object = with(object, "type", json_string(iol_ecat_type_name(message->type)));
    object = with(object, "timeBase", json_string(message->local_time ? "local" : "global"));
    object = with(object, "time", *reading->time ? json_string(reading->time) : json_null());
    object = with(object, "timeNs", unsigned_json(message->time_ns));
    object = with(object, "textId", json_integer(message->text_id));
    object = with_texts(with_parameters(object, reading), reading);
    if (reading->has_event) {
        object = with(object, "event", event_json(reading));
    }
    return with(object, "raw", cli_json_octets(slot->octets, slot->length));
}

json_t *cli_ecat_history_json(const iol_ecat_dump *dump, json_t *messages) {
    static const char *const orders[] = {
        [IOL_ECAT_AS_GIVEN] = "given", [IOL_ECAT_BY_TIME] = "time", [IOL_ECAT_BY_RING] = "ring"};
    const iol_ecat_history *history = &dump->history;
    json_t *object = json_pack("{ss}", "order", orders[dump->order]);
    if (dump->given[IOL_ECAT_CAPACITY]) {
        object = with(object, "capacity", json_integer(history->capacity));
    }
    if (dump->given[IOL_ECAT_NEWEST]) {
        object = with(object, "newest", json_integer(history->newest));
    }
    if (dump->given[IOL_ECAT_ACKNOWLEDGED]) {
        object = with(object, "newestAcknowledged", json_integer(history->acknowledged));
    }
    if (dump->given[IOL_ECAT_NEW_MESSAGES]) {
        object = with(object, "newMessages", json_boolean(history->new_messages));
    }
    if (dump->given[IOL_ECAT_FLAGS]) {
        object = with(object, "flags", json_integer(history->flags));
        object = with(object, "lost", json_boolean(history->flags & IOL_ECAT_MESSAGES_LOST));
    }
    return with(object, "messages", messages);
}
