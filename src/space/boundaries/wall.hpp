#pragma once

#include "space/boundaries/condition.hpp"

namespace rankine {

/// A wall along which the flow slips, or a plane of symmetry.
struct Wall : BoundaryCondition {
  static BoundaryType type() {
    return boundary_type<Wall>("wall", "a mirror")
        .known_as({"euler", "euler-wall", "slip", "slip-wall", "symmetry", "sym", "symmetry-plane",
                   "reflecting", "reflective"});
  }

  explicit Wall(KeyReader& /*keys*/) {
    mirrors = closed = true;
    corner_priority = 3;
  }

  Components outer(const Physics& physics, const BoundaryPoint& point) const override {
    return physics.layout.reflected(point.inner, point.outward);
  }
};

}  // namespace rankine
