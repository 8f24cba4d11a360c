#pragma once

#include "space/boundaries/condition.hpp"

namespace rankine {

/// A wall along which the flow slips.
struct Wall : BoundaryCondition {
  static BoundaryType type() {
    return boundary_type<Wall>("wall", "the flow slips along it; a flat one is a mirror")
        .known_as({"euler", "euler-wall", "slip", "slip-wall", "reflecting", "reflective"});
  }

  explicit Wall(KeyReader& /*keys*/) {
    holds.velocity = Holds::slip;
    beyond = Beyond::mirrored;
  }

  Components outer(const Physics& physics, const BoundaryPoint& point) const override {
    return physics.layout.reflected(point.inner, point.outward);
  }

  Components held(const Physics& physics, const BoundaryPoint& point) const override {
    Components u = outer(physics, point);
    for (int k = 1; k <= physics.layout.vector_size; ++k) u[k] = (u[k] + point.inner[k]) / 2;
    return u;
  }

  /// It bears a normal stress, and passes nothing else.
  Components diffusive_flux(const Physics& physics, const BoundaryPoint& point,
                            const Components& flux) const override {
    const Components mirrored = physics.layout.reflected(flux, point.outward);
    Components stress{};
    for (int k = 1; k <= physics.layout.vector_size; ++k) stress[k] = (flux[k] - mirrored[k]) / 2;
    return stress;
  }
};

}  // namespace rankine
