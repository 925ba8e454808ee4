add_library(iolab_core STATIC
  control/decoder.c
  control/nameplate.c
  control/packet.c
  control/router.c
  control/segments.c
  device/commands.c
  device/data_storage.c
  device/events.c
  device/image.c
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
  link/names.c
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
  tester/payload.c
  tester/table.c
)
add_library(iolab::core ALIAS iolab_core)
target_include_directories(iolab_core
  PUBLIC ${PROJECT_SOURCE_DIR}/include
  PRIVATE ${PROJECT_SOURCE_DIR})
