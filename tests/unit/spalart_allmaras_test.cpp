#include "space/turbulence/spalart_allmaras.hpp"

#include <gtest/gtest.h>

namespace rankine {
namespace {

double source_of(double variable, double slope, double vorticity, double distance) {
  const Pack zero(0.0);
  return SpalartAllmaras()
      .source({.density = Pack(1.0),
               .viscosity = Pack(1.0),
               .variable = Pack(variable),
               .slope = {zero, Pack(slope), zero},
               .density_slope = {zero, zero, zero},
               .vorticity = Pack(vorticity),
               .distance = Pack(distance)})
      .get(0);
}

TEST(SpalartAllmaras, HasItsFarValue) {
  EXPECT_NEAR(SpalartAllmaras().eddy_viscosity(Pack(1.0), Pack(3.0)).get(0), 0.210438, 1e-6);
}

/// In wall units the variable is 0.41 y, all the way down, and the source undoes its diffusion.
TEST(SpalartAllmaras, BalancesBesideAWall) {
  for (const double y : {0.1, 1.0, 7.0, 30.0, 1e3}) {
    const double eddy = SpalartAllmaras().eddy_viscosity(Pack(1.0), Pack(0.41 * y)).get(0);
    EXPECT_NEAR(source_of(0.41 * y, 0.41, 1 / (1 + eddy), y), -1.5 * 0.41 * 0.41, 1e-9) << y;
  }
}

TEST(SpalartAllmaras, DrivesANegativeValueBack) {
  for (const double value : {-1e-6, -1.0, -1e4}) {
    EXPECT_GT(source_of(value, 0, 2, 3), 0);
    EXPECT_EQ(SpalartAllmaras().eddy_viscosity(Pack(1.0), Pack(value)).get(0), 0);
    EXPECT_GT(SpalartAllmaras().conductivity(Pack(1.0), Pack(value)).get(0), 0);
  }
  EXPECT_NEAR(source_of(-1e-7, 0, 2, 3) / -1e-7, source_of(1e-7, 0, 2, 3) / 1e-7, 1e-6);
}

}  // namespace
}  // namespace rankine
