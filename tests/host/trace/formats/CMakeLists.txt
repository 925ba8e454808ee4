add_library(capture_support STATIC items.c)
target_link_libraries(capture_support PUBLIC test_support)

foreach(name logs tables edges writers members sigrok real)
  iolab_c_test(${name} capture_support)
endforeach()
