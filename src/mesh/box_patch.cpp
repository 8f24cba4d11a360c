#include "mesh/box_patch.hpp"

namespace rankine {

BoxPatch::BoxPatch(const BoxMesh& box, std::span<const Index3> centres, int reach)
    : geometry_(box.geometry) {
  const IndexBox vertices = geometry_.whole.grown(2, 0, 1);
  for (const Index3& centre : centres)
    IndexBox::of(centre).grown(2, reach, reach).for_each([&](const Index3& index) {
      const Index3 image = geometry_.wrapped(index);
      if (box.row(index) < 0 || !numbers_.emplace(image, std::ssize(cells)).second) return;
      MeshCell& cell = cells.emplace_back();
      indices.push_back(index);
      cell.key = geometry_.whole.position(image);
      cell.row = box.row(index);
      cell.shape = geometry_.shape(image);
      cell.volume = cell.shape.volume();
      cell.centroid = cell.shape.centroid();
      for (const Index3& corner : geometry_.corners(image)) {
        cell.vertices.push_back(vertices.position(corner));
        cell.joined_vertices.push_back(vertices.position(geometry_.wrapped(corner)));
      }
    });
  for (const auto& [image, place] : numbers_) connect(cells[place], image);
}

int BoxPatch::number(const Index3& index) const {
  const auto found = numbers_.find(geometry_.wrapped(index));
  return found == numbers_.end() ? -1 : found->second;
}

void BoxPatch::connect(MeshCell& cell, const Index3& index) const {
  const std::vector<Index3> corners = geometry_.corners(index);
  for (int face = 0; face < 4; ++face) {
    const Index3 &from = corners[face], &to = corners[(face + 1) % 4];
    const int axis = from[0] == to[0] ? 0 : 1, upper = from[axis] - index[axis];
    const Index3 other = shifted(index, axis, 2 * upper - 1);
    Across& across = cell.across.emplace_back();
    if (geometry_.fluid(other))
      across = {.cell = number(other),
                .face = (face + 2) % 4,
                .shift = geometry_.vertex(other) - geometry_.vertex(geometry_.wrapped(other))};
    else
      across.side = geometry_.solid(other) ? solid_side : 2 * axis + upper;
  }
}

}  // namespace rankine
