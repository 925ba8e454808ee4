/* What is published where. Needs the turn. */
#ifndef IOLAB_HOST_GATEWAY_MQTT_TOPICS_H
#define IOLAB_HOST_GATEWAY_MQTT_TOPICS_H

#include "host/gateway/mqtt/config.h"
#include "host/gateway/rest.h"

#define IOL_MQTT_MAX_TOPICS 4096

/* By `by_iodd`, and ended by NULL. */
extern const char *const iol_mqtt_format_names[];

typedef enum iol_mqtt_content {
    IOL_MQTT_PROCESS_DATA,
    IOL_MQTT_EVENTS,
} iol_mqtt_content;

/* How far a topic has got. */
typedef struct iol_mqtt_progress {
    uint64_t first_log_id; /* older events are not its business */
    uint64_t due_ns;
    bool is_current; /* nothing but the port's data can have changed since `seen` */
    iol_port_data seen;
    char *payload;      /* the last on this connection, or NULL */
    iol_code complaint; /* the last that was logged */
} iol_mqtt_progress;

typedef struct iol_mqtt_topic {
    json_t *definition; /* as given, with its topicId */
    int64_t id;
    char name[IOL_MQTT_MAX_TEXT + 1];
    const char *alias;
    int qos;
    iol_mqtt_content content;
    iol_direction direction;
    bool by_iodd;
    uint64_t interval_ns; /* 0 for "on change" */

    iol_gateway_port *port; /* NULL while none has the alias */
    iol_mqtt_progress progress;
} iol_mqtt_topic;

typedef struct iol_mqtt_topics {
    json_t *definitions; /* an array that is never changed, by rising topicId */
    iol_mqtt_topic *items;
    size_t count;
} iol_mqtt_topics;

/* Appends a copy with the next topicId. Returns the list, or releases it and returns NULL. */
json_t *iol_mqtt_append_topic(json_t *definitions, const json_t *definition, iol_fault *fault);

/* Process data on change, and events, for every port. NULL if memory ran out. */
json_t *iol_mqtt_topics_for_all(const iol_gateway *gateway, bool by_iodd);

/* Takes the definitions; NULL counts as out of memory. Free the topics either way. */
bool iol_mqtt_read_topics(json_t *definitions, const char *client_id, iol_mqtt_topics *topics,
                          iol_fault *fault);
void iol_mqtt_free_topics(iol_mqtt_topics *topics);

/* With its topicName, also where that was left to us. */
json_t *iol_mqtt_topic_json(const iol_mqtt_topic *topic);

#endif
