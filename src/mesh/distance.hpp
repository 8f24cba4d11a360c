#pragma once

#include <span>

#include "mesh/mesh.hpp"

namespace rankine {

/// From each of `points` to the nearest of the boundary faces that are `wanted`, on any rank, or
/// `reach` if that is less. Faces count with straight edges. Collective.
std::vector<double> distances_to(const Mesh& mesh,
                                 const std::function<bool(const MeshFace&)>& wanted,
                                 std::span<const Point> points, double reach);

}  // namespace rankine
