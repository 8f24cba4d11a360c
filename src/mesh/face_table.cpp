#include "mesh/face_table.hpp"

namespace rankine {
namespace {

using Key = std::array<int, 4>;

Key sorted(Key key) {
  for (const auto& [i, j] : {std::pair{0, 1}, {2, 3}, {0, 2}, {1, 3}, {1, 2}})
    if (key[i] > key[j]) std::swap(key[i], key[j]);
  return key;
}

constexpr auto key_of = [](const CellFace& face) { return sorted(face.corners); };

}  // namespace

FaceTable::FaceTable(const MeshData& mesh) {
  std::map<std::pair<CellType, int>, std::vector<std::vector<int>>> layouts;
  for (int cell = 0; cell < mesh.cell_count(); ++cell) {
    const int* corners = &mesh.corners[mesh.offsets[cell]];
    const int count = static_cast<int>(mesh.offsets[cell + 1] - mesh.offsets[cell]);
    auto& layout = layouts[{mesh.types[cell], count}];
    if (layout.empty()) layout = face_corners(mesh.types[cell], count);
    for (int f = 0; f < std::ssize(layout); ++f) {
      CellFace face{{-1, -1, -1, -1}, cell, f};
      std::ranges::transform(layout[f], face.corners.begin(), [&](int i) { return corners[i]; });
      faces_.push_back(face);
    }
  }
  std::ranges::stable_sort(faces_, {}, key_of);
}

std::span<const CellFace> FaceTable::find(std::span<const int> vertices) const {
  Key key{-1, -1, -1, -1};
  if (vertices.size() > key.size()) return {};
  std::ranges::copy(vertices, key.begin());
  key = sorted(key);
  const auto first = std::ranges::lower_bound(faces_, key, {}, key_of);
  return {first,
          std::find_if(first, faces_.end(), [&](auto& face) { return key_of(face) != key; })};
}

bool face_each_other(const CellFace& a, const CellFace& b) {
  const std::span<const int> forth = a.vertices(), back = b.vertices();
  const std::size_t count = forth.size();
  if (count == 1) return a.face != b.face;
  if (count == 2) return forth[0] == back[1];
  const std::size_t start = std::ranges::find(back, forth[0]) - back.begin();
  for (std::size_t i = 1; i < count; ++i)
    if (forth[i] != back[(start + count - i) % count]) return false;
  return true;
}

std::string place_of(const CellFace& face, const MeshData& mesh) {
  Point sum{};
  for (const int vertex : face.vertices()) sum += mesh.vertices[vertex];
  return to_text(sum / static_cast<double>(face.vertices().size()), mesh.dimension);
}

}  // namespace rankine
