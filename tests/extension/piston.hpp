#pragma once

#include "space/boundaries/condition.hpp"

namespace rankine {

/// A wall that blows gas in at a given speed, as a piston would push it.
struct Piston final : BoundaryCondition {
  static BoundaryType type() {
    return boundary_type<Piston>(
        "piston", "a wall that pushes",
        {{.name = "speed", .kind = Kind::formula, .help = "piston: into the gas"}});
  }

  explicit Piston(KeyReader& keys) {
    if (!keys.has("speed")) keys.refuse("speed", "is missing");
    values = keys.formula("speed", 1);
    beyond = Beyond::mirrored;
  }

  Components outer(const Physics& physics, const BoundaryPoint& point) const override {
    Components primitive = physics.primitive(physics.layout.reflected(point.inner, point.outward));
    // Gas comes in here. With the face's own density, nothing would hold its entropy.
    const Components cell = physics.primitive(point.mean);
    const int pressure = physics.layout.size - 1;
    primitive[0] = cell[0] * primitive[pressure] / cell[pressure];
    for (int k = 0; k < physics.layout.vector_size; ++k)
      primitive[1 + k] -= 2 * point.given[0] * point.outward[k];
    return physics.conserved(primitive);
  }
};

}  // namespace rankine
