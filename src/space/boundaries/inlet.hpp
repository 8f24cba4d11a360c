#pragma once

#include "space/averages.hpp"
#include "space/boundaries/opening.hpp"

namespace rankine {

/// A side through which gas of a given composition may enter. Its last values are that composition.
struct Inlet : BoundaryCondition {
  explicit Inlet(KeyReader& keys) : gas(keys.gas()), layout(keys.layout()) {}

  /// Call once the other values are set.
  void add_composition(KeyReader& keys) {
    first_of_composition = static_cast<int>(values.origins.size());
    values = values + keys.composition();
  }
  /// A primitive state, with its fractions and tracers replaced by the given ones.
  Components supplied(Components w, const Components& given) const {
    int next = first_of_composition;
    for (int k = 1; k < layout.fluid_count(); ++k) w[layout.fraction(k)] = given[next++];
    for (int v = layout.flow_size; v < layout.size; ++v) w[v] = given[next++];
    return w;
  }
  Opening opening(const Physics& physics, const BoundaryPoint& point) const {
    const Components inner = physics.primitive(point.inner);
    return {physics, *gas, point, inner, supplied(inner, point.given)};
  }
  Point vector_at(const Components& given, int first) const {
    Point vector{};
    for (int k = 0; k < layout.vector_size; ++k) vector[k] = given[first + k];
    return vector;
  }

  std::optional<DataFault> fault(const Components& given,
                                 const FacePoint& /*face*/) const override {
    if (!layout.is_mixture()) return std::nullopt;
    const int last = static_cast<int>(values.origins.size()) - 1;
    double rest = 1, least = 0;
    for (int k = 0; k + 1 < layout.fluid_count(); ++k) {
      rest -= given[first_of_composition + k];
      least = min(min(least, rest), given[first_of_composition + k]);
    }
    if (least >= -share_tolerance && abs(given[last]) <= fraction_sum_tolerance)
      return std::nullopt;
    return DataFault{last, "and the other fractions must lie between 0 and 1, and sum to 1"};
  }
  /// Of a pressure that the side holds, at which its gas must have a density.
  std::optional<DataFault> pressure_fault(const Components& given) const {
    Components w = supplied({1}, given);
    w[layout.pressure()] = given[0];
    if (given[0] > 0 || gas->about(w).stiffness + given[0] > 0) return std::nullopt;
    return DataFault{0, "must be positive"};
  }

  std::shared_ptr<const Thermodynamics> gas;
  StateLayout layout;
  int first_of_composition = 0;
};

}  // namespace rankine
