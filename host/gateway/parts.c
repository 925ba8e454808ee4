#include "host/gateway/parts.h"

#include "host/gateway/rack/rack.h"
#include "host/gateway/testers/testers.h"
#include "host/gateway/workbench/workbench.h"

/* clang-format off */
const iol_device_kind *const iol_device_kinds[] = {
    &iol_simulated_kind,
    &iol_tester_kind,
    &iol_serial_kind,
    &iol_tester_server_kind,
    &iol_bridge_kind,
    &iol_bridge_port_kind,
    NULL,
};

const iol_service *const iol_services[] = {
    &iol_trace_service,
    &iol_tester_service,
    &iol_keeper_service,
    &iol_live_service,
    &iol_rack_service,
    &iol_modbus_service,
    &iol_mqtt_service,
    &iol_workbench_service,
    NULL,
};

const iol_http_route *const iol_route_tables[] = {
    iol_api_aml_routes,
    iol_api_trace_routes,
    iol_api_iodd_routes,
    iol_api_conformance_routes,
    iol_api_tester_routes,
    iol_api_connection_routes,
    iol_api_script_routes,
    iol_api_bench_routes,
    iol_live_routes,
    iol_api_device_routes,
    iol_rest_device_routes,
    iol_rest_event_routes,
    iol_rest_gateway_routes,
    iol_rest_iodd_routes,
    iol_rest_master_routes,
    iol_rest_parameter_routes,
    iol_rest_process_data_routes,
    iol_mqtt_routes,
    iol_api_rack_routes,
    NULL,
};

extern const char iol_gateway_openapi[];
extern const size_t iol_gateway_openapi_size;

const iol_asset iol_assets[] = {
    {"/api/openapi.yaml", "application/yaml", iol_gateway_openapi, &iol_gateway_openapi_size},
    {0},
};
