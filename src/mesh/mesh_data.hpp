#pragma once

#include <algorithm>
#include <climits>
#include <cstdint>
#include <functional>
#include <map>
#include <string>
#include <vector>

#include "mesh/geometry/rotation.hpp"
#include "mesh/geometry/shape.hpp"

namespace rankine {

/// One rank's slice of an unstructured mesh, as a reader or generator delivers it. Its cells follow
/// those of the lower ranks. It has the vertices that they use, and any share of the side faces and
/// periodic pairs, which name their vertices by key.
struct MeshData {
  /// A boundary face that belongs to a named side.
  struct SideFace {
    std::vector<std::int64_t> vertices;
    int side;
    int precedence = 0;  ///< of two for one face the lesser is taken, or else the first
  };
  /// The precedence of a name that serves only where there is no other.
  static constexpr int stand_in = INT_MAX;

  std::string origin;  ///< the file's name, or what generated the mesh; for messages
  int dimension = 0;
  std::vector<Point> vertices;
  std::vector<std::int64_t> vertex_keys;  ///< their numbers in the whole mesh, in rising order
  std::vector<CellType> types;
  std::vector<std::int64_t> offsets{0};  ///< cell c has corners[offsets[c]] to [offsets[c + 1] - 1]
  std::vector<int> corners;
  std::vector<std::string> sides;
  std::map<std::string, std::string> parents;  ///< of the sides that belong to a family
  std::vector<SideFace> side_faces;
  /// Pairs of vertices that periodicity joins.
  std::vector<std::array<std::int64_t, 2>> periodic_vertices;
  std::optional<Rotation> rotation;  ///< of those that no translation joins
  /// The curved edges, each from its lower vertex to its higher.
  std::map<std::array<int, 2>, Bend> bends;
  std::vector<std::string> notes;     ///< what the log should say of how the mesh was read
  std::vector<std::string> warnings;  ///< of what is likely a mistake
  /// Warnings for a case that leaves out that key of [mesh].
  std::map<std::string, std::string> wanted_keys;

  int cell_count() const { return static_cast<int>(types.size()); }
  /// The place in `vertices` of the one with that key, or -1.
  int vertex(std::int64_t key) const;
  /// Adds a cell, and the keys of its corners to `keys`. After the last, call take_vertices().
  void add_cell(CellType type, std::span<const std::int64_t> corner_keys,
                std::vector<std::int64_t>& keys);
  void take_vertices(const std::vector<std::int64_t>& keys,
                     const std::function<Point(std::int64_t)>& position);
  /// Gives a family's name to its sides, if that is wanted and their own is not.
  void merge_families(const std::function<bool(const std::string&)>& is_wanted);
  /// With straight edges.
  Shape shape(int cell) const;
  Shape curved_shape(int cell) const;
  void add_bend(int from, int to, const Bend& bend) {
    bends.try_emplace({std::min(from, to), std::max(from, to)}, from < to ? bend : bend.reversed());
  }
};

}  // namespace rankine
