#pragma once

#include "rankine/weno/stencil_scheme.hpp"

namespace rankine {

/// An indicator of the tests' own, from the largest change and the derivatives, with Z weights.
struct LargestChange {
  double gain;

  template <class T>
  T indicator(const StencilSample<T>& stencil) const {
    T largest(0.0);
    for (const T& change : stencil.changes) largest = max(largest, abs(change));
    return square(largest) / sqrt(stencil.count) + stencil.derivatives;
  }

  template <class T>
  auto weighting(const StencilIndicators<T>& all) const {
    T tau = all.sum([&](const T& sigma) { return abs(sigma - all.large); });
    return [boost = gain * power(tau, 3)](const T& sigma) { return 1.0 + boost / square(sigma); };
  }
};

}  // namespace rankine
