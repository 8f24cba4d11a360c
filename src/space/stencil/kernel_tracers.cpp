// Tracers in the stencil kernel. With Y a cell's amount per mass, the wave q - Y density is
// reconstructed. That is linear in the averages, so keeps the scheme's order, and is zero where Y
// is uniform.

#include "space/stencil/kernel.hpp"
#include "space/treatment/roughness.hpp"

namespace rankine {

/// From the tracers' changes over a stencil to their waves.
void StencilKernel::separate_tracers(std::ptrdiff_t count) {
  for (int v = layout_.flow_size; v < fields_; ++v)
    for (std::ptrdiff_t j = 0; j < count; ++j)
      changes_[v * count + j] = nmadd(tracers_[v].amount, changes_[j], changes_[v * count + j]);
}

/// Waves within the tolerance over the large stencil count as none. Each lane decides for itself,
/// and the work is saved where all agree.
void StencilKernel::skip_level_tracers(const StencilTable& table) {
  const std::size_t count = table.sizes[0];
  const auto waves = std::span(changes_).first(fields_ * count);
  level_tracers_ = Mask(true);
  for (int v = layout_.flow_size; v < fields_; ++v) {
    Pack squares(0.0);
    for (const Pack& wave : waves.subspan(v * count, count)) squares = madd(wave, wave, squares);
    level_tracers_ = level_tracers_ & is_within_tolerance(table, v, squares);
  }
  if (all(level_tracers_))
    fields_ = layout_.flow_size;
  else if (any(level_tracers_))
    for (Pack& wave : waves.subspan(layout_.flow_size * count))
      wave = select(level_tracers_, Pack(0.0), wave);
}

/// Each has a roughness of its own, so that no smooth wave hides its jump.
void StencilKernel::plan_tracers(const StencilTable& table) {
  const std::ptrdiff_t stride = coefficient_count(table);
  const Mask has_order = widened(table.orders[0]) >= static_cast<double>(scheme_.order);
  for (int v = layout_.flow_size; v < fields_; ++v) {
    Tracer& tracer = tracers_[v];
    Sums sums;
    for (int a = 0; a < rows; ++a) {
      Pack term = table.diagonal[a] *
                  square(nmadd(tracer.amount, coefficients[a], coefficients[v * stride + a]));
      Mask high = is_high(table, a);
      sums.high += select(high, term, Pack(0.0));
      sums.low += select(high, Pack(0.0), term);
    }
    tracer.roughness = roughness(tuning::high_term_share * sums.high * per_square_size_[v],
                                 sums.low * per_square_size_[v], Pack(square(settings_.noise)));
    tracer.is_linear = planner_({.roughness = select(has_order, tracer.roughness, Pack(1.0))})
                           .is(Treatment::linear) |
                       level_tracers_;
    // A turbulence model's negative branch is made to bear the ripples at a layer's edge.
    if (is_turbulent_ && v == layout_.size - 1) tracer.is_linear = Mask(true);
    plan.treatments = plan.treatments.but(flow_is_linear_ & !tracer.is_linear, Treatment::weighted);
    basis.sigma_scale[v] = square(1.0 / (settings_.reconstruction.value_scale[v] * basis.mean[0]));
  }
}

/// The changes of their amounts over the large stencil, from those of their waves and the density.
void StencilKernel::measure_tracers(const StencilTable& table) {
  const int count = table.sizes[0];
  for (int v = layout_.flow_size; v < fields_; ++v) {
    Wave wave = Wave::level();
    for (int j = 0; j < count; ++j)
      wave.add(changes_[v * count + j] / (basis.mean[0] + changes_[j]));
    wave.spread *= widened(table.shares[0]);
    waves_[v] = wave;
  }
}

/// As limit(), once the densities at the faces are known.
void StencilKernel::limit_tracers(const StencilTable& table, std::span<const Range> inlets) {
  const int points = table.point_count, stencils = static_cast<int>(table.sizes.size());
  for (int v = layout_.flow_size; v < fields_; ++v) {
    Pack *waves = &values_[static_cast<std::size_t>(v) * points], *changes = values_.data();
    for (int q = 0; q < points; ++q) changes[q] = waves[q] / face_states[q];
    if (!inlets.empty()) {
      waves_[v].neighbours.add(inlets[v - layout_.flow_size].least);
      waves_[v].neighbours.add(inlets[v - layout_.flow_size].greatest);
    }
    const Pack share = select(tracers_[v].is_linear, Pack(1.0),
                              limit_tracer(waves_[v], tracers_[v].roughness, changes, points));
    for (int q = 0; q < points; ++q) waves[q] *= share;
    for (int s = 0; s < stencils; ++s) plan.weights[v * stencils + s] *= share;
  }
}

/// From their `waves`, and the densities in `states`; or the same for their slopes.
void StencilKernel::compose_tracers(const StencilTable& table, const Pack& kept_share,
                                    const Pack* waves, Pack* states) const {
  for (int v = layout_.flow_size; v < layout_.size; ++v)
    for (int q = 0, i = v * table.point_count; q < table.point_count; ++q, ++i)
      states[i] =
          madd(tracers_[v].amount, states[q], v < fields_ ? kept_share * waves[i] : Pack(0.0));
}

}  // namespace rankine
