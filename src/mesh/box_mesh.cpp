#include "mesh/box_mesh.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <span>

#include <fmt/ranges.h>
#include "parallel/collective.hpp"
#include "parallel/exchange.hpp"
#include "rankine/error.hpp"

namespace rankine {
namespace {

constexpr int least_width = 3;

/// The ranks along each axis that make the least halo. Cuts across x count more: they shorten the
/// rows that the kernels run along.
Index3 arrange_ranks(const MeshOptions& mesh, int count) {
  Index3 best{}, most{};
  double least_cost = HUGE_VAL;
  for (int k = 0; k < 3; ++k) most[k] = std::max(1, mesh.cells[k] / least_width);
  for (int x = 1; x <= std::min(count, most[0]); ++x)
    for (int y = 1; x * y <= count && y <= most[1]; ++y) {
      const int z = count / (x * y);
      const double cost =
          6.0 * (x - 1) / mesh.cells[0] + (y - 1.0) / mesh.cells[1] + (z - 1.0) / mesh.cells[2];
      if (x * y * z != count || z > most[2] || cost >= least_cost) continue;
      best = {x, y, z};
      least_cost = cost;
    }
  if (best[0] == 0)
    throw InputError(fmt::format(
        "{}: {} cells cannot be split over {} ranks, since each rank needs {} cells along every "
        "axis that is cut. Use fewer ranks or more cells",
        mesh.origin, fmt::join(std::span(mesh.cells.data(), mesh.dimension), " x "), count,
        least_width));
  return best;
}

}  // namespace

BoxMesh::BoxMesh(const MeshOptions& options, int halo) : geometry(options) {
  dimension = options.dimension;
  sides = box_sides;
  uniform = options.evenly_spaced();
  partition();
  known = mine.grown(dimension, halo, halo);
  geometry.remember(known);
  number_cells();
  if (cell_count == 0)
    throw InputError(options.solid.origins[0] + " removes every cell of the mesh");
  if (cell_count == geometry.whole.count()) box_cells = options.cells;
  measure_cells();
  for (int cell = 0; cell < owned; ++cell) {
    const Index3 at = index(cell);
    for (int side = 0; side < 2 * dimension; ++side)
      if (row(shifted(at, side / 2, side % 2 == 0 ? -1 : 1)) < 0)
        boundary_faces_.push_back({cell, side});
  }
}

void BoxMesh::partition() {
  ranks = arrange_ranks(geometry.options, rank_count());
  const Index3& n = geometry.options.cells;
  check(DMDACreate3d(PETSC_COMM_WORLD, DM_BOUNDARY_NONE, DM_BOUNDARY_NONE, DM_BOUNDARY_NONE,
                     DMDA_STENCIL_BOX, n[0], n[1], n[2], ranks[0], ranks[1], ranks[2], 1, 0,
                     nullptr, nullptr, nullptr, dmda_.out()));
  check(DMSetUp(dmda_));
  std::array<PetscInt, 3> start{}, size{};
  check(DMDAGetCorners(dmda_, &start[0], &start[1], &start[2], &size[0], &size[1], &size[2]));
  for (int k = 0; k < 3; ++k) {
    mine.lower[k] = static_cast<int>(start[k]);
    mine.upper[k] = static_cast<int>(start[k] + size[k]);
  }
}

/// The halo is fetched by number and not by the DMDA's own scatter, which would know neither solid
/// cells nor a periodic axis narrower than the stencil.
void BoxMesh::number_cells() {
  mine.for_each([&](const Index3& cell) {
    if (!geometry.solid(cell)) positions_.push_back(static_cast<int>(mine.position(cell)));
  });
  count_cells(static_cast<int>(positions_.size()));
  std::vector<double> my_rows(mine.count(), -1);
  for (int cell = 0; cell < owned; ++cell)
    my_rows[positions_[cell]] = static_cast<double>(first_row + cell);

  std::array<const PetscInt*, 3> widths{};
  check(DMDAGetOwnershipRanges(dmda_, &widths[0], &widths[1], &widths[2]));
  std::array<std::vector<int>, 3> cuts;
  for (int k = 0; k < 3; ++k) {
    cuts[k].resize(ranks[k] + 1);
    std::partial_sum(widths[k], widths[k] + ranks[k], cuts[k].begin() + 1);
  }
  const auto dmda_number = [&](const Index3& cell) {
    IndexBox part{};
    for (int k = 0; k < 3; ++k) {
      const auto above = std::ranges::upper_bound(cuts[k], cell[k]);
      part.lower[k] = above[-1];
      part.upper[k] = *above;
    }
    const IndexBox& whole = geometry.whole;
    const std::int64_t before =
        (std::int64_t{part.lower[2]} * whole.size(1) + std::int64_t{part.lower[1]} * part.size(2)) *
            whole.size(0) +
        std::int64_t{part.lower[0]} * part.size(1) * part.size(2);
    return static_cast<PetscInt>(before + part.position(cell));
  };

  rows_.assign(known.count(), -1);
  std::vector<PetscInt> wanted;
  std::vector<std::int64_t> places;
  known.for_each([&](const Index3& cell) {
    const Index3 image = geometry.wrapped(cell);
    if (mine.contains(image)) {
      rows_[known.position(cell)] = static_cast<PetscInt>(my_rows[mine.position(image)]);
    } else if (geometry.whole.contains(image)) {
      wanted.push_back(dmda_number(image));
      places.push_back(known.position(cell));
    }
  });
  const auto theirs = Exchange(static_cast<int>(mine.count()), wanted).fetch(my_rows, 1);
  for (std::size_t i = 0; i < places.size(); ++i)
    rows_[places[i]] = static_cast<PetscInt>(theirs[i]);
}

void BoxMesh::measure_cells() {
  if (uniform) {
    volumes_ = {1};
    for (int k = 0; k < dimension; ++k) volumes_[0] *= geometry.spacing[k];
    return;
  }
  collectively([&] {
    for (int cell = 0; cell < owned; ++cell) {
      geometry.check_cell(index(cell));
      volumes_.push_back(geometry.has_stretched_points() ? quadrature(cell, 1)[0].weight
                                                         : shape(cell).volume());
    }
  });
  mine.grown(dimension, 0, 1).for_each([&](const Index3& corner) {
    for (int k = 0; k < dimension; ++k) {
      const Index3 on_axis = shifted({}, k, corner[k]);
      const double x = geometry.vertex(on_axis)[k];
      const double width = geometry.vertex(shifted(on_axis, k, 1))[k] - x;
      if (!(std::abs(geometry.vertex(corner)[k] - x) < 1e-9 * std::abs(width))) cartesian_ = false;
    }
  });
  cartesian_ = reduce(cartesian_ && !geometry.curved() ? 1.0 : 0.0, MPI_MIN) != 0;
}

Index3 BoxMesh::index(int cell) const {
  const int position = positions_[cell], row = position / mine.size(0);
  return {mine.lower[0] + position % mine.size(0), mine.lower[1] + row % mine.size(1),
          mine.lower[2] + row / mine.size(1)};
}

MeshFace BoxMesh::face(const Index3& index, int side) const {
  const int axis = side / 2, outward = side % 2 == 0 ? -1 : 1;
  const Index3 across = shifted(index, axis, outward);
  FacePoint point = geometry.face_quadrature(outward > 0 ? across : index, axis, 1)[0];
  if (uniform) point.area = {};
  if (uniform) point.area[axis] = volumes_[0] / geometry.spacing[axis];
  return {row(across), geometry.solid(across) ? solid_side : side, outward * point.area,
          point.position};
}

std::vector<MeshFace> BoxMesh::faces(int cell) const {
  std::vector<MeshFace> result(std::size_t{2} * dimension);
  for (int side = 0; side < 2 * dimension; ++side) result[side] = face(index(cell), side);
  return result;
}

void BoxMesh::for_each_boundary_face(const std::function<void(int, const MeshFace&)>& visit) const {
  for (const auto& [cell, side] : boundary_faces_) visit(cell, face(index(cell), side));
}

std::vector<std::int64_t> BoxMesh::corner_keys(int cell) const {
  std::vector<std::int64_t> keys;
  for (const Index3& corner : geometry.corners(index(cell)))
    keys.push_back(geometry.whole.grown(dimension, 0, 1).position(corner));
  return keys;
}

}  // namespace rankine
