#pragma once

// Internal: the role of each component of a state. Generic code asks this, and never which
// equation it has.

#include <optional>

#include "rankine/equations/equation.hpp"
#include "rankine/space/packs.hpp"

namespace rankine {

/// A state is the equation's own components, and then any tracers: each as the amount per volume,
/// or among the primitive fields per mass. A gas has its density, momentum and energy first. In a
/// mixture the fractions and then the masses of all fluids but the first follow them.
struct StateLayout {
  int size = 0;         ///< components of the state
  int flow_size = 0;    ///< those before the tracers
  int vector_size = 0;  ///< of its vector, which starts at component 1; 0 if it has none
  std::vector<Field> primitive_fields, conserved_fields;
  std::array<bool, max_components> positive{};  ///< of each conserved component
  /// The component that includes the vector's kinetic energy.
  std::optional<int> energy;
  bool is_gas = false;
  std::vector<std::string> fluids;  ///< of a mixture

  bool is_scalar() const { return size == 1; }
  bool in_vector(int component) const { return component >= 1 && component <= vector_size; }
  /// Whether component 0 is a positive amount, such as a density or a depth, that sets the size of
  /// the others.
  bool has_density() const { return positive[0]; }

  bool has_tracers() const { return size > flow_size; }
  std::span<const Field> tracers() const {
    return std::span(primitive_fields).last(size - flow_size);
  }
  /// Among the primitive fields of a gas.
  int pressure() const { return vector_size + 1; }

  bool is_mixture() const { return !fluids.empty(); }
  int fluid_count() const { return std::max(1, static_cast<int>(fluids.size())); }
  /// The components of fluid k >= 1.
  int fraction(int k) const { return vector_size + 1 + k; }
  int mass(int k) const { return vector_size + fluid_count() + k; }
  bool is_composition(int v) const { return is_mixture() && v >= fraction(1) && v < flow_size; }
  /// A mixture's faces carry one more flux than it has components, the last: that of volume.
  int flux_size() const { return size + (is_mixture() ? 1 : 0); }

  /// Users also see the first fluid's fraction and mass, after all components.
  int shown_size() const { return size + (is_mixture() ? 2 : 0); }
  std::vector<Field> shown(std::vector<Field> fields) const {
    if (is_mixture())
      fields.insert(fields.end(), {{"fraction_" + fluids[0]}, {"mass_" + fluids[0]}});
    return fields;
  }
  /// Adds those two to a state of either kind, or to its totals over a volume.
  template <class Values, class T = double>
  void complete(Values& values, const T& volume = 1) const {
    if (!is_mixture()) return;
    values[size] = volume;
    values[size + 1] = values[0];
    for (int k = 1; k < fluid_count(); ++k) {
      values[size] -= values[fraction(k)];
      values[size + 1] -= values[mass(k)];
    }
  }

  /// Compresses the primitive state of a gas, and keeps its composition.
  void set_density(Components& w, double density) const {
    for (int k = 1; k < fluid_count(); ++k) w[mass(k)] *= density / w[0];
    w[0] = density;
  }

  /// The mirror image of a state in a plane with that unit normal.
  Components reflected(const Components& state, const Point& normal) const {
    Components image = state;
    double* vector = &image[1];
    double along = 0;
    for (int k = 0; k < vector_size; ++k) along += vector[k] * normal[k];
    for (int k = 0; k < vector_size; ++k) vector[k] -= 2 * along * normal[k];
    return image;
  }

  template <class Equation>
  static StateLayout of() {
    static_assert(Equation::size <= max_flow_components);
    StateLayout layout;
    layout.size = layout.flow_size = Equation::size;
    layout.vector_size = Equation::vector_size;
    layout.primitive_fields = Equation::primitive_fields();
    layout.conserved_fields = Equation::conserved_fields();
    int v = 0;
    for (const Field& field : layout.conserved_fields) {
      layout.positive.at(v) = field.positive && !field.is_vector;
      if (layout.positive[v] && v > layout.vector_size) layout.energy = v;
      v += field.is_vector ? layout.vector_size : 1;
    }
    if constexpr (requires { Equation::energy; }) {
      layout.energy = Equation::energy;
      layout.is_gas = layout.vector_size > 0;
    }
    return layout;
  }
};

}  // namespace rankine
