# The shared library, and all that `cmake --install` and the Debian package hold.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

set(soversion 0) # include/iolab/version.h says when it rises

# ---- The shared library: what the public headers declare, and what that needs ----

file(GLOB headers CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/include/iolab/*.h)
set(exports ${CMAKE_CURRENT_BINARY_DIR}/exports)
add_custom_command(OUTPUT ${exports}.map ${exports}.flags
  COMMAND ${CMAKE_COMMAND} "-DHEADERS=${headers}" -DOUTPUT=${exports}
          -P ${CMAKE_CURRENT_SOURCE_DIR}/exports.cmake
  DEPENDS ${headers} exports.cmake
  VERBATIM)

add_library(iolab_shared SHARED $<TARGET_OBJECTS:iolab_core> ${exports}.map)
target_link_libraries(iolab_shared PRIVATE iolab)
target_link_options(iolab_shared PRIVATE
  @${exports}.flags LINKER:--version-script=${exports}.map LINKER:--no-undefined
  LINKER:-Bsymbolic-functions)
set_target_properties(iolab_shared PROPERTIES
  OUTPUT_NAME iolab VERSION ${PROJECT_VERSION} SOVERSION ${soversion} LINK_DEPENDS ${exports}.map)

add_dependencies(iolab_product iolab_shared)

install(TARGETS iolab_cli iolab_shared iolab iolab_core)
install(FILES ${headers} DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/iolab)

# ---- For pkg-config and find_package. Both files work wherever the prefix is moved. ----

# What the public functions of the static library call. As Requires.private, these would drag in the
# development packages of all that libcurl uses.
set(static_needs xslt xml2 zip z deflate jansson serialport curl gnutls pthread ${CMAKE_DL_LIBS} m)
list(JOIN static_needs " -l" static_flags)
foreach(folder LIBDIR INCLUDEDIR)
  file(RELATIVE_PATH pc_${folder} ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_FULL_${folder}})
  string(REGEX REPLACE "/$" "" pc_${folder} ${pc_${folder}})
endforeach()
configure_file(iolab.pc.in iolab.pc @ONLY)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/iolab.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/iolab)
configure_package_config_file(iolabConfig.cmake.in iolabConfig.cmake
  INSTALL_DESTINATION ${package_dir} PATH_VARS CMAKE_INSTALL_LIBDIR CMAKE_INSTALL_INCLUDEDIR)
write_basic_package_version_file(iolabConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/iolabConfig.cmake
              ${CMAKE_CURRENT_BINARY_DIR}/iolabConfigVersion.cmake
        DESTINATION ${package_dir})

# ---- What the command says of itself ----

function(install_output option destination name)
  string(MAKE_C_IDENTIFIER iolab-${option} target)
  set(file ${CMAKE_CURRENT_BINARY_DIR}/${option}.txt)
  add_custom_command(OUTPUT ${file}
    COMMAND iolab_cli --${option} > ${file}.part
    COMMAND ${CMAKE_COMMAND} -E rename ${file}.part ${file}
    DEPENDS iolab_cli
    VERBATIM)
  add_custom_target(${target} DEPENDS ${file})
  add_dependencies(iolab_product ${target})
  install(FILES ${file} DESTINATION ${destination} RENAME ${name})
endfunction()

if(NOT CMAKE_CROSSCOMPILING OR CMAKE_CROSSCOMPILING_EMULATOR)
  install_output(man-page ${CMAKE_INSTALL_MANDIR}/man1 iolab.1)
  install_output(bash-completion ${CMAKE_INSTALL_DATADIR}/bash-completion/completions iolab)
endif()

# ---- Data and documentation, laid out as in the source, for the manual's links ----

install(DIRECTORY ${PROJECT_SOURCE_DIR}/share/ DESTINATION ${CMAKE_INSTALL_DATADIR}/iolab)
install(FILES ${PROJECT_SOURCE_DIR}/core/bridge/iolab-SerialBridge-20261220-IODD1.1.xml
        DESTINATION ${CMAKE_INSTALL_DATADIR}/iolab/bridge)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs ${PROJECT_SOURCE_DIR}/examples
        TYPE DOC PATTERN CMakeLists.txt EXCLUDE)
install(FILES ${PROJECT_SOURCE_DIR}/README.md ${PROJECT_SOURCE_DIR}/LICENSE copyright TYPE DOC)
install(FILES ${PROJECT_BINARY_DIR}/web/assets/licenses.txt TYPE DOC RENAME workbench-licenses.txt)

function(install_link name target)
  cmake_path(GET name PARENT_PATH folder)
  set(link ${CMAKE_CURRENT_BINARY_DIR}/links/share/doc/iolab/${name})
  file(RELATIVE_PATH relative ${CMAKE_INSTALL_FULL_DOCDIR}/${folder} ${target})
  file(MAKE_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/links/share/doc/iolab/${folder})
  file(CREATE_LINK ${relative} ${link} SYMBOLIC)
  install(FILES ${link} DESTINATION ${CMAKE_INSTALL_DOCDIR}/${folder})
endfunction()
install_link(share ${CMAKE_INSTALL_FULL_DATADIR}/iolab)
install_link(include/iolab ${CMAKE_INSTALL_FULL_INCLUDEDIR}/iolab)

# ---- The Debian package ----

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The iolab maintainers" CACHE STRING "The package's Maintainer field")
set(CPACK_PACKAGE_DESCRIPTION [[
Simulates IO-Link masters and devices, reads their descriptions (IODD),
analyzes captures and runs conformance tests. This package has the command,
its workbench for the browser, and the C library with its headers.]])
set(CPACK_PACKAGE_DIRECTORY ${PROJECT_BINARY_DIR})
set(CPACK_STRIP_FILES ON)
set(CPACK_IOLAB_STRIP ${CMAKE_STRIP})
set(CPACK_PRE_BUILD_SCRIPTS ${CMAKE_CURRENT_SOURCE_DIR}/debian.cmake)
set(CPACK_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS
    OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION electronics)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS_POLICY ">=")
set(suggested libxml2-dev libxslt1-dev libzip-dev zlib1g-dev libdeflate-dev libjansson-dev
              libserialport-dev libcurl4-gnutls-dev libgnutls28-dev wireshark)
list(JOIN suggested ", " CPACK_DEBIAN_PACKAGE_SUGGESTS)
set(CPACK_VERBATIM_VARIABLES ON)
include(CPack)
