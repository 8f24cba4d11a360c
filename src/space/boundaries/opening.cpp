#include "space/boundaries/opening.hpp"
#include <algorithm>

namespace rankine {

Opening::Opening(const Physics& physics, const Gas& gas, const BoundaryPoint& point)
    : physics_(physics),
      gas_(gas),
      point_(point),
      primitive_(physics.primitive(point.inner)),
      density_(primitive_[0]),
      pressure_(primitive_[1 + physics.layout.vector_size]),
      sound_(gas.sound_speed(density_, pressure_)) {
  std::copy_n(&primitive_[1], physics.layout.vector_size, velocity_.begin());
  speed_ = dot(velocity_, point.outward);
}

/// Toro (4.6).
double Opening::outward_speed(double pressure) const {
  const double g = gas_.gamma;
  if (pressure > pressure_)
    return speed_ - (pressure - pressure_) *
                        std::sqrt(2 / (density_ * ((g + 1) * pressure + (g - 1) * pressure_)));
  return speed_ - 2 * sound_ / (g - 1) * (std::pow(pressure / pressure_, (g - 1) / (2 * g)) - 1);
}

Components Opening::discharge(double pressure) const {
  const double g = gas_.gamma;
  double ratio = pressure / pressure_, compression = 0;
  if (ratio > 1) {  // Toro (4.50) and (4.52)
    if (speed_ >= sound_ * std::sqrt(((g + 1) * ratio + g - 1) / (2 * g))) return point_.inner;
    compression = ((g + 1) * ratio + g - 1) / ((g - 1) * ratio + g + 1);
  } else {  // The fan ends at its sonic point, Toro (4.56).
    if (speed_ >= sound_) return point_.inner;
    const double sonic = max((2 + (g - 1) * speed_ / sound_) / (g + 1), 0.0);
    ratio = max(ratio, std::pow(sonic, 2 * g / (g - 1)));
    compression = std::pow(ratio, 1 / g);
  }
  return state(compression * density_,
               velocity_ + (outward_speed(ratio * pressure_) - speed_) * point_.outward,
               ratio * pressure_);
}

Components Opening::intake(double total_pressure, double total_temperature,
                           const Point& direction) const {
  const double g = gas_.gamma, enthalpy = gas_.specific_heat() * total_temperature;
  const auto cooling = [&](double speed) { return 1 - square(speed) / (2 * enthalpy); };
  const auto pressure = [&](double speed) {
    return total_pressure * std::pow(cooling(speed), g / (g - 1));
  };
  const auto mismatch = [&](double speed) {
    return outward_speed(pressure(speed)) - speed * dot(direction, point_.outward);
  };
  // The mismatch rises with the speed. The Illinois method finds its root, if that is subsonic.
  double other = 0, speed = std::sqrt(2 * enthalpy * (g - 1) / (g + 1));
  double at_other = mismatch(other), at_speed = mismatch(speed);
  const double tolerance = 1e-15 * speed;
  for (int i = 0; i < 40 && at_other * at_speed < 0 && abs(at_speed) > tolerance; ++i) {
    const double next = (other * at_speed - speed * at_other) / (at_speed - at_other),
                 at_next = mismatch(next);
    const bool crosses = at_next * at_speed < 0;
    other = crosses ? speed : other;
    at_other = crosses ? at_speed : at_other / 2;
    speed = next;
    at_speed = at_next;
  }
  return state(pressure(speed) / (gas_.constant * total_temperature * cooling(speed)),
               speed * direction, pressure(speed));
}

Components Opening::state(double density, const Point& velocity, double pressure) const {
  Components w = primitive_;
  w[0] = density;
  std::copy_n(velocity.begin(), physics_.layout.vector_size, &w[1]);
  w[1 + physics_.layout.vector_size] = pressure;
  return physics_.conserved(w);
}

}  // namespace rankine
