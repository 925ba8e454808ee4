target_sources(iolab PRIVATE
  arena.c
  error.c
  file.c
  parse.c
  utf8.c
)
