target_sources(iolab PRIVATE
  api_connections.c
  api_scripts.c
  api_testers.c
  connections.c
  indices.c
  runs.c
  testers.c
)

foreach(example 01-first-steps 02-retries 03-overload 04-parameters)
  string(MAKE_C_IDENTIFIER iol_example_${example} symbol)
  iolab_embed(iolab ${symbol} ${PROJECT_SOURCE_DIR}/examples/scripts/${example}.xml)
endforeach()
