#include "mesh/topology/seams.hpp"
#include <fmt/format.h>
#include <set>
#include "mesh/topology/disjoint_sets.hpp"
#include "mesh/topology/orientation.hpp"
#include "parallel/directory.hpp"

namespace rankine {

namespace {

/// A cell's corner at a vertex, with one of the cell's neighbours.
struct CornerLink {
  std::int64_t vertex, cell, corner, neighbour;
};

/// The corners at a vertex stay together where a path through open faces leads around it. Returns a
/// number for each link's group, which no other rank has.
std::vector<std::int64_t> group_corners(const std::vector<CornerLink>& links) {
  std::multimap<std::array<std::int64_t, 2>, int> of_cell;
  for (int i = 0; i < std::ssize(links); ++i) of_cell.insert({{links[i].vertex, links[i].cell}, i});
  DisjointSets together(links.size());
  for (int i = 0; i < std::ssize(links); ++i)
    for (const std::int64_t cell : {links[i].cell, links[i].neighbour})
      for (auto [twin, end] = of_cell.equal_range({links[i].vertex, cell}); twin != end; ++twin)
        if (cell == links[i].neighbour || links[twin->second].corner == links[i].corner)
          together.unite(i, twin->second);
  const std::int64_t first = sum_below(std::ssize(links));
  std::vector<std::int64_t> numbers(links.size());
  for (int i = 0; i < std::ssize(links); ++i) numbers[i] = first + together.smallest(i);
  return numbers;
}

struct OpenFace {
  double height;
  Point centre, normal;
  double radius;

  bool covers(const OpenFace& other) const {
    const Point apart = other.centre - centre;
    return dot(normal, other.normal) < -1 + 1e-8 && norm(apart) < 0.99 * radius &&
           std::abs(dot(apart, normal)) < 1e-6 * radius;
  }
};

std::vector<OpenFace> open_faces(const MeshData& mesh, std::span<const CellFace> plates,
                                 const Topology& topology) {
  std::set<std::array<int, 2>> on_plates;
  for (const CellFace& face : plates) on_plates.insert({face.cell, face.face});
  std::vector<OpenFace> faces;
  for_each_face(mesh, [&](const CellFace& face) {
    if (topology.across(face.cell, face.face).cell >= 0 ||
        on_plates.contains({face.cell, face.face}))
      return;
    const auto [centre, area] = mesh.shape(face.cell).face_quadrature(face.face, 1)[0];
    double radius = 0;
    for (const int vertex : face.vertices())
      radius = std::max(radius, norm(mesh.vertices[vertex] - centre));
    faces.push_back({skew_coordinate(centre), centre, area / norm(area), radius});
  });
  return faces;
}

}  // namespace

void part_corners(const MeshData& mesh, std::span<const CellFace> plates, Topology& topology) {
  std::vector<std::int64_t> keys;
  for (const CellFace& face : plates)
    for (const int vertex : face.vertices()) keys.push_back(topology.joined_vertex[vertex]);
  if (reduce(std::ssize(keys), MPI_SUM) == 0) return;
  const std::vector<std::int64_t> on_plate = directory_of(keys).places(topology.joined_vertex);
  std::vector<CornerLink> links;
  for (int cell = 0; cell < mesh.cell_count(); ++cell)
    for (auto corner = mesh.offsets[cell]; corner < mesh.offsets[cell + 1]; ++corner)
      if (const std::int64_t vertex = on_plate[mesh.corners[corner]]; vertex >= 0)
        for (auto f = topology.offsets[cell]; f < topology.offsets[cell + 1]; ++f)
          links.push_back({vertex, topology.first_cell + cell, corner, topology.faces[f].cell});
  const Homes<std::int64_t> homes(links, &CornerLink::vertex);
  const std::vector<std::int64_t> groups = ask(
      links, [&](const CornerLink& link) { return homes(link.vertex); }, group_corners);
  const std::int64_t beyond =
      1 + reduce(mesh.vertex_keys.empty() ? 0 : mesh.vertex_keys.back(), MPI_MAX);
  for (std::size_t i = 0; i < links.size(); ++i)
    topology.parted_corners[links[i].corner] = beyond + groups[i];
}

void warn_of_seams(MeshData& mesh, std::span<const CellFace> plates, const Topology& topology) {
  const std::vector<OpenFace> mine = open_faces(mesh, plates, topology);
  const Homes<double> homes(mine, &OpenFace::height);
  const auto home = [&](const OpenFace& face) { return homes(face.height); };
  std::vector<OpenFace> near = deliver(mine, home);
  std::ranges::sort(near, {}, &OpenFace::height);

  // A face asks the home of each height that it spans.
  struct Visit {
    OpenFace face;
    int rank, number;
  };
  std::vector<Visit> visits;
  for (int number = 0; number < std::ssize(mine); ++number) {
    const OpenFace& face = mine[number];
    for (int rank = homes(face.height - face.radius); rank <= homes(face.height + face.radius);
         ++rank)
      visits.push_back({face, rank, number});
  }
  const std::vector<char> covered = ask(
      visits, [](const Visit& visit) { return visit.rank; },
      [&](const std::vector<Visit>& visitors) {
        std::vector<char> answers;
        answers.reserve(visitors.size());
        for (const Visit& visit : visitors) {
          const OpenFace& face = visit.face;
          answers.push_back(std::any_of(
              std::ranges::lower_bound(near, face.height - face.radius, {}, &OpenFace::height),
              std::ranges::upper_bound(near, face.height + face.radius, {}, &OpenFace::height),
              [&](const OpenFace& other) { return face.covers(other); }));
        }
        return answers;
      });
  std::set<int> seams;
  for (std::size_t i = 0; i < visits.size(); ++i)
    if (covered[i] != 0) seams.insert(visits[i].number);
  const std::int64_t count = reduce(std::ssize(seams), MPI_SUM);
  if (count == 0) return;
  const std::vector<Point> examples = gather_on_all(
      seams.empty() ? std::vector<Point>{} : std::vector{mine[*seams.begin()].centre});
  mesh.warnings.push_back(fmt::format(
      "{}: {} boundary faces coincide with others, as at {}, and the flow cannot pass between "
      "them. If the blocks there should be joined, they must share their nodes: in Gmsh, add "
      "Coherence;",
      mesh.origin, count, to_text(examples[0], mesh.dimension)));
}

}  // namespace rankine
