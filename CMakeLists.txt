cmake_minimum_required(VERSION 3.21)
project(Rankine VERSION 0.1.0 LANGUAGES C CXX
        DESCRIPTION "Fifth-order WENO solver for compressible flow and other conservation laws")

set(RANKINE_ARCH native CACHE STRING "The CPU to compile for, as -march takes it")
option(RANKINE_SOLVER "Build the solver; without it only the reconstructions, and no MPI" ON)
option(RANKINE_TESTS "Build the tests and benchmarks" ${PROJECT_IS_TOP_LEVEL})
option(RANKINE_WERROR "Treat compiler warnings as errors" OFF)
if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_CXX_EXTENSIONS OFF)
include(GNUInstallDirs)

# The equations, fluxes and reconstructions: headers alone.
# Debian's CMake package for xsimd links a library that does not exist, so look for the header.
find_path(XSIMD_INCLUDE_DIR xsimd/xsimd.hpp REQUIRED)
add_library(rankine_core INTERFACE)
add_library(Rankine::core ALIAS rankine_core)
target_include_directories(rankine_core INTERFACE
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_compile_features(rankine_core INTERFACE cxx_std_20)
# RankineConfig.cmake adds it anew: CMake exports no folder of the checkout, where conda's may lie.
target_include_directories(rankine_core SYSTEM INTERFACE $<BUILD_INTERFACE:${XSIMD_INCLUDE_DIR}>)
# The same bits on any rank count, and in mirror images, need the compiler to fuse nothing itself.
target_compile_options(rankine_core INTERFACE -march=${RANKINE_ARCH} -ffp-contract=off -fno-math-errno)
# Without this GCC copies packs in pieces, and reading one back whole then stalls the CPU.
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  target_compile_options(rankine_core INTERFACE -mprefer-vector-width=512)
endif()

add_library(rankine_warnings INTERFACE)
target_compile_options(rankine_warnings INTERFACE -Wall -Wextra -Wshadow
  $<$<BOOL:${RANKINE_WERROR}>:-Werror>
  # GCC 12 raises these falsely inside its own AVX-512 headers, std::string and fmt.
  $<$<CXX_COMPILER_ID:GNU>:-Wno-maybe-uninitialized -Wno-uninitialized -Wno-stringop-overflow -Wno-restrict>)

if(RANKINE_SOLVER)
  include(cmake/Dependencies.cmake)
  include(cmake/Data.cmake)
  add_subdirectory(src)
  if(RANKINE_TESTS)
    enable_testing()
    add_subdirectory(tests)
    add_subdirectory(benchmarks)
  endif()
endif()
include(cmake/Install.cmake)
