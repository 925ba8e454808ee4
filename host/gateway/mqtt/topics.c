#include "host/gateway/mqtt/topics.h"

#include <stdlib.h>

#define MIN_INTERVAL_MS (IOL_SAMPLE_PERIOD_NS / IOL_MILLISECOND)
#define MAX_INTERVAL_MS (24 * 60 * 60 * 1000)
#define DEFAULT_QOS 1

const char *const iol_mqtt_format_names[] = {"byteArray", "iodd", NULL};

static const char *const direction_names[] = {"getData", "setData", "getSetData", NULL};
static const iol_direction directions[] = {IOL_GET_DATA, IOL_SET_DATA, IOL_GET_SET_DATA};

static bool read_interval(const json_t *object, uint64_t *interval_ns, iol_fault *fault) {
    static const char *const units[] = {"ms", NULL};
    int unit = 0;
    if (!iol_fields_known(object, "value unit", fault) ||
        !iol_fields_needed(object, "value unit", fault) ||
        !iol_field_choice(object, "unit", units, &unit, fault)) {
        return false;
    }
    const json_t *value = json_object_get(object, "value");
    if (!json_is_number(value)) {
        return iol_refuse(fault, IOL_CODE_BAD_TYPE, "the interval's value must be a number");
    }
    double time_ns = json_number_value(value) * (double)IOL_MILLISECOND;
    if (time_ns < (double)IOL_SAMPLE_PERIOD_NS ||
        time_ns > (double)(MAX_INTERVAL_MS * IOL_MILLISECOND)) {
        return iol_refuse(fault, IOL_CODE_OUT_OF_RANGE, "the interval must be %d to %d ms",
                          (int)MIN_INTERVAL_MS, MAX_INTERVAL_MS);
    }
    *interval_ns = (uint64_t)time_ns;
    return true;
}

static bool read_process_data(const json_t *object, iol_mqtt_topic *topic, iol_fault *fault) {
    int direction = 0;
    int format = 0;
    bool on_change = false;
    if (!iol_fields_known(object, "direction format interval onChange", fault) ||
        !iol_fields_needed(object, "direction format", fault) ||
        !iol_field_choice(object, "direction", direction_names, &direction, fault) ||
        !iol_field_choice(object, "format", iol_mqtt_format_names, &format, fault) ||
        !iol_field_flag(object, "onChange", &on_change, fault)) {
        return false;
    }
    topic->direction = directions[direction];
    topic->by_iodd = format != 0;
    const json_t *interval = json_object_get(object, "interval");
    if (!interval) {
        return on_change || iol_refuse(fault, IOL_CODE_INCOMPLETE,
                                       "processData needs an interval, or onChange set to true");
    }
    if (json_object_get(object, "onChange")) {
        return iol_refuse(fault, IOL_CODE_INCOMPATIBLE,
                          "processData takes an interval or onChange, not both");
    }
    return read_interval(interval, &topic->interval_ns, fault);
}

static bool read_content(const json_t *object, iol_mqtt_topic *topic, iol_fault *fault) {
    json_t *process_data = NULL;
    json_t *event = NULL;
    if (!iol_field_nested(object, "processData", JSON_OBJECT, &process_data, fault) ||
        !iol_field_nested(object, "event", JSON_OBJECT, &event, fault)) {
        return false;
    }
    if (!process_data == !event) {
        return iol_refuse(fault, event ? IOL_CODE_INCOMPATIBLE : IOL_CODE_INCOMPLETE,
                          "a topic has either processData or event");
    }
    topic->content = event ? IOL_MQTT_EVENTS : IOL_MQTT_PROCESS_DATA;
    return event || read_process_data(process_data, topic, fault);
}

static void name_by_default(iol_mqtt_topic *topic, const char *client_id) {
    snprintf(topic->name, sizeof topic->name, "%s/%s/%s", client_id, topic->alias,
             topic->content == IOL_MQTT_EVENTS ? "events" : "processData");
}

