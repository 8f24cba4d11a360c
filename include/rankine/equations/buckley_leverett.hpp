#pragma once

#include "rankine/equations/scalar.hpp"

namespace rankine {

/// The flux is f = u^2 / (u^2 + (1 - u)^2) in every direction, less gravity times
/// h = f (1 - u)^2 in the last one (Arbogast et al., section 7.3).
class BuckleyLeverett : public ScalarLaw {
 public:
  BuckleyLeverett(int dimension, double gravity) : last_axis_(dimension - 1), gravity_(gravity) {
    for (int term = 0; term < 2; ++term) find_turning_points(term);
  }

  template <class T>
  State<T> flux(const State<T>& state, const Face<T>& face) const {
    const T &u = state[0], dry = square(1.0 - u);
    auto factor = factors(face);
    return {u * u / (u * u + dry) * (factor[0] + factor[1] * dry)};
  }

  /// The flux is not convex, so the fastest wave may lie between the two states.
  template <class T>
  Speeds<T> speeds(const State<T>& left, const State<T>& right, const Face<T>& face) const {
    T from = min(left[0], right[0]), to = max(left[0], right[0]);
    auto factor = factors(face), at_from = slopes(from), at_to = slopes(to);
    Speeds<T> bounds{T(0.0), T(0.0)};
    for (int term = 0; term < 2; ++term) {
      T low = min(at_from[term], at_to[term]), high = max(at_from[term], at_to[term]);
      for (const auto& [u, slope] : turning_points_[term]) {
        auto between = (from < u) & (to > u);
        low = select(between, min(low, T(slope)), low);
        high = select(between, max(high, T(slope)), high);
      }
      bounds.slowest = bounds.slowest + min(factor[term] * low, factor[term] * high);
      bounds.fastest = bounds.fastest + max(factor[term] * low, factor[term] * high);
    }
    return bounds;
  }

  /// Waves stand still at u = 0 and 1, yet a jump between them moves: allow for all of [0, 1].
  template <class T>
  T step_speed(const State<T>& u, const Face<T>& face) const {
    return speeds<T>({min(u[0], T(0.0))}, {max(u[0], T(1.0))}, face).largest();
  }

 private:
  template <class T>
  std::array<T, 2> factors(const Face<T>& face) const {
    return {face.normal[0] + face.normal[1] + face.normal[2], -gravity_ * face.normal[last_axis_]};
  }

  /// f' and h'
  template <class T>
  static std::array<T, 2> slopes(const T& u) {
    T v = 1.0 - u, inverse = 1.0 / (u * u + v * v);
    T slope = 2.0 * u * v * square(inverse);
    return {slope, slope * v * v - 2.0 * u * u * inverse * v};
  }

  void find_turning_points(int term) {
    const auto slope = [term](double u) { return slopes(u)[term]; };
    constexpr double step = 1.0 / 64;
    for (int i = -128; i < 192; ++i) {
      double a = (i - 1) * step, b = (i + 1) * step;
      const double rise = slope(i * step) - slope(a);
      if (rise * (slope(b) - slope(i * step)) >= 0) continue;
      for (int search = 0; search < 60; ++search) {
        const double third = (b - a) / 3;
        if (rise * (slope(a + third) - slope(b - third)) < 0)
          a += third;
        else
          b -= third;
      }
      turning_points_[term].push_back({a, slope(a)});
    }
  }

  int last_axis_;
  double gravity_;
  std::array<std::vector<std::array<double, 2>>, 2> turning_points_;
};

}  // namespace rankine
