#include "mesh/box/box_patch.hpp"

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
      const std::vector<Index3> corners = geometry_.corners(image);
      for (const Index3& corner : corners) cell.vertices.push_back(vertices.position(corner));
      for (int i = 0; i < std::ssize(corners); ++i)
        cell.join_corner(i, vertices.position(geometry_.wrapped(corners[i])));
    });
  for (const auto& [image, place] : numbers_) connect(cells[place], image);
}

int BoxPatch::number(const Index3& index) const {
  const auto found = numbers_.find(geometry_.wrapped(index));
  return found == numbers_.end() ? -1 : found->second;
}

int BoxPatch::face_at(const Index3& index, int side) const {
  const std::vector<Index3> corners = geometry_.corners(index);
  const auto on_side = [&](int corner) {
    return corners[corner % 4][side / 2] == index[side / 2] + side % 2;
  };
  int face = 0;
  while (!on_side(face) || !on_side(face + 1)) ++face;
  return face;
}

void BoxPatch::connect(MeshCell& cell, const Index3& index) const {
  cell.across.resize(4);
  for (int side = 0; side < 4; ++side) {
    const int face = face_at(index, side);
    const Index3 other = shifted(index, side / 2, 2 * (side % 2) - 1);
    if (geometry_.fluid(other)) {
      cell.across[face] = {.cell = number(other), .face = (face + 2) % 4};
      cell.shift_face(face, geometry_.vertex(other) - geometry_.vertex(geometry_.wrapped(other)));
    } else {
      cell.across[face].side = geometry_.solid(other) ? solid_side : side;
    }
  }
}

}  // namespace rankine
