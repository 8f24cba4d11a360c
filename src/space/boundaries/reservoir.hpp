#pragma once

#include "space/boundaries/inlet.hpp"

namespace rankine {

/// An inlet whose gas comes from rest. Its values are what drives the flow, the total temperature
/// and the direction.
struct Reservoir : Inlet {
  Reservoir(KeyReader& keys, const std::string& drive)
      : Inlet(keys), has_direction(keys.has("direction")) {
    values = keys.required_formula(drive);
    values = values + keys.required_formula("total_temperature");
    values = values + keys.formula("direction", keys.layout().vector_size);
    add_composition(keys);
  }

  std::optional<DataFault> fault(const Components& given, const FacePoint& face) const override {
    if (!(given[1] > 0)) return DataFault{1, "must be positive"};
    if (dot(direction(given, face.area), face.area) < 0) return Inlet::fault(given, face);
    return DataFault{2, "must point into the mesh"};
  }

  Point direction(const Components& given, const Point& outward) const {
    const Point along = has_direction ? vector_at(given, 2) : -1 * outward;
    return along / norm(along);
  }

  bool has_direction;
};

}  // namespace rankine
