find_package(PkgConfig REQUIRED)
pkg_check_modules(HOST_LIBS REQUIRED IMPORTED_TARGET libxml-2.0 libzip zlib jansson)

add_library(iolab STATIC)
add_library(iolab::iolab ALIAS iolab)
target_link_libraries(iolab PUBLIC iolab_core PRIVATE iolab_private)

# What the project's own hosted code compiles with: private headers and third-party libraries.
add_library(iolab_private INTERFACE)
target_include_directories(iolab_private INTERFACE ${PROJECT_SOURCE_DIR})
target_compile_definitions(iolab_private INTERFACE _GNU_SOURCE IOLAB_VERSION="${PROJECT_VERSION}")
target_link_libraries(iolab_private INTERFACE PkgConfig::HOST_LIBS m)

add_subdirectory(base)
add_subdirectory(ecat)
add_subdirectory(control)
add_subdirectory(iodd)
add_subdirectory(xml)
add_subdirectory(os)
add_subdirectory(sim)
add_subdirectory(tester)
add_subdirectory(trace)
add_subdirectory(trace/formats)
add_subdirectory(conform)
