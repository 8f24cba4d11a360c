#pragma once

#include "time/options.hpp"
#include "time/steady/pseudo_step.hpp"

namespace rankine {

/// Finds R(u) = 0 by steps in pseudo-time, and keeps the plans that its control asks for. Every
/// method is collective.
class SteadySolver {
 public:
  SteadySolver(Discretization& space, const TimeOptions& options, Vec state,
               std::function<bool()> keep_going);

  /// Call once the state is set.
  void start(SteadyControl& control);

  struct Outcome {
    bool interrupted, rejected;
    int linear_iterations;
  };
  /// Throws RunError if no step succeeds.
  Outcome iterate(SteadyControl& control);
  /// Evaluates the scheme's residual at the state, for the observers.
  void observe() { step_.evaluate(plan_, state_, work_); }

  const Survey& survey() const { return step_.survey; }
  /// Of the state under new weights, and with no cell held at first order.
  double fresh_residual();
  /// One in those of this rank's cells that fell to first order.
  std::vector<double> first_order_cells() const;
  /// Where the residual is largest, and what to try, as the end of a message.
  std::string advice() const;

 private:
  /// Where the residual is largest. Collective.
  std::string worst_place() const;
  double evaluate_anew(Plan& plan, Vec at, Vec result);
  void find_residual(SteadyControl& control);
  void begin_stage(SteadyControl& control);
  void check_formulas() const;
  void follow_mach(SteadyControl& control);
  void calm_unstable_cells(SteadyControl& control);

  Discretization& space_;
  const TimeOptions& options_;
  Vec state_;
  PseudoStep step_;
  PseudoStep::Vector residual_;  ///< scaled
  PseudoStep::Vector weighed_;   ///< the state that the weights come from
  PseudoStep::Vector work_;
  Plan plan_, first_order_plan_;
  double norm_ = 0;  ///< of the residual that is being solved for
};

}  // namespace rankine
