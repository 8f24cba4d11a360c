#pragma once

#include "mesh/topology/face_table.hpp"
#include "mesh/topology/topology.hpp"

namespace rankine {

/// The first part of connect(): sets `offsets` and `faces`. It joins the cells that share a face,
/// and labels the other faces with indices into `mesh.sides`. Returns the plates: the faces of
/// bounding sides that lie wholly inside the mesh. Collective.
std::vector<CellFace> match_faces(MeshData& mesh, const std::vector<bool>& is_bounding,
                                  Topology& topology);

}  // namespace rankine
