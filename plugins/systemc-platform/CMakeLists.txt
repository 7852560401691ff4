# A project of its own, built against an installed bqsim:
#   cmake -S . -B build -DCMAKE_PREFIX_PATH=PREFIX && cmake --build build && build/platform
cmake_minimum_required(VERSION 3.22)
project(platform LANGUAGES CXX)

find_package(bqsim REQUIRED COMPONENTS systemc)

add_executable(platform platform.cpp)
target_link_libraries(platform PRIVATE bqsim::systemc)
target_compile_features(platform PRIVATE cxx_std_17)
