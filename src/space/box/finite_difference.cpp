#include "space/box/finite_difference.hpp"

#include "space/box/reconstruction.hpp"
#include "weno/local_scale.hpp"

namespace rankine {

BoxFiniteDifference::BoxFiniteDifference(const Problem& the_problem, const BoxMesh& box)
    : BoxScheme(the_problem, box, reach(the_problem.scheme), 0),
      reconstruction_(
          upwind_line(problem.scheme, box, [this](double width) { return epsilon(width, 1); })),
      points_(2 * (problem.scheme.order / 2 + 1)),
      point_fluxes_(std::size_t{row_pitch} * (points_ + 1) * (2 * components + 1)) {
  if (problem.scheme.local_scales() && reconstruction_->radius >= 2)
    reconstruction_ = bounded(std::move(reconstruction_), settings().noise, components);
  if (box.cuts.blocks.size() > 1) work_.assign(layout_.size, 1);
  // Both cells' stencils, seen from each of the two, so that mirrored faces decide alike.
  for (int axis = 0; axis < box.dimension; ++axis)
    for (int j = points_ / 2; j > -points_ / 2; --j) {
      if (j == 0) continue;
      tested_[axis][0].push_back(j * layout_.stride[axis]);
      tested_[axis][1].push_back(-j * layout_.stride[axis]);
    }

  smooth_.fill(Mask(false));
  if (has_linear_scheme(problem.scheme, box)) {
    sensor_.emplace(box, field_, physics.layout, sweep_.largest);
    roughness_.resize(layout_.size);
  }
  if (problem.scheme.smooth == Smooth::central) {
    central_.emplace(box, field_, physics.gamma().value_or(0));
    central_fluxes_.resize(components * row_pitch);
    inner_batches_ = 0;  // Its variables come from the whole field at once.
  }
  if (!normal_velocity_) return;
  normal_velocity_.resize(box.dimension * layout_.size);
  box.known.for_each([&](const Index3& index) {
    Index3 cell = box.geometry.wrapped(index);
    const auto centre = [&] { return box.geometry.quadrature(cell, 1)[0].position; };
    if (!std::isfinite(
            norm(problem.velocity.vector(centre()))))  // It may have no value at a ghost.
      for (int k = 0; k < box.dimension; ++k)
        cell[k] = std::clamp(cell[k], 0, box.geometry.whole.size(k) - 1);
    const Point x = centre();
    for (int axis = 0; axis < box.dimension; ++axis) {
      Point normal{};
      normal[axis] = 1;
      normal_velocity_.set(axis * layout_.size + layout_.slot(index), x, normal);
    }
  });
}

void BoxFiniteDifference::finish_halo(const double* state) {
  BoxScheme::finish_halo(state);
  if (!central_ || settings().reconstruction.cautious) return;
  central_->update();
  counters.smooth += box_.owned;  // The rough cells are taken off.
}

void BoxFiniteDifference::begin_tile() {
  ring_slots_.fill(-1);
  if (!sensor_) return;
  const IndexBox cells = tile_.grown(box_.dimension, 1, 1);
  sensor_->measure(cells, sizes());
  cells.flattened(0).for_each([&](Index3 first) {
    for (; first[0] < cells.upper[0]; first[0] += lanes) {
      Sensor::Sums sums = sensor_->at(first);
      store(&roughness_[layout_.slot(first)], select(sensor_->is_level(sums, tolerance_.share),
                                                     Pack(-1.0), sums.roughness(settings().noise)));
    }
  });
}

/// Along x one row of point fluxes serves all of a face's points. Across another axis the rows of
/// points stay in a ring, for the next rows of faces.
void BoxFiniteDifference::find_point_fluxes(int axis, const Index3& first, int count) {
  const int step = first[axis] - tile_.lower[axis];
  for (int j = 0; j < points_; ++j) {
    const std::ptrdiff_t place = axis == 0 ? points_ : (step + j) % points_;
    double* flux = &point_fluxes_[place * (2 * components + 1) * row_pitch + (axis == 0 ? j : 0)];
    row_.points[j] = flux;
    const std::ptrdiff_t slot = layout_.slot(first) + (j - points_ / 2) * layout_.stride[axis];
    const std::ptrdiff_t name = 3 * slot + axis;
    if (axis == 0 ? j > 0 : std::exchange(ring_slots_[place], name) == name) continue;
    problem.law->box_kernels->point_flux(field_.at(slot), axis,
                                         normal_velocity_.at(axis * layout_.size + slot),
                                         packs_for(count + (axis == 0 ? points_ - 1 : 0)), flux);
  }
}

/// Finds the row's constant and smooth faces.
void BoxFiniteDifference::classify(int axis, std::ptrdiff_t above) {
  const std::ptrdiff_t stride = layout_.stride[axis];
  const bool skips = problem.scheme.skip > 0 && !problem.velocity;
  for (int p = 0, i = 0; p < row_.packs; ++p, i += lanes) {
    if (sensor_) {
      Pack rough = max(load(&roughness_[above - stride + i]), load(&roughness_[above + i]));
      constant_[p] = skips ? rough < 0.0 : Mask(false);
      smooth_[p] = (rough <= smooth_roughness) & !constant_[p];
      continue;
    }
    constant_[p] = skips ? is_constant(above - stride + i, tested_[axis][0]) : Mask(false);
    if (any(constant_[p])) constant_[p] = constant_[p] & is_constant(above + i, tested_[axis][1]);
  }
}

/// The central flux has no limiter, so after a step that failed all faces take WENO.
void BoxFiniteDifference::reconstruct_row(int axis, const Index3& first, FaceBatch& faces) {
  first_ = first;
  row_ = {.reconstruction = reconstruction_.get(),
          .axis = axis,
          .packs = packs_for(faces.count),
          .points = {},
          .constant = constant_.data(),
          .smooth = smooth_.data(),
          .limited = limited_.data()};
  if (central_ && !settings().reconstruction.cautious) {
    row_.central = central_fluxes_.data();
    row_.all_central =
        central_->find(axis, first, faces.count, faces.fluxes.data, constant_.data()) &&
        problem.flux_terms.size() == 1;
    for (std::ptrdiff_t v = 0; v < components && !row_.all_central; ++v)
      std::copy_n(faces.fluxes.data + v * row_pitch, row_.packs * lanes,
                  &central_fluxes_[v * row_pitch]);
  } else {
    classify(axis, layout_.slot(first));
  }
  if (!row_.all_central) find_point_fluxes(axis, first, faces.count);
  faces.split = &row_;
}

std::vector<double> BoxFiniteDifference::work() const {
  std::vector<double> costs(box_.owned, 1);
  for (int cell = 0; cell < box_.owned && !work_.empty(); ++cell)
    costs[cell] = work_[layout_.slot(box_.index(cell))];
  return costs;
}

void BoxFiniteDifference::sum_into_cells(int batch, double* rate) {
  if (row_.central == nullptr) {
    // A skipped point still pays for its flux.
    for (int p = 0; p < row_.packs && row_.axis == 0 && !work_.empty(); ++p)
      store(&work_[layout_.slot(first_) + p * lanes],
            select(constant_[p], Pack(2 * skipped_work),
                   select(smooth_[p], Pack(smooth_work), Pack(1.0))));
    counters.skipped += cells_among(constant_.data());
    counters.smooth += cells_among(smooth_.data());
  } else if (!row_.all_central) {
    for (int p = 0; p < row_.packs; ++p) constant_[p] = !constant_[p];
    counters.smooth -= cells_among(constant_.data());
  }
  if (!row_.all_central) counters.limited += cells_among(limited_.data());
  BoxScheme::sum_into_cells(batch, rate);
}

/// Extrapolated ghosts would let a little through a wall. It only pushes.
void BoxFiniteDifference::complete_fluxes(FaceBatch& faces) {
  for (const BoundaryFace& face : faces.boundary)
    if (physics.layout.vector_size > 0 && boundaries.condition(face.first_site).closed)
      for (int v = 0; v < components; ++v)
        if (v != 1 + row_.axis) faces.fluxes.at(v)[faces.index(face)] = 0;
}

double BoxFiniteDifference::cells_among(const Mask* masks) const {
  Pack sum(0.0);
  for (int p = 0; p < row_.packs; ++p)
    if (any(masks[p])) sum += select(masks[p], live(shifted(first_, 0, p * lanes)), Pack(0.0));
  return lane_sum(sum) / box_.dimension;
}

}  // namespace rankine
