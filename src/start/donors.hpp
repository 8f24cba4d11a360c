#pragma once

#include "mesh/geometry/bounds.hpp"
#include "start/stored_flow.hpp"

namespace rankine {

/// How far an old cell reaches beyond itself, since two meshes cut a curved wall differently.
inline double reach_of(const Shape& shape) { return 0.25 * shape.diameter(); }

/// From each rank's slice, brings each the old cells that reach its `regions`, and `layers` more by
/// shared vertices. They keep the file's order. Collective.
std::vector<OldCell> fetch_donors(std::vector<OldCell> slice, const std::vector<Bounds>& regions,
                                  int layers);

}  // namespace rankine
