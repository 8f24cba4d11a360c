#pragma once

#include "rankine/weno/line/candidates.hpp"

namespace rankine {

/// WENO-AO(5,3) in the form of Musa et al. (27). The three variants differ in the large stencil's
/// smoothness.
template <class LargeSmoothness>
struct LineWenoAo {
  double epsilon = 1e-12;
  int power = 2;
  std::array<double, 4> linear{0.9, 0.005, 0.09, 0.005};  ///< large, lower, central, upper

  /// The four ratios of (19), times three. Every indicator here includes epsilon.
  template <class T>
  RANKINE_INLINE std::array<T, 4> factors(const Candidates<T>& candidates,
                                          const T& sigma_scale) const {
    Triple<T> b = candidates.smoothness(sigma_scale, epsilon);
    T large = LargeSmoothness::of(candidates, b, sigma_scale, epsilon);
    T tau = (abs(large - b[0]) + abs(large - b[2])) + abs(large - b[1]);
    T outer = tau / (b[0] * b[2]), inner = tau / (b[1] * large);
    return {inner * b[1], outer * b[2], inner * large, outer * b[0]};
  }

  template <class T>
  RANKINE_INLINE Triple<T> weights(const std::array<T, 4>& ratio, const Triple<double>& d) const {
    const auto gain = [&](int k) RANKINE_INLINED {
      return power == 2 ? madd(ratio[k], ratio[k], T(9.0))
                        : rankine::power(ratio[k], power) + rankine::power(3.0, power);
    };
    T large = gain(0);
    const auto weight = [&](int k) RANKINE_INLINED {
      return madd(T(d[k] - linear[k + 1]), large, linear[k + 1] * gain(k + 1));
    };
    return {weight(0), weight(1), weight(2)};
  }
};

/// Equation (20), of Balsara, Garain and Shu.
struct QuarticSmoothness {
  template <class T>
  RANKINE_INLINE static T of(const Candidates<T>& c, const Triple<T>& /*beta*/,
                             const T& sigma_scale, double epsilon) {
    T third = c.curvature[2] - c.curvature[0];
    T fourth = madd(T(-2.0), c.curvature[1], c.curvature[0] + c.curvature[2]);
    return epsilon +
           sigma_scale *
               (square(madd(T(-1.0 / 12), third, 0.5 * c.slope[1])) +
                13.0 / 3 * square(madd(T(-11.0 / 260), fourth, 0.5 * c.curvature[1])) +
                781.0 / 20 / 144 * square(third) + 1421461.0 / 2275 / 576 * square(fourth));
  }
};

/// Huang and Chen's, Musa et al. (21).
struct WeightedSmoothness {
  template <class T>
  RANKINE_INLINE static T of(const Candidates<T>& /*c*/, const Triple<T>& beta,
                             const T& /*sigma_scale*/, double /*epsilon*/) {
    const auto term = [&](int k) { return square(beta[k]); };
    return ((term(0) + term(2)) + term(1)) / ((beta[0] + beta[2]) + beta[1]);
  }
};

/// Musa et al. (22), for the upper face.
struct LinearSmoothness {
  template <class T>
  RANKINE_INLINE static T of(const Candidates<T>& /*c*/, const Triple<T>& beta,
                             const T& /*sigma_scale*/, double /*epsilon*/) {
    return madd(T(0.1), beta[0],
                madd(T(0.6), beta[1], madd(T(0.3), beta[2], abs(beta[0] - beta[2]))));
  }
};

using WenoAoBalsara = LineWenoAo<QuarticSmoothness>;
using WenoAon = LineWenoAo<WeightedSmoothness>;
using WenoO = LineWenoAo<LinearSmoothness>;

}  // namespace rankine
