target_sources(iolab PRIVATE
  api.c
  bays.c
  json.c
  masters.c
  places.c
  service.c
)
