pkg_check_modules(SDL IMPORTED_TARGET sdl2>=2.0.18 SDL2_ttf>=2.0.18 libpng)
if(NOT SDL_FOUND)
  message(NOTICE "The viewer is left out: it needs SDL2, SDL2_ttf and libpng.")
  return()
endif()

add_group(viewer EXCEPT "^(plot_)?main\\.c$" USES bqsim_trace PkgConfig::SDL)

# Programs of their own, so that bqsim does not load SDL each time that it starts.
add_executable(bqsim-view main.c)
add_executable(bqsim-plot plot_main.c)
foreach(program bqsim-view bqsim-plot)
  target_link_libraries(${program} PRIVATE bqsim_viewer bqsim_cli)
  set_target_properties(${program} PROPERTIES RUNTIME_OUTPUT_DIRECTORY
                                              ${PROJECT_BINARY_DIR}/lib/bqsim)
endforeach()
install(TARGETS bqsim-view bqsim-plot RUNTIME DESTINATION lib/bqsim)
add_dependencies(programs bqsim-view bqsim-plot)
