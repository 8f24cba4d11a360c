#pragma once

#include "space/boundaries/opening.hpp"

namespace rankine {

/// An inlet whose gas comes from rest. Its values are what drives the flow, the total temperature
/// and the direction.
struct Reservoir : BoundaryCondition {
  Reservoir(KeyReader& keys, const std::string& drive)
      : gas(keys.gas()), has_direction(keys.has("direction")) {
    values = keys.required_formula(drive);
    values = values + keys.required_formula("total_temperature");
    values = values + keys.formula("direction", keys.layout().vector_size);
  }

  std::optional<DataFault> fault(const Components& given, const FacePoint& face) const override {
    if (!(given[1] > 0)) return DataFault{1, "must be positive"};
    if (dot(direction(given, face.area), face.area) < 0) return std::nullopt;
    return DataFault{2, "must point into the mesh"};
  }

  Point direction(const Components& given, const Point& outward) const {
    const Point along = has_direction ? Point{given[2], given[3], given[4]} : -1 * outward;
    return along / norm(along);
  }

  Gas gas;
  bool has_direction;
};

}  // namespace rankine
