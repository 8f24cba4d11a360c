#include "time/stability.hpp"

#include <gtest/gtest.h>

namespace rankine {
namespace {

void expect_limit(Integrator integrator, const SchemeOptions& scheme, double cfl) {
  EXPECT_EQ(growth_per_cell(integrator, scheme, 0.99 * cfl), 0);
  EXPECT_GT(growth_per_cell(integrator, scheme, 1.01 * cfl), 0);
}

/// The upwind schemes' limits are the textbook's. The central scheme's largest rate is 1.586,
/// and the two methods reach sqrt(3) and sqrt(8) along the imaginary axis.
TEST(Stability, FindsTheKnownLimits) {
  SchemeOptions scheme;
  expect_limit(Integrator::ssprk3, scheme, 1.435);
  expect_limit(Integrator::rk4, scheme, 1.732);
  scheme.order = 3;
  expect_limit(Integrator::ssprk3, scheme, 1.626);
  scheme.order = 1;
  expect_limit(Integrator::ssprk2, scheme, 1);
  scheme.smooth = Smooth::central;
  expect_limit(Integrator::ssprk3, scheme, std::sqrt(3) / 1.586);
  expect_limit(Integrator::rk4, scheme, std::sqrt(8) / 1.586);
  EXPECT_GT(growth_per_cell(Integrator::ssprk2, scheme, 0.1), 0);
  EXPECT_EQ(growth_per_cell(Integrator::dirk_l3, scheme, 1000), 0);
}

}  // namespace
}  // namespace rankine
