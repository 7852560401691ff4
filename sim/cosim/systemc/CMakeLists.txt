pkg_check_modules(SYSTEMC REQUIRED IMPORTED_TARGET systemc)

# An object library: the SystemC library refers to sc_main, which nothing else would pull in.
add_library(bqsim_systemc OBJECT kernel.cpp scratch_heap.cpp)
target_link_libraries(bqsim_systemc PUBLIC bqsim_sim PkgConfig::SYSTEMC)
