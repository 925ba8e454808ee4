target_sources(iolab PRIVATE
  api_aml.c
  api_conformance.c
  api_iodds.c
  api_traces.c
  assets.c
  captures.c
  recording.c
  traces.c
  workbench.c
)
