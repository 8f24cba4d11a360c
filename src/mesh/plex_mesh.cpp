#include "mesh/plex_mesh.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <span>
#include <unordered_map>

#include "mesh/partition.hpp"
#include "parallel/collective.hpp"
#include "parallel/exchange.hpp"
#include "rankine/error.hpp"

namespace rankine {
namespace {

// A cell travels as a row of doubles: its type and number of corners, then for each corner its
// position, two vertex numbers and turns, then for each face what lies across, then its curves. No
// cell has more faces than corners.
constexpr int row_width(int corners, int curves) { return 3 + 13 * corners + 14 * curves; }

std::vector<double> pack_cells(const MeshData& mesh, const Topology& topology, int width) {
  std::vector<double> rows(static_cast<std::size_t>(mesh.cell_count()) * width);
  for (int cell = 0; cell < mesh.cell_count(); ++cell) {
    double* out = &rows[static_cast<std::size_t>(cell) * width];
    const auto put = [&](auto... values) { ((*out++ = static_cast<double>(values)), ...); };
    put(static_cast<int>(mesh.types[cell]), mesh.offsets[cell + 1] - mesh.offsets[cell]);
    for (auto i = mesh.offsets[cell]; i < mesh.offsets[cell + 1]; ++i) {
      const int vertex = mesh.corners[i];
      const Point& x = mesh.vertices[vertex];
      const auto parted = topology.parted_corners.find(i);
      put(x[0], x[1], x[2], vertex,
          parted != topology.parted_corners.end() ? parted->second : topology.joined_vertex[vertex],
          mesh.rotation ? topology.vertex_turns[vertex] : 0);
    }
    for (auto f = topology.offsets[cell]; f < topology.offsets[cell + 1]; ++f) {
      const Across& a = topology.faces[f];
      put(a.cell, a.face, a.side, a.shift[0], a.shift[1], a.shift[2], a.turns);
    }
    const std::vector<Curve> curves = mesh.curved_shape(cell).curves;
    put(curves.size());
    for (const Curve& curve : curves) {
      put(curve.from, curve.to);
      for (const Point& c : curve.bend.coefficients) put(c[0], c[1], c[2]);
    }
  }
  return rows;
}

PlexMesh::Cell unpack_cell(const double* in, std::int64_t key, const Mesh& mesh) {
  const auto integer = [&] { return static_cast<int>(*in++); };
  const auto point = [&] { return Point{*in++, *in++, *in++}; };
  PlexMesh::Cell cell{};
  cell.key = key;
  cell.shape.type = static_cast<CellType>(integer());
  cell.shape.revolved = mesh.revolved;
  const int corners = integer();
  for (int i = 0; i < corners; ++i) {
    cell.shape.corners.push_back(point());
    cell.vertices.push_back(integer());
    cell.joined_vertices.push_back(integer());
    if (const int turns = integer(); mesh.rotation.angle != 0) cell.corner_turns.push_back(turns);
  }
  cell.across.resize(face_corners(cell.shape.type, corners).size());
  for (Across& across : cell.across) across = {integer(), integer(), integer(), point(), integer()};
  cell.shape.curves.resize(integer());
  for (Curve& curve : cell.shape.curves)
    curve = {integer(), integer(), {{point(), point(), point(), point()}}};
  cell.volume = cell.shape.volume();
  cell.centroid = cell.shape.centroid();
  return cell;
}

/// Puts the vertices that rounding has left near the axis on it.
void prepare_to_revolve(MeshData& mesh, const Topology& topology) {
  double height = 0;
  for (const Point& vertex : mesh.vertices) height = std::max(height, vertex[1]);
  for (Point& vertex : mesh.vertices) {
    if (std::abs(vertex[1]) < 1e-10 * height) vertex[1] = 0;
    if (vertex[1] < 0)
      throw InputError(
          fmt::format("{}: an axisymmetric mesh must lie at y >= 0, since y is the radius, but it "
                      "has a vertex at {}",
                      mesh.origin, to_text(vertex, 2)));
  }
  if (std::ranges::any_of(topology.faces,
                          [](const Across& a) { return a.shift[1] != 0 || a.turns != 0; }))
    throw InputError(mesh.origin + ": an axisymmetric mesh can be periodic only along its axis, x");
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
  Topology topology;
  std::int64_t widest_row = 0;
  if (this_rank() != 0) data = {};
  on_root([&] {
    topology = connect(data, options.periodic_sides, options.bounding_sides);
    if (options.axisymmetric) prepare_to_revolve(data, topology);
    rotation = data.rotation.value_or(Rotation{});
    if (data.cell_count() < rank_count())
      throw InputError(fmt::format("{}: {} cells cannot be split over {} ranks. Use fewer ranks",
                                   options.origin, data.cell_count(), rank_count()));
    for (int cell = 0; cell < data.cell_count(); ++cell) {
      const Shape shape = data.curved_shape(cell);
      widest_row = std::max<std::int64_t>(
          widest_row,
          row_width(static_cast<int>(shape.corners.size()), static_cast<int>(shape.curves.size())));
    }
    sides = topology.sides;
    notes = data.notes;
    warnings = data.warnings;
  });
  broadcast(sides);
  revolved = options.axisymmetric;
  check(MPI_Bcast(&rotation, sizeof(rotation), MPI_BYTE, 0, PETSC_COMM_WORLD));
  dimension = static_cast<int>(reduce(std::int64_t{data.dimension}, MPI_MAX));
  const int width = static_cast<int>(reduce(widest_row, MPI_MAX));

  const Part part = partition(data, topology, overlap);
  const auto rows =
      Exchange(data.cell_count(), part.cells).fetch(pack_cells(data, topology, width), width);
  for (std::size_t i = 0; i < part.cells.size(); ++i)
    cells.push_back(unpack_cell(&rows[i * width], part.cells[i], *this));
  order_cells(part.is_mine);

  // The owners tell rank 0 their rows in the state, and the overlap asks for them.
  std::vector<PetscInt> keys;
  std::vector<double> my_rows(owned), all_rows(data.cell_count());
  keys.reserve(cells.size());
  for (const Cell& cell : cells) keys.push_back(static_cast<PetscInt>(cell.key));
  std::iota(my_rows.begin(), my_rows.end(), static_cast<double>(first_row));
  Exchange(data.cell_count(), std::span(keys).first(owned))
      .send(my_rows.data(), 1, all_rows.data());
  const auto state_rows = Exchange(data.cell_count(), keys).fetch(all_rows, 1);
  for (std::size_t i = 0; i < cells.size(); ++i)
    cells[i].row = static_cast<PetscInt>(state_rows[i]);

  if (options.type == MeshType::box &&
      cell_count == std::int64_t{options.cells[0]} * options.cells[1] * options.cells[2])
    box_cells = options.cells;
}

void PlexMesh::order_cells(const std::vector<bool>& is_mine) {
  int mine = 0;
  for (std::size_t i = 0; i < cells.size(); ++i)
    if (is_mine[i]) std::swap(cells[mine++], cells[i]);
  count_cells(mine);
  bisect(std::span(cells).first(owned));
  bisect(std::span(cells).subspan(owned));

  std::unordered_map<std::int64_t, int> local;
  for (int i = 0; i < std::ssize(cells); ++i) local[cells[i].key] = i;
  for (Cell& cell : cells)
    for (Across& across : cell.across) {
      const auto found = local.find(across.cell);
      across.cell = found == local.end() ? -1 : found->second;
    }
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

}  // namespace rankine
