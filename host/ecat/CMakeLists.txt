target_sources(iolab PRIVATE
  dump.c
  dump_text.c
  esi.c
  fill.c
  reading.c
  values.c
)
