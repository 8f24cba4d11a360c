// Finite volumes on a box: from the cells' means to the states on their faces.

#include "math/prefetch.hpp"
#include "space/box/finite_volume.hpp"
#include "space/box/linear.hpp"

namespace rankine {

void BoxFiniteVolume::begin_tile() {
  for (Kept& buffer : kept_) buffer.axis = -1;
  plan_tile(tested_);
  if (tracers_) plan_tracers();
  Pack constant(0.0), linear(0.0);
  tile_.flattened(0).for_each([&](Index3 first) {
    for (; first[0] < tile_.upper[0]; first[0] += lanes) {
      Treatments cells = treatments(layout_.slot(first));
      Pack counted = live(first);
      constant += select(cells.is(Treatment::constant), counted, Pack(0.0));
      linear += select(cells.is(Treatment::linear), counted, Pack(0.0));
    }
  });
  counters.skipped += lane_sum(constant);
  counters.smooth += lane_sum(linear);
}

/// Gives the linear cells of a row their states. It comes last, and leaves the other lanes alone.
void BoxFiniteVolume::reconstruct_linear(int axis, const Index3& first, int count, const Row& row) {
  ReconstructionSettings as_they_lie = settings().reconstruction;
  as_they_lie.characteristic = false;
  const std::ptrdiff_t start = layout_.slot(first);
  const int points = 2 * points_;
  CellBasis basis;
  for (int i = 0; i < count; i += lanes) {
    if (!any(treatments(start + i).is(Treatment::linear))) continue;
    i = first_with(Treatment::linear, start, i);
    if (i >= count) break;
    Mask which = treatments(start + i).is(Treatment::linear);
    const PackSource means = field_.at(start + i);
    for (int v = 0; v < flow_components; ++v) basis.mean[v] = load(means.at(v));
    linear_face_values(box_.dimension, flow_components, means, axes_[axis].steps, values_.data());
    const PackTarget states = row.states(i),
                     found = all(which) ? states : by_component(linear_states_.data(), points);
    Mask cut = which & (problem.law->characteristics->compose(as_they_lie, basis, values_.data(),
                                                              points, found) < 1.0);
    store(row.shock(i), select(which, Pack(0.0), load(row.shock(i))));
    count_limited(cut, shifted(first, 0, i));
    if (all(which)) continue;
    for (int v = 0; v < flow_components; ++v)
      for (int q = 0; q < points; ++q)
        store(states.at(v, q), select(which, load(found.at(v, q)), load(states.at(v, q))));
  }
}

/// Halfway between the normals of each cell's two faces.
Normals BoxFiniteVolume::cell_normals(int axis, std::ptrdiff_t slot, std::span<const int> starts) {
  Normals normals{};
  if (box_.follows_axes()) return normals;
  const Normals lower = faces_.normals(axis, slot);
  for (const int i : starts) {
    std::array<Pack, 3> sum;
    Pack length(0.0);
    for (int k = 0; k < box_.dimension; ++k) {
      const double* normal = lower[k] + i;
      sum[k] = load(normal) + load(normal + layout_.stride[axis]);
      length = madd(sum[k], sum[k], length);
    }
    Pack scale = 1.0 / sqrt(length);
    for (int k = 0; k < box_.dimension; ++k) store(&normals_[k * row_pitch + i], scale * sum[k]);
  }
  for (int k = 0; k < box_.dimension; ++k) normals[k] = &normals_[k * row_pitch];
  return normals;
}

/// The states on the faces across an axis, of the tile's row of cells from `first` on.
BoxFiniteVolume::Row BoxFiniteVolume::face_states(int axis, const Index3& first) {
  const Kept& buffer = buffer_of(axis, first);
  if (buffer.axis == axis && buffer.first == first) return buffer.row;
  if (shares_axes_)
    reconstruct_cells(std::array{0, 1}, first);
  else
    reconstruct_cells(std::array{axis}, first);
  return buffer.row;
}

/// A tile in 3D outgrows the second-level cache, and its rows are too short for the CPU to foresee.
/// So this asks for the rows that the next one's stencils add.
void BoxFiniteVolume::prefetch_ahead(int axis, std::ptrdiff_t start, int count) const {
  const std::ptrdiff_t ahead = layout_.stride[axis], aside = layout_.stride[3 - axis];
  for (const std::ptrdiff_t row : {3 * ahead, ahead + 2 * aside})
    for (int v = 0; v < components; ++v)
      for (int i = 0; i < count; i += 8)
        prefetch(field_.at(start).at(v), (row + i) * sizeof(double));
}

/// Fills the buffers of those axes. The faces across x need one more cell at each end of the row.
void BoxFiniteVolume::reconstruct_cells(std::span<const int> numbers, const Index3& index) {
  const int margin = numbers[0] == 0 ? 1 : 0, count = tile_.size(0) + 2 * margin;
  const Index3 first{tile_.lower[0] - margin, index[1], index[2]};
  const std::ptrdiff_t start = layout_.slot(first);
  if (box_.dimension == 3 && numbers[0] > 0) prefetch_ahead(numbers[0], start, count);
  const bool anywhere = reconstruction_->starts_anywhere();
  std::array<int, packs_for(row_pitch)> places;
  std::size_t packs = 0;
  for (int i = 0; i < count; i += lanes) {
    if (!any(treatments(start + i).is(Treatment::weighted))) continue;
    if (anywhere) i = first_with(Treatment::weighted, start, i);
    if (i < count) places[packs++] = i;
  }
  const auto starts = std::span(places).first(packs);

  const auto row_of = [&](int k) { return buffer_of(k, index).row.from(-margin); };
  std::array<std::array<Mask, packs_for(row_pitch)>, 2> limited;
  std::array<CellRow::Axis, 2> both;
  const auto axes = std::span(both).first(numbers.size());
  for (int a = 0; a < std::ssize(axes); ++a) {
    const int k = numbers[a];
    buffer_of(k, index).axis = k;
    buffer_of(k, index).first = index;
    const Row row = row_of(k);
    problem.law->face_flux->shock(settings().flux, field_.at(start), axes_[k].along_face, starts,
                                  row.shock(0));
    axes[a] = {k, axes_[k].stencil, cell_normals(k, start, starts), row.data, limited[a].data()};
  }
  problem.law->box_kernels->reconstruct(
      settings().reconstruction,
      {axes, first, starts, field_.at(start), transposed_, 2 * points_, changes_.data(),
       values_.data(), &roughness_[sensor_ ? start : 0], components * row_pitch},
      *reconstruction_);

  for (const CellRow::Axis& each : axes)
    for (std::size_t p = 0; p < packs; ++p) {
      const int i = starts[p];
      count_limited(each.limited[p] & treatments(start + i).is(Treatment::weighted),
                    shifted(first, 0, i));
    }
  if (has_linear_scheme(problem.scheme, box_))
    for (const int k : numbers) {
      const int inset = k == 0 ? 0 : margin;
      reconstruct_linear(k, shifted(first, 0, inset), count - 2 * inset, row_of(k).from(inset));
    }
  if (tracers_)
    for (const int k : numbers) reconstruct_tracers(k, first, count, row_of(k));
  if (!near_boundary_) return;
  for (const NearBoundaryCells::Cell& cell : near_boundary_->cells(start, start + count)) {
    const Row row = row_of(numbers[0]).from(static_cast<int>(cell.slot - start));
    *row.shock(0) = near_boundary_->copy(cell, numbers[0], row.states(0));
  }
}

}  // namespace rankine
