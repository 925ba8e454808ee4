add_library(iolab_core STATIC
  link/names.c
)
add_library(iolab::core ALIAS iolab_core)
target_include_directories(iolab_core
  PUBLIC ${PROJECT_SOURCE_DIR}/include
  PRIVATE ${PROJECT_SOURCE_DIR})
