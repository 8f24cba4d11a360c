# A program that is Rankine with one more equation, built against an installed Rankine:
#   cmake -S . -B build -DCMAKE_PREFIX_PATH=<its prefix> && cmake --build build
#   build/shallow-water run dam-break.toml
cmake_minimum_required(VERSION 3.21)
project(ShallowWater LANGUAGES C CXX)
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()

find_package(Rankine REQUIRED COMPONENTS solver)
add_executable(shallow-water shallow_water.cpp)
target_link_libraries(shallow-water PRIVATE Rankine::rankine)
