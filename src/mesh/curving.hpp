#pragma once

#include "mesh/topology.hpp"

namespace rankine {

/// Moves a 2D mesh's vertices by a map. If that bends a side, all edges follow the map: thin cells
/// along a curved wall would otherwise cross it.
void apply_map(MeshData& mesh, const Formula& map);

/// Multiplies all lengths.
void apply_scale(MeshData& mesh, double factor);

/// Straightens the edges of cells that their curves turn inside out, and notes how many.
void straighten_tangled_cells(MeshData& mesh, const Topology& topology);

}  // namespace rankine
