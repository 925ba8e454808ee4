/* What the gateway is made of. The lists are in parts.c, and end with NULL or a zeroed entry. */
#ifndef IOLAB_HOST_GATEWAY_PARTS_H
#define IOLAB_HOST_GATEWAY_PARTS_H

#include "host/gateway/http.h"

extern const iol_device_kind *const iol_device_kinds[];
extern const iol_device_kind iol_simulated_kind;
extern const iol_device_kind iol_tester_kind;
extern const iol_device_kind iol_serial_kind;
extern const iol_device_kind iol_tester_server_kind;
extern const iol_device_kind iol_bridge_kind;
extern const iol_device_kind iol_bridge_port_kind;

extern const iol_service *const iol_services[];
extern const iol_service iol_keeper_service;
extern const iol_service iol_live_service;
extern const iol_service iol_modbus_service;
extern const iol_service iol_mqtt_service;

extern const iol_http_route *const iol_route_tables[];
extern const iol_http_route iol_api_bench_routes[];
extern const iol_http_route iol_live_routes[];
extern const iol_http_route iol_api_device_routes[];
extern const iol_http_route iol_rest_device_routes[];
extern const iol_http_route iol_rest_event_routes[];
extern const iol_http_route iol_rest_gateway_routes[];
extern const iol_http_route iol_rest_iodd_routes[];
extern const iol_http_route iol_rest_master_routes[];
extern const iol_http_route iol_rest_parameter_routes[];
extern const iol_http_route iol_rest_process_data_routes[];
extern const iol_http_route iol_mqtt_routes[];

extern const iol_asset iol_assets[];

/* A port with our master in this process. */
extern const iol_port_ops iol_local_port_ops;

/* How late its line may report octets. */
void iol_local_port_set_latency(iol_gateway_port *port, uint32_t latency_us);

#endif
