// What the stencil kernel measures for the limiter of treatment/bounds.hpp.

#include "math/transpose.hpp"
#include "space/stencil/kernel.hpp"

namespace rankine {

/// From the changes over a stencil, which have just been gathered.
void StencilKernel::measure_spread(const StencilTable& table, int stencil) {
  Pack sum(0.0), share = widened(table.shares[stencil]);
  for (int v = 0; v < layout_.flow_size; ++v) sum = madd(squares_[v], per_square_size_[v], sum);
  sum *= share / square(settings_.noise);
  if (stencil == 0) least_spread_ = large_spread_ = sum;
  least_spread_ = select(table.has(stencil), min(least_spread_, sum), least_spread_);
}

void StencilKernel::measure_waves(const StencilTable& table) {
  const int count = table.sizes[0];
  for (int v = 0; v < layout_.flow_size; ++v) {
    Wave wave = Wave::level();
    for (const Pack& change :
         std::span(changes_).subspan(static_cast<std::size_t>(v) * count, count))
      wave.add(change);
    wave.spread *= widened(table.shares[0]);
    waves_[v] = wave;
  }
}

/// Scales `values_`, and the weights too, so that the plan has the shares in it.
void StencilKernel::limit(const StencilTable& table) {
  const int size = layout_.flow_size, stencils = static_cast<int>(table.sizes.size());
  Pack least, large;  // of sigma_P
  for (int s = 0; s < stencils; ++s) {
    Pack sum(0.0);
    for (int v = 0; v < size; ++v)
      sum = madd(sigma_p_[v * stencils + s], basis.sigma_scale[v], sum);
    if (s == 0) least = large = sum;
    least = select(table.has(s), min(least, sum), least);
  }
  // These stencils differ too little in size for the averages alone to tell a crest from a foot.
  Pack even =
      evenness(least_spread_, large_spread_) * evenness(least, large) / tuning::crest_evenness;
  set_bounds(std::span(waves_).first(size), even, roughness_, basis.sigma_scale.data(),
             settings_.noise);
  const Mask weighted = plan.treatments.is(Treatment::weighted);
  for (int v = 0; v < size; ++v) {
    Pack* values = &values_[static_cast<std::size_t>(v) * table.point_count];
    if (layout_.has_tracers())
      for (Pack* room : {&waves_[v].up, &waves_[v].down})
        *room = select(flow_is_linear_, Pack(HUGE_VAL), *room);
    Pack share = waves_[v].limit(values, table.point_count);
    if (scheme_.tuning.flattens_shocks) {
      const Pack flattened = 1.0 - tuning::shock_flattening * plan.hll_share;
      for (int q = 0; q < table.point_count; ++q) values[q] *= flattened;
      share *= flattened;
    }
    for (int s = 0; s < stencils; ++s)
      plan.weights[v * stencils + s] *= select(weighted, share, Pack(1.0));
  }
}

}  // namespace rankine
