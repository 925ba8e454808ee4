target_sources(iolab PRIVATE
  arena.c
  csv.c
  error.c
  file.c
  input.c
  json.c
  junit.c
  lines.c
  markup.c
  parse.c
  utf8.c
  version.c
)
