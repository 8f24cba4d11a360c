#pragma once

#include "mesh/topology/topology.hpp"

namespace rankine {

/// The periodic part of connect(). Rank 0 does it on the mesh's skin: the cells that have an open
/// face. Collective.
void join_periodic_sides(MeshData& mesh,
                         const std::vector<std::array<std::string, 2>>& periodic_sides,
                         const std::vector<bool>& is_bounding, Topology& topology);

}  // namespace rankine
