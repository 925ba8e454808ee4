add_executable(read_parameter read_parameter.c)
target_link_libraries(read_parameter PRIVATE iolab::iolab)
add_test(NAME examples/read_parameter
  COMMAND read_parameter ${CMAKE_CURRENT_SOURCE_DIR}/iolab-TankSensor-20261220-IODD1.1.xml)
set_tests_properties(examples/read_parameter PROPERTIES PASS_REGULAR_EXPRESSION "^iolab\n$")

add_library(device_plugin MODULE device_plugin.c)
target_include_directories(device_plugin PRIVATE ${PROJECT_SOURCE_DIR}/include)
add_test(NAME examples/device_plugin
  COMMAND iolab_cli conform device ${CMAKE_CURRENT_SOURCE_DIR}/iolab-Switch-20261220-IODD1.1.xml
          --adapter $<TARGET_FILE:device_plugin>)
set_tests_properties(examples/device_plugin PROPERTIES
  PASS_REGULAR_EXPRESSION "the example plug-in\n[1-9][0-9] passed, 0 failed")

# A plug-in brings its stack along, compiled for a shared object.
file(GLOB master_stack ${PROJECT_SOURCE_DIR}/core/link/*.c ${PROJECT_SOURCE_DIR}/core/master/*.c)
add_library(master_plugin MODULE master_plugin.c ${master_stack})
target_include_directories(master_plugin PRIVATE ${PROJECT_SOURCE_DIR}/include ${PROJECT_SOURCE_DIR})
add_test(NAME examples/master_plugin
  COMMAND iolab_cli conform master --adapter $<TARGET_FILE:master_plugin>)
set_tests_properties(examples/master_plugin PROPERTIES
  PASS_REGULAR_EXPRESSION "\n141 passed, 0 failed, 0 skipped")
