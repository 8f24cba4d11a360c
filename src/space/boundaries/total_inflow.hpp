#pragma once

#include "space/boundaries/reservoir.hpp"

namespace rankine {

/// A reservoir. Gas that runs back leaves into its pressure.
struct TotalInflow final : Reservoir {
  static BoundaryType type() {
    return boundary_type<TotalInflow>(
               "total-inflow", "a reservoir of gas at rest",
               {{.name = "total_pressure",
                 .kind = Kind::formula,
                 .help = "total-inflow: the reservoir's pressure"},
                {.name = "total_temperature",
                 .kind = Kind::formula,
                 .help = "total-inflow, mass-inflow: the reservoir's temperature; "
                         "pressure-outflow: that of gas "
                         "which flows back, by default that of [initial]"},
                {.name = "direction",
                 .kind = Kind::formula,
                 .help = "total-inflow, mass-inflow: of the flow; by default the inward normal",
                 .list = true}})
        .known_as({"inlet", "pressure-inlet", "total-inlet", "total-pressure", "total-conditions",
                   "stagnation", "stagnation-inlet", "reservoir", "subsonic-inlet",
                   "subsonic-inflow", "pressure-inflow"});
  }

  explicit TotalInflow(KeyReader& keys) : Reservoir(keys, "total_pressure") {}

  Components outer(const Physics& physics, const BoundaryPoint& point) const override {
    const Opening opening = Inlet::opening(physics, point);
    if (opening.outward_speed(point.given[0]) >= 0) return opening.discharge(point.given[0]);
    return opening.intake(point.given[0], point.given[1], direction(point.given, point.outward));
  }

  std::optional<DataFault> fault(const Components& given, const FacePoint& face) const override {
    if (auto found = pressure_fault(given)) return found;
    return Reservoir::fault(given, face);
  }
};

}  // namespace rankine
