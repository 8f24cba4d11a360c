#include "time/krylov.hpp"
#include <cmath>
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
