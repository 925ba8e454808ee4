add_executable(read_parameter read_parameter.c)
target_link_libraries(read_parameter PRIVATE iolab::iolab)
add_test(NAME examples/read_parameter
  COMMAND read_parameter ${CMAKE_CURRENT_SOURCE_DIR}/iolab-TankSensor-20261220-IODD1.1.xml)
set_tests_properties(examples/read_parameter PROPERTIES PASS_REGULAR_EXPRESSION "^iolab\n$")
