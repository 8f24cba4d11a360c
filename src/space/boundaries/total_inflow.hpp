#pragma once

#include "space/boundaries/opening.hpp"

namespace rankine {

/// A reservoir. Gas that runs back leaves into its pressure.
struct TotalInflow final : BoundaryCondition {
  static BoundaryType type() {
    return boundary_type<TotalInflow>(
               "total-inflow", "a reservoir of gas at rest",
               {{.name = "total_pressure",
                 .kind = Kind::formula,
                 .help = "total-inflow: the reservoir's pressure"},
                {.name = "total_temperature",
                 .kind = Kind::formula,
                 .help = "total-inflow: the reservoir's temperature; pressure-outflow: that of gas "
                         "which flows back, by default that of [initial]"},
                {.name = "direction",
                 .kind = Kind::formula,
                 .help = "total-inflow: of the flow; by default the inward normal",
                 .list = true}})
        .known_as({"inlet", "pressure-inlet", "total-inlet", "total-pressure", "total-conditions",
                   "stagnation", "stagnation-inlet", "reservoir", "subsonic-inlet",
                   "subsonic-inflow", "pressure-inflow"});
  }

  explicit TotalInflow(KeyReader& keys) : gas(keys.gas()), has_direction(keys.has("direction")) {
    values = keys.required_formula("total_pressure");
    values = values + keys.required_formula("total_temperature");
    values = values + keys.formula("direction", keys.layout().vector_size);
    corner_priority = 1;
  }

  Components outer(const Physics& physics, const BoundaryPoint& point) const override {
    const Opening opening(physics, gas, point);
    if (opening.outward_speed(point.given[0]) >= 0) return opening.discharge(point.given[0]);
    return opening.intake(point.given[0], point.given[1], direction(point.given, point.outward));
  }

  std::string fault(const Components& given, const FacePoint& face) const override {
    if (!(given[0] > 0)) return "total_pressure must be positive";
    if (!(given[1] > 0)) return "total_temperature must be positive";
    return dot(direction(given, face.area), face.area) < 0 ? ""
                                                           : "direction must point into the mesh";
  }

  Point direction(const Components& given, const Point& outward) const {
    const Point along = has_direction ? Point{given[2], given[3], given[4]} : -1 * outward;
    return along / norm(along);
  }

  Gas gas;
  bool has_direction;
};

}  // namespace rankine
