# The tests themselves are in web/tests, where they share the workbench's packages and linters.
# Further arguments are Playwright's.
function(iolab_web_test name)
  set(command ${CMAKE_CURRENT_SOURCE_DIR}/run ${name} ${IOLAB_WEB_DIR}/stage ${ARGN})
  iolab_register_test(${name} ${command} --output ${CMAKE_CURRENT_BINARY_DIR}/${name})
  set_tests_properties(web/${name} PROPERTIES PROCESSORS 2)
endfunction()

iolab_web_test(workbench --grep-invert "(vendors|testers|editor).spec")
iolab_web_test(testers testers.spec editor.spec)
iolab_web_test(vendors vendors.spec)
