#pragma once

// Internal: the role of each component of a state. Generic code asks this, and never which
// equation it has.

#include <optional>

#include "rankine/equations/equation.hpp"
#include "rankine/space/packs.hpp"

namespace rankine {

struct StateLayout {
  int size = 0;         ///< components of the state
  int vector_size = 0;  ///< of its vector, which starts at component 1; 0 if it has none
  std::vector<Field> primitive_fields, conserved_fields;
  std::array<bool, max_components> positive{};  ///< of each conserved component
  /// The component that includes the vector's kinetic energy.
  std::optional<int> energy;

  bool is_scalar() const { return size == 1; }
  bool in_vector(int component) const { return component >= 1 && component <= vector_size; }
  /// Whether component 0 is a positive amount, such as a density or a depth, that sets the size of
  /// the others.
  bool has_density() const { return positive[0]; }

  /// The mirror image of a state in a plane with that unit normal.
  Components reflected(Components state, const Point& normal) const {
    double along = 0;
    for (int k = 0; k < vector_size; ++k) along += state[k + 1] * normal[k];
    for (int k = 0; k < vector_size; ++k) state[k + 1] -= 2 * along * normal[k];
    return state;
  }

  template <class Equation>
  static StateLayout of() {
    static_assert(Equation::size <= max_components);
    StateLayout layout;
    layout.size = Equation::size;
    layout.vector_size = Equation::vector_size;
    layout.primitive_fields = Equation::primitive_fields();
    layout.conserved_fields = Equation::conserved_fields();
    int v = 0;
    for (const Field& field : layout.conserved_fields) {
      layout.positive.at(v) = field.positive && !field.is_vector;
      if (layout.positive[v] && v > layout.vector_size) layout.energy = v;
      v += field.is_vector ? layout.vector_size : 1;
    }
    if constexpr (requires { Equation::energy; }) layout.energy = Equation::energy;
    return layout;
  }
};

}  // namespace rankine
