if(TARGET firmware AND IOLAB_FIRMWARE_DIR STREQUAL ${PROJECT_BINARY_DIR}/firmware)
  set_target_properties(firmware PROPERTIES EXCLUDE_FROM_ALL OFF)
endif()

add_executable(loop_back loop_back.c)
target_link_libraries(loop_back PRIVATE iolab iolab_private)

foreach(image sensor bridge tester)
  iolab_cli_test(${image})
  set_property(TEST firmware/${image} APPEND PROPERTY ENVIRONMENT
    IOLAB_FIRMWARE_DIR=${IOLAB_FIRMWARE_DIR} LOOP_BACK=$<TARGET_FILE:loop_back>)
endforeach()
