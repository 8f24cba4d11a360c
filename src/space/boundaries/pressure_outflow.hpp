#pragma once

#include "space/boundaries/opening.hpp"

namespace rankine {

/// A back pressure. Gas that runs back comes from rest at that pressure, which bounds its energy.
struct PressureOutflow final : BoundaryCondition {
  static BoundaryType type() {
    return boundary_type<PressureOutflow>("pressure-outflow",
                                          "holds a pressure where the gas leaves slower than sound",
                                          {{.name = "pressure",
                                            .kind = Kind::formula,
                                            .help = "pressure-outflow: the back pressure"}})
        .known_as({"outlet", "pressure-outlet", "back-pressure", "static-pressure",
                   "subsonic-outlet", "subsonic-outflow", "exit", "pressure"});
  }

  explicit PressureOutflow(KeyReader& keys)
      : gas(keys.gas()), has_temperature(keys.has("total_temperature")) {
    values = keys.required_formula("pressure");
    values = values + keys.formula("total_temperature", 1);
    corner_priority = 1;
  }

  Components outer(const Physics& physics, const BoundaryPoint& point) const override {
    const Opening opening(physics, gas, point);
    if (opening.outward_speed(point.given[0]) >= 0) return opening.discharge(point.given[0]);
    return opening.intake(point.given[0],
                          has_temperature ? point.given[1] : opening.total_temperature(),
                          -1 * point.outward);
  }

  std::string fault(const Components& given, const FacePoint& /*face*/) const override {
    if (!(given[0] > 0)) return "pressure must be positive";
    return !has_temperature || given[1] > 0 ? "" : "total_temperature must be positive";
  }

  Gas gas;
  bool has_temperature;
};

}  // namespace rankine
