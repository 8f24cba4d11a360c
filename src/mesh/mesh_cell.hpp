#pragma once

#include <petscsys.h>
#include "mesh/topology.hpp"

namespace rankine {

/// A cell with its neighbours, in a list of the cells that a rank knows.
struct MeshCell {
  std::int64_t key;  ///< its number in the whole mesh
  PetscInt row;      ///< in the global state
  Shape shape;
  double volume;
  Point centroid;
  std::vector<std::int64_t> vertices;
  std::vector<std::int64_t> joined_vertices;  ///< equal across periodic joins
  std::vector<int> corner_turns;              ///< as Topology::vertex_turns
  /// `cell` indexes that list. Beyond it both it and `side` are -1.
  std::vector<Across> across;
};

}  // namespace rankine
