// The line schemes against the formulas printed by Musa, Huang and Wang (2021), whose equation
// numbers these are, and by Teng, Yuan and Tang (2011).

#include <gtest/gtest.h>

#include <random>

#include "rankine/weno/line/weno_ao.hpp"
#include "rankine/weno/line/weno_m.hpp"
#include "rankine/weno/line/weno_z.hpp"

namespace rankine {
namespace {

using Five = std::array<double, 5>;
using Three = Triple<double>;
constexpr Three ideal{0.1, 0.6, 0.3};

template <class Scheme>
double value(const Scheme& scheme, const Five& g, double x = 0.5, double unit = 1) {
  const double steps[] = {g[1] - g[0], g[2] - g[1], g[3] - g[2], g[4] - g[3]};
  return g[2] + line_value(scheme, steps, unit, LinePoint::at(x));
}

/// (11), combined with weights that need not sum to one.
double blend(const Five& g, const Three& w) {
  return (w[0] * (2 * g[0] - 7 * g[1] + 11 * g[2]) + w[1] * (-g[1] + 5 * g[2] + 2 * g[3]) +
          w[2] * (2 * g[2] + 5 * g[3] - g[4])) /
         (6 * (w[0] + w[1] + w[2]));
}

/// (12)
Three smoothness(const Five& g) {
  return {13.0 / 12 * square(g[0] - 2 * g[1] + g[2]) + square(g[0] - 4 * g[1] + 3 * g[2]) / 4,
          13.0 / 12 * square(g[1] - 2 * g[2] + g[3]) + square(g[1] - g[3]) / 4,
          13.0 / 12 * square(g[2] - 2 * g[3] + g[4]) + square(3 * g[2] - 4 * g[3] + g[4]) / 4};
}

/// (8)
Three classic_weights(const Five& g, double epsilon, int p, Three w = ideal) {
  for (int k = 0; k < 3; ++k) w[k] /= std::pow(smoothness(g)[k] + epsilon, p);
  const double sum = w[0] + w[1] + w[2];
  return {w[0] / sum, w[1] / sum, w[2] / sum};
}

/// (16), (17) and (19)
double adaptive_order(const Five& g, double large) {
  const Three beta = smoothness(g), low{0.005, 0.09, 0.005};
  double tau = 0;
  for (const double each : beta) tau += std::abs(large - each) / 3;
  const auto factor = [tau](double b) { return 1 + square(tau / (b + 1e-12)); };
  const Three alpha{low[0] * factor(beta[0]), low[1] * factor(beta[1]), low[2] * factor(beta[2])};
  const double high = 0.9 * factor(large);
  const double omega = high / (high + alpha[0] + alpha[1] + alpha[2]);
  return omega / 0.9 * (blend(g, ideal) - 0.1 * blend(g, low)) + (1 - omega) * blend(g, alpha);
}

/// Rough, gentle and flat data, with and without a jump.
std::vector<Five> samples() {
  std::mt19937 random(1);
  std::uniform_real_distribution<double> uniform(-1, 1);
  std::vector<Five> all;
  for (const double noise : {1.0, 1e-3, 1e-6, 0.0})
    for (int jump_at = 0; jump_at < 5; ++jump_at)
      for (int repeat = 0; repeat < 10; ++repeat) {
        Five& g = all.emplace_back();
        for (int i = 0; i < 5; ++i) g[i] = noise * uniform(random) + (i < jump_at ? 1 : 0);
      }
  return all;
}

TEST(LineWeno, JiangShu) {
  for (const Five& g : samples()) {
    EXPECT_NEAR(value(WenoJs(), g), blend(g, classic_weights(g, 1e-6, 2)), 1e-13);
    EXPECT_NEAR(value(WenoJs{1e-9, 3}, g), blend(g, classic_weights(g, 1e-9, 3)), 1e-13);
  }
}

TEST(LineWeno, Mapped) {
  for (const int p : {2, 3})
    for (const Five& g : samples()) {
      Three w = classic_weights(g, 1e-30, p);
      for (int k = 0; k < 3; ++k) {
        const double a = w[k], b = ideal[k];
        w[k] = a * (b + b * b - 3 * a * b + a * a) / (b * b + a * (1 - 2 * b));  // Teng's (3.11)
      }
      EXPECT_NEAR(value(WenoM{1e-30, p}, g), blend(g, w), 1e-13);
    }
}

TEST(LineWeno, Z) {
  for (const int p : {1, 2})
    for (const Five& g : samples()) {
      const Three beta = smoothness(g);
      Three w = ideal;
      for (int k = 0; k < 3; ++k)
        w[k] *= 1 + std::pow(std::abs(beta[0] - beta[2]) / (beta[k] + 1e-12), p);  // (14)
      EXPECT_NEAR(value(WenoZ{1e-12, p}, g), blend(g, w), 1e-13);
    }
}

TEST(LineWeno, Balsara) {
  for (const Five& g : samples()) {
    const double large =  // (20)
        square((g[0] - g[4]) / 12 + 2 * (g[3] - g[1]) / 3) +
        13.0 / 3 * square(11 * (g[0] + g[4]) / 260 - 87 * (g[1] + g[3]) / 130 + 163 * g[2] / 130) +
        781.0 / 20 * square((g[0] - g[4]) / 12 + (g[3] - g[1]) / 6) +
        1421461.0 / 2275 * square((g[0] + g[4]) / 24 - (g[1] + g[3]) / 6 + g[2] / 4);
    EXPECT_NEAR(value(WenoAoBalsara(), g), adaptive_order(g, large), 1e-13);
  }
}

TEST(LineWeno, HuangChen) {
  for (const Five& g : samples()) {
    const Three beta = smoothness(g);
    double large = 0;  // (21)
    for (const double b : beta) large += (b + 1e-12) / (3e-12 + beta[0] + beta[1] + beta[2]) * b;
    EXPECT_NEAR(value(WenoAon(), g), adaptive_order(g, large), 1e-13);
  }
}

TEST(LineWeno, Musa) {
  for (const Five& g : samples()) {
    const Three b = smoothness(g);
    const double large = std::abs(b[0] - b[2]) + 0.1 * b[0] + 0.6 * b[1] + 0.3 * b[2];  // (22)
    EXPECT_NEAR(value(WenoO(), g), adaptive_order(g, large), 1e-13);
  }
}

TEST(LineWeno, SplitsTheNegativeWeightsAtTheCentre) {
  // The linear weights are (-9, 98, -9) / 80, which Shi, Hu and Shu (2002) split in two sets.
  for (const Five& g : samples()) {
    const auto part = [&](const Three& linear) {
      const Three w = classic_weights(g, 1e-6, 2, linear);
      double sum = 0;
      for (int k = 0; k < 3; ++k) sum += w[k] * (g[2] - (g[k] - 2 * g[k + 1] + g[k + 2]) / 24);
      return (linear[0] + linear[1] + linear[2]) / 80 * sum;
    };
    EXPECT_NEAR(value(WenoJs(), g, 0), part({9, 196, 9}) - part({18, 98, 18}), 1e-13);
  }
}

template <class Scheme>
class EveryLineWeno : public testing::Test {};
using Schemes = testing::Types<WenoJs, WenoM, WenoZ, WenoAoBalsara, WenoAon, WenoO>;
TYPED_TEST_SUITE(EveryLineWeno, Schemes);

TYPED_TEST(EveryLineWeno, IsOfFifthOrderAtFacesAndGaussPoints) {
  for (const double x : {-0.5, -std::sqrt(0.15), 0.0, std::sqrt(0.15), 0.5}) {
    const auto error = [x](double h) {
      Five g;
      for (int i = 0; i < 5; ++i) g[i] = std::exp((i - 2) * h) * std::sinh(h / 2) / (h / 2);
      return std::abs(value(TypeParam(), g, x) - std::exp(x * h));
    };
    EXPECT_GT(std::log2(error(0.04) / error(0.02)), 4.8) << "x = " << x;
  }
}

TYPED_TEST(EveryLineWeno, DoesNotDependOnUnits) {
  for (const Five& g : samples()) {
    Five small = g;
    for (double& each : small) each /= 1024;
    EXPECT_EQ(1024 * value(TypeParam(), small, 0.5, 1024.0 * 1024), value(TypeParam(), g));
  }
}

}  // namespace
}  // namespace rankine
