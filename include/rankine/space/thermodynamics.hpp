#pragma once

// Internal: all that inlets, walls, viscosity and output know of a gas, a liquid or a mixture.

#include <optional>

#include "rankine/equations/gas.hpp"
#include "rankine/space/packs.hpp"

namespace rankine::detail {

/// States of doubles are primitive ones: density, velocity, pressure, and then whatever else the
/// equation has. States of packs are conserved ones.
class Thermodynamics {
 public:
  virtual ~Thermodynamics() = default;

  /// The stiffened gas that this is in every state, if it is one.
  std::optional<Gas> uniform;
  /// If p + stiffness = density R T in every state, the gas with those two constants.
  std::optional<Gas> thermal;
  double specific_heat = 0;  ///< at constant pressure, for conduction

  /// The stiffened gas that has the same temperature, speed of sound and dp/de at that state. Its
  /// waves are this one's to first order, and a mixture's exactly.
  virtual Gas about(const Components& w) const = 0;
  double temperature(const Components& w) const { return about(w).temperature(w[0], w[pressure]); }
  double mach(const Components& w) const {
    double squared_speed = 0;
    for (int k = 1; k < pressure; ++k) squared_speed += w[k] * w[k];
    return std::sqrt(squared_speed) / about(w).sound_speed(w[0], w[pressure]);
  }
  /// Brings a state to a temperature: at its own pressure, or at its own density.
  virtual Components at_pressure(Components w, double temperature) const = 0;
  virtual Components at_density(Components w, double temperature) const = 0;

  virtual void temperatures(const PackSource& states, int packs, double* out) const = 0;
  /// Puts the gradient of the temperature in place of the energy's. The items are the axes.
  virtual void temperature_slopes(const PackSource& states, int packs,
                                  const PackTarget& slopes) const = 0;
  /// The slope of the temperature by the energy per volume.
  virtual Pack warming(const PackComponents& state) const = 0;

 protected:
  explicit Thermodynamics(int dimension) : pressure(dimension + 1) {}
  const int pressure;  ///< its place
};

}  // namespace rankine::detail
