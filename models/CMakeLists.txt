file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
add_library(bqsim_models STATIC ${sources})
pkg_check_modules(MD REQUIRED IMPORTED_TARGET libmd)
target_link_libraries(bqsim_models PUBLIC m PRIVATE PkgConfig::MD)
