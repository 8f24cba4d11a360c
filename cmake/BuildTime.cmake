# Halves the time that the library takes to compile. With -DCMAKE_UNITY_BUILD=OFF each file is
# compiled on its own, which suits an editor's language server.

if(DEFINED CMAKE_UNITY_BUILD AND NOT CMAKE_UNITY_BUILD)
  return()
endif()
set_target_properties(rankine PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
# GCC takes a file that is included for a header.
target_compile_options(rankine PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)

# Most files cost less than the headers that they include, so each folder is compiled as one. The
# longest kernels stay apart, and so does the check of the CPU, which must meet no inline code.
foreach(source IN LISTS sources)
  file(RELATIVE_PATH name ${CMAKE_CURRENT_SOURCE_DIR} ${source})
  cmake_path(GET name PARENT_PATH folder)
  string(MAKE_C_IDENTIFIER "${folder}" group)
  if(NOT name MATCHES "^(space/(laws/|stencil/kernel.cpp|box/(.*_tensor|.*_star|lines).cpp)|app/processor)")
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
  endif()
  # These folders do next to no work in a step. A precompiled header suits one level alone.
  if(folder MATCHES "^(app|case|io|text)$")
    set_source_files_properties(${CMAKE_CURRENT_BINARY_DIR}/CMakeFiles/rankine.dir/Unity/unity_${group}_cxx.cxx
      PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O1> SKIP_PRECOMPILE_HEADERS ON)
  endif()
endforeach()

target_precompile_headers(rankine PRIVATE <algorithm> <filesystem> <functional> <map> <memory> <numeric>
  <optional> <span> <string> <vector> <fmt/format.h> <xsimd/xsimd.hpp>)
set_source_files_properties(app/processor.cpp PROPERTIES SKIP_PRECOMPILE_HEADERS ON)
