#pragma once

#include "rankine/weno/tensor.hpp"
#include "space/treatment/bounds.hpp"

namespace rankine {

/// What the limiter measures on a box. A cell's neighbours are the inner 3^D of its 5^D changes,
/// and its evenness is that of the simple indicators.
template <int D>
class BlockBounds {
 public:
  /// field(v) gives a field's changes and their simple indicators.
  template <class Field>
  RANKINE_INLINE void measure(int fields, const Pack* per_noise, const Field& field) {
    sums_.fill(Pack(0.0));
    for (int turn = 0; turn < fields; ++turn) {
      const int v = turn < 2 ? turn * (fields - 1) : turn - 1;  // Mirroring swaps the first two.
      auto found = field(v);
      RANKINE_UNROLL
      for (int s = 0; s < Each::count; ++s) sums_[s] += per_noise[v] * found.second[s];
      Range near = Range::zero();
      unrolled<integer_power(3, D)>([&](auto j) RANKINE_INLINED {
        constexpr int member = Each::member(Each::central, decltype(j)::value);
        if constexpr (member != integer_power(5, D) / 2) near.add(found.first[member]);
      });
      waves_[v].neighbours = near;
      waves_[v].spread = found.second[Each::large];
    }
  }

  /// Limits `values`, which are [field][point].
  RANKINE_INLINE void keep(const Pack& roughness, const Pack* per_noise, double noise, int fields,
                           int points, Pack* values) {
    Pack least = sums_[Each::central];
    for (int s = 0; s < Each::corners; ++s) least = min(least, sums_[s]);
    keep_bounds(std::span(waves_).first(fields), evenness(least, sums_[Each::large]), roughness,
                per_noise, noise, points, values);
  }

 private:
  using Each = PerStencil<D, Pack>;

  std::array<Wave, max_components> waves_;
  Each sums_;  ///< of the indicators over the fields, in units of the squared noise
};

}  // namespace rankine
