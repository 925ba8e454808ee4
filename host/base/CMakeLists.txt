target_sources(iolab PRIVATE
  arena.c
  csv.c
  error.c
  file.c
  input.c
  lines.c
  parse.c
  utf8.c
)
