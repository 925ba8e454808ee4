target_sources(iolab PRIVATE
  baggage_plant.c
  baggage_program.c
  named_io.c
  naming.c
  rack.c
  registry.c
  sim_module.c
  sim_uart.c
)
