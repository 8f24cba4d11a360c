#pragma once

#include <petscmat.h>

#include "space/discretization.hpp"

namespace rankine {

/// The matrix of Newton's method, shift I - dR/du, for a residual R or an approximation to it.
class Jacobian {
 public:
  virtual ~Jacobian() = default;
  /// Collective.
  virtual void assemble(double t, const double* state, double shift) = 0;
  Owned<Mat, MatDestroy> matrix;

 protected:
  /// Preallocates exactly. `columns` lists the blocks of each of this rank's rows.
  void allocate(const Mesh& mesh, int block, const std::vector<std::vector<PetscInt>>& columns);

  /// entry(v, w) is the slope of component v by component w. A negative column is the cell's own.
  template <class Entry>
  void add_block(const Discretization& space, int cell, PetscInt column, const Entry& entry) {
    const int n = space.components;
    std::array<double, std::size_t{max_components} * max_components> block;
    for (int v = 0; v < n; ++v)
      for (int w = 0; w < n; ++w) block[v * n + w] = entry(v, w);
    const auto row = static_cast<PetscInt>(space.mesh.first_row + cell);
    check(MatSetValuesBlocked(matrix, 1, &row, 1, column < 0 ? &row : &column, block.data(),
                              ADD_VALUES));
  }
};

/// That of first-order finite volumes on the same mesh: a preconditioner for any scheme. It can
/// take the last residual's shares of HLL, if the shocks will stay there for as long as it is kept.
std::unique_ptr<Jacobian> first_order_jacobian(Discretization& space, bool senses_shocks);
/// Adds the two-point flux of the problem's diffusion, if it has any. That is only a
/// preconditioner.
std::unique_ptr<Jacobian> with_diffusion(Discretization& space, std::unique_ptr<Jacobian> inviscid);

std::vector<PetscInt> sorted_set(std::vector<PetscInt> numbers);

/// Derivatives of a state by a state, as [input][component].
using Slopes = std::vector<Components>;

/// For central differences by component w. One that may be zero takes its step from its size.
inline double difference_step(const Discretization& space, const Components& state, int w) {
  constexpr double relative_step = 1e-6;  // near the cube root of the rounding error
  return relative_step * max(max(abs(state[w]), space.sizes()(w, state[0], state[w])), 1e-20);
}

/// Boundary conditions and cell terms are opaque, and nearly linear, so differences serve.
template <class Function>
Slopes central_differences(const Discretization& space, const Components& state,
                           const Function& function) {
  Slopes slopes(space.components);
  for (int w = 0; w < space.components; ++w) {
    const double step = difference_step(space, state, w);
    Components above = state, below = state;
    above[w] += step;
    below[w] -= step;
    const Components high = function(above), low = function(below);
    for (int v = 0; v < space.components; ++v) slopes[w][v] = (high[v] - low[v]) / (2 * step);
  }
  return slopes;
}

/// Those of the sum of the cell terms at a point.
Slopes cell_term_slopes(const Discretization& space, const Point& x, double t,
                        const Components& state);

/// Those of the sum of the flux terms at one pack of points, as FluxTerm::derivatives gives them.
void flux_term_slopes(const Discretization& space, const SchemeSettings& settings,
                      const FacePoints& point, Pack* slopes);

}  // namespace rankine
