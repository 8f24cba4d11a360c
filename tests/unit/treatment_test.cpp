#include <gtest/gtest.h>

#include <numbers>
#include <random>

#include "space/box/block_bounds.hpp"
#include "space/treatment/plan.hpp"
#include "space/treatment/roughness.hpp"

namespace rankine {
namespace {

using Five = std::array<double, 5>;

/// With the two sums of a uniform line.
double line_roughness(const Five& u, double noise) {
  double low = 0;
  for (int j = 0; j < 4; ++j) low += square(u[j + 1] - u[j]);
  return roughness(square(u[0] - 4 * u[1] + 6 * u[2] - 4 * u[3] + u[4]), low, square(noise));
}

/// The averages of cos(2 pi x / cells) about x = `middle`.
Five cosine(double cells, double middle) {
  const double k = 2 * std::numbers::pi / cells;
  Five u{};
  for (int j = 0; j < 5; ++j) u[j] = std::cos(k * (middle + j - 2)) * std::sin(k / 2) / (k / 2);
  return u;
}

TEST(Roughness, SeesAJumpOfAnySizeAboveTheNoise) {
  for (const double size : {1e-5, 1.0, 1e9}) {
    EXPECT_NEAR(line_roughness({0, 0, 0, size, size}, 1e-8), 0.9, 1e-3);
    EXPECT_NEAR(line_roughness({0, 0, 0, 0, size}, 1e-8), 0.5, 1e-3);
  }
  EXPECT_LT(line_roughness({0, 0, 0, 0, 0.9e-8}, 1e-8), tuning::smooth_roughness);
}

TEST(Roughness, FallsAsAPowerOfTheWidth) {
  EXPECT_NEAR(line_roughness(cosine(40, 0), 0) / line_roughness(cosine(80, 0), 0), 16, 0.3);
  EXPECT_NEAR(line_roughness(cosine(40, 5), 0) / line_roughness(cosine(80, 10), 0), 64, 1);
}

Treatment planned(const SchemeOptions& scheme, const Evidence& evidence, bool has_linear = true) {
  return static_cast<Treatment>(Planner(scheme, has_linear)(evidence).codes.get(0));
}

TEST(Planner, TakesTheCheapestTreatmentThatServes) {
  using enum Treatment;
  SchemeOptions scheme;
  scheme.smooth = Smooth::upwind;
  const Evidence jump, smooth{.roughness = Pack(1e-3)},
      level{.level = Mask(true), .roughness = Pack(0.0)};
  EXPECT_EQ(planned(scheme, jump), weighted);
  EXPECT_EQ(planned(scheme, smooth), linear);
  EXPECT_EQ(planned(scheme, smooth, false), weighted);
  EXPECT_EQ(planned(scheme, {.holds_no_jump = Mask(true)}), linear);
  EXPECT_EQ(planned(scheme, level), constant);
  EXPECT_EQ(planned(scheme, {.level = Mask(true), .first_order = Mask(true)}), first_order);
  scheme.skip = 0;
  EXPECT_EQ(planned(scheme, level), linear);
  scheme.smooth = Smooth::weno;
  EXPECT_EQ(planned(scheme, smooth), weighted);
  scheme.weights = Weights::linear;
  EXPECT_EQ(planned(scheme, jump), linear);
  EXPECT_EQ(planned(scheme, {.first_order = Mask(true)}), first_order);
}

TEST(Planner, DecidesEachLaneAlone) {
  SchemeOptions scheme;
  scheme.smooth = Smooth::upwind;
  Evidence evidence;
  doubles(&evidence.roughness)[1] = 0;
  const Treatments found = Planner(scheme, true)(evidence);
  EXPECT_TRUE(found.is(Treatment::linear).get(1));
  EXPECT_EQ(count(found.is(Treatment::weighted)), lanes - 1);
}

/// The quartic's changes at the two faces of the middle cell.
std::array<double, 2> quartic(const Five& u) {
  const auto face = [&](int way) {
    const auto at = [&](int j) { return u[2 + way * j]; };
    return (2 * at(-2) - 13 * at(-1) + 47 * at(0) + 27 * at(1) - 3 * at(2)) / 60 - u[2];
  };
  return {face(-1), face(1)};
}

/// Those after the limiter, for a wave in a gas of that density, whose data count as so rough.
std::array<double, 2> limited(const Five& u, double density = 1e3, double rough = 0.1) {
  std::array<Pack, 5> changes;
  for (int j = 0; j < 5; ++j) changes[j] = Pack(u[j] - u[2]);
  std::array values{Pack(quartic(u)[0]), Pack(quartic(u)[1])};
  const Pack per_noise(1 / square(tuning::least_noise * density));
  const BlockBounds<1> bounds(1, Pack(rough), &per_noise, tuning::least_noise, [&](int /*field*/) {
    return std::pair(inner_range<1>(changes.data()), simple_indicators<1>(changes.data()));
  });
  bounds.keep(1, 2, values.data());
  return {values[0].get(0), values[1].get(0)};
}

TEST(Limiter, MakesNoExtremumAtTheFootOfAnyJump) {
  std::mt19937 random(1);  // NOLINT: the same draws each time
  std::uniform_real_distribution<double> share(0, 1);
  for (int draw = 0; draw < 1000; ++draw) {
    const double top = std::pow(10, 4 * share(random) - 2), own = 0.03 * share(random) * top;
    const Five u{0, 0, own, own + share(random) * (top - own), top};
    for (const double change : limited(u, 1e3, 0.3)) {
      EXPECT_GT(own + change, -1e-4 * top);
      EXPECT_LT(own + change, u[3] + 1e-4 * top);
      EXPECT_GT(own - change / 2, -1e-4 * top);  // the state that balances it
    }
  }
  EXPECT_GT(quartic({0, 0, 0, 1, 1})[1], 0.3);  // which is what it has to cure
}

TEST(Limiter, LeavesAWaveOfTwelveCellsAlone) {
  for (int tenths = 0; tenths < 120; ++tenths) {
    const Five u = cosine(12, tenths / 10.0);
    EXPECT_EQ(limited(u), quartic(u)) << tenths;
  }
}

TEST(Limiter, FlattensWavesFarLargerThanTheDensity) {
  const Five u{0, 10, 100, 190, 200};
  EXPECT_EQ(limited(u), quartic(u));
  EXPECT_LT(limited(u, 0.01)[1], 0.01 * quartic(u)[1]);
}

TEST(Limiter, TreatsMirroredDataAlike) {
  const auto [lower, upper] = limited({0, 0.001, 0.02, 0.7, 1});
  EXPECT_EQ(limited({1, 0.7, 0.02, 0.001, 0}), (std::array{upper, lower}));
}

}  // namespace
}  // namespace rankine
