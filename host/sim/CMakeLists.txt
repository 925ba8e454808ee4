target_sources(iolab PRIVATE
  can_bits.c
  can_bus.c
  clock.c
  iodd_table.c
  peers.c
  port.c
  stimulus.c
  stimulus_csv.c
  uart.c
  virtual_device.c
  wire.c
)
