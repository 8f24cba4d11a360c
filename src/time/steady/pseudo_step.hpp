#pragma once

#include <petscksp.h>

#include "space/jacobian.hpp"
#include "time/krylov.hpp"
#include "time/steady/closed_domain.hpp"
#include "time/steady/control.hpp"

namespace rankine {

/// A backward Euler step in pseudo-time, each cell with its own step, by one Newton iteration
/// (Kelley and Keyes 1998). GMRES takes differences of the residual with a fixed plan, and the
/// first-order Jacobian preconditions it. Every method is collective.
class PseudoStep {
 public:
  using Vector = Owned<Vec, VecDestroy>;

  /// The norm takes its scales from the state as it is now.
  PseudoStep(Discretization& space, Vec state, std::function<bool()> keep_going);
  PseudoStep(const PseudoStep&) = delete;
  PseudoStep& operator=(const PseudoStep&) = delete;

  /// Call whenever the state has changed.
  void take_survey();
  /// Writes the scaled residual, and returns its root mean square over the cells.
  double evaluate(Plan& plan, Vec at, Vec result);
  /// From the `residual` of the state under that plan. A step that fails leaves the state as it
  /// was. GMRES need not go below a residual that is small `enough`.
  StepReport take(Plan& plan, Vec residual, double cfl, double enough);

  Survey survey{};  ///< of the state
  const ClosedDomain closed_domain;
  int linear_iterations = 0;  ///< of the last step
  bool interrupted() const { return stop_->interrupted; }
  /// What the last step left of its equations, until the next call.
  Vec unsolved() const { return work_; }

 private:
  void find_residual(Plan& plan, Vec at, Vec result);
  double size_of(Vec values) const;
  void set_up_solver(std::function<bool()> keep_going);
  void complete_factors();
  void find_sizes(Vec residual);
  void linearise(double cfl);
  void multiply(Vec change, Vec product);
  void apply_change(StepReport& step);
  void search_line(double norm, StepReport& step);

  Discretization& space_;
  Vec state_;
  std::unique_ptr<Jacobian> jacobian_;
  Owned<Mat, MatDestroy> matrix_;
  Owned<KSP, KSPDestroy> ksp_;
  std::optional<StoppableTest> stop_;
  bool may_complete_factors_ = false;  ///< they are not yet, and the user has chosen none
  Vector scales_;                      ///< of the residual's entries in its norm
  Vector shift_;                       ///< one over the step, scaled likewise
  Vector per_size_;                    ///< one over the size of each entry of the state
  Vector change_, work_, saved_;
  AlignedVector<Pack> rates_;
  std::vector<double> per_width_;  ///< of each cell
  /// What the preconditioner was made for, and how far the state has moved since.
  struct Basis {
    const Plan* plan;
    double least_mach, cfl;
    bool smears_shocks;
    bool operator==(const Basis&) const = default;
  } basis_{};
  double drift_ = 0;
  const Plan* last_plan_ = nullptr;  ///< of the last residual, if that was of the state as it is
  Plan* plan_ = nullptr;             ///< of the step at hand
  Vec residual_ = nullptr;           ///< likewise
};

}  // namespace rankine
