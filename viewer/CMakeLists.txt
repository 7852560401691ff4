pkg_check_modules(SDL IMPORTED_TARGET sdl2>=2.0.18 SDL2_ttf>=2.0.18 libpng)
if(NOT SDL_FOUND)
  message(NOTICE "The viewer is left out: it needs SDL2, SDL2_ttf and libpng.")
  return()
endif()

add_group(viewer EXCEPT "^main\\.c$" USES bqsim_trace PkgConfig::SDL)

# A program of its own, so that bqsim does not load SDL each time that it starts.
add_executable(bqsim-view main.c)
target_link_libraries(bqsim-view PRIVATE bqsim_viewer bqsim_cli)
target_link_options(bqsim-view PRIVATE LINKER:--as-needed)
set_target_properties(bqsim-view PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib/bqsim)
install(TARGETS bqsim-view RUNTIME DESTINATION lib/bqsim)
add_dependencies(programs bqsim-view)
