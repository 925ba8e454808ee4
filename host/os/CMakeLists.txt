find_package(Threads REQUIRED)
pkg_check_modules(SERIALPORT REQUIRED IMPORTED_TARGET libserialport)
target_link_libraries(iolab PRIVATE PkgConfig::SERIALPORT Threads::Threads)

target_sources(iolab PRIVATE
  loop.c
  serial.c
  serial_line.c
  stream.c
  tcp.c
  wait.c
)
