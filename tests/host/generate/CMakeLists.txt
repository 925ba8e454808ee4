iolab_c_test(bits)

add_executable(compare_generated compare.c)
target_link_libraries(compare_generated PRIVATE iolab iolab_private ${CMAKE_DL_LIBS})

foreach(name gen_c gen_c_vendors)
  iolab_cli_test(${name})
  set_property(TEST host/generate/${name} APPEND PROPERTY ENVIRONMENT
    CC=${CMAKE_C_COMPILER} COMPARE=$<TARGET_FILE:compare_generated>)
endforeach()
