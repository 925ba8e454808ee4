add_executable(iolab_cli
  aml.c
  arguments.c
  bridge.c
  bridge_echo.c
  backplane.c
  backplane_report.c
  backplane_run.c
  completion.c
  conform.c
  conform_device.c
  conform_master.c
  ecat_diag.c
  ecat_diag_encode.c
  ecat_diag_json.c
  ecat_diag_text.c
  help.c
  iodd.c
  iodd_check.c
  iodd_gen_c.c
  iodd_info.c
  iodd_values.c
  main.c
  man_page.c
  output.c
  serve.c
  run.c
  run_offline.c
  serve_fieldbus.c
  sim.c
  sim_report.c
  tester.c
  tester_devices.c
  tester_files.c
  tester_functions.c
  tester_serve.c
  tester_trace.c
  trace.c
  trace_csv.c
  trace_decode.c
  trace_json.c
  trace_replay.c
  trace_text.c
)
target_link_libraries(iolab_cli PRIVATE iolab iolab_private)
set_target_properties(iolab_cli PROPERTIES
  OUTPUT_NAME iolab
  RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
