iolab_c_test(link)
iolab_c_test(parameters)

set_target_properties(iolab_device_minimal PROPERTIES POSITION_INDEPENDENT_CODE ON)
add_library(minimal_device SHARED minimal_device.c)
target_link_libraries(minimal_device PRIVATE iolab::device_minimal)
target_include_directories(minimal_device PRIVATE ${PROJECT_SOURCE_DIR})
target_link_options(minimal_device PRIVATE LINKER:--exclude-libs,ALL)
iolab_c_test(minimal minimal_device)
