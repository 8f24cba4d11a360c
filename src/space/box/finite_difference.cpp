#include "space/box/finite_difference.hpp"

#include "space/box/reconstruction.hpp"

namespace rankine {

BoxFiniteDifference::BoxFiniteDifference(const Problem& the_problem, const BoxMesh& box)
    : BoxScheme(the_problem, box, reach(the_problem), 0),
      reconstruction_(problem.scheme.reconstruction->upwind(
          problem.scheme, box, epsilon_of(*problem.scheme.reconstruction))),
      points_(2 * (problem.scheme.order / 2 + 1)),
      point_fluxes_(std::size_t{row_pitch} * (points_ + 1) * (2 * flow_components + 1)) {
  if (is_bounded(problem.scheme, box))
    reconstruction_ = bounded(std::move(reconstruction_), settings().noise, flow_components);
  if (tracers_)
    tracer_line_ = problem.scheme.reconstruction->upwind(
        problem.scheme, box, epsilon_of(*problem.scheme.reconstruction));
  for (int axis = 0; axis < box.dimension; ++axis)
    for (int j = points_ / 2; j > -points_ / 2; --j) {
      if (j == 0) continue;
      tested_[axis][0].push_back(j * layout_.stride[axis]);
      tested_[axis][1].push_back(-j * layout_.stride[axis]);
    }

  // These come after the problem's flux terms, and before diffusion.
  auto next = face_terms_.insert(face_terms_.begin() + std::ssize(problem.flux_terms),
                                 [this](FaceBatch& faces) { close_walls(faces); });
  if (tracers_) next = face_terms_.insert(next, [this](FaceBatch& faces) { carry_tracers(faces); });
  if (problem.scheme.smooth == Smooth::central) {
    central_.emplace(box, field_, problem.gas->uniform.value_or(Gas{}));
    inner_batches_ = 0;  // Its variables come from the whole field at once.
    face_terms_.insert(next, [this](FaceBatch& faces) {
      if (!is_central()) return;
      faces.add([&](const PackTarget& own) {
        central_->find_fluxes(row_.axis, first_, row_.packs, row_.treatments, own.data);
      });
    });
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
  if (is_central()) central_->update();
}

void BoxFiniteDifference::begin_tile() {
  ring_slots_.fill(-1);
  if (sensor_) plan_tile(tested_[0][0]);
  if (tracers_) tracers_->plan(tile_, {}, tolerance_, settings().noise, nullptr);
}

/// Along x one row of point fluxes serves all of a face's points. Across another axis the rows of
/// points stay in a ring, for the next rows of faces.
void BoxFiniteDifference::find_point_fluxes(int axis, const Index3& first, int count) {
  const int step = first[axis] - tile_.lower[axis];
  for (int j = 0; j < points_; ++j) {
    const std::ptrdiff_t place = axis == 0 ? points_ : (step + j) % points_;
    double* flux =
        &point_fluxes_[place * (2 * flow_components + 1) * row_pitch + (axis == 0 ? j : 0)];
    row_.points[j] = flux;
    const std::ptrdiff_t slot = layout_.slot(first) + (j - points_ / 2) * layout_.stride[axis];
    const std::ptrdiff_t name = 3 * slot + axis;
    if (axis == 0 ? j > 0 : std::exchange(ring_slots_[place], name) == name) continue;
    problem.law->box_kernels->point_flux(field_.at(slot), axis,
                                         normal_velocity_.at(axis * layout_.size + slot),
                                         packs_for(count + (axis == 0 ? points_ - 1 : 0)), flux);
  }
}

/// A face is as rough as the rougher of its cells. A velocity field varies where the state does
/// not.
void BoxFiniteDifference::plan_faces(int axis, std::ptrdiff_t above) {
  for (int p = 0; p < row_.packs; ++p, above += lanes) {
    const std::ptrdiff_t below = above - layout_.stride[axis];
    Evidence face;
    if (sensor_) face.roughness = max(load(&roughness_[below]), load(&roughness_[above]));
    if (sensor_ && problem.scheme.local_scales())
      face.level =
          treatments(below).is(Treatment::constant) & treatments(above).is(Treatment::constant);
    else if (planner_.skips)
      face.level = is_constant(below, tested_[axis][0]) & is_constant(above, tested_[axis][1]);
    if (problem.velocity) face.level = Mask(false);
    face_treatments_[p] = planner_(face);
    face_roughness_[p] = face.roughness;
  }
}

/// The central flux has no limiter, so after a step that failed all faces take WENO.
void BoxFiniteDifference::reconstruct_row(int axis, const Index3& first, FaceBatch& faces) {
  first_ = first;
  row_ = {.reconstruction = reconstruction_.get(),
          .axis = axis,
          .packs = packs_for(faces.count),
          .points = {},
          .treatments = face_treatments_.data(),
          .roughness = face_roughness_.data(),
          .limited = limited_.data()};
  faces.split = nullptr;
  if (!is_central())
    plan_faces(axis, layout_.slot(first));
  else if (central_->plan(axis, first, faces.count, planner_({}), face_treatments_.data(),
                          face_roughness_.data()) &&
           problem.flux_terms.size() == 1)
    return;
  find_point_fluxes(axis, first, faces.count);
  faces.split = &row_;
}

void BoxFiniteDifference::sum_into_cells(int batch, double* rate) {
  Pack constant(0.0), linear(0.0), limited(0.0);
  for (int p = 0; p < row_.packs; ++p) {
    const Treatments& faces = face_treatments_[p];
    Pack counted = live(shifted(first_, 0, p * lanes));
    constant += select(faces.is(Treatment::constant), counted, Pack(0.0));
    linear +=
        select(faces.is(Treatment::linear) | faces.is(Treatment::elsewhere), counted, Pack(0.0));
    if (batch_.split != nullptr) limited += select(limited_[p], counted, Pack(0.0));
  }
  counters.skipped += lane_sum(constant) / box_.dimension;
  counters.smooth += lane_sum(linear) / box_.dimension;
  counters.limited += lane_sum(limited) / box_.dimension;
  BoxScheme::sum_into_cells(batch, rate);
}

/// Extrapolated ghosts would let a little through a wall. It only pushes.
void BoxFiniteDifference::close_walls(FaceBatch& faces) const {
  for (const BoundaryFace& face : faces.boundary)
    if (physics.layout.vector_size > 0 && boundaries.condition(face.first_site).holds.closed())
      for (int v = 0; v < components; ++v)
        if (v != 1 + row_.axis) faces.fluxes.at(v)[faces.index(face)] = 0;
}

}  // namespace rankine
