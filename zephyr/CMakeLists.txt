if(NOT CONFIG_IOLAB)
  return()
endif()

# Only for its list of sources. They are compiled as a library of Zephyr's, with Zephyr's flags.
set(PROJECT_SOURCE_DIR ${ZEPHYR_CURRENT_MODULE_DIR})
add_subdirectory(${ZEPHYR_CURRENT_MODULE_DIR}/core core EXCLUDE_FROM_ALL)
get_target_property(sources iolab_core SOURCES)
list(TRANSFORM sources PREPEND ${ZEPHYR_CURRENT_MODULE_DIR}/core/)

zephyr_include_directories(${ZEPHYR_CURRENT_MODULE_DIR}/include)
zephyr_library_named(iolab)
zephyr_library_include_directories(${ZEPHYR_CURRENT_MODULE_DIR})
zephyr_library_sources(${sources})
