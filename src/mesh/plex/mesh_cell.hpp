#pragma once

#include <petscsys.h>
#include "mesh/topology/topology.hpp"

namespace rankine {

/// As FarAcross, with `cell` as a place in the list of the cells that a rank knows. Beyond that
/// list both it and `side` are -1.
struct Across {
  int cell = -1, face = -1, side = -1, turns = 0;
};

/// A cell with its neighbours.
struct MeshCell {
  std::int64_t key;  ///< its number in the whole mesh
  PetscInt row;      ///< in the global state
  Shape shape;
  double volume;
  Point centroid;
  std::vector<std::int64_t> vertices;
  std::vector<Across> across;

  // Few cells lie at a periodic join or an inner wall, so these lists may be empty.
  std::vector<std::int64_t> aliases;  ///< for joined_vertices()
  std::vector<Point> shifts;          ///< for shift()
  std::vector<int> corner_turns;      ///< as Topology::vertex_turns

  /// Numbers that are equal across periodic joins.
  const std::vector<std::int64_t>& joined_vertices() const {
    return aliases.empty() ? vertices : aliases;
  }
  /// As FarAcross::shift.
  Point shift(int face) const { return shifts.empty() ? Point{} : shifts[face]; }

  /// Both of these follow `vertices` and `across`.
  void join_corner(int corner, std::int64_t vertex) {
    if (vertex == vertices[corner]) return;
    if (aliases.empty()) aliases = vertices;
    aliases[corner] = vertex;
  }
  void shift_face(int face, const Point& by) {
    if (by == Point{}) return;
    shifts.resize(across.size());
    shifts[face] = by;
  }
};

}  // namespace rankine
