# Only this module links simavr, which is under the GPL, and only `host.avr` loads it.
pkg_check_modules(SIMAVR IMPORTED_TARGET simavr libelf)
if(NOT SIMAVR_FOUND)
  message(STATUS "Without libsimavr and libelf, scenarios cannot use host.avr")
  return()
endif()

file(GLOB sources CONFIGURE_DEPENDS *.c)
add_library(avr MODULE ${sources})
target_include_directories(avr PRIVATE ${PROJECT_SOURCE_DIR}/sim/include)
target_link_libraries(avr PRIVATE bqsim_scenario PkgConfig::SIMAVR)
set_target_properties(avr PROPERTIES PREFIX "" LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib/bqsim)
install(TARGETS avr LIBRARY DESTINATION lib/bqsim)
add_dependencies(programs avr)
