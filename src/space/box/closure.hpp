#pragma once

#include "mesh/geometry/shape.hpp"
#include "space/problem.hpp"

namespace rankine {

/// Whether the ghosts that a condition fills continue the flow beyond a flat face across `axis`, so
/// that the scheme keeps its order there. If not, a Cartesian box extrapolates its ghosts
/// (Extrapolation), and any other box takes one-sided stencils (NearBoundaryCells).
bool plain_ghosts_serve(const Problem& problem, const BoundaryCondition& condition,
                        const Point& position, int axis);

}  // namespace rankine
