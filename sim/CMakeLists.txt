pkg_check_modules(YAML REQUIRED IMPORTED_TARGET yaml-0.1)
pkg_check_modules(ZSTD REQUIRED IMPORTED_TARGET libzstd)
pkg_check_modules(JANSSON REQUIRED IMPORTED_TARGET jansson)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
list(FILTER sources EXCLUDE REGEX "^${CMAKE_CURRENT_SOURCE_DIR}/(cli|exec|fit|library|plugin|serve|systemc)/")
add_library(bqsim_sim STATIC ${sources})
include(cells/builtin.cmake)
add_builtin_cells(bqsim_sim)
target_link_libraries(bqsim_sim PUBLIC bqsim_models PkgConfig::YAML PkgConfig::ZSTD
                                       PkgConfig::JANSSON)

if(BQSIM_PROGRAM)
  add_subdirectory(fit)
  add_subdirectory(plugin)
  add_subdirectory(systemc)
  add_subdirectory(cli)
endif()
add_subdirectory(library)
