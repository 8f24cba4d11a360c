#pragma once

#include "mesh/mesh_data.hpp"

namespace rankine {

/// A side that a file gives as the corners of its faces.
struct VertexSet {
  int side;
  std::size_t size;         ///< in the whole mesh
  std::vector<bool> holds;  ///< for each of this rank's vertices
};

/// Adds the boundary faces of such sides, but for those that the file has named one by one.
///
/// Two sets may both hold all corners of a face: a triangle in the corner of an inlet has its
/// corners on the walls, and in a mesh one cell thick every vertex is on the end planes. But a set
/// lists a vertex only for a face of its own. So the face goes to the set for which it explains the
/// most vertices that no undisputed face does, and at a draw to the smaller set, with a warning.
/// Rank 0 decides. Collective.
void add_faces_of(const std::vector<VertexSet>& sets, MeshData& mesh);

}  // namespace rankine
