pkg_check_modules(SDL IMPORTED_TARGET sdl2>=2.0.18 SDL2_ttf>=2.0.18 libpng)
if(NOT SDL_FOUND)
  message(NOTICE "The viewer is left out: it needs SDL2, SDL2_ttf and libpng.")
  return()
endif()

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
list(FILTER sources EXCLUDE REGEX "/main\\.c$")
add_library(bqsim_viewer STATIC ${sources})
target_link_libraries(bqsim_viewer PUBLIC bqsim_sim PkgConfig::SDL)

# A program of its own, so that bqsim does not load SDL each time that it starts.
set(shared_with_bqsim capture_arguments.c command.c view.c)
list(TRANSFORM shared_with_bqsim PREPEND ${PROJECT_SOURCE_DIR}/sim/cli/commands/)
add_executable(bqsim-view main.c ${shared_with_bqsim})
target_link_libraries(bqsim-view PRIVATE bqsim_viewer)
set_target_properties(bqsim-view PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib/bqsim)
install(TARGETS bqsim-view RUNTIME DESTINATION lib/bqsim)
add_dependencies(programs bqsim-view)
