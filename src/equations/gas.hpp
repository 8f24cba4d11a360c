#pragma once

#include <cmath>

namespace rankine {

/// The thermodynamics of an ideal gas, for boundaries and output.
struct Gas {
  double gamma, constant;  ///< R in p = density R T

  template <class T>
  T temperature(const T& density, const T& pressure) const {
    return pressure / (constant * density);
  }
  double density(double pressure, double temperature) const {
    return pressure / (constant * temperature);
  }
  double sound_speed(double density, double pressure) const {
    return std::sqrt(gamma * pressure / density);
  }
  /// From the density, velocity and pressure, side by side.
  double mach(const double* primitive, int dimension) const {
    double squared_speed = 0;
    for (int k = 1; k <= dimension; ++k) squared_speed += primitive[k] * primitive[k];
    return std::sqrt(squared_speed) / sound_speed(primitive[0], primitive[1 + dimension]);
  }
  /// At constant pressure.
  double specific_heat() const { return gamma * constant / (gamma - 1); }
  /// Per mass, from zero at unit pressure and density.
  double entropy(double density, double pressure) const {
    return constant / (gamma - 1) * (std::log(pressure) - gamma * std::log(density));
  }
};

}  // namespace rankine
