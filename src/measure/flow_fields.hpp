#pragma once

#include "space/discretization.hpp"

namespace rankine {

/// A field that follows from the state and its gradient.
struct DerivedField {
  std::string name;
  bool is_vector, needs_gas, needs_gradient;
};

/// The primitive fields at a point, and the derived ones.
class FlowFields {
 public:
  /// Of output.fields. Each of the vector's derivatives is that of the primitive vector field.
  static const std::vector<DerivedField>& derived();
  /// Those of derived() that an equation has.
  static std::vector<DerivedField> derived_for(const Problem& problem);
  /// The names of the values: the primitive components as they are shown, then those of
  /// derived_for().
  static std::vector<std::string> components(const Problem& problem);

  explicit FlowFields(const Discretization& space) : space_(space) {}

  static constexpr int derived_count = 8;
  using Values = std::array<double, max_components + derived_count>;
  /// The primitive ones alone.
  Values primitive(const Components& w) const;
  /// `slopes` are the gradients of the conserved components. Without them, the fields that need
  /// them are zero.
  Values at(const Point& position, const Components& state, const Point* slopes) const;

 private:
  std::array<Point, 3> velocity_gradient(const Components& state, const Components& primitive,
                                         const Point* slopes) const;

  const Discretization& space_;
};

}  // namespace rankine
