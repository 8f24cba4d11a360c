# cmake --install, the CMake package, and the Debian package.

include(CMakePackageConfigHelpers)
set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/Rankine)

install(DIRECTORY include/rankine TYPE INCLUDE)
set_target_properties(rankine_core PROPERTIES EXPORT_NAME core)
install(TARGETS rankine_core EXPORT RankineCore)
install(EXPORT RankineCore NAMESPACE Rankine:: DESTINATION ${package_folder})
configure_package_config_file(cmake/RankineConfig.cmake.in RankineConfig.cmake
                              INSTALL_DESTINATION ${package_folder})
write_basic_package_version_file(RankineConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/RankineConfig.cmake ${PROJECT_BINARY_DIR}/RankineConfigVersion.cmake
              cmake/Dependencies.cmake DESTINATION ${package_folder})
if(NOT RANKINE_SOLVER)
  return()
endif()

set_target_properties(rankine_program PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
install(TARGETS rankine_program)
install(TARGETS rankine EXPORT RankineSolver)
install(EXPORT RankineSolver NAMESPACE Rankine:: DESTINATION ${package_folder})
install(DIRECTORY cases jobscripts python DESTINATION share/rankine USE_SOURCE_PERMISSIONS
        REGEX "/(__pycache__|python/build|rankine.egg-info)$" EXCLUDE)
# Under /usr, Debian's Python finds the package through this link.
file(CREATE_LINK ../../../share/rankine/python/rankine ${PROJECT_BINARY_DIR}/python-link SYMBOLIC)
install(FILES ${PROJECT_BINARY_DIR}/python-link DESTINATION lib/python3/dist-packages RENAME rankine)
install(FILES ${RANKINE_MESHES} DESTINATION share/rankine/cases)
install(DIRECTORY docs DESTINATION share/doc/rankine)
install(FILES README.md DESTINATION share/doc/rankine)

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR DEB)
  set(CPACK_PACKAGE_NAME rankine)
  set(CPACK_PACKAGE_CONTACT "The Rankine maintainers")
  set(CPACK_PACKAGE_DESCRIPTION "Compiled with -march=${RANKINE_ARCH}.")
  set(CPACK_STRIP_FILES ON)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION science)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  set(CPACK_DEBIAN_PACKAGE_DEPENDS "openmpi-bin, python3, python3-numpy, python3-matplotlib, python3-h5py")
  set(CPACK_DEBIAN_PACKAGE_SUGGESTS "gmsh, ffmpeg, libzip-dev, libxsimd-dev, libpetsc-real-dev, libhdf5-openmpi-dev, libfmt-dev, libtomlplusplus-dev")
  include(CPack)
endif()
