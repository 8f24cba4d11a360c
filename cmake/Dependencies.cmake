# Finds the libraries, and refuses by name those that cannot work.

set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI REQUIRED COMPONENTS C CXX)

find_package(PkgConfig REQUIRED)
if(DEFINED ENV{PETSC_DIR})
  list(PREPEND CMAKE_PREFIX_PATH "$ENV{PETSC_DIR}/$ENV{PETSC_ARCH}" "$ENV{PETSC_DIR}")
endif()
pkg_search_module(PETSC IMPORTED_TARGET GLOBAL PETSc petsc)
if(NOT PETSC_FOUND)
  message(FATAL_ERROR "PETSc was not found. Run scripts/install-packages.sh, or set PETSC_DIR.")
elseif(PETSC_VERSION VERSION_LESS 3.18)
  message(FATAL_ERROR "Rankine needs PETSc 3.18 or newer, but found PETSc ${PETSC_VERSION} in "
                      "${PETSC_PREFIX}. Set PETSC_DIR to a newer one.")
endif()

set(HDF5_PREFER_PARALLEL ON)
find_package(HDF5 REQUIRED COMPONENTS C)
if(NOT HDF5_IS_PARALLEL AND NOT HDF5_PROVIDES_PARALLEL)  # the second is HDF5 2's name
  message(FATAL_ERROR "Rankine needs a parallel HDF5, but found the serial HDF5 ${HDF5_VERSION} in "
                      "${HDF5_C_INCLUDE_DIRS}. Set HDF5_ROOT to one built with MPI.")
endif()

find_package(Iconv REQUIRED)  # part of glibc, but conda's header belongs to a library of its own
find_package(Threads REQUIRED)
find_package(fmt REQUIRED)
find_package(tomlplusplus REQUIRED)

# Optional: without them, a .cgns mesh and a .npz file are refused.
function(rankine_optional name header)
  string(TOUPPER ${name} upper)
  find_path(${upper}_INCLUDE_DIR ${header})
  find_library(${upper}_LIBRARY ${name})
  if(TARGET Rankine::${name})
    return()
  endif()
  add_library(Rankine::${name} INTERFACE IMPORTED GLOBAL)
  if(${upper}_INCLUDE_DIR AND ${upper}_LIBRARY)
    target_include_directories(Rankine::${name} INTERFACE ${${upper}_INCLUDE_DIR})
    target_link_libraries(Rankine::${name} INTERFACE ${${upper}_LIBRARY})
    target_compile_definitions(Rankine::${name} INTERFACE RANKINE_HAVE_${upper})
  endif()
endfunction()
rankine_optional(cgns cgnslib.h)
rankine_optional(zip zip.h)
