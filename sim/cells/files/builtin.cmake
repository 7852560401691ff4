# Compiles the cell files in a folder into one of the tables that builtin.h declares.
function(add_cell_table target table folder)
  file(GLOB files CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/${folder}/*.yaml)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${files})
  list(LENGTH files count)
  set(rows "")
  foreach(path IN LISTS files)
    cmake_path(GET path STEM LAST_ONLY name)
    file(READ ${path} bytes HEX)
    string(REGEX REPLACE "(..)" "\\\\x\\1" bytes ${bytes})
    string(APPEND rows "    {\"${name}\", \"${bytes}\"},\n")
  endforeach()
  set(source ${CMAKE_CURRENT_BINARY_DIR}/${table}.c)
  file(CONFIGURE OUTPUT ${source} @ONLY CONTENT [[
#include "sim/cells/files/builtin.h"
static const struct builtin_cell cells[] = {
@rows@};
static struct cell_file parsed[@count@];
const struct builtin_table @table@ = {cells, parsed, @count@};
]])
  target_sources(${target} PRIVATE ${source})
endfunction()

function(add_builtin_cells target)
  add_cell_table(${target} builtin_cells models/cell/builtin)
  add_cell_table(${target} builtin_format_1_cells models/cell/builtin/format-1)
endfunction()
