#pragma once

#include <algorithm>
#include <span>

#include "math/expression.hpp"
#include "mesh/mesh.hpp"
#include "space/problem.hpp"

namespace rankine {

/// One cell's state, from an array with `size` components for each.
inline Components cell_state(const double* state, int size, std::ptrdiff_t cell) {
  Components u{};
  std::copy_n(state + cell * size, size, u.first(size).begin());
  return u;
}

/// The same state in every lane.
inline PackComponents broadcast_state(const Components& state, int size) {
  PackComponents packs;
  for (int v = 0; v < size; ++v) packs[v] = Pack(state[v]);
  return packs;
}

/// The weighted mean of `states`, one for each point. It does not depend on their order and is
/// exact for equal states, so mirrored cells get mirrored means.
Components weighted_mean(std::span<const Components> states, std::span<const VolumePoint> points,
                         int size);

/// Fractions whose sum is so near to 1 are taken, as three of 0.333333 are.
inline constexpr double fraction_sum_tolerance = 1e-5;

/// Averages a formula for the primitive fields as a conserved state. That of a mixture has one more
/// value: by how much the sum of its fractions exceeds 1.
class StateAverager {
 public:
  StateAverager(const Physics& physics, int dimension) : physics_(physics), dimension_(dimension) {}

  Components operator()(const Formula& formula, std::span<const VolumePoint> points, double t);
  /// The key, the value and the place, if the formula gives no admissible state there.
  std::string fault(const Formula& formula, const Point& x, double t) const;
  /// The mean, but it throws InputError where the formula gives no admissible state.
  Components checked(const Formula& formula, std::span<const VolumePoint> points, double t);
  /// Writes the mean of each of a mesh's cells, with `count` Gauss points along each axis.
  void project(const Formula& formula, const Mesh& mesh, int count, double t, bool check,
               double* state);
  /// The plain mean of a formula that gives other values than a state.
  Components values(const Formula& formula, std::span<const VolumePoint> points, double t);

 private:
  /// Fills states_ with the primitive state at each point.
  void evaluate(const Formula& formula, std::span<const VolumePoint> points, double t);
  /// NaN if the fractions of a mixture do not sum to 1.
  Components conserved(const Components& primitive) const;
  /// Of those.
  Components conserved_mean(std::span<const VolumePoint> points, bool* admissible = nullptr);

  const Physics& physics_;
  int dimension_;
  std::vector<Components> states_;
  std::vector<Point> positions_;
  /// For each formula so far, with the time that it was set to.
  std::map<std::shared_ptr<const ExpressionGraph>, std::pair<ExpressionTable, double>> tables_;
};

/// The name of each component: "density", "velocity_x", ...
std::vector<std::string> component_names(const std::vector<Field>& fields, int vector_size);

/// What is wrong with a primitive state that is not admissible: "pressure is -0.1".
std::string describe_fault(const StateLayout& layout, const Components& primitive);

}  // namespace rankine
