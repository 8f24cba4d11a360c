#include <gtest/gtest.h>

#include <algorithm>

#include "gas_samples.hpp"
#include "rankine/equations/buckley_leverett.hpp"
#include "rankine/math/dual.hpp"

namespace rankine {
namespace {

TEST(Euler, MatchesAWorkedExample) {
  const Euler<2> gas;
  const std::array<double, 4> w{2, 3, -1, 4}, u{2, 6, -2, 20}, f{6, 22, -6, 72};
  for (int k = 0; k < 4; ++k) {
    EXPECT_DOUBLE_EQ(gas.conserved(w)[k], u[k]);
    EXPECT_DOUBLE_EQ(gas.primitive(u)[k], w[k]);
    EXPECT_DOUBLE_EQ(gas.flux(u, x_face)[k], f[k]);
  }
  EXPECT_DOUBLE_EQ(gas.sound_speed(u), std::sqrt(2.8));
}

template <int D>
void check_eigenvectors() {
  const Euler<D> gas;
  std::mt19937 random(D);
  for (int sample = 0; sample < 50; ++sample) {
    const auto u = random_gas<D>(random, 0.5, 2);
    const auto waves = gas.waves(u);
    for (int wave = 0; wave < gas.size; ++wave) {
      std::array<double, D + 2> unit{};
      unit[wave] = 1;
      const auto right = waves.change(unit), back = waves.amplitudes(right);
      std::array<Dual<double>, D + 2> moving;
      for (int k = 0; k < gas.size; ++k) moving[k] = {u[k], right[k]};
      const auto flux = gas.flux(moving, {});
      for (int k = 0; k < gas.size; ++k) {
        EXPECT_NEAR(flux[k].slope, waves.speed(wave) * right[k], 1e-11);
        EXPECT_NEAR(back[k], unit[k], 1e-13);
      }
    }
  }
}

TEST(Euler, WavesDiagonaliseTheFluxJacobian) {
  check_eigenvectors<1>();
  check_eigenvectors<2>();
  check_eigenvectors<3>();
}

TEST(Euler, PlaneAmplitudesAreThoseOfBothAxes) {
  const Euler<2> gas;
  const auto transposed = [](const auto& u) { return std::array{u[0], u[2], u[1], u[3]}; };
  std::mt19937 random(2);
  for (int sample = 0; sample < 50; ++sample) {
    const auto u = random_gas<2>(random, 0.5, 2), change = random_gas<2>(random, 0.5, 2);
    const auto both = gas.waves(u).plane_amplitudes(change);
    const auto along_y = gas.waves(transposed(u));
    for (int k = 0; k < 4; ++k) {
      EXPECT_NEAR(both[0][k], gas.waves(u).amplitudes(change)[k], 1e-11);
      EXPECT_NEAR(both[1][k], along_y.amplitudes(transposed(change))[k], 1e-11);
    }
    EXPECT_EQ(along_y.plane_amplitudes(transposed(change)), (std::array{both[1], both[0]}));
  }
}

TEST(Euler, RoeAverageTurnsTheJumpIntoThatOfTheFlux) {
  const Euler<3> gas;
  std::mt19937 random(1);
  for (int sample = 0; sample < 50; ++sample) {
    const auto left = random_gas<3>(random, 0.5, 2), right = random_gas<3>(random, 0.5, 2);
    const auto waves = gas.waves(gas.roe_average(left, right));
    std::array<double, 5> jump;
    for (int k = 0; k < 5; ++k) jump[k] = right[k] - left[k];
    auto amplitudes = waves.amplitudes(jump);
    for (int k = 0; k < 5; ++k) amplitudes[k] *= waves.speed(k);
    for (int k = 0; k < 5; ++k)
      EXPECT_NEAR(waves.change(amplitudes)[k],
                  gas.flux(right, x_face)[k] - gas.flux(left, x_face)[k], 1e-11);
  }
}

TEST(Euler, AdmitsOnlyPositiveFiniteStates) {
  const auto admits = [](std::array<double, 3> u) { return Euler<1>().admissible(u) != 0; };
  EXPECT_TRUE(admits({1, 2, 2.001}));
  EXPECT_FALSE(admits({1, 2, 2}));
  EXPECT_FALSE(admits({-1, 0, 1}));
  EXPECT_FALSE(admits({1, NAN, 1}));
  EXPECT_FALSE(admits({1, 0, INFINITY}));
}

TEST(Euler, SafeFractionKeepsTheMargin) {
  const Euler<2> gas;
  std::mt19937 random(1);
  std::uniform_real_distribution<double> uniform(-3, 3);
  for (int sample = 0; sample < 2000; ++sample) {
    const auto mean = random_gas<2>(random, 1, 2);
    auto u = mean;
    for (double& component : u) component *= 1 + uniform(random) * sample / 2000;
    const double fraction = gas.safe_fraction(mean, u);
    EXPECT_EQ(fraction == 1, gas.safe(mean, u) != 0);
    for (int k = 0; k < 4; ++k) u[k] = mean[k] + fraction * (u[k] - mean[k]);
    EXPECT_GT(u[0] / mean[0], gas.margin - 1e-10);
    EXPECT_GT(gas.pressure(u) / gas.pressure(mean), gas.margin - 1e-10);
  }
}

TEST(ScalarLaw, SafeFractionStopsAtTheBounds) {
  const ScalarLaw law{0, 1};
  EXPECT_DOUBLE_EQ(law.safe_fraction<double>({0.5}, {2.5}), 0.25);
  EXPECT_DOUBLE_EQ(law.safe_fraction<double>({0.25}, {-0.25}), 0.5);
  EXPECT_EQ(law.safe_fraction<double>({0.5}, {1}), 1);
  EXPECT_EQ(law.safe_fraction<double>({1}, {2}), 0);
}

TEST(Advection, MovesWithTheDrift) {
  const Face<double> face{{0, 1, 0}, -3};
  EXPECT_EQ(Advection().flux<double>({2}, face)[0], -6);
  EXPECT_EQ(Advection().speeds<double>({2}, {5}, face).largest(), 3);
}

TEST(Burgers, HasTheSameFluxInEveryDirection) {
  const Face<double> face{{0.6, -0.8, 0}, 0};
  EXPECT_NEAR(Burgers().flux<double>({3}, face)[0], -0.9, 1e-15);
  const Speeds<double> speeds = Burgers().speeds<double>({-1}, {3}, face);
  EXPECT_NEAR(speeds.slowest, -0.6, 1e-15);
  EXPECT_NEAR(speeds.fastest, 0.2, 1e-15);
}

TEST(BuckleyLeverett, FeelsGravityAlongTheLastAxis) {
  const BuckleyLeverett law(2, 5);
  EXPECT_DOUBLE_EQ(law.flux<double>({0.25}, x_face)[0], 0.1);
  EXPECT_DOUBLE_EQ(law.flux<double>({0.25}, {{0, 1, 0}, 0})[0], 0.1 * (1 - 5 * 0.75 * 0.75));
}

Speeds<double> sampled_speeds(const BuckleyLeverett& law, double a, double b,
                              const Face<double>& face) {
  Speeds<double> range{INFINITY, -INFINITY};
  for (int i = 0; i <= 1000; ++i) {
    const double u = a + (b - a) * i / 1000, h = 1e-6;
    const double speed =
        (law.flux<double>({u + h}, face)[0] - law.flux<double>({u - h}, face)[0]) / (2 * h);
    range = {min(range.slowest, speed), max(range.fastest, speed)};
  }
  return range;
}

TEST(BuckleyLeverett, SpeedsBoundEveryStateBetween) {
  std::mt19937 random(1);
  std::uniform_real_distribution<double> state(-0.5, 1.5), angle(0, 7);
  for (const double gravity : {0.0, 5.0, -2.0}) {
    const BuckleyLeverett law(2, gravity);
    for (int sample = 0; sample < 300; ++sample) {
      const double a = state(random), b = state(random), theta = angle(random);
      const Face<double> face{{std::cos(theta), std::sin(theta), 0}, 0};
      const Speeds<double> bound = law.speeds<double>({a}, {b}, face);
      const Speeds<double> sampled = sampled_speeds(law, a, b, face);
      EXPECT_LE(bound.slowest, sampled.slowest + 1e-8);
      EXPECT_GE(bound.fastest, sampled.fastest - 1e-8);
      if (gravity == 0) {
        EXPECT_NEAR(bound.largest(), sampled.largest(), 1e-4);
      }
    }
  }
}

TEST(BuckleyLeverett, StepAllowsForAJumpBetweenStillStates) {
  EXPECT_NEAR(BuckleyLeverett(1, 0).step_speed<double>({0}, x_face), 2, 1e-12);
}

}  // namespace
}  // namespace rankine
