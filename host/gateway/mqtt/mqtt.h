/* The gateway's MQTT client. Needs the turn. */
#ifndef IOLAB_HOST_GATEWAY_MQTT_MQTT_H
#define IOLAB_HOST_GATEWAY_MQTT_MQTT_H

#include "host/gateway/mqtt/link.h"
#include "host/gateway/mqtt/topics.h"
#include "host/gateway/rack/rack.h"

/* For each place of the rack. */
typedef struct iol_mqtt_module {
    const iol_bp_type *type; /* NULL while the broker has nothing of it */
    iol_place_view view;     /* as last sent */
    bool is_current;         /* on this connection */
    uint64_t
        written_ns[IOL_BP_MAX_POINTS]; /* by the wall clock; 0 for an output that is not held */
} iol_mqtt_module;

typedef struct iol_mqtt {
    iol_gateway *gateway;
    iol_subscriber subscriber;
    json_t *settings; /* from the bench file and the command line, or NULL */
    char client_id[IOL_MQTT_MAX_CLIENT_ID + 1];
    char *ca_file;
    iol_mqtt_config config;
    iol_mqtt_link *link;

    iol_mqtt_topics topics;
    bool covers_all_ports; /* nobody has chosen topics, so they follow the ports */
    bool by_iodd;          /* the format of those */
    bool ports_changed;

    iol_mqtt_status status; /* as of the last tick */
    size_t next_topic;      /* the first to be served when there is room again */
    uint64_t next_log_id;

    iol_mqtt_module modules[IOL_MAX_PLACES];
    size_t next_module;
    char filter[IOL_MQTT_MAX_TEXT + 1]; /* of the topics that set outputs; empty for none */
    uint32_t watchdog_ms;               /* 0 for none */
    uint64_t quiet_until_ns;            /* about refusals */
} iol_mqtt;

/* These store the change and then make it. They need the edit lock, and wait. The second takes
 * the topics. */
bool iol_mqtt_save_config(iol_mqtt *mqtt, const iol_mqtt_config *config, iol_error *error);
bool iol_mqtt_save_topics(iol_mqtt *mqtt, iol_mqtt_topics *topics, iol_error *error);

/* Hands the link what is due, as far as it has room. For each tick. */
void iol_mqtt_publish(iol_mqtt *mqtt);
void iol_mqtt_publish_rack(iol_mqtt *mqtt);

/* Sets the outputs that were written, and makes those safe that no longer are. For each tick. */
void iol_mqtt_serve_outputs(iol_mqtt *mqtt);

#endif
