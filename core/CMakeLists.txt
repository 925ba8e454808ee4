add_library(iolab_core STATIC
  bridge/bridge.c
  bridge/controller.c
  bridge/description.c
  bridge/handshake.c
  bridge/monitor.c
  bridge/serial.c
  backplane/controller.c
  backplane/iolink_controller.c
  backplane/iolink_module.c
  backplane/link.c
  backplane/module.c
  backplane/points.c
  backplane/stream.c
  backplane/type_analogue.c
  backplane/type_digital.c
  backplane/type_ethernet.c
  backplane/type_iolink.c
  backplane/type_motor.c
  backplane/type_serial.c
  backplane/types.c
  control/decoder.c
  control/nameplate.c
  control/packet.c
  control/router.c
  control/segments.c
  device/commands.c
  device/data_storage.c
  device/events.c
  device/identity.c
  device/image.c
  device/interleave.c
  device/isdu.c
  device/message.c
  device/mode.c
  device/page.c
  device/parameters.c
  device/values.c
  ecat/history.c
  ecat/message.c
  ecat/time.c
  ecat/values.c
  link/event.c
  link/isdu.c
  link/layout.c
  link/m_sequence.c
  link/names.c
  link/octets.c
  link/page.c
  master/backup.c
  master/data_storage.c
  master/diagnosis.c
  master/events.c
  master/isdu.c
  master/jobs.c
  master/message.c
  master/names.c
  master/port.c
  master/process_data.c
  master/startup.c
  store/flash_store.c
  store/memory_flash.c
  tester/board.c
  tester/data.c
  tester/data_storage.c
  tester/dispatch.c
  tester/engine.c
  tester/events.c
  tester/faults.c
  tester/general.c
  tester/indices.c
  tester/isdu.c
  tester/line.c
  tester/payload.c
  tester/script.c
  tester/store.c
  tester/table.c
  tester/trace.c
  tester/typed.c
)
add_library(iolab::core ALIAS iolab_core)
target_include_directories(iolab_core
  PUBLIC ${PROJECT_SOURCE_DIR}/include
  PRIVATE ${PROJECT_SOURCE_DIR})

# The device stack with IOL_DEVICE_MINIMAL. Link it instead of iolab::core, not beside it.
add_library(iolab_device_minimal STATIC
  device/message.c
  device/minimal.c
  device/mode.c
  link/event.c
  link/layout.c
  link/m_sequence.c
  link/octets.c
  link/page.c
)
add_library(iolab::device_minimal ALIAS iolab_device_minimal)
target_compile_definitions(iolab_device_minimal PUBLIC IOL_DEVICE_MINIMAL=1)
target_include_directories(iolab_device_minimal
  PUBLIC ${PROJECT_SOURCE_DIR}/include
  PRIVATE ${PROJECT_SOURCE_DIR})

if(IOLAB_COVERAGE)
  target_compile_options(iolab_core PRIVATE --coverage -O0)
  target_link_options(iolab_core INTERFACE --coverage)
endif()
