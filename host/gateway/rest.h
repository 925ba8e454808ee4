/* Values as "JSON for IO-Link" has them, for its REST paths and its MQTT part. Needs the turn. */
#ifndef IOLAB_HOST_GATEWAY_REST_H
#define IOLAB_HOST_GATEWAY_REST_H

#include "host/gateway/http.h"

#define IOL_REST_PORT IOL_REST "/masters/{masterNumber}/ports/{portNumber}"
#define IOL_REST_DEVICE IOL_REST "/devices/{deviceAlias}"

#define IOL_MAX_DEVICE_ID 0xFFFFFF

typedef enum iol_direction {
    IOL_GET_DATA = 1,
    IOL_SET_DATA = 2,
    IOL_GET_SET_DATA = 3,
} iol_direction;

/* {getData, setData}, as last sampled, in the `iodd` format or else as `byteArray`. */
json_t *iol_rest_process_data(const iol_gateway_port *port, iol_direction direction, bool by_iodd,
                              iol_fault *fault);

/* Takes {ioLink: {valid, value}} or {cqValue}, and with either or alone {iqValue}. */
bool iol_rest_set_process_data(iol_gateway_port *port, const json_t *value, iol_fault *fault);

/* The port's `pd_out`, with a refusal for its error. */
bool iol_rest_put_outputs(iol_gateway_port *port, const uint8_t *octets, size_t length, bool valid,
                          iol_fault *fault);

/* The three tags of a master's or a device's identification. */
bool iol_rest_check_tags(const json_t *object, iol_fault *fault);

/* "DEVICE_ONLINE" */
const char *iol_rest_status_info(const iol_gateway_port *port);

/* {value, unit: "ms"} */
json_t *iol_rest_cycle_time(uint32_t time_us);

/* "1.1" */
const char *iol_rest_revision(uint8_t revision);

bool iol_rest_is_io_link(const iol_port_config *config);

/* A port's configuration. Reading changes only the members that are there. */
json_t *iol_rest_settings_json(const iol_port_settings *settings);
bool iol_rest_read_settings(const json_t *object, iol_port_settings *settings, iol_fault *fault);

/* Refuses unless the port is in an IO-Link mode and a device communicates. */
bool iol_rest_need_device(const iol_gateway_port *port, iol_fault *fault);

/* iol_port_transfer(), with a refusal for its error. `iodd` names the vendor's, and may be NULL. */
bool iol_rest_transfer(iol_gateway_port *port, const iol_iodd *iodd, iol_request *request,
                       iol_fault *fault);

#endif
