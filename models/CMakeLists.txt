file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
add_library(bqsim_models STATIC ${sources})
target_link_libraries(bqsim_models PUBLIC m)
