#include "space/boundaries/opening.hpp"
#include <algorithm>

namespace rankine {
namespace {

/// The root of a rising difference of speeds between zero and `most`, by the Illinois method; or
/// `most` if it has none there.
template <class Mismatch>
double speed_up_to(double most, const Mismatch& mismatch) {
  double other = 0, speed = most, at_other = mismatch(other), at_speed = mismatch(speed);
  if (at_other >= 0) return 0;
  for (int i = 0; i < 40 && at_other * at_speed < 0 && abs(at_speed) > 1e-15 * most; ++i) {
    const double next = (other * at_speed - speed * at_other) / (at_speed - at_other),
                 at_next = mismatch(next);
    const bool crosses = at_next * at_speed < 0;
    other = crosses ? speed : other;
    at_other = crosses ? at_speed : at_other / 2;
    speed = next;
    at_speed = at_next;
  }
  return speed;
}

}  // namespace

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

/// Gas that runs away faster than it can expand leaves a trace of pressure, and no vacuum.
double Opening::pressure_at(double outward_speed) const {
  const double g = gas_.gamma, push = speed_ - outward_speed, half = (g + 1) / 4 * push;
  if (push > 0) return pressure_ + density_ * push * (half + std::hypot(half, sound_));
  const double cooling = max(1 + (g - 1) / 2 * push / sound_, 0.0);
  return pressure_ * max(std::pow(cooling, 2 * g / (g - 1)), 1e-10);
}

double Opening::temperature_at(double speed, double total_temperature) const {
  return total_temperature - square(speed) / (2 * gas_.specific_heat());
}

double Opening::sonic_speed(double total_temperature) const {
  const double g = gas_.gamma;
  return std::sqrt(2 * gas_.specific_heat() * total_temperature * (g - 1) / (g + 1));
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
  const auto pressure = [&](double speed) {
    return total_pressure * std::pow(temperature_at(speed, total_temperature) / total_temperature,
                                     gas_.gamma / (gas_.gamma - 1));
  };
  const double speed = speed_up_to(sonic_speed(total_temperature), [&](double trial) {
    return outward_speed(pressure(trial)) - trial * dot(direction, point_.outward);
  });
  return state(gas_.density(pressure(speed), temperature_at(speed, total_temperature)),
               speed * direction, pressure(speed));
}

Components Opening::injection(double flux, double total_temperature, const Point& direction) const {
  const double cosine = -dot(direction, point_.outward), sonic = sonic_speed(total_temperature);
  const auto density = [&](double speed) {
    return gas_.density(pressure_at(-cosine * speed), temperature_at(speed, total_temperature));
  };
  // As a difference of mass fluxes it stays mild where the gas inside runs away.
  const double speed = speed_up_to(
      sonic, [&](double trial) { return (density(trial) * trial - flux / cosine) / density_; });
  const double found = speed == sonic ? flux / (cosine * sonic) : density(speed);
  return state(found, speed * direction,
               found * gas_.constant * temperature_at(speed, total_temperature));
}

Components Opening::suction(double flux) const {
  const double g = gas_.gamma, sonic = max((2 * sound_ + (g - 1) * speed_) / (g + 1), 0.0);
  const auto at = [&](double speed) { return discharge(pressure_at(speed)); };
  return at(
      speed_up_to(sonic, [&](double trial) { return (at(trial)[0] * trial - flux) / density_; }));
}

Components Opening::state(double density, const Point& velocity, double pressure) const {
  Components w = primitive_;
  w[0] = density;
  std::copy_n(velocity.begin(), physics_.layout.vector_size, &w[1]);
  w[1 + physics_.layout.vector_size] = pressure;
  return physics_.conserved(w);
}

}  // namespace rankine
