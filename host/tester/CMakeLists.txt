target_sources(iolab PRIVATE
  names.c
  request.c
  values.c
)
