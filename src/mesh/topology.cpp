#include "mesh/topology.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "mesh/curving.hpp"
#include "mesh/face_table.hpp"
#include "mesh/orientation.hpp"
#include "mesh/periodic.hpp"
#include "mesh/seams.hpp"
#include "rankine/error.hpp"

namespace rankine {
namespace {

Topology unconnected(const MeshData& mesh, const FaceTable& table) {
  Topology topology;
  topology.offsets.resize(mesh.cell_count() + 1);
  for (const CellFace& face : table.all()) ++topology.offsets[face.cell + 1];
  std::partial_sum(topology.offsets.begin(), topology.offsets.end(), topology.offsets.begin());
  topology.faces.resize(table.all().size());
  return topology;
}

void join_shared_faces(const MeshData& mesh, const FaceTable& table, Topology& topology) {
  for (auto rest = table.all(); !rest.empty();) {
    const auto same = table.find(rest.front().vertices());
    rest = rest.subspan(same.size());
    if (same.size() == 1) continue;
    const CellFace &a = same[0], &b = same[1];
    if (same.size() > 2)
      throw InputError(
          fmt::format("{}: {} cells share the face at {}, and only two can. Remove the cells that "
                      "overlap or are listed twice.",
                      mesh.origin, same.size(), place_of(a, mesh)));
    if (!face_each_other(a, b))
      throw InputError(
          fmt::format("{}: the mesh is folded: cells {} and {} overlap at their common face at {}. "
                      "Mend or remake the mesh there.",
                      mesh.origin, a.cell + 1, b.cell + 1, place_of(a, mesh)));
    topology.across(a.cell, a.face) = {b.cell, b.face};
    topology.across(b.cell, b.face) = {a.cell, a.face};
  }
}

/// Parts the two cells at each face of a bounding side that lies wholly inside the mesh.
std::vector<CellFace> open_inner_sides(const MeshData& mesh, const FaceTable& table,
                                       std::vector<bool> is_inner, Topology& topology) {
  for (const auto& [vertices, side] : mesh.side_faces)
    if (table.find(vertices).size() == 1) is_inner[side] = false;
  std::vector<CellFace> opened;
  for (const auto& [vertices, side] : mesh.side_faces)
    if (is_inner[side])
      for (const CellFace& face : table.find(vertices)) {
        topology.across(face.cell, face.face) = {.side = side};
        opened.push_back(face);
      }
  return opened;
}

void name_boundary_faces(MeshData& mesh, const FaceTable& table, Topology& topology) {
  std::map<int, int> not_on_boundary;
  std::map<std::array<int, 2>, int> named_twice;
  for (const auto& [vertices, side] : mesh.side_faces) {
    const auto found = table.find(vertices);
    if (found.empty() || topology.across(found[0].cell, found[0].face).cell >= 0) {
      ++not_on_boundary[side];
      continue;
    }
    int& first = topology.across(found[0].cell, found[0].face).side;
    if (first < 0) first = side;
    if (first != side) ++named_twice[{first, side}];
  }
  for (const auto& [side, count] : not_on_boundary)
    mesh.notes.push_back(
        fmt::format("{} faces of \"{}\" are ignored: they are in the interior, not on the "
                    "boundary. For a wall there, give them a group and a condition of their own",
                    count, mesh.sides[side]));
  for (const auto& [sides, count] : named_twice)
    mesh.notes.push_back(fmt::format("{} faces are in both \"{}\" and \"{}\"; the first is taken",
                                     count, mesh.sides[sides[0]], mesh.sides[sides[1]]));
}

/// Renumbers from the mesh's sides to those that still have faces.
void list_open_sides(const MeshData& mesh, Topology& topology) {
  const int unnamed = static_cast<int>(mesh.sides.size());
  std::map<int, int> renumbered;
  for (Across& across : topology.faces) {
    if (across.cell >= 0) {
      across.side = -1;
      continue;
    }
    if (across.side < 0) across.side = unnamed;
    renumbered[across.side];
  }
  for (auto& [side, number] : renumbered) {
    number = static_cast<int>(topology.sides.size());
    topology.sides.push_back(side == unnamed ? "" : mesh.sides[side]);
  }
  for (Across& across : topology.faces)
    if (across.cell < 0) across.side = renumbered[across.side];
}

}  // namespace

Topology connect(MeshData& mesh, const std::vector<std::array<std::string, 2>>& periodic_sides,
                 const std::vector<std::string>& bounding_sides) {
  std::vector<bool> is_bounding;
  is_bounding.reserve(mesh.sides.size());
  for (const std::string& side : mesh.sides)
    is_bounding.push_back(std::ranges::count(bounding_sides, side) > 0);
  orient_cells(mesh);
  const FaceTable table(mesh);
  Topology topology = unconnected(mesh, table);
  join_shared_faces(mesh, table, topology);
  const std::vector<CellFace> plates = open_inner_sides(mesh, table, is_bounding, topology);
  name_boundary_faces(mesh, table, topology);
  join_periodic_faces(mesh, table, periodic_sides, is_bounding, topology);
  part_corners(mesh, plates, topology);
  warn_of_seams(mesh, table, topology);
  list_open_sides(mesh, topology);
  straighten_tangled_cells(mesh, topology);
  return topology;
}

}  // namespace rankine
