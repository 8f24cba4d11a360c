#pragma once

#include "mesh/face_table.hpp"
#include "mesh/topology.hpp"

namespace rankine {

/// The periodic part of connect(). Expects the interior faces joined, and the others labelled with
/// indices into `mesh.sides`.
void join_periodic_faces(MeshData& mesh, const FaceTable& table,
                         const std::vector<std::array<std::string, 2>>& periodic_sides,
                         const std::vector<bool>& is_bounding, Topology& topology);

}  // namespace rankine
