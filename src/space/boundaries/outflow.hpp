#pragma once

#include "space/boundaries/condition.hpp"

namespace rankine {

/// Zero gradient: exact where all waves leave.
struct Outflow final : BoundaryCondition {
  static BoundaryType type() {
    return boundary_type<Outflow>("outflow", "the state of the cell inside")
        .known_as({"supersonic-outlet", "supersonic-outflow", "zero-gradient", "extrapolation",
                   "transmissive", "neumann"});
  }

  explicit Outflow(KeyReader& /*keys*/) : Outflow() {}
  Outflow() { beyond = Beyond::unchanged; }

  Components outer(const Physics& /*physics*/, const BoundaryPoint& point) const override {
    return point.inner;
  }
};

}  // namespace rankine
