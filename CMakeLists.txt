cmake_minimum_required(VERSION 3.21)
file(STRINGS include/iolab/version.h version REGEX "^#define IOL_VERSION_STRING ")
string(REGEX MATCH "[0-9.]+" version "${version}")
project(iolab VERSION ${version} DESCRIPTION "An open IO-Link workbench" LANGUAGES C)

include(CMakeDependentOption)
string(COMPARE NOTEQUAL "${PROJECT_IS_TOP_LEVEL}" ON is_subproject)
option(IOLAB_CORE_ONLY "Build only the freestanding core" ${is_subproject})
option(IOLAB_TESTS "Build the tests and benchmarks, where cmocka is installed" ${PROJECT_IS_TOP_LEVEL})
option(IOLAB_WERROR "Treat warnings as errors" OFF)
option(IOLAB_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)
cmake_dependent_option(IOLAB_INSTALL "Build the shared library and the rest of what is installed"
  ON "PROJECT_IS_TOP_LEVEL;NOT IOLAB_CORE_ONLY;NOT IOLAB_SANITIZE" OFF)
option(IOLAB_FUZZ "Build the fuzzers with libFuzzer and those two; needs Clang" OFF)
option(IOLAB_TSAN "Build with ThreadSanitizer" OFF)
option(IOLAB_COVERAGE "Count the branches that the core takes" OFF)

include(cmake/compiler.cmake)
include(cmake/embed.cmake)

add_subdirectory(core)
if(IOLAB_CORE_ONLY)
  return()
endif()

add_subdirectory(host)
add_subdirectory(web)
add_subdirectory(cli)
if(PROJECT_IS_TOP_LEVEL)
  include(cmake/firmware.cmake)
endif()

add_custom_target(iolab_product ALL) # without the tests
add_dependencies(iolab_product iolab_cli)
if(IOLAB_INSTALL)
  add_subdirectory(packaging)
endif()

if(IOLAB_TESTS)
  enable_testing()
  add_subdirectory(tests)
  add_subdirectory(bench)
  add_subdirectory(examples)
endif()
