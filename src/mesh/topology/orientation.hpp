#pragma once

#include "mesh/mesh_data.hpp"

namespace rankine {

/// A position along a direction that no regular mesh follows, to sort points without ties.
constexpr double skew_coordinate(const Point& point) {
  return dot(point, {0.7390851332, 0.5671432904, 0.3634273016});
}

/// Gives every cell a positive volume, and a corner order that depends on its geometry alone:
/// quadrature points follow that order, and the answer must not depend on how a file lists corners.
/// Throws InputError for a degenerate or folded cell, whose number counts from `first` of `total`.
/// Collective.
void orient_cells(MeshData& mesh, std::int64_t first, std::int64_t total);

}  // namespace rankine
