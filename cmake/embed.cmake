# iolab_embed(TARGET SYMBOL FILE) builds a file into a target. In C, declare
#
#     extern const char SYMBOL[];      /* the content, and a NUL after it */
#     extern const size_t SYMBOL_size; /* without the NUL */
#
# FILE may be the output of a custom command in the same folder.
function(iolab_embed target symbol file)
  cmake_path(ABSOLUTE_PATH file)
  set(source ${CMAKE_CURRENT_BINARY_DIR}/${symbol}.c)
  add_custom_command(OUTPUT ${source}
    COMMAND ${CMAKE_COMMAND} -DSYMBOL=${symbol} -DINPUT=${file} -DOUTPUT=${source}
            -P ${CMAKE_CURRENT_FUNCTION_LIST_FILE}
    DEPENDS ${file} ${CMAKE_CURRENT_FUNCTION_LIST_FILE}
    VERBATIM)
  # A rule is seen only by targets of its own folder, which TARGET need not be.
  add_library(${symbol} OBJECT ${source})
  target_sources(${target} PRIVATE $<TARGET_OBJECTS:${symbol}>)
endfunction()

if(CMAKE_SCRIPT_MODE_FILE STREQUAL CMAKE_CURRENT_LIST_FILE)
  file(READ ${INPUT} octets HEX)
  string(REGEX REPLACE "(..)" "'\\\\x\\1'," octets "${octets}")
  file(WRITE ${OUTPUT} "#include <stddef.h>\nconst char ${SYMBOL}[] = {${octets}0};\n"
                       "const size_t ${SYMBOL}_size = sizeof ${SYMBOL} - 1;\n")
endif()
