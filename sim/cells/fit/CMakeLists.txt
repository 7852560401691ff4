# A library of its own, so that only programs that fit cells need cminpack.
pkg_check_modules(CMINPACK REQUIRED IMPORTED_TARGET cminpack)

file(GLOB sources CONFIGURE_DEPENDS *.c)
add_library(bqsim_fit STATIC ${sources})
target_link_libraries(bqsim_fit PUBLIC bqsim_sim PRIVATE PkgConfig::CMINPACK)
