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

/// Of gas that came from rest: its temperature at a speed, and the speed at which it chokes.
double temperature_at(const Gas& gas, double speed, double total_temperature) {
  return total_temperature - square(speed) / (2 * gas.specific_heat());
}

double sonic_speed(const Gas& gas, double total_temperature) {
  return std::sqrt(2 * gas.specific_heat() * total_temperature * (gas.gamma - 1) / (gas.gamma + 1));
}

}  // namespace

Opening::Opening(const Physics& physics, const Thermodynamics& thermodynamics,
                 const BoundaryPoint& point, const Components& inner, const Components& supply)
    : physics_(physics),
      thermodynamics_(thermodynamics),
      point_(point),
      primitive_(inner),
      supply_(supply),
      gas_(thermodynamics.about(inner)),
      density_(inner[0]),
      pressure_(inner[physics.layout.pressure()] + gas_.stiffness),
      sound_(gas_.sound_speed(density_, inner[physics.layout.pressure()])) {
  std::copy_n(&primitive_[1], physics.layout.vector_size, velocity_.begin());
  speed_ = dot(velocity_, point.outward);
}

/// Toro (4.6).
double Opening::outward_speed(double pressure) const {
  const double g = gas_.gamma;
  pressure = max(pressure + gas_.stiffness, 0.0);
  if (pressure > pressure_)
    return speed_ - (pressure - pressure_) *
                        std::sqrt(2 / (density_ * ((g + 1) * pressure + (g - 1) * pressure_)));
  return speed_ - 2 * sound_ / (g - 1) * (std::pow(pressure / pressure_, (g - 1) / (2 * g)) - 1);
}

/// Gas that runs away faster than it can expand leaves a trace of pressure, and no vacuum.
double Opening::pressure_at(double outward_speed) const {
  const double g = gas_.gamma, push = speed_ - outward_speed, half = (g + 1) / 4 * push;
  if (push > 0)
    return pressure_ + density_ * push * (half + std::hypot(half, sound_)) - gas_.stiffness;
  const double cooling = max(1 + (g - 1) / 2 * push / sound_, 0.0);
  return pressure_ * max(std::pow(cooling, 2 * g / (g - 1)), 1e-10) - gas_.stiffness;
}

Components Opening::discharge(double pressure) const {
  const double g = gas_.gamma;
  double ratio = (pressure + gas_.stiffness) / pressure_, compression = 0;
  if (ratio > 1) {  // Toro (4.50) and (4.52)
    if (speed_ >= sound_ * std::sqrt(((g + 1) * ratio + g - 1) / (2 * g))) return point_.inner;
    compression = ((g + 1) * ratio + g - 1) / ((g - 1) * ratio + g + 1);
  } else {  // The fan ends at its sonic point, Toro (4.56).
    if (speed_ >= sound_) return point_.inner;
    const double sonic = max((2 + (g - 1) * speed_ / sound_) / (g + 1), 0.0);
    ratio = max(ratio, std::pow(sonic, 2 * g / (g - 1)));
    compression = std::pow(ratio, 1 / g);
  }
  pressure = ratio * pressure_ - gas_.stiffness;
  return state(primitive_, compression * density_,
               velocity_ + (outward_speed(pressure) - speed_) * point_.outward, pressure);
}

Components Opening::intake(double total_pressure, double total_temperature,
                           const Point& direction) const {
  const Components at_rest = supply_at(total_pressure, total_temperature);
  const Gas gas = thermodynamics_.about(at_rest);
  const auto temperature = [&](double speed) {
    return temperature_at(gas, speed, total_temperature);
  };
  const auto pressure = [&](double speed) {
    return (total_pressure + gas.stiffness) *
               std::pow(temperature(speed) / total_temperature, gas.gamma / (gas.gamma - 1)) -
           gas.stiffness;
  };
  const double speed = speed_up_to(sonic_speed(gas, total_temperature), [&](double trial) {
    return outward_speed(pressure(trial)) - trial * dot(direction, point_.outward);
  });
  return state(at_rest, gas.density(pressure(speed), temperature(speed)), speed * direction,
               pressure(speed));
}

Components Opening::injection(double flux, double total_temperature, const Point& direction) const {
  const Components at_rest = supply_at(pressure_ - gas_.stiffness, total_temperature);
  const Gas gas = thermodynamics_.about(at_rest);
  const double cosine = -dot(direction, point_.outward),
               sonic = sonic_speed(gas, total_temperature);
  const auto temperature = [&](double speed) {
    return temperature_at(gas, speed, total_temperature);
  };
  const auto density = [&](double speed) {
    return gas.density(pressure_at(-cosine * speed), temperature(speed));
  };
  // As a difference of mass fluxes it stays mild where the gas inside runs away.
  const double speed = speed_up_to(
      sonic, [&](double trial) { return (density(trial) * trial - flux / cosine) / density_; });
  const double found = speed == sonic ? flux / (cosine * sonic) : density(speed);
  return state(at_rest, found, speed * direction, gas.pressure(found, temperature(speed)));
}

Components Opening::piston(const Point& velocity, double temperature) const {
  const double pressure = pressure_at(dot(velocity, point_.outward));
  const Components entering = supply_at(pressure, temperature);
  return state(entering, entering[0], velocity, pressure);
}

Components Opening::suction(double flux) const {
  const double g = gas_.gamma, sonic = max((2 * sound_ + (g - 1) * speed_) / (g + 1), 0.0);
  const auto at = [&](double speed) { return discharge(pressure_at(speed)); };
  return at(
      speed_up_to(sonic, [&](double trial) { return (at(trial)[0] * trial - flux) / density_; }));
}

Components Opening::supply_at(double pressure, double temperature) const {
  Components w = supply_;
  w[physics_.layout.pressure()] = pressure;
  return thermodynamics_.at_pressure(w, temperature);
}

Components Opening::state(Components like, double density, const Point& velocity,
                          double pressure) const {
  const StateLayout& layout = physics_.layout;
  layout.set_density(like, density);
  std::copy_n(velocity.begin(), layout.vector_size, &like[1]);
  like[layout.pressure()] = pressure;
  return physics_.conserved(like);
}

}  // namespace rankine
