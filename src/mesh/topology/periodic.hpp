#pragma once

#include "mesh/topology/face_table.hpp"
#include "mesh/topology/topology.hpp"

namespace rankine {

/// Joins the periodic faces of a mesh that lies on one rank, and whose keys count its vertices from
/// zero. Expects the other faces as match_faces() leaves them. Sets `joined_vertex` and
/// `vertex_turns`.
void join_periodic_faces(MeshData& mesh,
                         const std::vector<std::array<std::string, 2>>& periodic_sides,
                         const std::vector<bool>& is_bounding, Topology& topology);

}  // namespace rankine
