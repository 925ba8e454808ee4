# Somebody's firmware, which takes the core by FetchContent.
cmake_minimum_required(VERSION 3.21)
project(outside C)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

include(FetchContent)
FetchContent_Declare(iolab SOURCE_DIR ${CMAKE_CURRENT_SOURCE_DIR}/../../..)
FetchContent_MakeAvailable(iolab)

add_executable(firmware ../core_user.c)
target_link_libraries(firmware PRIVATE iolab::core)
