#pragma once

#include "mesh/plex/plex_mesh.hpp"
#include "space/stencil/stencils.hpp"

namespace rankine {

/// Gradients for output where the scheme has no polynomials: those of the least-squares planes
/// through each cell's neighbours.
class PlaneFits {
 public:
  PlaneFits(const PlexMesh& plex, MirrorOf mirror_of);

  /// `state` is that of this rank's cells and their overlap. Writes [cell][component].
  void gradients(const StateLayout& layout, const double* state, Point* slopes) const;

 private:
  struct Term {
    int cell, member;
    Point weight;  ///< of the member's state less the cell's
  };

  const PlexMesh& plex_;
  std::vector<Term> terms_;
  Images images_;
};

}  // namespace rankine
