#pragma once

#include <random>

#include "rankine/equations/euler.hpp"

namespace rankine {

inline constexpr Face<double> x_face{{1, 0, 0}, 0};

/// Density and pressure lie within `decades` of one, and each velocity within `mach` sound speeds.
template <int D>
std::array<double, D + 2> random_gas(std::mt19937& random, double decades, double mach) {
  std::uniform_real_distribution<double> uniform(-1, 1);
  const Euler<D> gas;
  std::array<double, D + 2> w;
  w.front() = std::pow(10, decades * uniform(random));
  w.back() = std::pow(10, decades * uniform(random));
  for (int k = 1; k <= D; ++k)
    w[k] = mach * std::sqrt(gas.gamma * w.back() / w.front()) * uniform(random);
  return gas.conserved(w);
}

}  // namespace rankine
