#pragma once

#include "equations/gas.hpp"
#include "space/boundaries/condition.hpp"

namespace rankine {

/// The exact solution at an opening, between the gas inside and a reservoir. Only one wave runs
/// into the mesh, so the state at the opening lies on that wave's curve (Toro 2009, chapter 4).
class Opening {
 public:
  Opening(const Physics& physics, const Gas& gas, const BoundaryPoint& point);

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

  Components state(double density, const Point& velocity, double pressure) const;

 private:
  /// Of gas that came from rest: its temperature at a speed, and the speed at which it chokes.
  double temperature_at(double speed, double total_temperature) const;
  double sonic_speed(double total_temperature) const;

  const Physics& physics_;
  const Gas& gas_;
  const BoundaryPoint& point_;
  Components primitive_;
  Point velocity_{};
  double density_, pressure_, sound_, speed_;  ///< the last is outward
};

}  // namespace rankine
