#include "mesh/box/box_geometry.hpp"

namespace rankine {

MeshData BoxGeometry::unstructured(const Slice& slice) const {
  MeshData mesh;
  mesh.origin = options.origin;
  mesh.dimension = dimension;
  mesh.sides = box_sides;
  const IndexBox all = whole.grown(dimension, 0, 1);
  std::vector<std::int64_t> keys, own;
  std::vector<std::pair<std::array<std::size_t, 2>, Bend>> bends;  // between places in `keys`
  for (std::int64_t place = slice.first(whole.count()); place < slice.end(whole.count()); ++place) {
    const Index3 cell = whole.at(place);
    if (solid(cell)) continue;
    check_cell(cell);
    const std::vector<Index3> indices = corners(cell);
    const Shape outline = shape(cell);
    for (const Curve& curve : outline.curves)
      bends.push_back({{keys.size() + curve.from, keys.size() + curve.to}, curve.bend});
    own.clear();
    for (const Index3& index : indices) own.push_back(all.position(index));
    mesh.add_cell(outline.type, own, keys);
    for (int side = 0; side < 2 * dimension; ++side) {
      const int axis = side / 2, level = cell[axis] + side % 2;
      const Index3 across = shifted(cell, axis, side % 2 == 0 ? -1 : 1);
      if (whole.contains(across) && fluid(across)) continue;
      MeshData::SideFace face{{}, solid(across) ? solid_side : side};
      for (const Index3& index : indices) {
        if (index[axis] != level) continue;
        face.vertices.push_back(all.position(index));
        if (fluid(across) && level == 0)
          mesh.periodic_vertices.push_back(
              {all.position(shifted(index, axis, whole.size(axis))), all.position(index)});
      }
      if (!fluid(across)) mesh.side_faces.push_back(face);
    }
  }
  mesh.take_vertices(keys, [&](std::int64_t key) { return vertex(all.at(key)); });
  for (const auto& [ends, curve] : bends)
    mesh.add_bend(mesh.corners[ends[0]], mesh.corners[ends[1]], curve);
  return mesh;
}

}  // namespace rankine
