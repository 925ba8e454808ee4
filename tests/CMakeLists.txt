find_package(PkgConfig REQUIRED)
pkg_check_modules(CMOCKA IMPORTED_TARGET cmocka)
# The system's Python comes first: it alone sees the modules that tools/install-packages brings.
find_program(Python3_EXECUTABLE python3 HINTS /usr/bin)
find_package(Python3 COMPONENTS Interpreter)
if(NOT CMOCKA_FOUND OR NOT Python3_FOUND)
  message(STATUS "The tests need cmocka and Python 3; `make test` installs them")
  return()
endif()

set(IOLAB_DATA ${PROJECT_SOURCE_DIR}/../shared/data CACHE PATH
    "Vendors' files, captures and schemas; tests that need them are skipped without")

add_library(test_support STATIC
  support/rig.c support/sensor.c support/support.c support/tester_rig.c support/vendors.c)
target_link_libraries(test_support PUBLIC iolab iolab_private PkgConfig::CMOCKA)

add_library(test_allocations OBJECT support/allocations.c)
target_link_libraries(test_allocations PUBLIC test_support)
target_link_options(test_allocations INTERFACE LINKER:--wrap=calloc,--wrap=realloc)

function(iolab_register_test name)
  file(RELATIVE_PATH area ${PROJECT_SOURCE_DIR}/tests ${CMAKE_CURRENT_SOURCE_DIR})
  add_test(NAME ${area}/${name} COMMAND ${ARGN} WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
  set(environment IOLAB=$<TARGET_FILE:iolab_cli> IOLAB_DATA=${IOLAB_DATA}
      PYTHONPATH=${PROJECT_SOURCE_DIR}/tests/support PYTHONDONTWRITEBYTECODE=1)
  set_tests_properties(${area}/${name} PROPERTIES
    ENVIRONMENT "${environment}" SKIP_RETURN_CODE 77 TIMEOUT 300)
endfunction()

add_custom_target(c_tests)

# A cmocka program from test_NAME.c. Further arguments are libraries.
function(iolab_c_test name)
  file(RELATIVE_PATH area ${PROJECT_SOURCE_DIR}/tests ${CMAKE_CURRENT_SOURCE_DIR})
  string(MAKE_C_IDENTIFIER test_${area}_${name} target)
  add_executable(${target} test_${name}.c)
  target_link_libraries(${target} PRIVATE ${ARGN} test_support)
  iolab_register_test(${name} ${target})
  add_dependencies(c_tests ${target})
  set_tests_properties(${area}/${name} PROPERTIES LABELS c)
endfunction()

# A unittest script, test_NAME.py, that uses the command as a user does.
function(iolab_cli_test name)
  iolab_register_test(${name} ${Python3_EXECUTABLE} ${CMAKE_CURRENT_SOURCE_DIR}/test_${name}.py)
endfunction()

add_test(NAME headers COMMAND ${Python3_EXECUTABLE} ${CMAKE_CURRENT_SOURCE_DIR}/test_headers.py
  WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})

add_subdirectory(core)
add_subdirectory(host/backplane)
add_subdirectory(host/aml)
add_subdirectory(host/base)
add_subdirectory(host/control)
add_subdirectory(host/iodd)
add_subdirectory(host/xml)
add_subdirectory(host/os)
add_subdirectory(host/script)
add_subdirectory(host/sim)
add_subdirectory(host/generate)
add_subdirectory(host/trace/formats)
add_subdirectory(host/conform)
add_subdirectory(host/trace)
add_subdirectory(host/tester)
add_subdirectory(cli)
add_subdirectory(docs)
add_subdirectory(firmware)
# The sanitizers see nothing of a browser, and the routes that it uses have tests of their own.
if(NOT IOLAB_SANITIZE)
  add_subdirectory(web)
endif()
if(IOLAB_INSTALL)
  add_subdirectory(packaging)
endif()
add_subdirectory(gateway)
add_subdirectory(fuzz)
