# A program that is Rankine with one more reconstruction, built against an installed Rankine:
#   cmake -S . -B build -DCMAKE_PREFIX_PATH=<its prefix> && cmake --build build
#   build/teno run double-mach --set scheme.reconstruction=teno5
cmake_minimum_required(VERSION 3.21)
project(Teno LANGUAGES C CXX)
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()

find_package(Rankine REQUIRED COMPONENTS solver)
add_executable(teno teno.cpp)
target_link_libraries(teno PRIVATE Rankine::rankine)
