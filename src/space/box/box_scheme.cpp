#include "space/box/box_scheme.hpp"
#include "math/transpose.hpp"
#include "space/box/near_boundary_cells.hpp"
#include "space/box/reconstruction.hpp"

namespace rankine {

namespace {

/// BoxInterior reads two ghosts whatever the stencil.
int ghost_depth(int radius) { return std::max(radius, 2); }

}  // namespace

/// A face needs the stencils of both its cells. A solid's ghost may mirror a cell on its far side.
int BoxScheme::halo(const MeshOptions& mesh, const Problem& problem, int radius) {
  if (mesh.solid)
    return 3 * ghost_depth(radius) + 1 + (problem.cell_terms.empty() ? 0 : Extrapolation::cells);
  const bool may_have_layer = mesh.dimension == 2 && !mesh.evenly_spaced();
  return std::max({ghost_depth(radius) + 1, may_have_layer ? NearBoundaryCells::reach + 1 : 0,
                   problem.diffusion ? BoxDiffusion::halo : 0});
}

BoxScheme::BoxScheme(const Problem& the_problem, const BoxMesh& box, int radius, int gauss)
    : Discretization(the_problem, box),
      box_(box),
      field_(box, problem, boundaries, ghost_depth(radius)),
      layout_(field_.layout),
      faces_(box, field_, boundaries, gauss),
      fluid_(layout_.size),
      batch_(physics.layout.flux_size(), box.dimension - 1, gauss, row_pitch),
      sweep_(box, problem.scheme.method),
      planner_(problem.scheme, has_linear_scheme(problem.scheme, box)),
      ghost_depth_(ghost_depth(radius)),
      flux_size_(physics.layout.flux_size()),
      interior_(box, field_, problem, cell_terms),
      rates_((box.dimension < 3 ? 1 : sweep_.most_rows) * flux_size_ * sweep_.widest),
      fluxes_(std::size_t{3} * flux_size_ * row_pitch) {
  batches_ = static_cast<int>(sweep_.rows.size());
  inner_batches_ = sweep_.inner_rows;
  if (problem.diffusion) {
    diffusion_.emplace(box, field_, problem, boundaries, sweep_.largest);
    inner_batches_ = 0;  // Its variables come from the whole field at once.
    face_terms_.emplace_back([this](FaceBatch& faces) {
      const Sweep::Row& row = sweep_.rows[faces.number];
      faces.add([&](const PackTarget& own) {
        faces.diffusive = own;
        diffusion_->find_fluxes(row.axis, row.first, faces);
      });
    });
  }
  const SchemeOptions& scheme = problem.scheme;
  const bool reads_roughness =
      planner_.linear_if_smooth || is_bounded(scheme, box) ||
      (physics.layout.is_mixture() && scheme.order > 2) ||
      (scheme.local_scales() && scheme.reconstruction->family == Family::tensor);
  if (reads_roughness && !planner_.always_linear && (box.uniform || gauss == 0) &&
      scheme.smooth != Smooth::central)
    sensor_.emplace(box, layout_, sweep_.largest, gauss > 0 && takes_star(scheme, box));
  if (physics.layout.has_tracers()) {
    if (!sensor_ && gauss == 0) tracer_sensor_.emplace(box, layout_, sweep_.largest, false);
    std::optional<Sensor>& sensor = sensor_ ? sensor_ : tracer_sensor_;
    tracers_.emplace(box, field_, physics.layout, planner_, sensor ? &*sensor : nullptr,
                     ghost_depth_);
  }
  roughness_.assign(sensor_ ? layout_.size : row_pitch, 1);
  batch_.mean_stride = layout_.size;
  if (!box.uniform) {
    inverse_volumes_.resize(layout_.size);
    for (int cell = 0; cell < box.owned; ++cell)
      inverse_volumes_[layout_.slot(box.index(cell))] = 1 / box.volume(cell);
  }
  box.known.for_each(
      [&](const Index3& index) { fluid_[layout_.slot(index)] = box.row(index) < 0 ? 0 : 1; });
  for (const float fluid : fluid_)  // Finite differences reconstruct from their ghosts too.
    treatments_.push_back(
        static_cast<double>(fluid > 0 || gauss == 0 ? Treatment::weighted : Treatment::ghost));
}

void BoxScheme::gradients(double t, const double* state, Point* slopes) {
  if (!gradients_) gradients_.emplace(box_, field_, boundaries, ghost_depth_);
  boundaries.update(t);
  field_.begin_update(state);
  field_.end_update(state);
  (*gradients_)(components, slopes);
}

void BoxScheme::finish_halo(const double* state) {
  field_.end_update(state);
  if (diffusion_) diffusion_->update(settings().reconstruction.cautious);
}

std::vector<double> BoxScheme::work() const {
  std::vector<double> costs(box_.owned);
  for (int cell = 0; cell < box_.owned; ++cell)
    costs[cell] = work_of(treatments(layout_.slot(box_.index(cell))),
                          batch_.points > 0 ? quiet_work : skipped_work)
                      .get(0);
  return costs;
}

[[gnu::flatten]] void BoxScheme::plan_tile(std::span<const std::ptrdiff_t> tested) {
  const IndexBox cells = tile_.grown(box_.dimension, 1, 1);
  if (sensor_)
    sensor_->measure(cells, {field_.at(0), flow_components, physics.layout.vector_size, sizes()});
  const bool sensor_finds_level = sensor_ && problem.scheme.local_scales();
  cells.flattened(0).for_each([&](Index3 first) {
    for (; first[0] < cells.upper[0]; first[0] += lanes) {
      const std::ptrdiff_t slot = layout_.slot(first);
      Evidence evidence;
      if (sensor_) {
        Sensor::Sums sums = sensor_->at(first);
        evidence.level = sensor_->is_level(sums, tolerance_.share);
        evidence.roughness = sums.roughness(settings().noise);
        store(&roughness_[slot], evidence.roughness);
      }
      if (planner_.skips && !sensor_finds_level) evidence.level = is_constant(slot, tested);
      Treatments before = treatments(slot);
      Mask fixed = before.is(Treatment::ghost) | before.is(Treatment::elsewhere);
      store(&treatments_[slot], select(fixed, before.codes, planner_(evidence).codes));
    }
  });
}

FaceBatch& BoxScheme::reconstruct(int batch) {
  const auto& [tile, axis, first] = sweep_.rows[batch];
  if (batch == 0 || tile != sweep_.rows[batch - 1].tile) {
    tile_ = sweep_.tiles[tile];
    begin_tile();
    if (diffusion_) diffusion_->begin_tile();
  }
  const int count = tile_.size(0) + (axis == 0 ? 1 : 0);
  batch_.start(layout_.slot(first), count, faces_.on_boundary(axis), fluxes_of(axis, first));
  batch_.number = batch;
  reconstruct_row(axis, first, batch_);
  return batch_;
}

/// Across x a row of faces closes its own cells. Across another axis it closes those below it.
void BoxScheme::sum_into_cells(int batch, double* rate) {
  const auto& [tile, axis, first] = sweep_.rows[batch];
  double* fluxes = fluxes_of(axis, first);
  if (!box_.uniform) {
    const double* areas = faces_.areas(axis, layout_.slot(first));
    for (int v = 0; v < flux_size_; ++v)
      for (int i = 0; i < batch_.count; i += lanes)
        store(fluxes + v * row_pitch + i, load(fluxes + v * row_pitch + i) * load(areas + i));
  }
  const Index3 row = axis == 0 ? first : shifted(first, axis, -1);
  if (!tile_.contains(row)) return;
  add_balance(axis, row, fluxes_of(axis, row), axis == 0 ? fluxes + 1 : fluxes);
  if (axis < box_.dimension - 1) return;
  finish_row(row, {rates_of(row), sweep_.widest});
  write_row(row, rate);
}

/// Rows across y or z take turns at two buffers, so that the row below is still there.
double* BoxScheme::fluxes_of(int axis, const Index3& first) {
  return &fluxes_[(axis == 0 ? 2 : first[axis] & 1) * flux_size_ * row_pitch];
}

/// A row's rates wait here for the sweep along z. With no such sweep, all rows share one place.
double* BoxScheme::rates_of(const Index3& row) {
  const std::ptrdiff_t number = (row[2] - tile_.lower[2]) * tile_.size(1) + row[1] - tile_.lower[1];
  return &rates_[box_.dimension < 3 ? 0 : number * flux_size_ * sweep_.widest];
}

/// Uniform boxes give fluxes per area, the others whole fluxes.
void BoxScheme::add_balance(int axis, const Index3& row, const double* lower, const double* upper) {
  Pack inverse_spacing(1 / box_.geometry.spacing[axis]);
  const double* inverse = box_.uniform ? nullptr : &inverse_volumes_[layout_.slot(row)];
  const int width = tile_.size(0), size = flux_size_;
  const std::ptrdiff_t pitch = sweep_.widest;
  double* rates = rates_of(row);
  for (int v = 0; v < size; ++v, rates += pitch, lower += row_pitch, upper += row_pitch)
    for (int i = 0; i < width; i += lanes) {
      Pack change = (load(lower + i) - load(upper + i)) *
                    (inverse != nullptr ? load(inverse + i) : inverse_spacing);
      store(rates + i, axis == 0 ? change : load(rates + i) + change);
    }
}

void BoxScheme::write_row(const Index3& row, double* rate) {
  for (const BoxField::Run& run : field_.runs(row)) {
    const int from = std::max(run.index[0], tile_.lower[0]);
    const int to = std::min(run.index[0] + run.count, tile_.upper[0]);
    if (from < to)
      to_rows(rates_of(row) + from - tile_.lower[0], sweep_.widest, components, to - from,
              rate + std::ptrdiff_t{run.cell + from - run.index[0]} * components);
  }
}

Mask BoxScheme::is_constant(std::ptrdiff_t slot, std::span<const std::ptrdiff_t> offsets) const {
  Mask constant(true);
  for (int v = 0; v < flow_components; ++v) {
    const double* centre = field_.at(slot).at(v);
    Pack mean = load(centre), limit = tolerance_(v, load(field_.at(slot).data), mean);
    if (!any(constant & (abs(load(centre + offsets[0]) - mean) <= limit))) return Mask(false);
    Pack least = mean, greatest = mean;
    for (const std::ptrdiff_t offset : offsets) {
      least = min(least, load(centre + offset));
      greatest = max(greatest, load(centre + offset));
    }
    constant = constant & (max(greatest - mean, mean - least) <= limit);
  }
  return constant;
}

Pack BoxScheme::live(const Index3& first) const {
  if (!tile_.contains({tile_.lower[0], first[1], first[2]})) return Pack(0.0);
  Pack x = lane_numbers() + static_cast<double>(first[0]);
  return select((x >= 1.0 * tile_.lower[0]) & (x < 1.0 * tile_.upper[0]),
                load(&fluid_[layout_.slot(first)]), Pack(0.0));
}

}  // namespace rankine
