#pragma once

#include "space/boundaries/reservoir.hpp"

namespace rankine {

/// The same mass flux through each face, at whatever pressure that takes.
struct MassInflow final : Reservoir {
  static BoundaryType type() {
    return boundary_type<MassInflow>(
               "mass-inflow", "holds a mass flow and a total temperature",
               {{.name = "mass_flow",
                 .kind = Kind::formula,
                 .help = "mass-inflow: through all of the table's faces, positive inward; it may "
                         "vary in time"}})
        .known_as({"mass-flow", "mass-flow-inlet", "mass-flow-inflow", "mass-inlet", "massflow",
                   "flow-rate"});
  }

  explicit MassInflow(KeyReader& keys) : Reservoir(keys, "mass_flow") {
    if (keys.formula("mass_flow", 1).uses_position())
      keys.refuse("mass_flow",
                  "is that of the whole side, so it cannot vary in space. For a profile, use "
                  "type = \"velocity-inflow\"");
    holds = {.velocity = Holds::given, .scalars = true};
  }

  Components outer(const Physics& physics, const BoundaryPoint& point) const override {
    const Opening opening = Inlet::opening(physics, point);
    const double flux = point.given[0] / point.area;
    if (flux < 0) return opening.suction(-flux);
    return opening.injection(flux, point.given[1], direction(point.given, point.outward));
  }

  Components held(const Physics& physics, const BoundaryPoint& point) const override {
    return outer(physics, point);
  }
};

}  // namespace rankine
