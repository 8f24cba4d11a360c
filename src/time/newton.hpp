#pragma once

#include <petscts.h>

#include "space/jacobian.hpp"
#include "time/krylov.hpp"
#include "time/options.hpp"

namespace rankine {

/// Sets up and steers the SNES that solves implicit stages.
class Newton {
 public:
  /// In a stiff step the waves cross many cells. `keep_going` is asked at each linear iteration.
  Newton(TS ts, Discretization& space, const TimeOptions& options, bool is_stiff,
         std::function<bool()> keep_going);
  Newton(const Newton&) = delete;
  Newton& operator=(const Newton&) = delete;

  /// Scales the tolerances and differences to the state. After a failure nothing is reused.
  void begin_step(Vec state, double dt, bool after_failure);

  /// Whether `keep_going` has ended the step.
  bool interrupted() const { return stop_ && stop_->interrupted; }

 private:
  void function(double t, Vec state, Vec rate, Vec result);
  void linearise(double t, Vec state, double shift);
  void spare_last_solve();
  bool matrix_serves(double shift);

  Discretization& space_;
  std::optional<StoppableTest> stop_;
  SNES snes_ = nullptr;
  KSP ksp_ = nullptr;
  std::unique_ptr<Jacobian> jacobian_;
  Owned<Mat, MatDestroy> matrix_free_;
  bool reuse_ = true, stale_ = true;
  double shift_ = 0, last_norm_ = 0;
  PetscInt fresh_linear_iterations_ = -1;
};

}  // namespace rankine
