cmake_minimum_required(VERSION 3.22)
project(bqsim VERSION 0.1.0 DESCRIPTION "Simulator of TI single-cell fuel gauges" LANGUAGES C CXX)

option(BQSIM_WERROR "Treat warnings as errors" OFF)
option(BQSIM_SANITIZE "Build with ASan and UBSan" OFF)
option(BQSIM_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

# Table rows leave out the fields that they do not need.
# No fused multiply-add: a scenario gives the same bytes on every processor.
add_compile_options(-Wall -Wextra -Wconversion -Wshadow -Wno-missing-field-initializers -ffp-contract=off -fno-math-errno)
add_compile_definitions(_GNU_SOURCE BQSIM_VERSION="${PROJECT_VERSION}")
include_directories(${PROJECT_SOURCE_DIR})
if(BQSIM_WERROR)
  add_compile_options(-Werror)
endif()
if(BQSIM_SANITIZE)
  add_compile_options(-fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all
                      -fno-omit-frame-pointer)
  add_link_options(-fsanitize=address,undefined)
endif()

find_package(PkgConfig REQUIRED)

add_subdirectory(models)
add_subdirectory(sim)
add_subdirectory(plugins)
if(BQSIM_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
