# An object library: only plugins call the HAL, so nothing would pull it out of an archive.
file(GLOB sources CONFIGURE_DEPENDS *.c)
add_library(bqsim_plugin OBJECT ${sources})
target_link_libraries(bqsim_plugin PUBLIC bqsim_sim ${CMAKE_DL_LIBS})
