iolab_cli_test(installed)
iolab_cli_test(debian)
iolab_cli_test(core_alone)
set_property(TEST packaging/installed packaging/debian packaging/core_alone APPEND PROPERTY
  ENVIRONMENT IOLAB_BUILD=${PROJECT_BINARY_DIR} IOLAB_CMAKE=${CMAKE_COMMAND})
# Each writes a manifest into the build folder.
set_tests_properties(packaging/installed packaging/debian PROPERTIES RESOURCE_LOCK install)
