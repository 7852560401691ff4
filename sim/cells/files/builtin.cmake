# Compiles models/cell/builtin/*.yaml into the table that builtin.h declares.
function(add_builtin_cells target)
  file(GLOB files CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/models/cell/builtin/*.yaml)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${files})
  list(LENGTH files count)
  set(rows "")
  foreach(path IN LISTS files)
    cmake_path(GET path STEM LAST_ONLY name)
    file(READ ${path} bytes HEX)
    string(REGEX REPLACE "(..)" "\\\\x\\1" bytes ${bytes})
    string(APPEND rows "    {\"${name}\", \"${bytes}\"},\n")
  endforeach()
  set(source ${CMAKE_CURRENT_BINARY_DIR}/builtin_cells.c)
  file(CONFIGURE OUTPUT ${source} @ONLY CONTENT [[
#include "sim/cells/files/builtin.h"
const struct builtin_cell builtin_cells[] = {
@rows@};
struct cell_file builtin_cells_parsed[@count@];
const size_t builtin_cell_count = @count@;
]])
  target_sources(${target} PRIVATE ${source})
endfunction()
