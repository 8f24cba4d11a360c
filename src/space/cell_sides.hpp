#pragma once

#include "parallel/exchange.hpp"
#include "space/discretization.hpp"

namespace rankine {

/// A face as one of its cells sees it.
struct CellSide {
  int cell;
  MeshFace face;
  int site = -1;  ///< at a boundary

  Point normal() const { return face.area / norm(face.area); }
};

/// The sides of this rank's cells, in their order, for fluxes between two cells' means.
struct CellSides {
  /// Collective.
  explicit CellSides(Discretization& space);

  std::vector<CellSide> all;
  /// Fetches a row for each side: that of the cell across it, or at a boundary the cell's own.
  std::optional<Exchange> across;
};

}  // namespace rankine
