target_sources(iolab PRIVATE
  signal.c
)
