#pragma once

#include <cmath>
#include <numbers>
#include <vector>

namespace rankine {

/// A rule on [-1/2, 1/2] whose weights sum to one. Mirrored nodes are mirrored to the bit.
struct GaussRule {
  std::vector<double> nodes;
  std::vector<double> weights;
};

inline constexpr int max_gauss_points = 8;

/// The outer node of the rule with three points, sqrt(3 / 20).
inline constexpr double gauss_node = 0.38729833462074168852;

/// The quadratic with unit curvature and no mean or slope on [-1/2, 1/2].
constexpr double bump(double x) { return (x * x - 1.0 / 12) / 2; }

/// The Gauss-Legendre rule with `count` points, exact to degree 2 count - 1.
inline const GaussRule& gauss_rule(int count) {
  static const std::vector<GaussRule> rules = [] {
    std::vector<GaussRule> all(max_gauss_points + 1);
    for (int n = 1; n <= max_gauss_points; ++n) {
      GaussRule& rule = all[n];
      rule.nodes.resize(n);
      rule.weights.resize(n);
      for (int i = 0; 2 * i < n; ++i) {
        long double x = 2 * i + 1 == n ? 0 : std::cos(std::numbers::pi * (i + 0.75) / (n + 0.5));
        long double slope = 1;
        for (int newton = 0; newton < 10; ++newton) {
          long double value = x, previous = 1;
          for (int k = 2; k <= n; ++k) {
            const long double next = ((2 * k - 1) * x * value - (k - 1) * previous) / k;
            previous = value;
            value = next;
          }
          slope = n * (x * value - previous) / (x * x - 1);
          x -= value / slope;
        }
        rule.nodes[i] = -static_cast<double>(x / 2);
        rule.nodes[n - 1 - i] = static_cast<double>(x / 2);
        rule.weights[i] = rule.weights[n - 1 - i] =
            static_cast<double>(1 / ((1 - x * x) * slope * slope));
      }
    }
    return all;
  }();
  return rules.at(count);
}

}  // namespace rankine
