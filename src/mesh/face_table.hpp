#pragma once

#include <algorithm>
#include <array>
#include <span>
#include <vector>

#include "mesh/mesh_data.hpp"

namespace rankine {

/// One face of one cell.
struct CellFace {
  std::array<int, 4> corners;  ///< in outward order, then -1
  int cell;
  int face;

  std::span<const int> vertices() const {
    return {corners.begin(), std::ranges::find(corners, -1)};
  }
};

/// Finds the faces of all cells by their vertices.
class FaceTable {
 public:
  explicit FaceTable(const MeshData& mesh);

  /// Faces with the same vertices are adjacent.
  std::span<const CellFace> all() const { return faces_; }
  /// The faces with these vertices, in any order.
  std::span<const CellFace> find(std::span<const int> vertices) const;

 private:
  std::vector<CellFace> faces_;
};

/// Whether two faces on the same vertices have opposite normals.
bool face_each_other(const CellFace& a, const CellFace& b);

/// The face's centre as text, for messages.
std::string place_of(const CellFace& face, const MeshData& mesh);

}  // namespace rankine
