target_sources(iolab PRIVATE
  plug.c
  plugin.c
  report_html.c
  report_json.c
  report_junit.c
  suite.c
  transcript.c
  trial.c
)
target_link_libraries(iolab PRIVATE ${CMAKE_DL_LIBS})
iolab_embed(iolab iol_conform_report_css report.css)
add_subdirectory(device)
add_subdirectory(master)
