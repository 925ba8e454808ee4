pkg_check_modules(REST_CLIENT_LIBS REQUIRED IMPORTED_TARGET libcurl gnutls)
target_link_libraries(iolab PRIVATE PkgConfig::REST_CLIENT_LIBS)

# The adapter of our own master is the example plug-in, under another name.
set(own_master ${PROJECT_SOURCE_DIR}/examples/master_plugin.c)
set_source_files_properties(${own_master} TARGET_DIRECTORY iolab PROPERTIES
  COMPILE_DEFINITIONS iol_plugin_master=iol_conform_own_master)

target_sources(iolab PRIVATE
  ${own_master}
  cases_data_storage.c
  cases_events.c
  cases_isdu.c
  cases_legacy.c
  cases_on_request_data.c
  cases_process_data.c
  cases_retry.c
  cases_startup.c
  cases_timings.c
  eut.c
  eut_events.c
  log.c
  mtu.c
  rest.c
  rest_events.c
  rest_port.c
  suite.c
  target_real.c
  target_simulated.c
)
