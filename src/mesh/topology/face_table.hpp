#pragma once

#include <algorithm>
#include <array>
#include <span>
#include <vector>
#include "mesh/mesh_data.hpp"

namespace rankine {

/// One face of one cell, with vertices as places in a slice (int) or as keys.
template <class Number>
struct FaceOfCell {
  std::array<Number, 4> corners;  ///< in outward order, then -1
  Number cell;
  int face;
  int place = 0;  ///< in the list that a FaceTable was made of

  std::span<const Number> vertices() const {
    return {corners.begin(), std::ranges::find(corners, -1)};
  }
  /// The same for all faces on those vertices.
  std::array<Number, 4> key() const {
    std::array<Number, 4> sorted = corners;
    for (const auto& [i, j] : {std::pair{0, 1}, {2, 3}, {0, 2}, {1, 3}, {1, 2}})
      if (sorted[i] > sorted[j]) std::swap(sorted[i], sorted[j]);
    return sorted;
  }
  /// One with those vertices, and no cell.
  static FaceOfCell on(std::span<const Number> vertices) {
    FaceOfCell result{{-1, -1, -1, -1}, -1, -1};
    std::ranges::copy(vertices, result.corners.begin());
    return result;
  }
};
using CellFace = FaceOfCell<int>;

/// Calls visit(CellFace) for each face of each cell, in their order.
template <class Visit>
void for_each_face(const MeshData& mesh, const Visit& visit) {
  for (int cell = 0; cell < mesh.cell_count(); ++cell) {
    const int* corners = &mesh.corners[mesh.offsets[cell]];
    const int count = static_cast<int>(mesh.offsets[cell + 1] - mesh.offsets[cell]);
    const FaceCorners& layout = face_corners(mesh.types[cell], count);
    for (int f = 0; f < std::ssize(layout); ++f) {
      CellFace face{{-1, -1, -1, -1}, cell, f};
      std::ranges::transform(layout[f], face.corners.begin(), [&](int i) { return corners[i]; });
      visit(face);
    }
  }
}

/// Finds faces by their vertices.
template <class Number>
class FaceTable {
 public:
  using Face = FaceOfCell<Number>;

  explicit FaceTable(std::vector<Face> faces) : faces_(std::move(faces)) {
    for (int place = 0; place < std::ssize(faces_); ++place) faces_[place].place = place;
    std::ranges::stable_sort(faces_, {}, &Face::key);
  }

  /// Faces with the same vertices are adjacent.
  std::span<const Face> all() const { return faces_; }
  /// The faces with these vertices, in any order.
  std::span<const Face> find(std::span<const Number> vertices) const {
    const auto key = Face::on(vertices).key();
    return leading({std::ranges::lower_bound(faces_, key, {}, &Face::key), faces_.end()}, key);
  }
  /// Those at the start of `faces` that have this key.
  static std::span<const Face> leading(std::span<const Face> faces,
                                       const std::array<Number, 4>& key) {
    return {faces.begin(),
            std::ranges::find_if(faces, [&](const Face& face) { return face.key() != key; })};
  }

 private:
  std::vector<Face> faces_;
};

/// Whether two faces on the same vertices have opposite normals.
template <class Number>
bool face_each_other(const FaceOfCell<Number>& a, const FaceOfCell<Number>& b) {
  const auto forth = a.vertices(), back = b.vertices();
  const std::size_t count = forth.size();
  if (count == 1) return a.face != b.face;
  if (count == 2) return forth[0] == back[1];
  const std::size_t start = std::ranges::find(back, forth[0]) - back.begin();
  for (std::size_t i = 1; i < count; ++i)
    if (forth[i] != back[(start + count - i) % count]) return false;
  return true;
}

/// The face's centre as text, for messages.
inline std::string place_of(const CellFace& face, const MeshData& mesh) {
  Point sum{};
  for (const int vertex : face.vertices()) sum += mesh.vertices[vertex];
  return to_text(sum / static_cast<double>(face.vertices().size()), mesh.dimension);
}

}  // namespace rankine
