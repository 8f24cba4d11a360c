#pragma once

#include "rankine/weno/line/weno_js.hpp"

namespace rankine {

/// The weights (14) and (15) of Borges et al. The paper's tables take the power 1.
struct WenoZ {
  double epsilon = 1e-12;
  int power = 1;

  template <class T>
  RANKINE_INLINE Triple<T> factors(const Candidates<T>& candidates, const T& sigma_scale) const {
    Triple<T> b = candidates.smoothness(sigma_scale, epsilon);
    T gain = rankine::power(abs(b[0] - b[2]), power);
    for (T& each : b) each = rankine::power(each, power);
    return {(b[0] + gain) * (b[1] * b[2]), (b[1] + gain) * (b[0] * b[2]),
            (b[2] + gain) * (b[1] * b[0])};
  }

  template <class T>
  RANKINE_INLINE static Triple<T> weights(const Triple<T>& factor, const Triple<double>& d) {
    return WenoJs::weights(factor, d);
  }
};

}  // namespace rankine
