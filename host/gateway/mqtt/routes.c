/* The paths under /iolink/v1/mqtt. */
#include "host/base/parse.h"
#include "host/gateway/mqtt/mqtt.h"
#include "host/gateway/parts.h"
#include "host/os/wait.h"

static const char *const state_names[] = {
    [IOL_MQTT_ACCEPTED] = "CONNECTION_ACCEPTED",
    [IOL_MQTT_BAD_VERSION] = "UNACCEPTABLE_PROTOCOL_VERSION",
    [IOL_MQTT_BAD_IDENTIFIER] = "IDENTIFIER_REJECTED",
    [IOL_MQTT_UNAVAILABLE] = "SERVER_UNAVAILABLE",
    [IOL_MQTT_BAD_LOGIN] = "BAD_USERNAME_OR_PASSWORD",
    [IOL_MQTT_NOT_AUTHORIZED] = "NOT_AUTHORIZED",
    [IOL_MQTT_INACTIVE] = "CLIENT_INACTIVE",
};

static iol_mqtt *client_of(const iol_http *http) {
    return iol_gateway_service(http->gateway, &iol_mqtt_service);
}

static bool get_configuration(iol_http *http) {
    return iol_http_json(http, iol_mqtt_config_json(&client_of(http)->config, false));
}

static bool post_configuration(iol_http *http) {
    iol_mqtt *mqtt = client_of(http);
    iol_mqtt_config config = mqtt->config;
    return iol_mqtt_read_config(http->json, &config, &http->fault) &&
           iol_mqtt_save_config(mqtt, &config, &http->fault.error);
}

static bool get_status(iol_http *http) {
    iol_mqtt *mqtt = client_of(http);
    iol_mqtt_status status = iol_mqtt_link_status(mqtt->link);
    uint64_t up_ns = status.state == IOL_MQTT_ACCEPTED ? iol_wall_ns() - status.since_ns : 0;
    return iol_http_json(http,
                         json_pack("{s:s, s:s, s:I}", "connectionStatus", state_names[status.state],
                                   "serverAddress", mqtt->config.address, "upTime",
                                   (json_int_t)(up_ns / IOL_SECOND)));
}

static bool get_topics(iol_http *http) {
    const iol_mqtt_topics *topics = &client_of(http)->topics;
    json_t *list = json_array();
    for (size_t i = 0; i < topics->count; i++) {
        list = iol_json_append(list, iol_mqtt_topic_json(&topics->items[i]));
    }
    return iol_http_json(http, list);
}

static bool check_alias(iol_http *http, const char *alias) {
    return iol_port_named(http->gateway, alias) ||
           iol_http_refuse(http, IOL_CODE_NO_ALIAS, "no port has the deviceAlias \"%s\"", alias);
}

static bool post_topic(iol_http *http) {
    iol_mqtt *mqtt = client_of(http);
    json_t *definitions =
        iol_mqtt_append_topic(json_copy(mqtt->topics.definitions), http->json, &http->fault);
    iol_mqtt_topics topics = {0};
    if (!definitions ||
        !iol_mqtt_read_topics(definitions, mqtt->client_id, &topics, &http->fault) ||
        !check_alias(http, topics.items[topics.count - 1].alias)) {
        iol_mqtt_free_topics(&topics);
        return false;
    }
    int64_t id = topics.items[topics.count - 1].id;
    return iol_mqtt_save_topics(mqtt, &topics, &http->fault.error) &&
           iol_http_json(http, json_integer(id));
}

static bool find_topic(iol_http *http, size_t *position) {
    const iol_mqtt_topics *topics = &client_of(http)->topics;
    const char *text = iol_http_variable(http, "topicId");
    int64_t id = 0;
    bool is_number = iol_parse_signed(text, 1, INT32_MAX, &id, NULL);
    for (*position = 0; is_number && *position < topics->count; ++*position) {
        if (topics->items[*position].id == id) {
            return true;
        }
    }
    return iol_http_refuse(http, IOL_CODE_NOT_FOUND, "there is no topic with the topicId %s", text);
}

static bool get_topic(iol_http *http) {
    size_t position = 0;
    return find_topic(http, &position) &&
           iol_http_json(http, iol_mqtt_topic_json(&client_of(http)->topics.items[position]));
}

static bool delete_topic(iol_http *http) {
    iol_mqtt *mqtt = client_of(http);
    size_t position = 0;
    if (!find_topic(http, &position)) {
        return false;
    }
    json_t *definitions = json_copy(mqtt->topics.definitions);
    json_array_remove(definitions, position);
    iol_mqtt_topics topics;
    if (!iol_mqtt_read_topics(definitions, mqtt->client_id, &topics, &http->fault)) {
        iol_mqtt_free_topics(&topics);
        return false;
    }
    return iol_mqtt_save_topics(mqtt, &topics, &http->fault.error);
}

#define MQTT IOL_REST "/mqtt"

const iol_http_route iol_mqtt_routes[] = {
    {"GET", MQTT "/configuration", get_configuration, 0, NULL},
    {"POST", MQTT "/configuration", post_configuration, IOL_ROUTE_JSON | IOL_ROUTE_EDITS, NULL},
    {"GET", MQTT "/connectionstatus", get_status, 0, NULL},
    {"GET", MQTT "/topics", get_topics, 0, NULL},
    {"POST", MQTT "/topics", post_topic, IOL_ROUTE_JSON | IOL_ROUTE_EDITS, NULL},
    {"GET", MQTT "/topics/{topicId}", get_topic, 0, NULL},
    {"DELETE", MQTT "/topics/{topicId}", delete_topic, IOL_ROUTE_EDITS, NULL},
    {0},
};
