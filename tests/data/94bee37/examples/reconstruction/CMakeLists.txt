# Rankine's reconstructions alone, with no MPI, fetched from a git repository:
#   cmake -S . -B build -DRANKINE_URL=<the repository> && cmake --build build && build/reconstruct
cmake_minimum_required(VERSION 3.21)
project(Reconstruction LANGUAGES CXX)

set(RANKINE_URL "" CACHE STRING "Rankine's git repository; if empty, an installed Rankine is used")
set(RANKINE_TAG main CACHE STRING "The branch or commit to fetch")
if(RANKINE_URL)
  include(FetchContent)
  set(RANKINE_SOLVER OFF CACHE BOOL "")
  FetchContent_Declare(Rankine GIT_REPOSITORY ${RANKINE_URL} GIT_TAG ${RANKINE_TAG})
  FetchContent_MakeAvailable(Rankine)
else()
  find_package(Rankine REQUIRED)
endif()

add_executable(reconstruct reconstruct.cpp)
target_link_libraries(reconstruct PRIVATE Rankine::core)
