#pragma once

#include "space/boundaries/wall.hpp"

namespace rankine {

/// Its faces have no area, so all that matters is that the flow is symmetric about it.
struct Axis final : Wall {
  static BoundaryType type() {
    return boundary_type<Axis>("axis", "the side at y = 0 of an axisymmetric mesh")
        .known_as({"centreline", "centerline", "axisymmetric"});
  }

  using Wall::Wall;

  std::string fault(const Components& /*given*/, const FacePoint& face) const override {
    return face.position[1] == 0 ? "" : "an axis must lie at y = 0";
  }
};

}  // namespace rankine
