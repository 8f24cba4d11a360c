// What the stencil kernel measures for the limiter of treatment/bounds.hpp.

#include "math/transpose.hpp"
#include "space/stencil/kernel.hpp"

namespace rankine {

/// From the changes over a stencil, which have just been gathered. The large one's become waves.
void StencilKernel::measure_spread(const StencilTable& table, int stencil) {
  const int count = table.sizes[stencil];
  Pack sum(0.0), share = widened(table.shares[stencil]);
  for (int v = 0; v < layout_.size; ++v) {
    Pack squares(0.0);
    for (int j = 0; j < count; ++j)
      squares = madd(changes_[v * count + j], changes_[v * count + j], squares);
    sum = madd(squares, per_square_size_[v], sum);
  }
  sum *= share / square(settings_.noise);
  if (stencil == 0) least_spread_ = large_spread_ = sum;
  least_spread_ = select(table.has(stencil), min(least_spread_, sum), least_spread_);
}

void StencilKernel::measure_waves(const StencilTable& table) {
  const int count = table.sizes[0];
  for (int v = 0; v < layout_.size; ++v) {
    Wave wave{.neighbours = Range::zero(), .spread = Pack(0.0), .share = Pack(1.0)};
    for (const Pack& change :
         std::span(changes_).subspan(static_cast<std::size_t>(v) * count, count)) {
      wave.neighbours.add(change);
      wave.spread = madd(change, change, wave.spread);
    }
    wave.spread *= widened(table.shares[0]);
    waves_[v] = wave;
  }
}

/// Scales `values_`, and the weights too, so that the plan has the shares in it.
void StencilKernel::limit(const StencilTable& table) {
  const int size = layout_.size, stencils = static_cast<int>(table.sizes.size());
  Pack least, large;  // of sigma_P
  for (int s = 0; s < stencils; ++s) {
    Pack sum(0.0);
    for (int v = 0; v < size; ++v) {
      const Pack* c = &coefficients[v * coefficient_count(table) + first_coefficient(s)];
      sum = madd(table.sigma_p(c, s == 0 ? rows : small_rows), basis.sigma_scale[v], sum);
    }
    if (s == 0) least = large = sum;
    least = select(table.has(s), min(least, sum), least);
  }
  // These stencils differ too little in size for the averages alone to tell a crest from a foot.
  Pack even =
      evenness(least_spread_, large_spread_) * evenness(least, large) / tuning::crest_evenness;
  keep_bounds(std::span(waves_).first(size), even, roughness_, basis.sigma_scale.data(),
              settings_.noise, table.point_count, values_.data());
  if (scheme_.tuning.flattens_shocks) {
    const Pack share = 1.0 - tuning::shock_flattening * plan.hll_share;
    for (int v = 0; v < size; ++v) waves_[v].share *= share;
    for (int i = 0; i < size * table.point_count; ++i) values_[i] *= share;
  }
  const Mask weighted = plan.treatments.is(Treatment::weighted);
  for (int i = 0; i < size * stencils; ++i)
    plan.weights[i] *= select(weighted, waves_[i / stencils].share, Pack(1.0));
}

}  // namespace rankine
