target_sources(iolab PRIVATE
  attribute.c
  command.c
  compile.c
  device_steps.c
  expectation.c
  language.c
  log.c
  master_steps.c
  parse.c
  report.c
  runner.c
  schema.c
  stations.c
  suggest.c
  text.c
  vocabulary.c
)
