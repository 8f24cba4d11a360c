#include <gtest/gtest.h>

#include "time/steady/control.hpp"

namespace rankine {
namespace {

using Next = SteadyControl::Next;
constexpr StepReport good{.share = 1, .change = 0, .left = 0.05, .unsolved = 0.1, .residual = 0.1};

SteadyControl at_high_order(double norm, double cfl = 1e4) {
  SteadyControl control{.initial = 1, .residual = norm, .cfl = cfl, .first_order = false};
  control.begin(norm);
  return control;
}

TEST(SteadyControl, TheStepFollowsItsSuccess) {
  SteadyControl control{.cfl = 8};
  EXPECT_TRUE(control.judge(good));
  EXPECT_EQ(control.cfl, 16);
  StepReport halved = good;
  halved.halved = true;
  control.judge(halved);
  EXPECT_EQ(control.cfl, 8);
  int failures = 0;
  while (control.judge({})) ++failures;
  EXPECT_GT(failures, 3);
  EXPECT_LT(failures, 12);
}

TEST(SteadyControl, TheStartWaitsForAShockButNotForEver) {
  const auto steps_of_start = [](double change) {
    SteadyControl control{.initial = 1, .cfl = 3};
    control.begin(1);
    StepReport step = good;
    step.change = change;
    int steps = 1;
    while (control.steer(step, 0.5, 0.5) == Next::go_on && steps < 1000) ++steps;
    EXPECT_FALSE(control.first_order);
    return steps;
  };
  EXPECT_LT(steps_of_start(0), 30);
  EXPECT_GT(steps_of_start(0.9), 90);
}

TEST(SteadyControl, SmearedShocksAreNeverTheAnswerAndNotForEver) {
  const auto smeared_steps = [](double change) {
    SteadyControl control{.initial = 1, .residual = 1e-12, .cfl = 3};
    control.begin(1);
    StepReport step = good;
    step.change = change;
    EXPECT_EQ(control.steer(step, 1e-12, 1e-12), Next::high_order);
    int steps = 0;
    for (; control.smeared && steps < 1000; ++steps) {
      EXPECT_FALSE(control.has_converged(1e-8));
      control.judge(step);
      const Next next = control.steer(step, 1e-12, 1e-12);
      EXPECT_EQ(next, control.smeared ? Next::go_on : Next::sharp_shocks);
    }
    EXPECT_TRUE(control.has_converged(1e-8));
    return steps;
  };
  EXPECT_LT(smeared_steps(0), 10);
  EXPECT_GT(smeared_steps(0.5), 15);
  EXPECT_LT(smeared_steps(0.5), 30);
}

TEST(SteadyControl, WeightsThatUndoEachStepAreHeld) {
  SteadyControl control = at_high_order(1e-3);
  for (int step = 0; step < 15; ++step) EXPECT_EQ(control.steer(good, 1e-3, 1e-4), Next::go_on);
  EXPECT_EQ(control.weight_relaxation, 0);
  control.steer(good, 0.5, 0.5);
  EXPECT_EQ(control.weight_relaxation, 1);
}

TEST(SteadyControl, NoCellFallsToFirstOrderWhileTheResidualFalls) {
  SteadyControl control = at_high_order(1e-3);
  control.weight_relaxation = 0;
  StepReport slow = good;
  slow.left = 0.95;
  double norm = 1e-3;
  for (int step = 0; step < 500; ++step, norm *= 0.999)
    EXPECT_EQ(control.steer(slow, norm, norm), Next::go_on);
  int steps = 0;
  while (control.steer(slow, 2 * norm, 2 * norm) == Next::go_on && steps < 100) ++steps;
  EXPECT_GT(steps, 2);
  EXPECT_LT(steps, 30);
}

TEST(SteadyControl, ASlowFlowIsNotDoneUntilItsDampingHasFallen) {
  SteadyControl control = at_high_order(1e-12);
  EXPECT_FALSE(control.follow_mach(0.8));
  EXPECT_TRUE(control.has_converged(1e-8));
  int steps = 0;
  for (; control.follow_mach(0.005); ++steps) EXPECT_FALSE(control.has_converged(1e-8));
  EXPECT_GT(steps, 4);
  EXPECT_NEAR(control.least_mach, 0.01, 0.003);
  EXPECT_TRUE(control.has_converged(1e-8));
}

TEST(SteadyControl, ForcesSettleOnlyUnderLongSteps) {
  for (const double cfl : {1.0, 1e4}) {
    SteadyControl control = at_high_order(1e-3, cfl);
    int settled = 0;
    for (int step = 0; step < 20; ++step)
      settled += control.forces_settle({std::ldexp(1.0, -step), 0, 0}, 1e-3) ? 1 : 0;
    EXPECT_EQ(settled, cfl > 1 ? 5 : 0);
  }
}

}  // namespace
}  // namespace rankine
