pkg_check_modules(GATEWAY_LIBS REQUIRED IMPORTED_TARGET sqlite3 libmicrohttpd gnutls)
find_library(WSLAY_LIBRARY wslay REQUIRED)
target_link_libraries(iolab PRIVATE PkgConfig::GATEWAY_LIBS ${WSLAY_LIBRARY})

target_sources(iolab PRIVATE
  access.c
  api_bench.c
  api_device.c
  bench_file.c
  conditions.c
  fields.c
  gateway.c
  guard.c
  http.c
  http_answer.c
  keeper.c
  kind_bridge.c
  kind_serial.c
  kind_simulated.c
  kind_tester.c
  kind_tester_server.c
  library.c
  live.c
  local_port.c
  log.c
  parts.c
  port.c
  port_json.c
  record.c
  rest_devices.c
  rest_events.c
  rest_gateway.c
  rest_iodds.c
  rest_masters.c
  rest_parameters.c
  rest_process_data.c
  rest_settings.c
  rest_values.c
  server.c
  store.c
  turn.c
  websocket.c
)
iolab_embed(iolab iol_gateway_openapi openapi.yaml)
add_subdirectory(testers)
add_subdirectory(workbench)

add_subdirectory(modbus)
add_subdirectory(mqtt)
add_subdirectory(rack)
