#pragma once

#include "space/boundaries/condition.hpp"

namespace rankine {

/// Waves leave with little reflection, and those of a given state enter.
struct FarField final : BoundaryCondition {
  static BoundaryType type() {
    return boundary_type<FarField>("far-field", "the incoming waves of a given state")
        .known_as({"far", "freestream", "pressure-far-field", "characteristic", "riemann",
                   "non-reflecting"});
  }

  explicit FarField(KeyReader& keys) {
    state = keys.state();
    holds = {.velocity = Holds::given, .scalars = true};
  }

  Components outer(const Physics& physics, const BoundaryPoint& point) const override {
    return physics.far_field(point.inner, point.given, point.outward);
  }
};

}  // namespace rankine
