#pragma once

// Internal: the law of a stiffened gas, by which boundaries and output know any gas about a state.

#include <cmath>

namespace rankine::detail {

inline constexpr int max_fluids = 4;  ///< of a mixture
/// Rounding may take a fluid's share of the volume or of the mass so far below zero in a long run.
inline constexpr double share_tolerance = 1e-10;

/// p + stiffness = density R T, and density e = (p + gamma stiffness) / (gamma - 1). It is an ideal
/// gas whose pressure is counted from -stiffness (Harlow and Amsden 1971).
struct Gas {
  double gamma;
  double constant;  ///< R
  double stiffness = 0;

  double temperature(double density, double pressure) const {
    return (pressure + stiffness) / (constant * density);
  }
  double density(double pressure, double temperature) const {
    return (pressure + stiffness) / (constant * temperature);
  }
  double pressure(double density, double temperature) const {
    return density * constant * temperature - stiffness;
  }
  /// Per volume.
  double internal_energy(double pressure) const {
    return (pressure + gamma * stiffness) / (gamma - 1);
  }
  template <class T>
  T pressure_of(const T& internal_energy) const {
    return (gamma - 1) * internal_energy - gamma * stiffness;
  }
  double sound_speed(double density, double pressure) const {
    return std::sqrt(gamma * (pressure + stiffness) / density);
  }
  /// At constant pressure.
  double specific_heat() const { return gamma * constant / (gamma - 1); }
  /// Per mass, from zero at unit density and a pressure of one above -stiffness.
  double entropy(double density, double pressure) const {
    return constant / (gamma - 1) * (std::log(pressure + stiffness) - gamma * std::log(density));
  }
};

}  // namespace rankine::detail
