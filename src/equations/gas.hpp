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
  /// At constant pressure.
  double specific_heat() const { return gamma * constant / (gamma - 1); }
  /// Per mass, from zero at unit pressure and density.
  double entropy(double density, double pressure) const {
    return constant / (gamma - 1) * (std::log(pressure) - gamma * std::log(density));
  }
};

}  // namespace rankine
