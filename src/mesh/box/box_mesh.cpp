#include "mesh/box/box_mesh.hpp"

#include <algorithm>

#include "parallel/collective.hpp"
#include "parallel/exchange.hpp"
#include "rankine/error.hpp"

namespace rankine {

BoxMesh::BoxMesh(const MeshOptions& options, int halo, BoxCuts the_cuts)
    : geometry(options), cuts(std::move(the_cuts)), mine(cuts.blocks[this_rank()]) {
  dimension = options.dimension;
  sides = box_sides;
  uniform = options.evenly_spaced();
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

/// The halo is fetched by number and not by a DMDA's scatter, which would know neither solid
/// cells nor a periodic axis narrower than the stencil.
void BoxMesh::number_cells() {
  mine.for_each([&](const Index3& cell) {
    if (!geometry.solid(cell)) positions_.push_back(static_cast<int>(mine.position(cell)));
  });
  count_cells(static_cast<int>(positions_.size()));
  std::vector<double> my_rows(mine.count(), -1);
  for (int cell = 0; cell < owned; ++cell)
    my_rows[positions_[cell]] = static_cast<double>(first_row + cell);

  std::vector<std::int64_t> before{0};
  for (const IndexBox& block : cuts.blocks) before.push_back(before.back() + block.count());
  rows_.assign(known.count(), -1);
  std::vector<PetscInt> wanted;
  std::vector<std::int64_t> places;
  known.for_each([&](const Index3& cell) {
    const Index3 image = geometry.wrapped(cell);
    if (mine.contains(image)) {
      rows_[known.position(cell)] = static_cast<PetscInt>(my_rows[mine.position(image)]);
    } else if (geometry.whole.contains(image)) {
      const int owner = cuts.owner(image);
      wanted.push_back(static_cast<PetscInt>(before[owner] + cuts.blocks[owner].position(image)));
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
  for (int k = 0; k < dimension; ++k)
    rises_ = rises_ && geometry.vertex(shifted({}, k, 1))[k] > geometry.vertex({})[k];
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