static bool read_name(const json_t *object, const char *client_id, iol_mqtt_topic *topic,
                      iol_fault *fault) {
    const char *name = NULL;
    if (!iol_field_text(object, "topicName", IOL_MQTT_MAX_TEXT, &name, fault)) {
        return false;
    }
    if (!name) {
        name_by_default(topic, client_id);
    } else if (snprintf(topic->name, sizeof topic->name, "%s", name) > IOL_MQTT_MAX_TEXT) {
        return iol_refuse(fault, IOL_CODE_TOO_LONG, "topicName has more than %d octets",
                          IOL_MQTT_MAX_TEXT);
    }
    return iol_mqtt_check_topic_name(topic->name, "topicName", fault);
}

static bool read_topic(json_t *object, const char *client_id, iol_mqtt_topic *topic,
                       iol_fault *fault) {
    topic->definition = object;
    return iol_fields_known(object, "topicId topicName qos deviceAlias processData event", fault) &&
           iol_fields_needed(object, "topicId qos deviceAlias", fault) &&
           iol_field_integer(object, "topicId", 1, INT32_MAX, &topic->id, fault) &&
           iol_field_choice(object, "qos", iol_mqtt_qos_names, &topic->qos, fault) &&
           iol_field_text(object, "deviceAlias", IOL_ALIAS_SIZE - 1, &topic->alias, fault) &&
           read_content(object, topic, fault) && read_name(object, client_id, topic, fault);
}

bool iol_mqtt_read_topics(json_t *definitions, const char *client_id, iol_mqtt_topics *topics,
                          iol_fault *fault) {
    size_t count = json_array_size(definitions);
    *topics = (iol_mqtt_topics){.definitions = definitions};
    if (count > IOL_MQTT_MAX_TOPICS) {
        return iol_refuse(fault, IOL_CODE_TOO_LONG, "there is room for %d topics",
                          IOL_MQTT_MAX_TOPICS);
    }
    if (!definitions || !(topics->items = calloc(count + 1, sizeof *topics->items))) {
        return iol_fail_memory(&fault->error);
    }
    for (; topics->count < count; topics->count++) {
        if (!read_topic(json_array_get(definitions, topics->count), client_id,
                        &topics->items[topics->count], fault)) {
            return false;
        }
    }
    return true;
}

void iol_mqtt_free_topics(iol_mqtt_topics *topics) {
    for (size_t i = 0; i < topics->count; i++) {
        free(topics->items[i].progress.payload);
    }
    free(topics->items);
    json_decref(topics->definitions);
    *topics = (iol_mqtt_topics){0};
}

json_t *iol_mqtt_append_topic(json_t *definitions, const json_t *definition, iol_fault *fault) {
    if (!json_is_object(definition)) {
        json_decref(definitions);
        iol_refuse(fault, IOL_CODE_BAD_TYPE, "a topic must be an object");
        return NULL;
    }
    const json_t *last = json_array_get(definitions, json_array_size(definitions) - 1);
    json_int_t id = json_integer_value(json_object_get(last, "topicId")) + 1;
    definitions = iol_json_append(
        definitions, iol_json_set(json_deep_copy(definition), "topicId", json_integer(id)));
    if (!definitions) {
        iol_fail_memory(&fault->error);
    }
    return definitions;
}

static json_t *append_default(json_t *definitions, const iol_gateway_port *port,
                              const char *content, json_t *details) {
    json_int_t id = (json_int_t)json_array_size(definitions) + 1;
    return iol_json_append(definitions, json_pack("{s:I, s:s, s:s, s:o}", "topicId", id, "qos",
                                                  iol_mqtt_qos_names[DEFAULT_QOS], "deviceAlias",
                                                  port->settings.alias, content, details));
}

json_t *iol_mqtt_topics_for_all(const iol_gateway *gateway, bool by_iodd) {
    json_t *definitions = json_array();
    for (const iol_gateway_port *port = gateway->ports; port; port = port->next) {
        definitions =
            append_default(definitions, port, "processData",
                           json_pack("{s:s, s:s, s:b}", "direction", "getSetData", "format",
                                     iol_mqtt_format_names[by_iodd], "onChange", true));
        definitions = append_default(definitions, port, "event", json_object());
    }
    return definitions;
}

json_t *iol_mqtt_topic_json(const iol_mqtt_topic *topic) {
    return iol_json_set(json_deep_copy(topic->definition), "topicName", json_string(topic->name));
}
