#include "mesh/plex/plex_mesh.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <span>

#include "parallel/collective.hpp"
#include "parallel/exchange.hpp"
#include "rankine/error.hpp"

namespace rankine {
namespace {

LooseCell cell_of(const MeshData& mesh, const Topology& topology, int number) {
  LooseCell loose;
  MeshCell& cell = loose.cell;
  cell.key = topology.first_cell + number;
  cell.shape = mesh.curved_shape(number);
  const auto first = mesh.offsets[number];
  const std::span corners(&mesh.corners[first], cell.shape.corners.size());
  cell.vertices.reserve(corners.size());
  for (const int vertex : corners) cell.vertices.push_back(mesh.vertex_keys[vertex]);
  for (int i = 0; i < std::ssize(corners); ++i) {
    const auto parted = topology.parted_corners.find(first + i);
    cell.join_corner(i, parted != topology.parted_corners.end()
                            ? parted->second
                            : topology.joined_vertex[corners[i]]);
    if (mesh.rotation) cell.corner_turns.push_back(topology.vertex_turns[corners[i]]);
  }
  cell.across.resize(topology.offsets[number + 1] - topology.offsets[number]);
  loose.neighbours.reserve(cell.across.size());
  for (int face = 0; face < std::ssize(cell.across); ++face) {
    const FarAcross& a = topology.across(number, face);
    cell.across[face] = {-1, a.face, a.side, a.turns};
    cell.shift_face(face, a.shift);
    loose.neighbours.push_back(a.cell);
  }
  return loose;
}

/// Puts the vertices that rounding has left near the axis on it.
void prepare_to_revolve(MeshData& mesh, const Topology& topology) {
  double height = 0;
  for (const Point& vertex : mesh.vertices) height = std::max(height, vertex[1]);
  height = reduce(height, MPI_MAX);
  collectively([&] {
    for (Point& vertex : mesh.vertices) {
      if (std::abs(vertex[1]) < 1e-10 * height) vertex[1] = 0;
      if (vertex[1] < 0)
        throw InputError(fmt::format(
            "{}: an axisymmetric mesh must lie at y >= 0, since y is the radius, but it "
            "has a vertex at {}",
            mesh.origin, to_text(vertex, 2)));
    }
    if (std::ranges::any_of(topology.faces,
                            [](const FarAcross& a) { return a.shift[1] != 0 || a.turns != 0; }))
      throw InputError(mesh.origin +
                       ": an axisymmetric mesh can be periodic only along its axis, x");
  });
}

/// Halves the cells across their longest extent, again and again, so that neighbours in the order
/// are neighbours in space.
void bisect(std::span<PlexMesh::Cell> cells) {
  if (cells.size() <= 8) return;
  Point extent{};
  for (int k = 0; k < 3; ++k) {
    const auto [low, high] =
        std::ranges::minmax_element(cells, {}, [k](const auto& c) { return c.centroid[k]; });
    extent[k] = high->centroid[k] - low->centroid[k];
  }
  const auto axis = std::ranges::max_element(extent) - extent.begin();
  const auto half = (std::ssize(cells) / 2 + 7) / 8 * 8;
  std::ranges::nth_element(cells, cells.begin() + half, {},
                           [axis](const auto& c) { return c.centroid[axis]; });
  bisect(cells.first(half));
  bisect(cells.subspan(half));
}

}  // namespace

PlexMesh::PlexMesh(MeshData data, const MeshOptions& options) {
  const Topology topology = connect(data, options.periodic_sides, options.bounding_sides);
  if (options.axisymmetric) prepare_to_revolve(data, topology);
  if (topology.cell_count < rank_count())
    throw InputError(fmt::format("{}: {} cells cannot be split over {} ranks. Use fewer ranks",
                                 options.origin, topology.cell_count, rank_count()));
  dimension = data.dimension;
  sides = topology.sides;
  notes = data.notes;
  if (rank_count() > 1 && !has_graph_partitioner())
    notes.emplace_back(
        "with no graph partitioner, the mesh is cut by coordinate bisection. A PETSc with "
        "PT-Scotch "
        "or ParMETIS gives smaller halos");
  warnings = data.warnings;
  revolved = options.axisymmetric;
  rotation = data.rotation.value_or(Rotation{});
  distribute(data.cell_count(), [&](int cell) { return cell_of(data, topology, cell); }, {});
  if (options.type == MeshType::box &&
      cell_count == std::int64_t{options.cells[0]} * options.cells[1] * options.cells[2])
    box_cells = options.cells;
}

PlexMesh::PlexMesh(const PlexMesh& old, std::span<const double> work) : Mesh(old) {
  const auto loosen = [&](int cell) {
    LooseCell loose{old.cells[cell], {}};
    for (const Across& across : loose.cell.across)
      loose.neighbours.push_back(across.cell < 0 ? -1 : old.cells[across.cell].row);
    return loose;
  };
  distribute(old.owned, loosen, work);
}

/// This rank has `count` cells to give.
void PlexMesh::distribute(int count, const std::function<LooseCell(int)>& give,
                          std::span<const double> work) {
  const std::int64_t first = sum_below(count);
  std::vector<Dealt> dealt;
  if (rank_count() == 1) {
    for (int cell = 0; cell < count; ++cell) dealt.push_back({cell, 0, true});
  } else {
    CellGraph graph;
    graph.first = first;
    for (int cell = 0; cell < count; ++cell) {
      LooseCell loose = give(cell);
      std::erase(loose.neighbours, first + cell);
      graph.neighbours.add(std::move(loose.neighbours));
      graph.vertices.add(loose.cell.joined_vertices());
      const std::vector<Point>& corners = loose.cell.shape.corners;
      graph.centres.push_back(std::accumulate(corners.begin(), corners.end(), Point{}) /
                              static_cast<double>(corners.size()));
    }
    dealt = partition(std::move(graph), work, overlap);
  }

  cells.reserve(dealt.size());
  migrate(dealt, first, give, [&](LooseCell loose) {
    Cell& cell = cells.emplace_back(std::move(loose.cell));
    for (std::size_t face = 0; face < cell.across.size(); ++face) {
      const auto found =
          std::ranges::lower_bound(dealt, loose.neighbours[face], {}, &Dealt::number);
      const bool is_here = found != dealt.end() && found->number == loose.neighbours[face];
      cell.across[face].cell = is_here ? static_cast<int>(found - dealt.begin()) : -1;
    }
    cell.row = static_cast<PetscInt>(cells.size()) - 1;
    cell.shape.revolved = revolved;
    cell.volume = cell.shape.volume();
    cell.centroid = cell.shape.centroid();
  });
  order_cells(dealt);

  // The owners tell the givers their rows in the state, and the overlap asks for them.
  std::vector<PetscInt> numbers;
  std::vector<double> my_rows(owned), given_rows(count);
  numbers.reserve(cells.size());
  for (const Cell& cell : cells) numbers.push_back(static_cast<PetscInt>(dealt[cell.row].number));
  std::iota(my_rows.begin(), my_rows.end(), static_cast<double>(first_row));
  Exchange(count, std::span(numbers).first(owned)).send(my_rows.data(), 1, given_rows.data());
  const auto state_rows = Exchange(count, numbers).fetch(given_rows, 1);
  for (std::size_t i = 0; i < cells.size(); ++i)
    cells[i].row = static_cast<PetscInt>(state_rows[i]);
}

/// Until the cells have their rows, `row` is their place in `dealt`.
void PlexMesh::order_cells(const std::vector<Dealt>& dealt) {
  int mine = 0;
  for (std::size_t i = 0; i < cells.size(); ++i)
    if (dealt[i].is_mine) std::swap(cells[mine++], cells[i]);
  count_cells(mine);
  bisect(std::span(cells).first(owned));
  bisect(std::span(cells).subspan(owned));

  std::vector<int> place(cells.size());
  for (int i = 0; i < std::ssize(cells); ++i) place[cells[i].row] = i;
  for (Cell& cell : cells)
    for (Across& across : cell.across)
      if (across.cell >= 0) across.cell = place[across.cell];
}

std::vector<MeshFace> PlexMesh::faces(int cell) const {
  std::vector<MeshFace> result;
  for (const Across& across : cells[cell].across) {
    const FacePoint point =
        cells[cell].shape.face_quadrature(static_cast<int>(result.size()), 1)[0];
    result.push_back({across.cell < 0 ? -1 : cells[across.cell].row, across.side, point.area,
                      point.position, across.turns});
  }
  return result;
}

void PlexMesh::for_each_boundary_face(
    const std::function<void(int, const MeshFace&)>& visit) const {
  for (int cell = 0; cell < owned; ++cell)
    if (std::ranges::count(cells[cell].across, -1, &Across::cell) > 0)
      for (const MeshFace& face : faces(cell))
        if (face.neighbour < 0) visit(cell, face);
}

}  // namespace rankine
