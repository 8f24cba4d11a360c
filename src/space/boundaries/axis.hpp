#pragma once

#include "space/boundaries/symmetry.hpp"

namespace rankine {

/// Its faces have no area, so all that matters is that the flow is symmetric about it.
struct Axis final : Symmetry {
  static BoundaryType type() {
    return boundary_type<Axis>("axis", "the side at y = 0 of an axisymmetric mesh")
        .known_as({"centreline", "centerline", "axisymmetric"});
  }

  using Symmetry::Symmetry;

  std::optional<DataFault> fault(const Components& /*given*/,
                                 const FacePoint& face) const override {
    if (face.position[1] == 0) return std::nullopt;
    return DataFault{-1, "an axis must lie at y = 0"};
  }
};

}  // namespace rankine
