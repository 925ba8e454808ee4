/* The connection to a broker, kept up by a thread of its own that alone touches libmosquitto and
 * the network. But for iol_mqtt_link_destroy(), none of these waits. */
#ifndef IOLAB_HOST_GATEWAY_MQTT_LINK_H
#define IOLAB_HOST_GATEWAY_MQTT_LINK_H

#include "host/gateway/mqtt/config.h"

#define IOL_MQTT_MAX_CLIENT_ID 64
#define IOL_MQTT_MAX_COMMAND 63
#define IOL_MQTT_MAX_COMMANDS 2048 /* that wait; the oldest gives way to another */

typedef struct iol_mqtt_link iol_mqtt_link;

/* The first six are the codes of CONNACK. */
typedef enum iol_mqtt_state {
    IOL_MQTT_ACCEPTED,
    IOL_MQTT_BAD_VERSION,
    IOL_MQTT_BAD_IDENTIFIER,
    IOL_MQTT_UNAVAILABLE,
    IOL_MQTT_BAD_LOGIN,
    IOL_MQTT_NOT_AUTHORIZED,
    IOL_MQTT_INACTIVE,
} iol_mqtt_state;

typedef struct iol_mqtt_status {
    iol_mqtt_state state;
    uint64_t connections;               /* accepted so far */
    uint64_t since_ns;                  /* the last of them, by the wall clock */
    size_t room;                        /* for messages; 0 without a connection */
    char reason[IOL_MQTT_MAX_TEXT + 1]; /* for the last failure, or empty */
} iol_mqtt_status;

/* A message from the broker. A payload that is too long, or has a NUL, is left empty. */
typedef struct iol_mqtt_command {
    char topic[IOL_MQTT_MAX_TEXT + 1];
    char payload[IOL_MQTT_MAX_COMMAND + 1];
    bool is_retained;
} iol_mqtt_command;

/* Starts inactive. The texts must outlive it. Without `ca_file`, TLS trusts what the system does.
 * It subscribes to `filter`, unless that is NULL. */
iol_mqtt_link *iol_mqtt_link_create(const char *client_id, const char *ca_file, const char *filter,
                                    iol_error *error);

/* Takes leave of the broker first, if that goes quickly. Accepts NULL. */
void iol_mqtt_link_destroy(iol_mqtt_link *link);

void iol_mqtt_link_configure(iol_mqtt_link *link, const iol_mqtt_config *config);
iol_mqtt_status iol_mqtt_link_status(iol_mqtt_link *link);

/* Queues a retained message; ask for `room` first. One that `lasts` is sent again on the next
 * connection unless the broker has taken it. False if memory ran out. */
bool iol_mqtt_link_send(iol_mqtt_link *link, const char *topic, const char *payload, int qos,
                        bool lasts);

/* The oldest that waits; false if there is none. */
bool iol_mqtt_link_receive(iol_mqtt_link *link, iol_mqtt_command *command);

#endif
