target_sources(iolab PRIVATE
  calls.c
  chain.c
  client.c
  devices.c
  exchange.c
  json.c
  scan.c
  server.c
  settings.c
  settings_read.c
  settings_write.c
  trace_file.c
  transport.c
  url.c
)
