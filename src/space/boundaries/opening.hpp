#pragma once

#include "space/boundaries/condition.hpp"
#include "space/fluid.hpp"

namespace rankine {

/// The exact solution at an opening, between the gas inside and a reservoir. Only one wave runs
/// into the mesh, so the state at the opening lies on that wave's curve (Toro 2009, chapter 4).
/// Each of the two is taken as the stiffened gas that it is about its own state.
class Opening {
 public:
  /// `inner` is the primitive state inside, and `supply` has the composition of what enters.
  Opening(const Physics& physics, const Thermodynamics& thermodynamics, const BoundaryPoint& point,
          const Components& inner, const Components& supply);

  /// The outward speed behind a wave that brings the gas to that pressure.
  double outward_speed(double pressure) const;
  /// Its inverse.
  double pressure_at(double outward_speed) const;

  /// The gas leaves into that pressure, or chokes, or is too fast to feel it.
  Components discharge(double pressure) const;
  /// Gas comes from rest along a unit `direction`, at most as fast as sound.
  Components intake(double total_pressure, double total_temperature, const Point& direction) const;
  /// The same with a given mass flux. Once that chokes, the pressure no longer comes from inside.
  Components injection(double flux, double total_temperature, const Point& direction) const;
  /// The gas leaves with that mass flux, or chokes.
  Components suction(double flux) const;

  /// Gas enters with that velocity and temperature.
  Components piston(const Point& velocity, double temperature) const;

 private:
  /// The primitive state of the supply.
  Components supply_at(double pressure, double temperature) const;
  /// The conserved state, with the composition of a primitive one.
  Components state(Components like, double density, const Point& velocity, double pressure) const;

  const Physics& physics_;
  const Thermodynamics& thermodynamics_;
  const BoundaryPoint& point_;
  Components primitive_, supply_;
  Gas gas_;  ///< inside
  Point velocity_{};
  double density_;
  double pressure_;       ///< counted from -stiffness
  double sound_, speed_;  ///< the last is outward
};

}  // namespace rankine
