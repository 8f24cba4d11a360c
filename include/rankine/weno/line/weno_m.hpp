#pragma once

#include "rankine/weno/line/weno_js.hpp"

namespace rankine {

/// Henrick's mapped weights: Teng, Yuan and Tang (2011), (3.9) to (3.11).
struct WenoM {
  double epsilon = 1e-30;
  int power = 2;

  template <class T>
  RANKINE_INLINE Triple<T> factors(const Candidates<T>& candidates, const T& sigma_scale) const {
    return WenoJs{epsilon, power}.factors(candidates, sigma_scale);
  }

  template <class T>
  RANKINE_INLINE static Triple<T> weights(const Triple<T>& factor, const Triple<double>& d) {
    Triple<T> w = WenoJs::weights(factor, d), below;
    T scale = 1.0 / ((w[0] + w[2]) + w[1]);
    for (int k = 0; k < 3; ++k) {
      T a = w[k] * scale;
      w[k] = a * madd(a, a - 3 * d[k], T(d[k] + d[k] * d[k]));
      below[k] = madd(a, T(1 - 2 * d[k]), T(d[k] * d[k]));
    }
    return {w[0] * (below[1] * below[2]), w[1] * (below[0] * below[2]),
            w[2] * (below[1] * below[0])};
  }
};

}  // namespace rankine
