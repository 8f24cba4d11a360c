#pragma once

#include "space/boundaries/condition.hpp"

namespace rankine {

/// A given state. The flux picks the waves that enter.
struct Inflow final : BoundaryCondition {
  static BoundaryType type() {
    return boundary_type<Inflow>("inflow",
                                 "a given state; by default the [initial] formulas at time t")
        .known_as({"supersonic-inlet", "supersonic-inflow", "dirichlet", "fixed-value"});
  }

  explicit Inflow(KeyReader& keys) {
    state = keys.state();
    holds = {.velocity = Holds::given, .scalars = true};
    beyond = Beyond::given;
  }

  Components outer(const Physics& /*physics*/, const BoundaryPoint& point) const override {
    return point.given;
  }
};

}  // namespace rankine
