#pragma once

#include <petscsys.h>

#include <vector>

#include "mesh/topology.hpp"

namespace rankine {

/// The cells that a rank works on.
struct Part {
  std::vector<PetscInt> cells;  ///< numbers in the whole mesh
  std::vector<bool> is_mine;    ///< false in the overlap
};

/// Partitions the mesh of rank 0 by its faces, and adds `overlap` layers by vertices. Collective.
Part partition(const MeshData& mesh, const Topology& topology, int overlap);

}  // namespace rankine
