# bqsim::bqsim and bqsim::static are the C library. bqsim::systemc is there if SystemC is.
include("${CMAKE_CURRENT_LIST_DIR}/bqsim-targets.cmake")
include("${CMAKE_CURRENT_LIST_DIR}/bqsim-systemc.cmake")

foreach(bqsim_component IN LISTS bqsim_FIND_COMPONENTS)
  if(TARGET bqsim::${bqsim_component})
    set(bqsim_${bqsim_component}_FOUND TRUE)
  elseif(bqsim_FIND_REQUIRED_${bqsim_component})
    set(bqsim_FOUND FALSE)
    set(bqsim_NOT_FOUND_MESSAGE
        "No component ${bqsim_component}. There are bqsim, static and, where SystemC is found, systemc.")
  endif()
endforeach()
