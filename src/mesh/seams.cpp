#include "mesh/seams.hpp"
#include <fmt/format.h>
#include <set>
#include "mesh/disjoint_sets.hpp"
#include "mesh/orientation.hpp"

namespace rankine {

void part_corners(const MeshData& mesh, std::span<const CellFace> plates, Topology& topology) {
  if (plates.empty()) return;
  const auto joined = [&](std::int64_t corner) {
    return topology.joined_vertex[mesh.corners[corner]];
  };
  std::set<int> on_plate;
  for (const CellFace& face : plates)
    for (const int vertex : face.vertices()) on_plate.insert(topology.joined_vertex[vertex]);
  std::map<std::int64_t, int>& numbers = topology.parted_corners;
  for (std::int64_t corner = 0; corner < std::ssize(mesh.corners); ++corner)
    if (on_plate.contains(joined(corner))) numbers.emplace(corner, std::ssize(numbers));

  // The corners at a vertex stay together where a path through open faces leads around it.
  DisjointSets together(numbers.size());
  for (const auto& [corner, number] : numbers) {
    const auto cell = std::ranges::upper_bound(mesh.offsets, corner) - mesh.offsets.begin() - 1;
    for (auto f = topology.offsets[cell]; f < topology.offsets[cell + 1]; ++f)
      if (const int other = topology.faces[f].cell; other >= 0)
        for (auto twin = mesh.offsets[other]; twin < mesh.offsets[other + 1]; ++twin)
          if (joined(twin) == joined(corner)) together.unite(number, numbers.at(twin));
  }
  for (auto& [corner, number] : numbers)
    number = static_cast<int>(mesh.vertices.size()) + together.smallest(number);
}

void warn_of_seams(MeshData& mesh, const FaceTable& table, const Topology& topology) {
  struct Open {
    double height;
    Point centre, normal;
    double radius;
    const CellFace* face;
  };
  std::vector<Open> faces;
  for (const CellFace& face : table.all()) {
    if (topology.across(face.cell, face.face).cell >= 0 || table.find(face.vertices()).size() > 1)
      continue;
    const auto [centre, area] = mesh.shape(face.cell).face_quadrature(face.face, 1)[0];
    double radius = 0;
    for (const int vertex : face.vertices())
      radius = std::max(radius, norm(mesh.vertices[vertex] - centre));
    faces.push_back({skew_coordinate(centre), centre, area / norm(area), radius, &face});
  }
  std::ranges::sort(faces, {}, &Open::height);
  int count = 0;
  const CellFace* example = nullptr;
  for (const Open& own : faces) {
    const auto lies_on_it = [&](const Open& other) {
      const Point apart = other.centre - own.centre;
      return dot(own.normal, other.normal) < -1 + 1e-8 && norm(apart) < 0.99 * own.radius &&
             std::abs(dot(apart, own.normal)) < 1e-6 * own.radius;
    };
    if (std::none_of(std::ranges::lower_bound(faces, own.height - own.radius, {}, &Open::height),
                     std::ranges::upper_bound(faces, own.height + own.radius, {}, &Open::height),
                     lies_on_it))
      continue;
    if (count++ == 0) example = own.face;
  }
  if (example != nullptr)
    mesh.warnings.push_back(fmt::format(
        "{}: {} boundary faces coincide with others, as at {}, and the flow cannot pass between "
        "them. If the blocks there should be joined, merge their nodes: in Gmsh, add Coherence;",
        mesh.origin, count, place_of(*example, mesh)));
}

}  // namespace rankine
