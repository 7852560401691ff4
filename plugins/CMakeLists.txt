include_directories(${PROJECT_SOURCE_DIR})

# A plugin that a scenario can name without a path. Its calls to the HAL are resolved by the program.
function(add_shipped_plugin name)
  add_library(plugin-${name} MODULE ${ARGN})
  target_include_directories(plugin-${name} PRIVATE ${PROJECT_SOURCE_DIR}/sim/include)
  # Its globals are its own, even those with a name that the C library has too.
  target_link_options(plugin-${name} PRIVATE LINKER:-Bsymbolic)
  set_target_properties(
    plugin-${name} PROPERTIES PREFIX "" OUTPUT_NAME ${name}
                              LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib/bqsim/plugins)
  install(TARGETS plugin-${name} LIBRARY DESTINATION lib/bqsim/plugins)
  add_dependencies(programs plugin-${name})
endfunction()

file(GLOB sources CONFIGURE_DEPENDS examples/*.c ${PROJECT_SOURCE_DIR}/scenarios/host-bugs/*.c)
foreach(source IN LISTS sources)
  cmake_path(GET source STEM name)
  add_shipped_plugin(${name} ${source})
endforeach()

add_subdirectory(avr)

include(adapters.cmake)
