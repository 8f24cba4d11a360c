#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <vector>

#include "mesh/mesh_data.hpp"

namespace rankine {

/// What lies across one face of a cell.
struct Across {
  int cell = -1;  ///< -1 at a boundary
  int face = -1;  ///< the same face's number in that cell
  int side = -1;  ///< at a boundary: index into Topology::sides
  Point shift{};  ///< added to that cell to bring it here; exactly zero but at a periodic join
};

struct Topology {
  /// The sides that still have faces after periodic joins. "" holds the faces with no name.
  std::vector<std::string> sides;
  /// Face f of cell c, in the order of face_corners(), is faces[offsets[c] + f].
  std::vector<std::int64_t> offsets;
  std::vector<Across> faces;
  /// For each vertex, the smallest vertex that periodic joins identify it with.
  std::vector<int> joined_vertex;

  Across& across(int cell, int face) { return faces[offsets[cell] + face]; }
  const Across& across(int cell, int face) const { return faces[offsets[cell] + face]; }
};

/// Validates the mesh, turns inside-out cells, and finds each face's neighbour. Joins the periodic
/// vertices of the mesh and the named `periodic_sides`, and moves joined vertices onto exact
/// translates of each other. Cells keep their order, but their corners are put in a standard one.
/// Throws InputError.
Topology connect(MeshData& mesh, const std::vector<std::array<std::string, 2>>& periodic_sides);

}  // namespace rankine
