#include "rankine/riemann/fluxes.hpp"

#include <gtest/gtest.h>

#include <functional>
#include <map>

#include "gas_samples.hpp"
#include "rankine/equations/scalar.hpp"

namespace rankine {
namespace {

using State = std::array<double, 4>;
using Flux = std::function<State(const State&, const State&)>;
constexpr Euler<2> gas;

double fastest(const State& left, const State& right) {
  return gas.speeds(left, right, x_face).largest();
}

const std::map<std::string, Flux> fluxes = {
    {"rusanov", [](auto& l, auto& r) { return rusanov(gas, l, r, x_face); }},
    {"lax-friedrichs",
     [](auto& l, auto& r) { return lax_friedrichs(gas, l, r, x_face, 1.5 * fastest(l, r)); }},
    {"hll", [](auto& l, auto& r) { return hll(gas, l, r, x_face); }},
    {"hllc", [](auto& l, auto& r) { return hllc(gas, l, r, x_face); }},
    {"hllc-hll", [](auto& l, auto& r) { return hllc_hll(gas, l, r, x_face, 0.3); }},
    {"roe", [](auto& l, auto& r) { return roe(gas, l, r, x_face); }}};

State mirrored(const State& u) { return {u[0], -u[1], u[2], u[3]}; }
State conserved(const State& w) { return gas.conserved(w); }

void expect_flux_of(const State& u, const State& f) {
  const State exact = gas.flux(u, x_face);
  for (int k = 0; k < 4; ++k) EXPECT_NEAR(f[k], exact[k], 1e-12 * (1 + std::abs(exact[k])));
}

TEST(Fluxes, AreConsistent) {
  std::mt19937 random(1);
  for (const auto& [name, flux] : fluxes)
    for (int sample = 0; sample < 200; ++sample) {
      SCOPED_TRACE(name);
      const State u = random_gas<2>(random, 0.5, 2);
      expect_flux_of(u, flux(u, u));
    }
}

TEST(Fluxes, MirrorToTheBit) {
  std::mt19937 random(1);
  for (const auto& [name, flux] : fluxes)
    for (int sample = 0; sample < 2000; ++sample) {
      const State left = random_gas<2>(random, 1, 2), right = random_gas<2>(random, 1, 2);
      const State f = flux(left, right);
      ASSERT_EQ(flux(mirrored(right), mirrored(left)), (State{-f[0], f[1], -f[2], -f[3]})) << name;
    }
}

TEST(Fluxes, LetOnlyPressureThroughAWall) {
  std::mt19937 random(1);
  for (const auto& [name, flux] : fluxes)
    for (int sample = 0; sample < 200; ++sample) {
      const State u = random_gas<2>(random, 1, 2), f = flux(u, mirrored(u));
      ASSERT_EQ(f, (State{0, f[1], 0, 0})) << name;
    }
}

TEST(Fluxes, UpwindSupersonicFlow) {
  const State left = conserved({1, 4, 1, 1}), right = conserved({2, 3, -1, 1.5});
  for (const char* name : {"hll", "hllc", "hllc-hll", "roe"}) {
    SCOPED_TRACE(name);
    expect_flux_of(left, fluxes.at(name)(left, right));
  }
}

TEST(Fluxes, KeepContactsAndShearSharp) {
  for (const double velocity : {-0.4, 0.0, 0.3}) {
    const State left = conserved({1, velocity, 2, 1}), right = conserved({0.1, velocity, -1, 1});
    const State& upwind = velocity < 0 ? right : left;
    expect_flux_of(upwind, hllc(gas, left, right, x_face));
    expect_flux_of(upwind, hllc_hll(gas, left, right, x_face, shock_strength(1.0, 1.0)));
    expect_flux_of(upwind, roe(gas, left, right, x_face));
  }
}

TEST(Fluxes, DefaultIsHllAtAStrongShock) {
  const State left = conserved({1, 0.2, 1, 10}), right = conserved({0.5, 0, 0, 1});
  const State f = hllc_hll(gas, left, right, x_face, shock_strength(1.0, 10.0));
  for (int k = 0; k < 4; ++k) EXPECT_NEAR(f[k], hll(gas, left, right, x_face)[k], 1e-13);
}

TEST(Fluxes, RoeHoldsAShockButBreaksUpItsReverse) {
  // A standing Mach 2 shock, from the Rankine-Hugoniot relations.
  const State ahead = conserved({1.4, 2, 0, 1}), behind = conserved({1.4 * 8 / 3, 0.75, 0, 4.5});
  expect_flux_of(ahead, roe(gas, ahead, behind, x_face));
  // Reversed, it opens into a fan, whose sonic point carries a mass flux of 3.27 for the 2.8 here.
  EXPECT_GT(roe(gas, behind, ahead, x_face)[0], 3.2);
}

TEST(Fluxes, FirstOrderStepsStayPositive) {
  std::mt19937 random(1);
  for (const auto& [name, flux] : fluxes)
    for (int sample = 0; sample < 20000 && name != "roe"; ++sample) {
      const double mach = sample % 2 == 0 ? 1 : 20;
      const State left = random_gas<2>(random, 4, mach), right = random_gas<2>(random, 4, mach);
      State u = random_gas<2>(random, 4, mach);
      const State in = flux(left, u), out = flux(u, right);
      const double step = 0.5 / max(fastest(left, u), fastest(u, right));
      for (int k = 0; k < 4; ++k) u[k] += step * (in[k] - out[k]);
      ASSERT_TRUE(gas.admissible(u)) << name << ", sample " << sample;
    }
}

TEST(Fluxes, ServeScalarLaws) {
  const Face<double> leftward{{1, 0, 0}, -2};
  const std::array<double, 1> low{-1}, high{3}, still{0};
  EXPECT_DOUBLE_EQ(rusanov(Advection(), low, high, leftward)[0], -6);
  EXPECT_DOUBLE_EQ(hll(Advection(), low, high, leftward)[0], -6);
  EXPECT_DOUBLE_EQ(rusanov(Burgers(), low, high, x_face)[0], 2.5 - 6);
  EXPECT_DOUBLE_EQ(hll(Burgers(), low, high, x_face)[0], -1.5);
  EXPECT_EQ(hll(Burgers(), still, still, x_face)[0], 0);
}

}  // namespace
}  // namespace rankine
