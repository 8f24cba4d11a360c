#pragma once

#include <algorithm>
#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "mesh/rotation.hpp"
#include "mesh/shape.hpp"

namespace rankine {

/// A whole unstructured mesh as a reader or generator delivers it. Needs no MPI.
struct MeshData {
  /// A boundary face that belongs to a named side.
  struct SideFace {
    std::vector<int> vertices;
    int side;
  };

  std::string origin;  ///< the file's name, or what generated the mesh; for messages
  int dimension = 0;
  std::vector<Point> vertices;
  std::vector<CellType> types;
  std::vector<std::int64_t> offsets{0};  ///< cell c has corners[offsets[c]] to [offsets[c + 1] - 1]
  std::vector<int> corners;
  std::vector<std::string> sides;
  std::vector<SideFace> side_faces;
  /// Pairs of vertices that periodicity joins.
  std::vector<std::array<int, 2>> periodic_vertices;
  std::optional<Rotation> rotation;  ///< of those that no translation joins
  /// The curved edges, each from its lower vertex to its higher.
  std::map<std::array<int, 2>, Bend> bends;
  std::vector<std::string> notes;     ///< what the log should say of how the mesh was read
  std::vector<std::string> warnings;  ///< of what is likely a mistake

  int cell_count() const { return static_cast<int>(types.size()); }
  /// With straight edges.
  Shape shape(int cell) const {
    Shape result{types[cell], {}};
    for (auto i = offsets[cell]; i < offsets[cell + 1]; ++i)
      result.corners.push_back(vertices[corners[i]]);
    return result;
  }
  Shape curved_shape(int cell) const {
    Shape result = shape(cell);
    if (bends.empty()) return result;
    for (const auto& [from, to] :
         edge_corners(types[cell], static_cast<int>(result.corners.size()))) {
      const int a = corners[offsets[cell] + from], b = corners[offsets[cell] + to];
      if (const auto found = bends.find({std::min(a, b), std::max(a, b)}); found != bends.end())
        result.curves.push_back({a < b ? from : to, a < b ? to : from, found->second});
    }
    return result;
  }
  void add_bend(int from, int to, const Bend& bend) {
    bends.try_emplace({std::min(from, to), std::max(from, to)}, from < to ? bend : bend.reversed());
  }
};

}  // namespace rankine
