# The tests themselves are in web/tests, where they share the workbench's packages and linters.
add_test(NAME web/workbench COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/run ${IOLAB_WEB_DIR}/stage)
set(environment IOLAB=$<TARGET_FILE:iolab_cli> IOLAB_SOURCE=${PROJECT_SOURCE_DIR}
    IOLAB_DATA=${IOLAB_DATA} IOLAB_TEST_OUTPUT=${CMAKE_CURRENT_BINARY_DIR}/results)
set_tests_properties(web/workbench PROPERTIES
  ENVIRONMENT "${environment}" SKIP_RETURN_CODE 77 TIMEOUT 600 PROCESSORS 2)
