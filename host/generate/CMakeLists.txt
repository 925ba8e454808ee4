target_sources(iolab PRIVATE
  accessors.c
  generate.c
  header.c
  source.c
  text.c
)
