target_sources(iolab PRIVATE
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
