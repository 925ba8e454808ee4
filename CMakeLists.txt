cmake_minimum_required(VERSION 3.21)
project(iolab VERSION 0.1.0 DESCRIPTION "An open IO-Link workbench" LANGUAGES C)

option(IOLAB_CORE_ONLY "Build only the freestanding core" OFF)
option(IOLAB_TESTS "Build the tests and benchmarks, where cmocka is installed" ${PROJECT_IS_TOP_LEVEL})
option(IOLAB_WERROR "Treat warnings as errors" OFF)
option(IOLAB_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)

include(cmake/compiler.cmake)
include(cmake/embed.cmake)

add_subdirectory(core)
if(IOLAB_CORE_ONLY)
  return()
endif()

add_subdirectory(host)
add_subdirectory(web)
add_subdirectory(cli)

if(IOLAB_TESTS)
  enable_testing()
  add_subdirectory(tests)
  add_subdirectory(bench)
  add_subdirectory(examples)
endif()
