#include "mesh/curving.hpp"
#include <fmt/format.h>
#include <algorithm>
#include <set>

namespace rankine {

void apply_map(MeshData& mesh, const Formula& map) {
  const auto bend = [&](int from, int to) {
    return bend_of_image(map, mesh.vertices[from], mesh.vertices[to]);
  };
  const auto is_bent = [&](const MeshData::SideFace& face) {
    return bend(face.vertices[0], face.vertices[1]).has_value();
  };
  std::set<int> joined;
  for (const auto& pair : mesh.periodic_vertices) joined.insert(pair.begin(), pair.end());
  const auto is_open = [&](const MeshData::SideFace& face) {
    return !joined.contains(face.vertices[0]) || !joined.contains(face.vertices[1]);
  };
  if (std::ranges::any_of(mesh.side_faces,
                          [&](const auto& face) { return is_open(face) && is_bent(face); }))
    for (int cell = 0; cell < mesh.cell_count(); ++cell)
      for (auto i = mesh.offsets[cell]; i < mesh.offsets[cell + 1]; ++i) {
        const int from = mesh.corners[i],
                  to = mesh.corners[i + 1 < mesh.offsets[cell + 1] ? i + 1 : mesh.offsets[cell]];
        if (const auto found = bend(from, to)) mesh.add_bend(from, to, *found);
      }
  for (Point& vertex : mesh.vertices) vertex = map.vector(vertex);
}

void apply_scale(MeshData& mesh, double factor) {
  for (Point& vertex : mesh.vertices) vertex = factor * vertex;
  for (auto& [edge, bend] : mesh.bends)
    for (Point& coefficient : bend.coefficients) coefficient = factor * coefficient;
  if (mesh.rotation) mesh.rotation->centre = factor * mesh.rotation->centre;
}

void straighten_tangled_cells(MeshData& mesh, const Topology& topology) {
  // By joined vertices, so that an edge's periodic images go with it.
  const auto joined = [&](int a, int b) {
    const auto [low, high] = std::minmax(topology.joined_vertex[a], topology.joined_vertex[b]);
    return std::array{low, high};
  };
  const std::size_t before = mesh.bends.size();
  while (!mesh.bends.empty()) {
    std::set<std::array<int, 2>> tangled;
    for (int cell = 0; cell < mesh.cell_count(); ++cell) {
      const Shape shape = mesh.curved_shape(cell);
      if (shape.curves.empty() ||
          std::ranges::all_of(shape.quadrature(2),
                              [](const VolumePoint& point) { return point.weight > 0; }))
        continue;
      const int* vertices = &mesh.corners[mesh.offsets[cell]];
      for (const Curve& curve : shape.curves)
        tangled.insert(joined(vertices[curve.from], vertices[curve.to]));
    }
    if (tangled.empty()) break;
    std::erase_if(mesh.bends, [&](const auto& entry) {
      return tangled.contains(joined(entry.first[0], entry.first[1]));
    });
  }
  if (mesh.bends.size() < before)
    mesh.notes.push_back(
        fmt::format("{} curved edges are taken as straight, since they fold a cell. In Gmsh, "
                    "Mesh.HighOrderOptimize mends that",
                    before - mesh.bends.size()));
}

}  // namespace rankine
