// Finite volumes on a box: from the cells' means to the states on their faces.

#include "space/box/finite_volume.hpp"
#include "space/box/linear.hpp"
#include "weno/local_scale.hpp"

namespace rankine {

void BoxFiniteVolume::begin_tile() {
  for (Kept& buffer : kept_) buffer.axis = -1;
  if (!skips_ && !sensor_) return;
  const IndexBox cells = tile_.grown(box_.dimension, 1, 1);
  if (sensor_) sensor_->measure(cells, sizes());
  Pack skipped(0.0), linear(0.0);
  cells.flattened(0).for_each([&](Index3 first) {
    for (; first[0] < cells.upper[0]; first[0] += lanes) {
      const std::ptrdiff_t slot = layout_.slot(first);
      Pack kind = kinds_of(first), counted = live(first);
      store(&kinds_[slot], select(is(in_layer, slot), Pack(in_layer), kind * load(&fluid_[slot])));
      skipped += select(kind == constant, counted, Pack(0.0));
      linear += select(kind == smooth, counted, Pack(0.0));
    }
  });
  counters.skipped += lane_sum(skipped);
  counters.smooth += lane_sum(linear);
}

std::vector<double> BoxFiniteVolume::work() const {
  std::vector<double> costs(box_.owned, 1);
  for (int cell = 0; cell < box_.owned && (skips_ || sensor_); ++cell) {
    const double kind = kinds_[layout_.slot(box_.index(cell))];
    costs[cell] = kind == constant ? skipped_work : kind == smooth ? smooth_work : 1;
  }
  return costs;
}

/// Each lane decides for itself, so that the bits do not depend on the partition.
RANKINE_INLINE Pack BoxFiniteVolume::kinds_of(const Index3& first) {
  const std::ptrdiff_t slot = layout_.slot(first);
  Pack kind(varying);
  Mask level(false);
  if (sensor_) {
    Sensor::Sums sums = sensor_->at(first);
    level = sensor_->is_level(sums, tolerance_.share);
    if (skips_ && problem.scheme.local_scales() && all(level)) return Pack(constant);
    Pack rough = sums.roughness(settings().noise);
    store(&roughness_[slot], rough);
    if (problem.scheme.smooth == Smooth::upwind)
      kind = select(rough <= smooth_roughness, Pack(smooth), kind);
  }
  if (!skips_) return kind;
  if (!sensor_ || !problem.scheme.local_scales()) level = is_constant(slot, tested_);
  return select(level, Pack(constant), kind);
}

/// Gives the smooth cells of a row their states. It comes last, and leaves the other lanes alone.
void BoxFiniteVolume::reconstruct_smooth(int axis, const Index3& first, int count, const Row& row) {
  ReconstructionSettings as_they_lie = settings().reconstruction;
  as_they_lie.characteristic = false;
  const std::ptrdiff_t start = layout_.slot(first);
  const int points = 2 * points_;
  std::array<std::ptrdiff_t, 3> steps{};
  for (int k = 0; k < box_.dimension; ++k) steps[k] = layout_.stride[(axis + k) % box_.dimension];
  CellBasis basis;
  for (int i = 0; i < count; i += lanes) {
    if (!any(is(smooth, start + i))) continue;
    while (kinds_[start + i] != smooth) ++i;
    if (i >= count) break;
    Mask which = is(smooth, start + i);
    const PackSource means = field_.at(start + i);
    for (int v = 0; v < components; ++v) basis.mean[v] = load(means.at(v));
    linear_face_values(box_.dimension, components, means, steps, values_.data());
    const PackTarget states = row.states(i),
                     found = all(which) ? states : by_component(linear_states_.data(), points);
    Mask cut = which & (problem.law->characteristics->compose(as_they_lie, basis, values_.data(),
                                                              points, found) < 1.0);
    store(row.shock(i), select(which, Pack(0.0), load(row.shock(i))));
    if (any(cut))
      counters.limited +=
          lane_sum(select(cut, live(shifted(first, 0, i)), Pack(0.0))) / box_.dimension;
    if (all(which)) continue;
    for (int v = 0; v < components; ++v)
      for (int q = 0; q < points; ++q)
        store(states.at(v, q), select(which, load(found.at(v, q)), load(states.at(v, q))));
  }
}

/// Halfway between the normals of each cell's two faces.
Normals BoxFiniteVolume::cell_normals(int axis, std::ptrdiff_t slot, std::span<const int> starts) {
  Normals normals{};
  if (box_.cartesian()) return normals;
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

/// Gives those lanes of a pack of cells their means as face values.
RANKINE_INLINE void BoxFiniteVolume::keep_means(const Mask& which, std::ptrdiff_t slot,
                                                const Row& row) const {
  const bool whole = all(which);
  const auto set = [&](double* place, const Pack& value) {
    store(place, whole ? value : select(which, value, load(place)));
  };
  for (int v = 0; v < components; ++v) {
    Pack mean = load(field_.at(slot).at(v));
    for (int q = 0; q < 2 * points_; ++q) set(row.states(0).at(v, q), mean);
  }
  set(row.shock(0), Pack(0.0));
}

/// Gives constant cells their means as face values, where a face will read them. It writes whole
/// packs, so it comes before the reconstruction.
void BoxFiniteVolume::fill_constant(int axis, std::ptrdiff_t start, int count,
                                    const Row& row) const {
  for (int i = 0; i < count; i += lanes) {
    const std::ptrdiff_t slot = start + i, above = slot + layout_.stride[axis];
    if (!any(is(constant, slot)) ||
        (is_quiet(axis, above) && is_quiet(axis, axis == 0 ? above - lanes : slot)))
      continue;
    keep_means(Mask(true), slot, row.from(i));
  }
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

/// Fills the buffers of those axes. The faces across x need one more cell at each end of the row.
void BoxFiniteVolume::reconstruct_cells(std::span<const int> numbers, const Index3& index) {
  const int margin = numbers[0] == 0 ? 1 : 0, count = tile_.size(0) + 2 * margin;
  const Index3 first{tile_.lower[0] - margin, index[1], index[2]};
  const std::ptrdiff_t start = layout_.slot(first);
  const bool anywhere = reconstruction_->starts_anywhere();
  std::array<int, packs_for(row_pitch)> places;
  std::size_t packs = 0;
  for (int i = 0; i < count; i += lanes) {
    if (!any(is(varying, start + i))) continue;
    if (anywhere)
      while (kinds_[start + i] != varying) ++i;
    if (i < count) places[packs++] = i;
  }
  const auto starts = std::span(places).first(packs);

  const auto row_of = [&](int k) { return buffer_of(k, index).row.from(-margin); };
  std::array<std::array<Mask, packs_for(row_pitch)>, 2> limited;
  std::array<CellRow::Axis, 2> both;
  const auto axes = std::span(both).first(numbers.size());
  for (int a = 0; a < std::ssize(axes); ++a) {
    const int k = numbers[a], inset = k == 0 ? 0 : margin;
    buffer_of(k, index).axis = k;
    buffer_of(k, index).first = index;
    const Row row = row_of(k);
    if (skips_) fill_constant(k, start + inset, count - 2 * inset, row.from(inset));
    problem.law->face_flux->shock(settings().flux, field_.at(start), axes_[k].along_face, starts,
                                  row.shock(0));
    axes[a] = {k, axes_[k].stencil, cell_normals(k, start, starts), row.data, limited[a].data()};
  }
  problem.law->box_kernels->reconstruct(
      settings().reconstruction,
      {axes, first, starts, field_.at(start), 2 * radius_ + 1, 2 * points_, changes_.data(),
       values_.data(), &roughness_[sensor_ ? start : 0]},
      *reconstruction_);

  for (const CellRow::Axis& each : axes)
    for (std::size_t p = 0; p < packs; ++p) {
      const int i = starts[p];
      Mask level = is(constant, start + i), cut = each.limited[p] & is(varying, start + i);
      if (any(level)) keep_means(level, start + i, row_of(each.number).from(i));
      if (any(cut))
        counters.limited +=
            lane_sum(select(cut, live(shifted(first, 0, i)), Pack(0.0))) / box_.dimension;
    }
  if (sensor_ && problem.scheme.smooth == Smooth::upwind)
    for (const int k : numbers) {
      const int inset = k == 0 ? 0 : margin;
      reconstruct_smooth(k, shifted(first, 0, inset), count - 2 * inset, row_of(k).from(inset));
    }
  if (!layer_) return;
  for (const BoundaryLayer::Cell& cell : layer_->cells(start, start + count)) {
    const Row row = row_of(numbers[0]).from(static_cast<int>(cell.slot - start));
    *row.shock(0) = layer_->copy(cell, numbers[0], row.states(0));
  }
}

}  // namespace rankine
