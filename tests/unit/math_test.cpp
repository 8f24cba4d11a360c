#include <gtest/gtest.h>

#include <numbers>

#include "rankine/math/dual.hpp"
#include "rankine/math/pack.hpp"
#include "rankine/math/quadrature.hpp"

namespace rankine {
namespace {

double quadrature_error(int points, int degree) {
  const GaussRule& rule = gauss_rule(points);
  double sum = 0;
  for (int q = 0; q < points; ++q) sum += rule.weights[q] * std::pow(rule.nodes[q] + 0.5, degree);
  return std::abs(sum - 1.0 / (degree + 1));
}

TEST(Quadrature, IsExactToTwiceThePointsLessOne) {
  for (int points = 1; points <= max_gauss_points; ++points) {
    for (int degree = 0; degree < 2 * points; ++degree)
      EXPECT_LT(quadrature_error(points, degree), 1e-15) << points << " points, x^" << degree;
    EXPECT_GT(quadrature_error(points, 2 * points), 1e-10);
  }
}

TEST(Quadrature, IsMirroredToTheBit) {
  for (int points = 1; points <= max_gauss_points; ++points) {
    const GaussRule& rule = gauss_rule(points);
    for (int q = 0; q < points; ++q) {
      EXPECT_EQ(rule.nodes[q], -rule.nodes[points - 1 - q]);
      EXPECT_EQ(rule.weights[q], rule.weights[points - 1 - q]);
    }
  }
}

/// Kernels rely on this order, which some versions of xsimd reverse.
TEST(Pack, MinAndMaxTreatNanAsDoublesDo) {
  for (const auto& [a, b] : {std::pair<double, double>{NAN, 1}, {1, NAN}, {1, 2}, {2, 1}}) {
    const auto same = [](double x, double y) { return x == y || (std::isnan(x) && std::isnan(y)); };
    const volatile double first = a, second = b;  // or the compiler works it out its own way
    EXPECT_TRUE(same(min(Pack(first), Pack(second)).get(0), min(a, b))) << a << ", " << b;
    EXPECT_TRUE(same(max(Pack(first), Pack(second)).get(0), max(a, b))) << a << ", " << b;
  }
}

TEST(Dual, DifferentiatesArithmetic) {
  const Dual<double> x(2, 1);
  const auto y = (3.0 * x * x - 1.0) / (x + 2.0) + sqrt(x) - power(-x, 3);
  EXPECT_DOUBLE_EQ(y.value, 11.0 / 4 + std::numbers::sqrt2 + 8);
  EXPECT_DOUBLE_EQ(y.slope, 37.0 / 16 + 0.5 / std::numbers::sqrt2 + 12);
}

TEST(Dual, FollowsTheChosenBranch) {
  const Dual<double> low(-2, 3), high(5, 7);
  EXPECT_EQ(abs(low).slope, -3);
  EXPECT_EQ(abs(high).slope, 7);
  EXPECT_EQ(min(low, high).slope, 3);
  EXPECT_EQ(max(low, high).slope, 7);
  EXPECT_EQ(select(low >= high, low, high).slope, 7);
}

}  // namespace
}  // namespace rankine
