#pragma once

#include "space/boundaries/opening.hpp"

namespace rankine {

/// A given velocity and temperature, at the pressure that a piston so fast would make.
struct VelocityInflow final : BoundaryCondition {
  static BoundaryType type() {
    return boundary_type<VelocityInflow>("velocity-inflow",
                                         "holds a subsonic velocity and a temperature")
        .known_as({"velocity-inlet", "velocity", "fixed-velocity"});
  }

  explicit VelocityInflow(KeyReader& keys) : gas(keys.gas()) {
    if (!keys.has("velocity"))
      keys.refuse("velocity", "is missing. Give a number or a formula for each axis");
    values = keys.required_formula("temperature");
    values = values + keys.formula("velocity", keys.layout().vector_size);
    holds = {.velocity = Holds::given, .scalars = true};
  }

  /// Gas that is drawn out keeps its own temperature.
  Components outer(const Physics& physics, const BoundaryPoint& point) const override {
    const double outward_speed = dot(velocity(point.given), point.outward);
    if (outward_speed <= 0) return held(physics, point);
    const Opening opening(physics, gas, point);
    return opening.discharge(opening.pressure_at(outward_speed));
  }

  Components held(const Physics& physics, const BoundaryPoint& point) const override {
    const Opening opening(physics, gas, point);
    const double pressure = opening.pressure_at(dot(velocity(point.given), point.outward));
    return opening.state(gas.density(pressure, point.given[0]), velocity(point.given), pressure);
  }

  std::optional<DataFault> fault(const Components& given, const FacePoint& face) const override {
    if (!(given[0] > 0)) return DataFault{0, "must be positive"};
    if (-dot(velocity(given), face.area) < gas.sound_speed(gas.density(1, given[0]), 1))
      return std::nullopt;
    return DataFault{1, "must be subsonic across the side (a supersonic inlet is an \"inflow\")"};
  }

  static Point velocity(const Components& given) { return {given[1], given[2], given[3]}; }

  Gas gas;
};

}  // namespace rankine
