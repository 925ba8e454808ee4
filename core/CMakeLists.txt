add_library(iolab_core STATIC
  link/event.c
  link/isdu.c
  link/layout.c
  link/names.c
  link/page.c
)
add_library(iolab::core ALIAS iolab_core)
target_include_directories(iolab_core
  PUBLIC ${PROJECT_SOURCE_DIR}/include
  PRIVATE ${PROJECT_SOURCE_DIR})
