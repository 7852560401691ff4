# Lays the package out in python/ of the build folder, as a wheel has it.
set(package ${PROJECT_BINARY_DIR}/python/bqsim)
set(info ${package}-${PROJECT_VERSION}.dist-info)

file(GLOB files CONFIGURE_DEPENDS bqsim/*.py bqsim/py.typed)
file(MAKE_DIRECTORY ${package})
foreach(path IN LISTS files)
  cmake_path(GET path FILENAME name)
  file(CREATE_LINK ${path} ${package}/${name} SYMBOLIC)
endforeach()
file(CREATE_LINK ../../lib/libbqsim.so ${package}/libbqsim.so SYMBOLIC)

configure_file(METADATA.in ${info}/METADATA @ONLY)
file(CONFIGURE OUTPUT ${info}/entry_points.txt CONTENT "[pytest11]\nbqsim = bqsim.pytest_plugin\n")
