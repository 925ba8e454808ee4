# Somebody's program, against the installed library.
cmake_minimum_required(VERSION 3.21)
project(outside C)

find_package(iolab 0.1 REQUIRED)
foreach(library iolab static)
  add_executable(with_${library} ${EXAMPLES}/read_parameter.c)
  target_link_libraries(with_${library} PRIVATE iolab::${library})
endforeach()

add_executable(with_core ../core_user.c)
target_link_libraries(with_core PRIVATE iolab::core)
