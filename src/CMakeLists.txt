find_package(Eigen3 REQUIRED NO_MODULE)
find_package(CLI11 REQUIRED)
find_package(nlohmann_json REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
list(FILTER sources EXCLUDE REGEX "/src/main.cpp$")
add_library(rankine STATIC ${sources})
add_library(Rankine::rankine ALIAS rankine)
target_include_directories(rankine PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(rankine PUBLIC rankine_core PRIVATE
  PkgConfig::PETSC HDF5::HDF5 MPI::MPI_CXX fmt::fmt tomlplusplus::tomlplusplus
  Iconv::Iconv Threads::Threads Rankine::cgns Rankine::zip ${CMAKE_DL_LIBS}
  $<BUILD_INTERFACE:Eigen3::Eigen> $<BUILD_INTERFACE:CLI11::CLI11>
  $<BUILD_INTERFACE:nlohmann_json::nlohmann_json> $<BUILD_INTERFACE:rankine_warnings>)

include(${PROJECT_SOURCE_DIR}/cmake/BuildTime.cmake)

set(generated ${CMAKE_CURRENT_BINARY_DIR}/generated)
add_custom_target(rankine_version BYPRODUCTS ${generated}/version.hpp VERBATIM
  COMMAND ${CMAKE_COMMAND} -Dsource=${PROJECT_SOURCE_DIR} -Dheader=${generated}/version.hpp
          -Dversion=${PROJECT_VERSION} -Dpython=${RANKINE_PYTHON} -Dbuilt_data=${RANKINE_DATA}
          -Dinstalled_data=${CMAKE_INSTALL_PREFIX}/share/rankine
          -P ${PROJECT_SOURCE_DIR}/cmake/WriteVersion.cmake)
add_dependencies(rankine rankine_version)
target_include_directories(rankine PRIVATE ${generated})

add_executable(rankine_program main.cpp)
target_link_libraries(rankine_program PRIVATE rankine)
set_target_properties(rankine_program PROPERTIES
  OUTPUT_NAME rankine RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
