/* The bench as /api and its WebSocket show it: see openapi.yaml. Needs the turn. */
#ifndef IOLAB_HOST_GATEWAY_PORT_JSON_H
#define IOLAB_HOST_GATEWAY_PORT_JSON_H

#include "host/gateway/port.h"

json_t *iol_bench_json(const iol_gateway *gateway);
json_t *iol_clock_json(const iol_gateway *gateway);
json_t *iol_port_json(const iol_gateway_port *port);
json_t *iol_port_data_json(const iol_gateway_port *port);
json_t *iol_entry_json(const iol_log_entry *entry);

#endif
