#pragma once

// Boundaries with cells on both sides: plates of no thickness, and blocks that were not joined.

#include "mesh/topology/face_table.hpp"
#include "mesh/topology/topology.hpp"

namespace rankine {

/// Sets Topology::parted_corners, so that no stencil reaches through the `plates`. Collective.
void part_corners(const MeshData& mesh, std::span<const CellFace> plates, Topology& topology);

/// Warns of boundary faces that lie on each other without sharing their vertices. Collective.
void warn_of_seams(MeshData& mesh, std::span<const CellFace> plates, const Topology& topology);

}  // namespace rankine
