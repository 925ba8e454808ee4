# With IOLAB_FUZZ these are fuzzers. Otherwise they replay their seeds and findings, as a test.

# A copy of the library that reaches no port, no host, and only one folder: see fence.h.
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS fence.h)
file(READ fence.h declarations)
string(REGEX MATCHALL "fenced_[a-z_]+\\(" renames "${declarations}")
list(TRANSFORM renames REPLACE "fenced_(.*)\\(" "--redefine-sym=\\1=fenced_\\1")
set(fenced ${CMAKE_CURRENT_BINARY_DIR}/libiolab_fenced.a)
add_custom_command(OUTPUT ${fenced}
  COMMAND ${CMAKE_OBJCOPY} ${renames} $<TARGET_FILE:iolab> ${fenced}
  DEPENDS iolab fence.h
  VERBATIM)
add_custom_target(fence DEPENDS ${fenced})

add_library(fuzz_support OBJECT fence.c fuzz.c)
target_compile_definitions(fuzz_support PRIVATE IOLAB_SOURCE="${PROJECT_SOURCE_DIR}")
# The copy comes first, so the original gives nothing but what it depends on.
target_link_libraries(fuzz_support PUBLIC ${fenced} iolab iolab_private)

add_library(fuzz_replay OBJECT replay.c)
add_library(fuzz_mutate_text OBJECT mutate_text.c)
target_link_libraries(fuzz_replay PRIVATE iolab_core iolab_private)
target_link_libraries(fuzz_mutate_text PRIVATE iolab_core iolab_private)

add_custom_target(fuzzers)

# A target from fuzz_NAME.c and further sources. TEXT is for input that is mostly XML or JSON.
function(iolab_fuzzer name)
  cmake_parse_arguments(PARSE_ARGV 1 is TEXT "" "")
  add_executable(fuzz_${name} fuzz_${name}.c ${is_UNPARSED_ARGUMENTS})
  target_link_libraries(fuzz_${name} PRIVATE fuzz_support)
  add_dependencies(fuzz_${name} fence)
  add_dependencies(fuzzers fuzz_${name})
  if(IOLAB_FUZZ)
    target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
    if(is_TEXT)
      target_link_libraries(fuzz_${name} PRIVATE fuzz_mutate_text)
    endif()
  else()
    target_link_libraries(fuzz_${name} PRIVATE fuzz_replay)
  endif()
endfunction()

add_library(fuzz_gateway OBJECT gateway.c)
add_library(fuzz_stacks OBJECT stacks.c ../support/sensor.c)
target_link_libraries(fuzz_gateway PRIVATE iolab_core iolab_private)
target_link_libraries(fuzz_stacks PRIVATE iolab_core iolab_private)

iolab_fuzzer(backplane)
iolab_fuzzer(capture)
iolab_fuzzer(client $<TARGET_OBJECTS:fuzz_gateway>)
iolab_fuzzer(control)
iolab_fuzzer(device $<TARGET_OBJECTS:fuzz_stacks>)
iolab_fuzzer(ecat TEXT)
iolab_fuzzer(files $<TARGET_OBJECTS:fuzz_gateway> TEXT)
iolab_fuzzer(iodd TEXT)
iolab_fuzzer(master $<TARGET_OBJECTS:fuzz_stacks>)
iolab_fuzzer(octets $<TARGET_OBJECTS:fuzz_gateway> handshake.c)
iolab_fuzzer(request $<TARGET_OBJECTS:fuzz_gateway> TEXT)
iolab_fuzzer(script TEXT)

pkg_check_modules(MODBUS REQUIRED IMPORTED_TARGET libmodbus)
target_link_libraries(fuzz_octets PRIVATE PkgConfig::MODBUS)
target_link_options(fuzz_octets PRIVATE LINKER:--wrap=iol_serial_open)

iolab_cli_test(replay)
set_property(TEST fuzz/replay APPEND PROPERTY ENVIRONMENT FUZZERS=${CMAKE_CURRENT_BINARY_DIR})
