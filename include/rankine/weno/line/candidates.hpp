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

/// The three quadratics through five averages, given as the four differences between them.
template <class T>
struct Candidates {
  Triple<T> slope, curvature;  ///< the slopes are doubled

  RANKINE_INLINE explicit Candidates(const T* step)
      : curvature{step[1] - step[0], step[2] - step[1], step[3] - step[2]} {
    slope = {(step[1] + step[1]) + curvature[0], step[1] + step[2],
             (step[2] + step[2]) - curvature[2]};
  }

  /// Equation (12) times `scale`, plus epsilon.
  RANKINE_INLINE Triple<T> smoothness(const T& scale, double epsilon) const {
    T quarter = 0.25 * scale;
    Triple<T> beta;
    RANKINE_UNROLL
    for (int k = 0; k < 3; ++k)
      beta[k] =
          madd(quarter, madd(T(13.0 / 3), square(curvature[k]), square(slope[k])), T(epsilon));
    return beta;
  }

  /// Their mean at a point, less the middle average. The weights need not sum to one.
  RANKINE_INLINE T mean(const Triple<T>& weight, const LinePoint& point) const {
    // The outer two differ from the central one by a multiple of a third difference.
    T lower = weight[0] * (curvature[0] - curvature[1]),
      upper = weight[2] * (curvature[2] - curvature[1]);
    T outer = madd(T(point.bump + point.x / 2), lower, (point.bump - point.x / 2) * upper);
    return madd(T(point.bump), curvature[1],
                madd(T(point.x / 2), slope[1], outer / ((weight[0] + weight[2]) + weight[1])));
  }
};

/// The value of `scheme` at a point of the middle cell, less that cell's average. `step` holds the
/// four differences of the five averages, and `unit` is 1 / U^2 for data of size U.
template <class Scheme, class T>
RANKINE_INLINE T line_value(const Scheme& scheme, const T* step, const T& unit,
                            const LinePoint& point) {
  Candidates<T> candidates(step);
  auto factors = scheme.factors(candidates, unit);
  const auto weights = [&](const Triple<double>& d)
                           RANKINE_INLINED { return scheme.weights(factors, d); };
  if (point.linear[0] >= 0 && point.linear[2] >= 0)
    return candidates.mean(weights(point.linear), point);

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
  return plus_sum * candidates.mean(weights(plus), point) -
         minus_sum * candidates.mean(weights(minus), point);
}

}  // namespace rankine
