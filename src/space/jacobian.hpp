#pragma once

#include <petscmat.h>

#include "space/discretization.hpp"

namespace rankine {

/// The matrix of an implicit stage, shift I - dR/du, for a residual R or an approximation to it.
class Jacobian {
 public:
  virtual ~Jacobian() = default;
  /// Collective.
  virtual void assemble(double t, const double* state, double shift) = 0;
  Owned<Mat, MatDestroy> matrix;

 protected:
  /// Preallocates exactly. `columns` lists the blocks of each of this rank's rows.
  void allocate(const Mesh& mesh, int block, const std::vector<std::vector<PetscInt>>& columns);
};

/// That of first-order finite volumes on the same mesh: a preconditioner for any scheme.
std::unique_ptr<Jacobian> first_order_jacobian(Discretization& space);

std::vector<PetscInt> sorted_set(std::vector<PetscInt> numbers);

/// How the state outside a boundary changes with the state inside, as [input][component]. The rules
/// are linear but for the far field's, so central differences serve.
std::array<Components, max_components> outer_slopes(const Discretization& space,
                                                    const Boundaries::Rule& rule,
                                                    const Components& inner);

}  // namespace rankine
