# All that the build, the tests and `rankine plot` need, from conda-forge. scripts/run.sh and
# scripts/test.sh use this file where they cannot install Debian's packages.
name: rankine
channels:
  - conda-forge
  - nodefaults
dependencies:
  # tools
  - gcc
  - gxx
  - cmake
  - ninja
  - pkg-config
  - git
  # libraries; conda-forge's CGNS needs an HDF5 too old for the others
  - openmpi
  - petsc=*=real*
  - hdf5=*=mpi_openmpi*
  - xsimd
  - eigen
  - tomlplusplus
  - cli11
  - fmt
  - nlohmann_json
  - libiconv
  - libzip
  # meshes and pictures
  - gmsh
  - python
  - numpy
  - matplotlib-base
  - h5py
  # tests
  - gtest
  - benchmark
  - libboost-headers
  - pytest
  - pip
  - setuptools
  - scipy
  - vtk-base
