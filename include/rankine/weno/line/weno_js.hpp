#pragma once

#include "rankine/weno/line/candidates.hpp"

namespace rankine {

/// Jiang and Shu's weights, Musa et al. (8).
struct WenoJs {
  double epsilon = 1e-6;
  int power = 2;

  template <class T>
  RANKINE_INLINE Triple<T> factors(const Candidates<T>& candidates, const T& sigma_scale) const {
    Triple<T> b = candidates.smoothness(sigma_scale, epsilon);
    for (T& each : b) each = rankine::power(each, power);
    return {b[1] * b[2], b[0] * b[2], b[1] * b[0]};
  }

  template <class T>
  RANKINE_INLINE static Triple<T> weights(const Triple<T>& factor, const Triple<double>& d) {
    return {d[0] * factor[0], d[1] * factor[1], d[2] * factor[2]};
  }
};

}  // namespace rankine
