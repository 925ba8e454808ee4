target_sources(iolab PRIVATE
  encoding.c
  schema.c
  xml.c
)
