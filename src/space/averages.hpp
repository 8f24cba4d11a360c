#pragma once

#include <algorithm>
#include <span>

#include "mesh/shape.hpp"
#include "space/problem.hpp"

namespace rankine {

/// One cell's state, from an array with `size` components for each.
inline Components cell_state(const double* state, int size, std::ptrdiff_t cell) {
  Components u{};
  std::copy_n(state + cell * size, size, u.begin());
  return u;
}

/// The weighted mean of `states`, one for each point. It does not depend on their order and is
/// exact for equal states, so mirrored cells get mirrored means.
Components weighted_mean(std::span<const Components> states, std::span<const VolumePoint> points,
                         int size);

/// Averages a formula for the primitive fields as a conserved state.
class StateAverager {
 public:
  StateAverager(const Law& law, int dimension) : law_(law), dimension_(dimension) {}

  Components operator()(const Formula& formula, std::span<const VolumePoint> points, double t);
  /// The same, but throws InputError where the formula gives no admissible state.
  Components checked(const Formula& formula, std::span<const VolumePoint> points, double t);

 private:
  const Law& law_;
  int dimension_;
  std::vector<Components> states_;
};

/// The slopes of a function of the state, as [input][component].
template <class Function>
std::array<Components, max_components> central_differences(const Law& law, const Components& state,
                                                           const Function& function) {
  std::array<Components, max_components> slopes{};
  for (int w = 0; w < law.size; ++w) {
    const bool has_sign = law.size == 1 || (w >= 1 && w <= law.vector_size);
    const double step = 1e-6 * (abs(state[w]) + (has_sign ? law.settings.unit[w] : 0));
    Components above = state, below = state;
    above[w] += step;
    below[w] -= step;
    const Components high = function(above), low = function(below);
    for (int v = 0; v < law.size; ++v) slopes[w][v] = (high[v] - low[v]) / (2 * step);
  }
  return slopes;
}

/// The name of each component: "density", "velocity_x", ...
std::vector<std::string> component_names(const std::vector<Field>& fields, int vector_size);

/// What is wrong with a primitive state that is not admissible: "pressure is -0.1".
std::string describe_fault(const Law& law, const Components& primitive);

}  // namespace rankine
