#include "mesh/topology/curving.hpp"
#include <fmt/format.h>
#include <algorithm>
#include "mesh/topology/face_table.hpp"
#include "parallel/directory.hpp"

namespace rankine {

namespace {

using Edge = std::array<std::int64_t, 2>;

/// Whether the map bends a side that is not periodic.
bool bends_a_side(const MeshData& mesh, const Formula& map) {
  std::vector<std::int64_t> keys;
  for (const auto& pair : mesh.periodic_vertices) keys.insert(keys.end(), pair.begin(), pair.end());
  const std::vector<std::int64_t> joined = directory_of(keys).places(mesh.vertex_keys);
  const bool bends = std::ranges::any_of(mesh.side_faces, [&](const MeshData::SideFace& face) {
    const int from = mesh.vertex(face.vertices[0]), to = mesh.vertex(face.vertices[1]);
    return (joined[from] < 0 || joined[to] < 0) &&
           bend_of_image(map, mesh.vertices[from], mesh.vertices[to]);
  });
  return reduce(std::int64_t{bends}, MPI_MAX) == 1;
}

}  // namespace

void apply_map(MeshData& mesh, const Formula& map) {
  if (bends_a_side(mesh, map))
    for_each_face(mesh, [&](const CellFace& edge) {
      const int from = edge.corners[0], to = edge.corners[1];
      if (const auto found = bend_of_image(map, mesh.vertices[from], mesh.vertices[to]))
        mesh.add_bend(from, to, *found);
    });
  share_bends(mesh);
  for (Point& vertex : mesh.vertices) vertex = map.vector(vertex);
}

std::int64_t share_bends(MeshData& mesh) {
  const std::int64_t given = reduce(std::ssize(mesh.bends), MPI_SUM);
  if (given == 0 || rank_count() == 1) return given;
  const auto keys_of = [&](const std::array<int, 2>& edge) {
    return Edge{mesh.vertex_keys[edge[0]], mesh.vertex_keys[edge[1]]};
  };
  std::vector<Directory<Edge, Bend>::Entry> entries;
  entries.reserve(mesh.bends.size());
  for (const auto& [edge, bend] : mesh.bends) entries.push_back({keys_of(edge), bend});
  const Directory<Edge, Bend> bends(std::move(entries));
  std::vector<std::array<int, 2>> edges;
  for_each_face(mesh, [&](const CellFace& face) {
    const std::span<const int> corners = face.vertices();
    for (std::size_t i = 0; i < corners.size(); ++i) {
      const auto [from, to] = std::minmax(corners[i], corners[(i + 1) % corners.size()]);
      edges.push_back({from, to});
    }
  });
  edges = distinct(std::move(edges));
  std::vector<Edge> keys(edges.size());
  std::ranges::transform(edges, keys.begin(), keys_of);
  const auto found = bends.find(std::move(keys));
  for (std::size_t i = 0; i < edges.size(); ++i)
    if (found[i]) mesh.bends[edges[i]] = *found[i];
  return bends.size;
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
  std::vector<Edge> straightened;
  while (true) {
    std::vector<Edge> tangled;
    for (int cell = 0; cell < mesh.cell_count() && !mesh.bends.empty(); ++cell) {
      const Shape shape = mesh.curved_shape(cell);
      if (shape.curves.empty() ||
          std::ranges::all_of(shape.quadrature(2),
                              [](const VolumePoint& point) { return point.weight > 0; }))
        continue;
      const int* vertices = &mesh.corners[mesh.offsets[cell]];
      for (const Curve& curve : shape.curves)
        tangled.push_back(joined(vertices[curve.from], vertices[curve.to]));
    }
    tangled = distinct(gather_on_all(tangled));
    if (tangled.empty()) break;
    std::erase_if(mesh.bends, [&](const auto& entry) {
      const auto [from, to] = entry.first;
      if (!std::ranges::binary_search(tangled, joined(from, to))) return false;
      straightened.push_back({mesh.vertex_keys[from], mesh.vertex_keys[to]});
      return true;
    });
  }
  if (const std::int64_t count = directory_of(straightened).size; count > 0)
    mesh.notes.push_back(
        fmt::format("{} curved edges are taken as straight, since they fold a cell. In Gmsh, "
                    "Mesh.HighOrderOptimize mends that",
                    count));
}

}  // namespace rankine
