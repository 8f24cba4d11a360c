#pragma once

#include "mesh/distance.hpp"
#include "space/boundaries/boundaries.hpp"

namespace rankine {

inline bool is_no_slip(const Boundary* boundary) {
  return boundary != nullptr && boundary->condition->holds.velocity == Holds::no_slip;
}

/// From each point to the nearest no-slip wall. Collective.
inline std::vector<double> wall_distances(const Mesh& mesh, const Boundaries& boundaries,
                                          std::span<const Point> points) {
  const Mesh::Measures box = mesh.measure();
  return distances_to(
      mesh,
      [&](const MeshFace& face) { return is_no_slip(boundaries.find(face.side, face.centre)); },
      points, 2 * norm(box.upper - box.lower));
}

}  // namespace rankine
