#pragma once

#include "rankine/weno/line/candidates.hpp"

namespace rankine {

/// Jiang and Shu's weights (8).
struct WenoJs {
  double epsilon = 1e-6;
  int power = 2;

  /// Returns the map from linear weights to nonlinear ones, which may share any factor.
  template <class T>
  RANKINE_INLINE auto weights(const Candidates<T>& candidates, const T& unit) const {
    Triple<T> b = candidates.smoothness(unit, epsilon);
    for (T& each : b) each = rankine::power(each, power);
    return [b](const Triple<double>& d) {
      return Triple<T>{d[0] * (b[1] * b[2]), d[1] * (b[0] * b[2]), d[2] * (b[1] * b[0])};
    };
  }
};

}  // namespace rankine
