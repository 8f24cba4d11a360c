#include "time/krylov.hpp"
#include <cmath>
#include "parallel/collective.hpp"
#include "time/callback.hpp"

namespace rankine {

bool has_option(const char* name) {
  PetscBool found = PETSC_FALSE;
  check(PetscOptionsHasName(nullptr, nullptr, name, &found));
  return found == PETSC_TRUE;
}

void default_option(const char* name, const char* value) {
  if (!has_option(name)) check(PetscOptionsSetValue(nullptr, name, value));
}

void use_incomplete_factors(KSP ksp, const Mesh& mesh) {
  PC preconditioner = nullptr;
  check(KSPGetPC(ksp, &preconditioner));
  // On one rank the two are the same, but Schwarz copies the matrix and every vector.
  check(PCSetType(preconditioner, rank_count() == 1 ? PCBJACOBI : PCASM));
  std::int64_t faces = 0;
  for (int cell = 0; cell < mesh.owned && mesh.dimension == 3; ++cell)
    faces += mesh.shape(cell).face_count();
  const bool mostly_tetrahedra = 2 * reduce(faces, MPI_SUM) < 9 * mesh.cell_count;
  // More fill costs more than the iterations that it saves, and sooner where cells have more faces.
  default_option("-sub_pc_factor_levels", mesh.dimension < 3 ? "4" : mostly_tetrahedra ? "1" : "0");
  default_option("-sub_pc_factor_mat_ordering_type", "rcm");
}

StoppableTest::StoppableTest(KSP ksp, std::function<bool()> keep_going)
    : keep_going_(std::move(keep_going)) {
  check(KSPSetConvergenceTest(
      ksp,
      [](KSP solver, PetscInt iteration, PetscReal norm, KSPConvergedReason* reason, void* self) {
        return for_petsc(
            [&] { *reason = static_cast<StoppableTest*>(self)->test(solver, iteration, norm); });
      },
      this, nullptr));
}

KSPConvergedReason StoppableTest::test(KSP ksp, PetscInt iteration, double norm) {
  double relative = 0, absolute = 0;
  check(KSPGetTolerances(ksp, &relative, &absolute, nullptr, nullptr));
  if (iteration == 0) wanted_norm_ = std::max(relative * norm, absolute);
  interrupted = interrupted || !keep_going_();
  return interrupted            ? KSP_DIVERGED_BREAKDOWN
         : !std::isfinite(norm) ? KSP_DIVERGED_NANORINF
         : norm <= wanted_norm_ ? KSP_CONVERGED_RTOL
                                : KSP_CONVERGED_ITERATING;
}

}  // namespace rankine
