/* The MQTT client's configuration, and its JSON as the REST interface has it. */
#ifndef IOLAB_HOST_GATEWAY_MQTT_CONFIG_H
#define IOLAB_HOST_GATEWAY_MQTT_CONFIG_H

#include "host/gateway/fields.h"

#define IOL_MQTT_MAX_TEXT 255
#define IOL_MQTT_MAX_SECRET 4095 /* some brokers take a signed token for a password */
#define IOL_MQTT_MAX_MESSAGE 1023
#define IOL_MQTT_DEFAULT_KEEP_ALIVE_S 30

/* By level, and ended by NULL. */
extern const char *const iol_mqtt_qos_names[];

typedef struct iol_mqtt_will {
    char topic[IOL_MQTT_MAX_TEXT + 1]; /* empty for none */
    char message[IOL_MQTT_MAX_MESSAGE + 1];
    int qos;
    bool retain;
} iol_mqtt_will;

/* Texts that are not set are empty. It holds no pointers, so that threads can copy it. */
typedef struct iol_mqtt_config {
    bool active;
    char address[IOL_MQTT_MAX_TEXT + 1];
    char username[IOL_MQTT_MAX_TEXT + 1];
    char password[IOL_MQTT_MAX_SECRET + 1];
    iol_mqtt_will will;
    int keep_alive_s;

    /* What the address says. */
    char host[IOL_MQTT_MAX_TEXT + 1];
    int port;
    bool tls;
} iol_mqtt_config;

/* Changes only the members that are there, except that a password is not carried over to another
 * server or user. No refusal quotes it. */
bool iol_mqtt_read_config(const json_t *object, iol_mqtt_config *config, iol_fault *fault);

json_t *iol_mqtt_config_json(const iol_mqtt_config *config, bool with_password);

/* Refuses what cannot be published to. `member` is for the message. */
bool iol_mqtt_check_topic_name(const char *name, const char *member, iol_fault *fault);

#endif
