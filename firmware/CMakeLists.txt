# A project of its own, since it has another compiler. cmake/firmware.cmake runs it.
cmake_minimum_required(VERSION 3.21)
set(CMAKE_TOOLCHAIN_FILE ${CMAKE_CURRENT_SOURCE_DIR}/stm32f405/toolchain.cmake)
set(CMAKE_BUILD_TYPE MinSizeRel CACHE STRING "")
project(iolab_firmware LANGUAGES C)

find_program(IOLAB iolab REQUIRED DOC "The command, for `iolab iodd gen-c`")
set(CRYSTAL_MHZ 8 CACHE STRING "The board's crystal: a whole number from 4 to 26")
option(BRIDGE_RS485 "The bridge has two wires and a driver enable, in place of RS-232" OFF)

set(CMAKE_INTERPROCEDURAL_OPTIMIZATION ON) # the test device nearly fills the RAM
set(IOLAB_CORE_ONLY ON)
add_subdirectory(.. iolab)
get_directory_property(version DIRECTORY .. DEFINITION PROJECT_VERSION)
include(../cmake/compiler.cmake)

add_library(board OBJECT
  stm32f405/analog.c
  stm32f405/clock.c
  stm32f405/line.c
  stm32f405/memory.c
  stm32f405/pins.c
  stm32f405/serial.c
  stm32f405/startup.c
)
set(script ${CMAKE_CURRENT_SOURCE_DIR}/stm32f405/image.ld)
target_compile_definitions(board PRIVATE CRYSTAL_MHZ=${CRYSTAL_MHZ})
target_include_directories(board PUBLIC ..)
target_link_libraries(board PUBLIC iolab::core)
target_link_options(board PUBLIC -T${script})

# NAME.elf and NAME.bin, from the sources that follow.
function(add_image name)
  add_executable(${name} ${ARGN})
  target_link_libraries(${name} PRIVATE board)
  set_target_properties(${name} PROPERTIES SUFFIX .elf LINK_DEPENDS ${script})
  add_custom_command(TARGET ${name} POST_BUILD
    COMMAND ${CMAKE_OBJCOPY} -O binary ${name}.elf ${name}.bin VERBATIM)
endfunction()

set(iodd ${CMAKE_CURRENT_SOURCE_DIR}/sensor/iolab-VoltageSwitch-20261220-IODD1.1.xml)
add_custom_command(OUTPUT sensor.c sensor.h
  COMMAND ${IOLAB} iodd gen-c ${iodd} -o sensor
  DEPENDS ${iodd} ${IOLAB}
  VERBATIM)
add_image(sensor sensor/main.c device_line.c ${CMAKE_CURRENT_BINARY_DIR}/sensor.c)
target_include_directories(sensor PRIVATE ${CMAKE_CURRENT_BINARY_DIR})

add_image(bridge bridge/main.c device_line.c)
target_compile_definitions(bridge PRIVATE BRIDGE_RS485=$<BOOL:${BRIDGE_RS485}>)

add_image(tester tester/cables.c tester/main.c tester/settings.c)
target_compile_definitions(tester PRIVATE IOLAB_VERSION="${version}")
