#pragma once

#include <petscksp.h>
#include "space/jacobian.hpp"
#include "time/krylov.hpp"
#include "time/options.hpp"

namespace rankine {

/// Where the search for a steady state stands.
struct SteadyProgress {
  double initial = NAN, residual = NAN;  ///< the norm of the scheme's residual
  double cfl = 0;
  bool first_order = true;  ///< it is still at the start
  /// The weights come from a state w that follows u by w <- w + r (u - w). This is r: 1 gives fresh
  /// weights, and 0 frozen ones.
  double weight_relaxation = 1;
  double best = NAN;  ///< the least residual since the last change of those two
  int stalled = 0;    ///< iterations without a better one

  std::int64_t constant_cells = 0;  ///< that had to fall to first order

  /// For a case that has changed: its residual is unknown, and its weights must follow again.
  void reopen() {
    residual = NAN;
    weight_relaxation = 1;
    stalled = 0;
    cfl = min(cfl, 10.0);
  }
  /// For a guess in place of the cold start, once its residual is known. A good one would be spoilt
  /// by a first-order start, bears long steps, and has nearly the right weights. Those may lag from
  /// the start, but by no more than half, or they would be held before the flow has settled.
  void take_guess() {
    first_order = residual > initial;
    if (!first_order) {
      cfl = min(20 * initial / max(residual, 1e-300), 300.0);
      weight_relaxation = 0.5;
    }
    initial = max(initial, residual);
  }
};

/// Finds R(u) = 0 by backward Euler steps in pseudo-time, each cell with its own step, and one
/// Newton iteration for each (Kelley and Keyes 1998). GMRES takes differences of the residual with
/// a fixed plan, and the first-order Jacobian preconditions it. Every method is collective.
class SteadySolver {
 public:
  /// The norm takes its scales from the state as it is now.
  SteadySolver(Discretization& space, const TimeOptions& options, Vec state,
               std::function<bool()> keep_going);
  SteadySolver(const SteadySolver&) = delete;
  SteadySolver& operator=(const SteadySolver&) = delete;

  /// Call once the state is set.
  void start(SteadyProgress& progress);
  bool converged(const SteadyProgress& progress) const;

  struct Outcome {
    bool interrupted, rejected;
    int linear_iterations;
  };
  /// Throws RunError if no step succeeds.
  Outcome iterate(SteadyProgress& progress);
  /// Evaluates the scheme's residual at the state, for the observers.
  void observe();

  Survey survey{};  ///< of the state

 private:
  using Vector = Owned<Vec, VecDestroy>;

  /// What came of a change. Residuals are shares of the one before it.
  struct Step {
    double share = 0;                   ///< the least that a cell took
    double residual = 1, unsolved = 1;  ///< the new residual, and that of the backward Euler step
    bool halved = false;
  };

  double size_of(Vec values) const;
  void set_up_solver();
  void take_survey();
  double evaluate(Plan& plan, Vec at, Vec result);
  double evaluate_anew(Plan& plan, Vec at, Vec result);
  void find_sizes();
  void find_residual(SteadyProgress& progress);
  void linearise(double cfl);
  void multiply(Vec change, Vec product);
  double apply_change();
  void find_invariants();
  void keep_invariants();
  Step search_line();
  void calm_unstable_cells(SteadyProgress& progress);
  void steer(SteadyProgress& progress, double with_old_weights);

  Discretization& space_;
  const TimeOptions& options_;
  Vec state_;
  std::function<bool()> keep_going_;
  std::unique_ptr<Jacobian> jacobian_;
  Owned<Mat, MatDestroy> matrix_;
  Owned<KSP, KSPDestroy> ksp_;
  std::optional<StoppableTest> stop_;
  Vector scales_;    ///< of the residual's entries in its norm
  Vector residual_;  ///< scaled
  Vector shift_;     ///< one over the step, likewise
  Vector per_size_;  ///< one over the size of each entry of the state
  Vector weighed_;   ///< the state that the weights come from
  Vector change_, work_, saved_;
  AlignedVector<Pack> rates_;
  int failures_ = 0, idle_ = 0;    ///< steps that failed, and all steps, since the last progress
  std::vector<double> per_width_;  ///< of each cell
  Plan plan_, first_order_plan_;
  Plan* solved_ = &plan_;                ///< of the residual that is being solved for
  double norm_ = 0;                      ///< of that residual
  std::optional<double> mass_, energy_;  ///< of a closed domain
};

}  // namespace rankine
