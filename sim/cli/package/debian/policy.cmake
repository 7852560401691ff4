# CPack runs this on the staged files, to add what Debian's policy asks of a package.
set(share "${CPACK_TEMPORARY_DIRECTORY}${CPACK_PACKAGING_INSTALL_PREFIX}/share")
set(manual "${share}/doc/bqsim")

file(READ "${manual}/LICENSE" licence)
configure_file("${CMAKE_CURRENT_LIST_DIR}/copyright.in" "${manual}/copyright" @ONLY
               NO_SOURCE_PERMISSIONS)

set(ENV{LC_ALL} C)
string(TIMESTAMP date "%a, %d %b %Y %H:%M:%S +0000" UTC)
configure_file("${CMAKE_CURRENT_LIST_DIR}/changelog.in" "${manual}/changelog" @ONLY
               NO_SOURCE_PERMISSIONS)
execute_process(COMMAND gzip -9n "${manual}/changelog" "${share}/man/man1/bqsim.1"
                COMMAND_ERROR_IS_FATAL ANY)

configure_file("${CMAKE_CURRENT_LIST_DIR}/lintian-overrides" "${share}/lintian/overrides/bqsim"
               COPYONLY NO_SOURCE_PERMISSIONS)
