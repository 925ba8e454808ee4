pkg_check_modules(MOSQUITTO REQUIRED IMPORTED_TARGET libmosquitto>=2.0)
target_link_libraries(iolab PRIVATE PkgConfig::MOSQUITTO)

target_sources(iolab PRIVATE
  config.c
  link.c
  publish.c
  rack.c
  routes.c
  service.c
  topics.c
)
