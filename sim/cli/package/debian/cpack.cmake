# The Debian package, which `./dev package` makes.

# Whoever builds the package maintains it. Without an identity, it is the last commit's author.
if(NOT CPACK_PACKAGE_CONTACT)
  function(ask_git result)
    execute_process(COMMAND git ${ARGN} WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}
                    OUTPUT_VARIABLE text OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
    set(${result} "${text}" PARENT_SCOPE)
  endfunction()
  ask_git(name config user.name)
  ask_git(email config user.email)
  ask_git(author log -1 "--format=%an <%ae>")
  if(name AND email)
    set(CPACK_PACKAGE_CONTACT "${name} <${email}>")
  elseif(author)
    set(CPACK_PACKAGE_CONTACT "${author}")
  else()
    set(CPACK_PACKAGE_CONTACT "The bqsim contributors <root@localhost>")
  endif()
endif()

set(CPACK_GENERATOR DEB)
set(CPACK_VERBATIM_VARIABLES ON)
set(CPACK_STRIP_FILES ON)
set(CPACK_PRE_BUILD_SCRIPTS ${CMAKE_CURRENT_LIST_DIR}/policy.cmake)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_COMPRESSION_TYPE xz)
set(CPACK_DEBIAN_PACKAGE_SECTION electronics)
set(CPACK_PACKAGE_DESCRIPTION [[
bqsim puts a virtual fuel gauge, on a virtual cell, in front of real host
code, down to the bits on its I2C or HDQ bus. It explains the mistakes that
silicon swallows.

This package has the program, its timeline viewer, the C library with its
headers, host plugins, example scenarios and the manual.]])

set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# What dpkg-shlibdeps cannot see: the viewer's font, the compilers that `bqsim plugin` runs, and
# what the static library and systemc.hpp are built against.
set(CPACK_DEBIAN_PACKAGE_DEPENDS fonts-dejavu-core)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS
    "g++, pkgconf, libexpat1-dev, libjansson-dev, libmd-dev, libminizip-dev, libyaml-dev, libzstd-dev, libsystemc-dev")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "bash-completion, cmake, i2c-tools")

# CPack's own shlibs file comes with a warning for each plugin.
file(CONFIGURE OUTPUT shlibs
     CONTENT "libbqsim ${PROJECT_VERSION_MAJOR} bqsim (>= ${PROJECT_VERSION})\n")
set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA ${CMAKE_CURRENT_BINARY_DIR}/shlibs
                                       ${CMAKE_CURRENT_LIST_DIR}/triggers)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
include(CPack)
