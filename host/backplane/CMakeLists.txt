target_sources(iolab PRIVATE
  baggage_plant.c
  baggage_program.c
  can_bridge.c
  named_io.c
  naming.c
  rack.c
  registry.c
  report.c
  requests.c
  sim_module.c
  sim_uart.c
  station.c
  station_folder.c
  station_socket.c
  tether.c
  types.c
)
