find_package(Threads REQUIRED)
pkg_check_modules(SERIALPORT REQUIRED IMPORTED_TARGET libserialport)
target_link_libraries(iolab PRIVATE PkgConfig::SERIALPORT Threads::Threads)

target_sources(iolab PRIVATE
  can_port.c
  loop.c
  pty_line.c
  serial.c
  serial_line.c
  slcan.c
  socketcan.c
  stream.c
  tap.c
  tcp.c
  wait.c
)
