#pragma once

#include <petscts.h>

#include "time/callback.hpp"
#include "time/corner.hpp"
#include "time/data_range.hpp"
#include "time/forcing.hpp"
#include "time/newton.hpp"
#include "time/steady/solver.hpp"

namespace rankine {

/// Where a run stands. With the state, it decides every later step.
struct Progress {
  double time = 0;
  double dt = 0;          ///< of the last step
  double step_share = 1;  ///< of the usual step; less after a rejected one
  std::int64_t steps = 0, rejected_steps = 0, newton_iterations = 0, linear_iterations = 0;
};

/// Steps a discretization with PETSc's TS. It checks each step, and redoes one that fails with half
/// the size and a stricter limiter. Every method is collective.
class Stepper {
 public:
  Stepper(Discretization& space, TimeOptions& options);
  Stepper(const Stepper&) = delete;
  Stepper& operator=(const Stepper&) = delete;

  Owned<Vec, VecDestroy> state;
  Progress progress;
  SteadyControl steady;
  Survey survey{};       ///< of the state
  DataRange data_range;  ///< start() takes it from the state if it is empty

  /// Call once the state and progress are set. Settles the options' choice of Jacobian.
  void start();
  /// The step that the case asks for now.
  double usual_step() const;
  /// Takes one step, which does not pass `until`. If no step succeeds, throws RunError and keeps
  /// the last good state. Returns false if `keep_going` ended it, and keeps that state too.
  bool step(double until);

  /// Whether a steady run's residual has fallen far enough, or its forces have settled.
  bool converged() const {
    return steady_ && (has_settled_forces || steady.has_converged(options_.residual));
  }
  bool has_settled_forces = false;
  /// Null unless the run is steady.
  SteadySolver* steady_solver() { return steady_ ? &*steady_ : nullptr; }
  /// Whether PETSc's own adaptor sets the steps.
  bool adapts() const { return adapted_step_ < HUGE_VAL; }
  /// Shows the observer the fluxes of the present state. An explicit step starts from that same
  /// residual, so it costs next to nothing.
  void observe(FluxObserver& observer);

  /// If set, it is asked at each linear iteration of an implicit step. All ranks must answer alike.
  std::function<bool()> keep_going;

  /// If set, it is shown the state from which each step starts, and may change the source.
  std::function<void(double t, const double* state)> set_source;

  /// The state before the last step in time.
  Vec previous() const { return saved_; }

 private:
  double cfl_step(const Survey& of_state) const;
  void set_up_steps();
  void follow_state();
  void begin_step(bool cautious);
  std::string bad_diffusivity() const;
  void find_rate(double t, Vec at, Vec rate);
  bool iterate();
  std::optional<Survey> attempt(double dt, double& end_time, bool after_failure);
  std::string locate_fault(double dt);
  std::string first_cell(Vec values, const std::function<bool(const Components&)>& is_faulty) const;
  void check_range(const Survey& result, double dt);

  Discretization& space_;
  TimeOptions& options_;
  double fixed_step_ = 0;
  double adapted_step_ = HUGE_VAL;  ///< the next step of PETSc's adaptor, if its options name one
  std::optional<Forcing> forcing_;
  Owned<Vec, VecDestroy> saved_, observed_rate_;
  bool has_observed_rate_ = false;  ///< of the present state
  Owned<TS, TSDestroy> ts_;
  std::optional<Newton> newton_;
  std::optional<SteadySolver> steady_;
  std::optional<CornerTreatment> corner_;
};

}  // namespace rankine
