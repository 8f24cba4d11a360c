#pragma once

#include "space/boundaries/inlet.hpp"

namespace rankine {

/// A given velocity and temperature, at the pressure that a piston so fast would make.
struct VelocityInflow final : Inlet {
  static BoundaryType type() {
    return boundary_type<VelocityInflow>("velocity-inflow",
                                         "holds a subsonic velocity and a temperature")
        .known_as({"velocity-inlet", "velocity", "fixed-velocity"});
  }

  explicit VelocityInflow(KeyReader& keys) : Inlet(keys) {
    if (!keys.has("velocity"))
      keys.refuse("velocity", "is missing. Give a number or a formula for each axis");
    values = keys.required_formula("temperature");
    values = values + keys.formula("velocity", keys.layout().vector_size);
    add_composition(keys);
    holds = {.velocity = Holds::given, .scalars = true};
  }

  /// Gas that is drawn out keeps its own temperature.
  Components outer(const Physics& physics, const BoundaryPoint& point) const override {
    const double outward_speed = dot(velocity(point.given), point.outward);
    if (outward_speed <= 0) return held(physics, point);
    const Opening opening = Inlet::opening(physics, point);
    return opening.discharge(opening.pressure_at(outward_speed));
  }

  Components held(const Physics& physics, const BoundaryPoint& point) const override {
    return opening(physics, point).piston(velocity(point.given), point.given[0]);
  }

  std::optional<DataFault> fault(const Components& given, const FacePoint& face) const override {
    if (!(given[0] > 0)) return DataFault{0, "must be positive"};
    Components w = supplied({1}, given);
    w[layout.pressure()] = 1;  // A stiffened gas has the same speed of sound at any pressure.
    w = gas->at_pressure(w, given[0]);
    if (!(-dot(velocity(given), face.area) >= gas->about(w).sound_speed(w[0], 1)))
      return Inlet::fault(given, face);
    return DataFault{1, "must be subsonic across the side (a supersonic inlet is an \"inflow\")"};
  }

  Point velocity(const Components& given) const { return vector_at(given, 1); }
};

}  // namespace rankine
