#include "measure/flow_fields.hpp"

namespace rankine {

const std::vector<DerivedField>& FlowFields::derived() {
  static const std::vector<DerivedField> all{
      {"mach", false, true, false},       {"temperature", false, true, false},
      {"entropy", false, true, false},    {"vorticity", true, false, true},
      {"divergence", false, false, true}, {"q_criterion", false, false, true}};
  return all;
}

std::vector<DerivedField> FlowFields::derived_for(const Problem& problem) {
  std::vector<DerivedField> fields;
  for (const DerivedField& field : derived())
    if (field.needs_gas ? problem.gas != nullptr : problem.physics().layout.vector_size > 0)
      fields.push_back(field);
  return fields;
}

std::vector<std::string> FlowFields::components(const Problem& problem) {
  const StateLayout& layout = problem.physics().layout;
  std::vector<std::string> names =
      component_names(layout.shown(layout.primitive_fields), layout.vector_size);
  for (const DerivedField& field : derived_for(problem))
    std::ranges::copy(component_names({{field.name, field.is_vector}}, 3),
                      std::back_inserter(names));
  return names;
}

/// Row i is the gradient of component i.
std::array<Point, 3> FlowFields::velocity_gradient(const Components& state,
                                                   const Components& primitive,
                                                   const Point* slopes) const {
  std::array<Point, 3> rows{};
  for (int i = 0; i < space_.physics.layout.vector_size; ++i) {
    // The primitive vector is the conserved one, or that per unit of the first component.
    const bool per_unit = space_.physics.layout.has_density();
    rows[i] = per_unit ? (slopes[1 + i] - primitive[1 + i] * slopes[0]) / state[0] : slopes[1 + i];
  }
  return rows;
}

FlowFields::Values FlowFields::primitive(const Components& w) const {
  Values values;
  std::ranges::copy(w.first(space_.components), values.begin());
  space_.physics.layout.complete(values);
  return values;
}

FlowFields::Values FlowFields::at(const Point& position, const Components& state,
                                  const Point* slopes) const {
  const StateLayout& layout = space_.physics.layout;
  const Components w = space_.physics.primitive(state);
  Values values = primitive(w);
  double* next = &values[layout.shown_size()];
  std::fill_n(next, derived_count, 0.0);
  Point velocity{};
  std::copy_n(&w[1], layout.vector_size, velocity.begin());
  if (space_.problem.gas) {
    const Gas gas = space_.problem.gas->about(w);
    const double pressure = w[layout.pressure()];
    *next++ = norm(velocity) / gas.sound_speed(w[0], pressure);
    *next++ = gas.temperature(w[0], pressure);
    *next++ = gas.entropy(w[0], pressure);
  }
  if (slopes == nullptr || layout.vector_size == 0) return values;
  std::array<Point, 3> g = velocity_gradient(state, w, slopes);
  if (space_.mesh.revolved) g[2][2] = velocity[1] / position[1];
  for (int i = 0; i < 3; ++i) *next++ = g[(i + 2) % 3][(i + 1) % 3] - g[(i + 1) % 3][(i + 2) % 3];
  *next++ = g[0][0] + g[1][1] + g[2][2];
  // Hunt, Wray and Moin (1988): half the square of the spin less that of the strain.
  for (int i = 0; i < 3; ++i)
    for (int j = 0; j < 3; ++j) *next -= 0.5 * g[i][j] * g[j][i];
  return values;
}

}  // namespace rankine
