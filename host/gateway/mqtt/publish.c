/* Nothing piles up for a broker that is slow or away. Process data is a state: a topic that misses
 * its turn sends the newest value later. Events wait in the gateway's log. */
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "host/gateway/mqtt/mqtt.h"
#include "host/os/wait.h"

/* What a tick may take from the bench. */
#define BUDGET_NS (2 * IOL_MILLISECOND)

static bool send_to(iol_mqtt *mqtt, const iol_mqtt_topic *topic, const char *payload) {
    bool lasts = topic->content == IOL_MQTT_EVENTS && topic->qos > 0;
    mqtt->status.room -= mqtt->status.room > 0;
    return payload && iol_mqtt_link_send(mqtt->link, topic->name, payload, topic->qos, lasts);
}

/* Releases the value. */
static char *dump(json_t *value) {
    char *text = value ? iol_json_dump(value) : NULL;
    json_decref(value);
    return text;
}

static void publish_event(iol_mqtt *mqtt, const iol_log_entry *entry) {
    char *payload = NULL;
    for (size_t i = 0; i < mqtt->topics.count; i++) {
        const iol_mqtt_topic *topic = &mqtt->topics.items[i];
        if (topic->content != IOL_MQTT_EVENTS || topic->port != entry->port ||
            entry->id < topic->progress.first_log_id) {
            continue;
        }
        payload = payload ? payload : dump(iol_log_entry_json(entry));
        if (!send_to(mqtt, topic, payload)) {
            iol_log_write(mqtt->gateway, NULL, IOL_LOG_ERROR, "MQTT: no memory for an event");
            break;
        }
    }
    free(payload);
}

static void publish_events(iol_mqtt *mqtt, uint64_t deadline_ns) {
    const iol_log *log = &mqtt->gateway->log;
    while (mqtt->status.room > 0 && mqtt->next_log_id <= log->count &&
           iol_wall_ns() < deadline_ns) {
        uint64_t oldest = iol_log_oldest(log);
        if (mqtt->next_log_id < oldest) {
            iol_log_write(mqtt->gateway, NULL, IOL_LOG_WARNING,
                          "MQTT: %" PRIu64 " entries left the log before the broker took them",
                          oldest - mqtt->next_log_id);
            mqtt->next_log_id = iol_log_oldest(log);
        }
        const iol_log_entry *entry = iol_log_at(log, mqtt->next_log_id++);
        if (entry->is_event && entry->port) {
            publish_event(mqtt, entry);
        }
    }
}

static json_t *add_invalid(json_t *object, const char *name) {
    return iol_json_set(object, name, json_pack("{s:{s:b, s:[]}}", "ioLink", "valid", 0, "value"));
}

/* Where REST would refuse, subscribers must learn that the last value no longer holds. */
static json_t *process_data(iol_mqtt *mqtt, iol_mqtt_topic *topic) {
    iol_fault fault = {0};
    json_t *value = iol_rest_process_data(topic->port, topic->direction, topic->by_iodd, &fault);
    if (!value && fault.code != topic->progress.complaint && iol_port_has_device(topic->port)) {
        iol_log_write(mqtt->gateway, topic->port, IOL_LOG_WARNING, "MQTT topic %s: %s", topic->name,
                      fault.error.message);
    }
    topic->progress.complaint = fault.code;
    if (value) {
        return value;
    }
    value = json_object();
    value = topic->direction & IOL_GET_DATA ? add_invalid(value, "getData") : value;
    return topic->direction & IOL_SET_DATA ? add_invalid(value, "setData") : value;
}

static bool is_due(const iol_mqtt_topic *topic, uint64_t now_ns) {
    const iol_mqtt_progress *progress = &topic->progress;
    if (topic->content != IOL_MQTT_PROCESS_DATA || !topic->port) {
        return false;
    }
    if (topic->interval_ns > 0) {
        return !progress->payload || now_ns >= progress->due_ns;
    }
    return !progress->is_current ||
           memcmp(&progress->seen, &topic->port->data, sizeof progress->seen) != 0;
}

static void publish_process_data(iol_mqtt *mqtt, iol_mqtt_topic *topic, uint64_t now_ns) {
    iol_mqtt_progress *progress = &topic->progress;
    char *payload = dump(process_data(mqtt, topic));
    bool is_old = topic->interval_ns == 0 && payload && progress->payload &&
                  strcmp(payload, progress->payload) == 0;
    if (!is_old && !send_to(mqtt, topic, payload)) {
        free(payload);
        return;
    }
    free(progress->payload);
    progress->payload = payload;
    progress->seen = topic->port->data;
    progress->is_current = true;
    /* Keep to the beat, but make up for none that was missed. */
    uint64_t next_ns = progress->due_ns + topic->interval_ns;
    bool in_step = progress->due_ns <= now_ns && now_ns < next_ns;
    progress->due_ns = in_step ? next_ns : now_ns + topic->interval_ns;
}

static void publish_states(iol_mqtt *mqtt, uint64_t deadline_ns) {
    uint64_t now_ns = iol_sim_now_ns(mqtt->gateway->sim);
    for (size_t left = mqtt->topics.count; left > 0 && mqtt->status.room > 0; left--) {
        iol_mqtt_topic *topic = &mqtt->topics.items[mqtt->next_topic++ % mqtt->topics.count];
        if (is_due(topic, now_ns)) {
            publish_process_data(mqtt, topic, now_ns);
            if (iol_wall_ns() >= deadline_ns) {
                return;
            }
        }
    }
}

static void begin_anew(iol_mqtt *mqtt) {
    for (size_t i = 0; i < mqtt->topics.count; i++) {
        iol_mqtt_progress *progress = &mqtt->topics.items[i].progress;
        free(progress->payload);
        progress->payload = NULL;
        progress->is_current = false;
    }
    for (size_t i = 0; i < IOL_MAX_PLACES; i++) {
        mqtt->modules[i].is_current = false;
    }
}

static void follow_link(iol_mqtt *mqtt) {
    iol_mqtt_status status = iol_mqtt_link_status(mqtt->link);
    if (status.connections != mqtt->status.connections) {
        iol_log_write(mqtt->gateway, NULL, IOL_LOG_INFO, "MQTT: connected to %s as %s",
                      mqtt->config.address, mqtt->client_id);
        begin_anew(mqtt);
    }
    if (status.reason[0] && strcmp(status.reason, mqtt->status.reason) != 0) {
        iol_log_write(mqtt->gateway, NULL, IOL_LOG_WARNING,
                      "MQTT: no connection to %s, and trying on: %s", mqtt->config.address,
                      status.reason);
    }
    mqtt->status = status;
}

void iol_mqtt_publish(iol_mqtt *mqtt) {
    follow_link(mqtt);
    uint64_t deadline_ns = iol_wall_ns() + BUDGET_NS;
    publish_events(mqtt, deadline_ns);
    iol_mqtt_publish_rack(mqtt);
    publish_states(mqtt, deadline_ns);
}
