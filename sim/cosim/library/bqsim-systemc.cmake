# bqsim::systemc is a header over the C library. It uses the SystemC that the platform has found.
if(TARGET bqsim::systemc OR NOT CMAKE_CXX_COMPILER_LOADED)
  return()
endif()

set(bqsim_kernel SystemC::systemc)
if(NOT TARGET ${bqsim_kernel})
  set(bqsim_kernel PkgConfig::BQSIM_SYSTEMC)
  find_package(PkgConfig QUIET)
  if(PKG_CONFIG_FOUND)
    pkg_check_modules(BQSIM_SYSTEMC QUIET IMPORTED_TARGET systemc)
  endif()
endif()

if(TARGET ${bqsim_kernel})
  add_library(bqsim::systemc INTERFACE IMPORTED)
  target_link_libraries(bqsim::systemc INTERFACE bqsim::bqsim ${bqsim_kernel})
endif()
