#include "time/newton.hpp"

#include "time/callback.hpp"
#include "time/line_search.hpp"

namespace rankine {

Newton::Newton(TS ts, Discretization& space, const TimeOptions& options, bool is_stiff,
               std::function<bool()> keep_going)
    : space_(space),
      jacobian_(options.jacobian == JacobianKind::analytic
                    ? with_diffusion(space, space.exact_jacobian())
                    : first_order_jacobian(space, false)),
      reuse_(options.reuse_jacobian && !has_option("-snes_lag_jacobian")) {
  check(TSSetIFunction(
      ts, nullptr,
      [](TS, PetscReal t, Vec u, Vec rate, Vec result, void* self) {
        return for_petsc([&] { static_cast<Newton*>(self)->function(t, u, rate, result); });
      },
      this));
  check(TSGetSNES(ts, &snes_));
  if (options.jacobian != JacobianKind::analytic || space.problem.diffusion)
    check(MatCreateSNESMF(snes_, matrix_free_.out()));
  check(TSSetIJacobian(
      ts, matrix_free_ != nullptr ? matrix_free_ : jacobian_->matrix, jacobian_->matrix,
      [](TS, PetscReal t, Vec u, Vec, PetscReal shift, Mat, Mat, void* self) {
        return for_petsc([&] { static_cast<Newton*>(self)->linearise(t, u, shift); });
      },
      this));

  // Five iterations are usual, but about a kink they can wander for forty and still converge. A cut
  // would come on one rank count and not on another.
  check(SNESSetTolerances(snes_, 0, options.tolerance, 0, 100, 100000));
  check(SNESSetMaxLinearSolveFailures(snes_, 25));
  use_bracketed_search(snes_);
  check(SNESGetKSP(snes_, &ksp_));
  check(KSPSetPCSide(ksp_, PC_RIGHT));
  // Otherwise PETSc's ILU(0) serves, and the wide rows of the exact Jacobian bear no more.
  if (is_stiff && options.jacobian != JacobianKind::analytic && !has_option("-pc_factor_levels"))
    use_incomplete_factors(ksp_, space.mesh);
  check(KSPGMRESSetRestart(ksp_, 60));
  check(KSPSetTolerances(ksp_, reuse_ ? 1e-2 : 1e-10, 0, 1e5, 180));
  stop_.emplace(ksp_, [this, keep_going = std::move(keep_going)] {
    if (keep_going()) return true;
    check(SNESSetMaxLinearSolveFailures(snes_, 1));
    return false;
  });
}

void Newton::begin_step(Vec state, double dt, bool after_failure) {
  stale_ = stale_ || after_failure;
  double size = 0, relative = 0, step = 0;
  PetscInt most = 0, most_calls = 0;
  check(VecNorm(state, NORM_2, &size));
  check(SNESGetTolerances(snes_, nullptr, &relative, &step, &most, &most_calls));
  // A steady flow starts at the rounding error, and can get no lower.
  if (!has_option("-snes_atol"))
    check(SNESSetTolerances(snes_, 1e-13 * size / dt + 1e-200, relative, step, most, most_calls));
  // PETSc's differences assume a state of size one.
  if (matrix_free_ != nullptr && size > 0 && !has_option("-mat_mffd_err"))
    check(MatMFFDSetFunctionError(matrix_free_, 1e-8 * size / std::sqrt(1 + size)));
}

void Newton::function(double t, Vec state, Vec rate, Vec result) {
  space_.residual(t, Reading(state), Writing(result));
  check(VecAYPX(result, -1, rate));
}

/// An old Jacobian serves while Newton's residual falls quickly, and an old preconditioner while it
/// needs few more iterations than it did when new.
bool Newton::matrix_serves(double shift) {
  PetscInt iteration = 0, linear = 0;
  double norm = 0;
  check(SNESGetIterationNumber(snes_, &iteration));
  check(SNESGetFunctionNorm(snes_, &norm));
  check(KSPGetIterationNumber(ksp_, &linear));
  if (fresh_linear_iterations_ < 0) fresh_linear_iterations_ = linear;
  const double previous = std::exchange(last_norm_, norm);
  if (!reuse_ || stale_ || std::abs(shift - shift_) > 0.1 * shift) return false;
  if (matrix_free_ != nullptr) return 2 * linear <= 3 * fresh_linear_iterations_ + 2;
  return iteration == 0 || norm < 0.1 * previous;
}

/// GMRES need not go much below the residual at which Newton's method stops.
void Newton::spare_last_solve() {
  PetscInt iteration = 0;
  double norm = 0, relative = 0;
  check(SNESGetIterationNumber(snes_, &iteration));
  if (iteration > 0 || !reuse_ || has_option("-ksp_atol")) return;
  check(SNESGetFunctionNorm(snes_, &norm));
  check(SNESGetTolerances(snes_, nullptr, &relative, nullptr, nullptr, nullptr));
  check(KSPSetTolerances(ksp_, PETSC_DEFAULT, relative * norm / 2, PETSC_DEFAULT, PETSC_DEFAULT));
}

void Newton::linearise(double t, Vec state, double shift) {
  const Phase phase(Phase::jacobian);
  if (matrix_free_ != nullptr) {
    check(MatAssemblyBegin(matrix_free_, MAT_FINAL_ASSEMBLY));
    check(MatAssemblyEnd(matrix_free_, MAT_FINAL_ASSEMBLY));
  }
  spare_last_solve();
  if (matrix_serves(shift)) return;
  jacobian_->assemble(t, Reading(state), shift);
  shift_ = shift;
  stale_ = false;
  fresh_linear_iterations_ = -1;
}

}  // namespace rankine
