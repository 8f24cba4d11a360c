#include "mesh/topology/topology.hpp"
#include <algorithm>
#include "mesh/topology/curving.hpp"
#include "mesh/topology/matching.hpp"
#include "mesh/topology/orientation.hpp"
#include "mesh/topology/seams.hpp"
#include "mesh/topology/skin.hpp"
#include "parallel/collective.hpp"

namespace rankine {

namespace {

/// Renumbers from the mesh's sides to those that still have faces.
void list_open_sides(const MeshData& mesh, Topology& topology) {
  const int unnamed = static_cast<int>(mesh.sides.size());
  std::vector<double> is_open(unnamed + 1);
  for (FarAcross& across : topology.faces) {
    across.side = across.cell >= 0 ? -1 : across.side < 0 ? unnamed : across.side;
    if (across.side >= 0) is_open[across.side] = 1;
  }
  reduce(is_open, MPI_MAX);
  std::vector<int> renumbered(unnamed + 1);
  for (int side = 0; side <= unnamed; ++side) {
    renumbered[side] = static_cast<int>(topology.sides.size());
    if (is_open[side] != 0) topology.sides.push_back(side == unnamed ? "" : mesh.sides[side]);
  }
  for (FarAcross& across : topology.faces)
    if (across.cell < 0) across.side = renumbered[across.side];
}

}  // namespace

Topology connect(MeshData& mesh, const std::vector<std::array<std::string, 2>>& periodic_sides,
                 const std::vector<std::string>& bounding_sides) {
  std::vector<bool> is_bounding;
  is_bounding.reserve(mesh.sides.size());
  for (const std::string& side : mesh.sides)
    is_bounding.push_back(std::ranges::count(bounding_sides, side) > 0);
  Topology topology;
  topology.first_cell = sum_below(mesh.cell_count());
  topology.cell_count = reduce(std::int64_t{mesh.cell_count()}, MPI_SUM);
  orient_cells(mesh, topology.first_cell, topology.cell_count);
  const std::vector<CellFace> plates = match_faces(mesh, is_bounding, topology);
  join_periodic_sides(mesh, periodic_sides, is_bounding, topology);
  part_corners(mesh, plates, topology);
  warn_of_seams(mesh, plates, topology);
  list_open_sides(mesh, topology);
  straighten_tangled_cells(mesh, topology);
  return topology;
}

}  // namespace rankine
