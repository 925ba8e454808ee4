# The workbench is bundled in the build folder, and built into the library.
option(IOLAB_WORKBENCH "Build the workbench, which needs npm" ON)
set(IOLAB_WEB_DIR ${CMAKE_CURRENT_BINARY_DIR} CACHE PATH
    "Where the workbench is installed and bundled; several builds may share one")

set(assets index.html app.js app.css icon.svg licenses.txt
           inter-latin-wght-normal.woff2 jetbrains-mono-latin-wght-normal.woff2)
set(asset_dir ${CMAKE_CURRENT_BINARY_DIR}/assets)
list(TRANSFORM assets PREPEND ${asset_dir}/ OUTPUT_VARIABLE asset_files)

# It runs every time, so that it notices npm or the network coming; it knows when all is done.
add_custom_target(workbench
  COMMAND ${CMAKE_COMMAND} -DENABLED=${IOLAB_WORKBENCH} -DWORK_DIR=${IOLAB_WEB_DIR}
          -DASSET_DIR=${asset_dir} "-DASSETS=${assets}" -P ${CMAKE_CURRENT_SOURCE_DIR}/bundle.cmake
  BYPRODUCTS ${asset_files}
  COMMENT "Checking the workbench"
  VERBATIM)

foreach(asset IN LISTS assets)
  string(REGEX REPLACE "-.*" "" short_name ${asset})
  string(MAKE_C_IDENTIFIER iol_web_${short_name} symbol)
  iolab_embed(iolab ${symbol} ${asset_dir}/${asset})
  add_dependencies(${symbol} workbench)
endforeach()

set(tools ${IOLAB_WEB_DIR}/stage/node_modules/.bin)
add_custom_target(lint_web
  COMMAND ${tools}/prettier --log-level warn --check src tests
  COMMAND ${tools}/tsc
  COMMAND ${tools}/eslint --max-warnings 0 src tests
  WORKING_DIRECTORY ${IOLAB_WEB_DIR}/stage
  VERBATIM)
add_dependencies(lint_web workbench)

add_custom_target(format_web
  COMMAND ${tools}/prettier --log-level warn --write src tests
  WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}
  VERBATIM)
add_dependencies(format_web workbench)
