#pragma once

#include "rankine/weno/tensor.hpp"
#include "space/treatment/bounds.hpp"

namespace rankine {

/// Of the inner 3^D of a block of 5^D changes.
template <int D>
RANKINE_INLINE Range inner_range(const Pack* changes) {
  Range near = Range::zero();
  unrolled<integer_power(3, D)>([&](auto j) RANKINE_INLINED {
    using Each = PerStencil<D, Pack>;
    constexpr int member = Each::member(Each::central, decltype(j)::value);
    if constexpr (member != integer_power(5, D) / 2) near.add(changes[member]);
  });
  return near;
}

/// What the limiter measures on a box. A cell's neighbours are its central stencil, and its
/// evenness is that of the simple indicators.
template <int D>
struct BlockBounds {
  /// field(v) gives the range of a field's neighbours, and its simple indicators.
  template <class Field>
  RANKINE_INLINE BlockBounds(int fields, const Pack& roughness, const Pack* per_noise, double noise,
                             const Field& field, double evenness_share = 1) {
    PerStencil<D, Pack> sums;  // of the indicators over the fields, in units of the squared noise
    unrolled<PerStencil<D, Pack>::count>([&](auto s) RANKINE_INLINED { sums[s] = Pack(0.0); });
    for (int turn = 0; turn < fields; ++turn) {
      const int v = turn < 2 ? turn * (fields - 1) : turn - 1;  // Mirroring swaps the first two.
      auto found = field(v);
      RANKINE_UNROLL
      for (int s = 0; s < sums.count; ++s) sums[s] += per_noise[v] * found.second[s];
      waves[v].neighbours = found.first;
      waves[v].spread = found.second[sums.large];
    }
    Pack least = sums[sums.central];
    for (int s = 0; s < sums.corners; ++s) least = min(least, sums[s]);
    set_bounds(std::span(waves).first(fields), evenness_share * evenness(least, sums[sums.large]),
               roughness, per_noise, noise);
  }

  /// Limits `values`, which are [field][point].
  RANKINE_INLINE void keep(int fields, int points, Pack* values) const {
    for (int v = 0; v < fields; ++v, values += points) waves[v].limit(values, points);
  }

  std::array<Wave, max_flow_components> waves;
};

}  // namespace rankine
