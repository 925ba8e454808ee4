# Lists the functions and constants that HEADERS declare: in OUTPUT.map for the linker to export
# them alone, and in OUTPUT.flags for it to take them from the static library.
set(symbols "")
foreach(header IN LISTS HEADERS)
  file(READ ${header} text)
  # A declaration starts in the first column. Plug-ins define iol_plugin_*.
  string(REGEX REPLACE "\n(static|typedef|extern [^\n]* iol_plugin_)[^\n]*" "" text "${text}")
  string(REGEX MATCHALL "\n([a-z][a-z0-9_ *]*[ *])?iol_[a-z0-9_]+\\(" functions "${text}")
  string(REGEX MATCHALL "\nextern [a-z0-9_ *]*[ *]iol_[a-z0-9_]+" constants "${text}")
  foreach(declaration IN LISTS functions constants)
    string(REGEX MATCH "(iol_[a-z0-9_]+)\\(?$" name "${declaration}")
    list(APPEND symbols ${CMAKE_MATCH_1})
  endforeach()
endforeach()

list(JOIN symbols ";\n    " names)
file(WRITE ${OUTPUT}.map "{\n  global:\n    ${names};\n  local: *;\n};\n")
list(JOIN symbols "\n-u " flags)
file(WRITE ${OUTPUT}.flags "-u ${flags}\n")
