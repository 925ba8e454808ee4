add_library(bench_support STATIC EXCLUDE_FROM_ALL measure.c)
target_link_libraries(bench_support PUBLIC iolab iolab_private)

# The tests run these loads too, briefly.
add_library(backplane_loads STATIC EXCLUDE_FROM_ALL backplane_loads.c)
target_link_libraries(backplane_loads PUBLIC iolab iolab_private)

add_custom_target(benchmarks)
add_custom_target(run_benchmarks)

# A program from bench_NAME.c, which `make bench` runs in the project's root, as does
# `make bench ONLY=NAME`. Further arguments are libraries.
function(iolab_benchmark name)
  add_executable(bench_${name} bench_${name}.c)
  target_link_libraries(bench_${name} PRIVATE ${ARGN} bench_support)
  add_custom_target(run_bench_${name}
    COMMAND ${CMAKE_COMMAND} -E env IOLAB=$<TARGET_FILE:iolab_cli> IOLAB_DATA=${IOLAB_DATA}
            $<TARGET_FILE:bench_${name}>
    WORKING_DIRECTORY ${PROJECT_SOURCE_DIR} USES_TERMINAL)
  add_dependencies(run_bench_${name} bench_${name} iolab_cli)
  add_dependencies(benchmarks bench_${name} iolab_cli)
  add_dependencies(run_benchmarks run_bench_${name})
endfunction()

add_custom_target(run_bench_instructions COMMAND ${PROJECT_SOURCE_DIR}/tools/count-instructions
  USES_TERMINAL)
add_dependencies(run_benchmarks run_bench_instructions)

iolab_benchmark(startup)
iolab_benchmark(sim)
iolab_benchmark(backplane backplane_loads)
iolab_benchmark(readers)
iolab_benchmark(scaling)
iolab_benchmark(trace)
iolab_benchmark(conform)
iolab_benchmark(script)
iolab_benchmark(aml)
iolab_benchmark(gateway)
if(TARGET bridge_soak)
  iolab_benchmark(bridge bridge_soak)
endif()
iolab_benchmark(workbench)
