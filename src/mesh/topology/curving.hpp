#pragma once

#include "mesh/topology/topology.hpp"

namespace rankine {

/// Moves a 2D mesh's vertices by a map. If that bends a side, all edges follow the map: thin cells
/// along a curved wall would otherwise cross it. Collective.
void apply_map(MeshData& mesh, const Formula& map);

/// Gives each edge the bend of the first cell that bends it, in whichever slice. Returns the number
/// of curved edges. Collective.
std::int64_t share_bends(MeshData& mesh);

/// Multiplies all lengths.
void apply_scale(MeshData& mesh, double factor);

/// Straightens the edges of cells that their curves turn inside out, and notes how many.
/// Collective.
void straighten_tangled_cells(MeshData& mesh, const Topology& topology);

}  // namespace rankine
