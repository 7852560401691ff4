# Users' programs load it, and they have no sanitizer's runtime.
foreach(property COMPILE_OPTIONS LINK_OPTIONS)
  get_directory_property(options ${property})
  list(FILTER options EXCLUDE REGEX "sanitize")
  set_directory_properties(PROPERTIES ${property} "${options}")
endforeach()

file(GLOB sources CONFIGURE_DEPENDS *.c)
add_library(preload MODULE ${sources})
# A fortified call would bypass, or clash with, the function of that name that is defined here.
target_compile_options(preload PRIVATE -U_FORTIFY_SOURCE -ftls-model=initial-exec)
target_include_directories(preload PRIVATE $<TARGET_PROPERTY:bqsim_cosim,INCLUDE_DIRECTORIES>)
target_link_libraries(preload PRIVATE ${CMAKE_DL_LIBS})
set_target_properties(preload PROPERTIES PREFIX ""
                                         LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib/bqsim)
install(TARGETS preload LIBRARY DESTINATION lib/bqsim)
add_dependencies(bqsim preload)
