#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <vector>

#include "mesh/mesh_data.hpp"

namespace rankine {

/// What lies across one face of a cell. Other cells are named by their numbers over all ranks.
struct FarAcross {
  std::int64_t cell = -1;  ///< -1 at a boundary
  int face = -1;           ///< the same face's number in that cell
  int side = -1;           ///< at a boundary: index into Topology::sides
  /// That cell is turned so often and then shifted to bring it here. Both are exactly zero but at
  /// a periodic join.
  Point shift{};
  int turns = 0;
};

/// How a slice's cells join those of the whole mesh.
struct Topology {
  std::int64_t first_cell = 0, cell_count = 0;  ///< the slice's first, and those of all slices
  /// The sides that still have faces after periodic joins. "" holds the faces with no name.
  std::vector<std::string> sides;
  /// Face f of cell c, in the order of face_corners(), is faces[offsets[c] + f].
  std::vector<std::int64_t> offsets;
  std::vector<FarAcross> faces;
  /// For each vertex, the least key that periodic joins identify it with.
  std::vector<std::int64_t> joined_vertex;
  /// For each vertex, the turns that take that one to it. Empty with no rotation.
  std::vector<int> vertex_turns;
  /// A wall inside the mesh parts the cells about its vertices. Their corners, by place in
  /// MeshData::corners, get these numbers for `joined_vertex`.
  std::map<std::int64_t, std::int64_t> parted_corners;

  FarAcross& across(int cell, int face) { return faces[offsets[cell] + face]; }
  const FarAcross& across(int cell, int face) const { return faces[offsets[cell] + face]; }
};

/// Validates the mesh, turns inside-out cells, and finds each face's neighbour. Joins the periodic
/// vertices of the mesh and the named `periodic_sides`, and moves joined vertices onto exact
/// images of each other. The `bounding_sides`, which have a condition, stay boundaries even if the
/// mesh lists them as periodic, or if they lie inside it. Cells keep their order, but their corners
/// are put in a standard one. Throws InputError. Collective.
Topology connect(MeshData& mesh, const std::vector<std::array<std::string, 2>>& periodic_sides,
                 const std::vector<std::string>& bounding_sides = {});

}  // namespace rankine
