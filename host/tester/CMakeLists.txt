target_sources(iolab PRIVATE
  bench.c
  from_iodd.c
  names.c
  records.c
  request.c
  values.c
)
