# What is installed beside the code: the manual, examples, the man page and completion.
set(root ${PROJECT_SOURCE_DIR})
set(data share/bqsim)
set(manual share/doc/bqsim)

install(FILES ${root}/README.md ${root}/scenarios.md ${root}/LICENSE DESTINATION ${manual})
install(DIRECTORY ${root}/docs DESTINATION ${manual})
install(FILES ${root}/docs/scenario.schema.json DESTINATION ${data})
# A JSON file among the examples is a state that one of them has saved.
install(DIRECTORY ${root}/scenarios DESTINATION ${data} PATTERN *.json EXCLUDE)
install(DIRECTORY ${root}/plugins/examples ${root}/plugins/systemc-platform
        DESTINATION ${data}/plugins PATTERN build EXCLUDE)
install(DIRECTORY ${root}/plugins/zephyr DESTINATION ${data}/plugins)
foreach(adapter python arduino stm32)
  install(DIRECTORY ${root}/plugins/${adapter}/example DESTINATION ${data}/plugins/${adapter})
endforeach()
install(FILES bqsim.bash DESTINATION share/bash-completion/completions RENAME bqsim)

# Lets the manual's links to `path` in the checkout reach `installed` in the prefix.
function(link_from_manual path installed)
  set(link ${manual}/${path})
  cmake_path(GET link PARENT_PATH folder)
  cmake_path(GET link FILENAME name)
  cmake_path(RELATIVE_PATH installed BASE_DIRECTORY ${folder})
  file(CREATE_LINK ${installed} ${CMAKE_CURRENT_BINARY_DIR}/${name} SYMBOLIC)
  install(FILES ${CMAKE_CURRENT_BINARY_DIR}/${name} DESTINATION ${folder})
endfunction()
link_from_manual(scenarios ${data}/scenarios)
link_from_manual(plugins ${data}/plugins)
link_from_manual(sim/include/bqsim include/bqsim)
link_from_manual(sim/cli/sweep/slurm-array.sh ${data}/slurm-array.sh)

# The page is made from the program's --help, so the program has to run here.
if(NOT CMAKE_CROSSCOMPILING)
  set(page ${CMAKE_CURRENT_BINARY_DIR}/bqsim.1)
  add_custom_command(
    OUTPUT ${page}
    COMMAND bash man-page.sh $<TARGET_FILE:bqsim> bqsim.1.in ${page}
    DEPENDS bqsim man-page.sh bqsim.1.in
    WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR} VERBATIM)
  add_custom_target(man_page ALL DEPENDS ${page})
  add_dependencies(programs man_page)
  install(FILES ${page} DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
endif()

if(PROJECT_IS_TOP_LEVEL)
  include(debian/cpack.cmake)
endif()
