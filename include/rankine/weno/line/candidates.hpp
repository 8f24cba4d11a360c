#pragma once

// What the fifth-order reconstructions along a uniform line share: three quadratics, their
// smoothness, and the linear weights that join them into the quartic. Equation numbers in this
// folder are those of Musa, Huang and Wang (2021) unless another paper is named.
//
// A scheme is a struct with two functions: factors() takes from the data all that holds for every
// point, and weights() joins that with a point's linear weights. The weights may share any factor.
// weno_js.hpp is the shortest.

#include "rankine/math/number.hpp"
#include "rankine/math/quadrature.hpp"

namespace rankine {

template <class T>
using Triple = std::array<T, 3>;

/// A position in the cell [-1/2, 1/2], with what depends on it alone.
struct LinePoint {
  double x;
  double bump;            ///< the factor of a quadratic's curvature in its value
  Triple<double> linear;  ///< d_k, lower stencil first

  static constexpr LinePoint at(double x) {
    const double bump = rankine::bump(x);
    const auto upper = [bump](double s) {
      return ((((5 * s + 10) * s - 7.5) * s - 12.5) * s + 0.5625) / 120 / (bump - s / 2);
    };
    return {x, bump, {upper(-x), 1 - (upper(x) + upper(-x)), upper(x)}};
  }
};

/// The three quadratics at a point: the central one less the middle average, and the other two less
/// the central one.
template <class T>
struct CandidateValues {
  T central, lower, upper;

  /// The weights need not sum to one.
  RANKINE_INLINE T mean(const Triple<T>& weight) const {
    return central +
           madd(weight[0], lower, weight[2] * upper) / ((weight[0] + weight[2]) + weight[1]);
  }
};

/// The three quadratics through five averages, given as the four differences between them.
template <class T>
struct Candidates {
  Triple<T> slope, curvature;  ///< the slopes are doubled

  RANKINE_INLINE explicit Candidates(const T* step)
      : curvature{step[1] - step[0], step[2] - step[1], step[3] - step[2]} {
    slope = {madd(T(2.0), step[1], curvature[0]), step[1] + step[2],
             msub(T(2.0), step[2], curvature[2])};
  }

  /// Jiang and Shu's beta, Musa et al. (12), times `scale`, plus epsilon.
  RANKINE_INLINE Triple<T> smoothness(const T& scale, double epsilon) const {
    T by_slope = 0.25 * scale, by_curvature = 13.0 / 12 * scale;
    Triple<T> beta;
    RANKINE_UNROLL
    for (int k = 0; k < 3; ++k)
      beta[k] = madd(by_curvature * curvature[k], curvature[k],
                     madd(by_slope * slope[k], slope[k], T(epsilon)));
    return beta;
  }

  RANKINE_INLINE CandidateValues<T> at(const LinePoint& point) const {
    // The outer two differ from the central one by a multiple of a third difference.
    return {madd(T(point.bump), curvature[1], point.x / 2 * slope[1]),
            (point.bump + point.x / 2) * (curvature[0] - curvature[1]),
            (point.bump - point.x / 2) * (curvature[2] - curvature[1])};
  }
};

/// The value of `scheme` at a point of the middle cell, less that cell's average. `step` holds the
/// four differences of the five averages, and `sigma_scale` is 1 / U^2 for data of size U.
template <class Scheme, class T>
RANKINE_INLINE T line_value(const Scheme& scheme, const T* step, const T& sigma_scale,
                            const LinePoint& point) {
  Candidates<T> candidates(step);
  auto factors = scheme.factors(candidates, sigma_scale);
  auto values = candidates.at(point);
  const auto mean = [&](const Triple<double>& d)
                        RANKINE_INLINED { return values.mean(scheme.weights(factors, d)); };
  if (point.linear[0] >= 0 && point.linear[2] >= 0) return mean(point.linear);

  // Negative linear weights are split into two positive sets (Shi, Hu and Shu 2002).
  Triple<double> plus, minus;
  for (int k = 0; k < 3; ++k) {
    plus[k] = (point.linear[k] + 3 * std::abs(point.linear[k])) / 2;
    minus[k] = plus[k] - point.linear[k];
  }
  const double plus_sum = (plus[0] + plus[2]) + plus[1], minus_sum = plus_sum - 1;
  for (int k = 0; k < 3; ++k) {
    plus[k] /= plus_sum;
    minus[k] /= minus_sum;
  }
  return plus_sum * mean(plus) - minus_sum * mean(minus);
}

}  // namespace rankine
