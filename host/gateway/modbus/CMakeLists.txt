pkg_check_modules(MODBUS REQUIRED IMPORTED_TARGET libmodbus)
target_link_libraries(iolab PRIVATE PkgConfig::MODBUS)

target_sources(iolab PRIVATE
  map.c
  ports.c
  rack.c
  request.c
  server.c
)
