file(GLOB sources CONFIGURE_DEPENDS *.c ../../cosim/exec/*.c)
add_executable(bqsim ${sources})
pkg_check_modules(MD REQUIRED IMPORTED_TARGET libmd)
target_link_libraries(bqsim PRIVATE bqsim_serve bqsim_sweep bqsim_plugin bqsim_systemc bqsim_fit
                                    bqsim_sim PkgConfig::MD)
set_target_properties(bqsim PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
# Plugins find the HAL, and sleeps that take simulated time, in the program.
target_link_options(bqsim PRIVATE "LINKER:--export-dynamic-symbol=host_*"
                    "LINKER:--export-dynamic-symbol=*sleep")
install(TARGETS bqsim RUNTIME DESTINATION bin)
install(PROGRAMS ../sweep/slurm-array.sh DESTINATION share/bqsim)

# What ./dev build builds: everything but the tests.
add_custom_target(programs)
add_dependencies(programs bqsim)
