find_package(GTest REQUIRED)

# Tests may use the library's internal headers.
add_library(rankine_internals INTERFACE)
target_include_directories(rankine_internals INTERFACE ${PROJECT_SOURCE_DIR}/src)
target_link_libraries(rankine_internals INTERFACE
  rankine rankine_warnings PkgConfig::PETSC HDF5::HDF5 MPI::MPI_CXX fmt::fmt)

file(GLOB unit_sources CONFIGURE_DEPENDS unit/*.cpp)
add_executable(unit_tests ${unit_sources})
target_link_libraries(unit_tests PRIVATE rankine_internals GTest::gtest)
add_test(NAME unit COMMAND unit_tests)

# Programs that the system tests start, beside the program itself.
foreach(name jacobian_check allocation_check operator_check)
  add_executable(${name} ${name}.cpp)
  target_link_libraries(${name} PRIVATE rankine_internals)
endforeach()
target_link_options(allocation_check PRIVATE
  LINKER:--wrap=malloc,--wrap=aligned_alloc,--wrap=posix_memalign)

add_library(odd_file_system MODULE odd_file_system.cpp)

# Rankine with a boundary condition and two terms of the tests' own.
add_executable(extended extension/main.cpp)
target_link_libraries(extended PRIVATE rankine_internals)

file(GLOB system_tests CONFIGURE_DEPENDS system/*/test_*.py)
foreach(file IN LISTS system_tests)
  cmake_path(GET file STEM name)
  string(REPLACE test_ "" name ${name})
  add_test(NAME ${name} COMMAND ${RANKINE_PYTHON} -B -m pytest -q -rsxf -p no:cacheprovider ${file})
  set_tests_properties(${name} PROPERTIES TIMEOUT 2400
    ENVIRONMENT "RANKINE=$<TARGET_FILE:rankine_program>")
endforeach()

# The longest go first, so that no core waits at the end.
set_tests_properties(order_of_accuracy strong_shocks corners_and_open_sides initial_file bent_boxes
  curved_walls viscous package docs wall_values combinations PROPERTIES COST 100)

# These run more ranks than there are cores, which crawl beside any other work.
set_tests_properties(invariance restart failures slurm cluster PROPERTIES PROCESSORS 2)
