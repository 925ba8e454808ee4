target_sources(iolab PRIVATE
  clock.c
  peers.c
  port.c
  uart.c
  wire.c
)
