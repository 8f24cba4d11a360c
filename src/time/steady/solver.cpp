#include "time/steady/solver.hpp"

#include <fmt/format.h>

#include "parallel/collective.hpp"
#include "rankine/error.hpp"
#include "time/callback.hpp"
#include "time/formula_faults.hpp"

namespace rankine {

SteadySolver::SteadySolver(Discretization& space, const TimeOptions& options, Vec state,
                           std::function<bool()> keep_going)
    : space_(space), options_(options), state_(state), step_(space, state, std::move(keep_going)) {
  first_order_plan_.first_order.assign(space.mesh.owned, 1);
  first_order_plan_.smears_shocks = true;
  for (PseudoStep::Vector* vector : {&residual_, &weighed_, &work_})
    check(VecDuplicate(state, vector->out()));
}

double SteadySolver::evaluate_anew(Plan& plan, Vec at, Vec result) {
  plan.packs.clear();
  return step_.evaluate(plan, at, result);
}

/// Of the scheme, and during the start of the first-order one too.
void SteadySolver::find_residual(SteadyControl& control) {
  const double relaxation = control.weight_relaxation;
  if (relaxation == 1) {
    check(VecCopy(state_, weighed_));
    plan_.packs.clear();
  } else if (relaxation > 0) {
    check(VecAXPBY(weighed_, relaxation, 1 - relaxation, state_));
    evaluate_anew(plan_, weighed_, residual_);
  }
  norm_ = control.residual = step_.evaluate(plan_, state_, residual_);
  if (control.first_order) norm_ = evaluate_anew(first_order_plan_, state_, residual_);
}

void SteadySolver::check_formulas() const {
  if (const std::string fault = formula_fault(space_, 0, Reading(state_)); !fault.empty())
    throw RunError(fault);
}

void SteadySolver::start(SteadyControl& control) {
  step_.take_survey();
  // A stored state may be steady, and yet hold another mass or energy than this case.
  if (step_.closed_domain.is_off(survey().totals)) {
    step_.closed_domain.restore(state_);
    step_.take_survey();
    control.reopen();
  }
  if (!space_.problem.scheme.low_mach) control.least_mach = 1;
  space_.set_least_mach(control.least_mach);
  check(VecCopy(state_, weighed_));
  const double residual = evaluate_anew(plan_, state_, residual_);
  if (!std::isfinite(residual)) {
    check_formulas();
    throw RunError("the first residual is not finite at " + worst_place() +
                   ". Look at the cells and the initial state there");
  }
  // Only old weights or first-order cells make a residual that cannot be found again. Any other
  // may be that of smeared shocks.
  const bool has_converged = control.has_converged(options_.residual) &&
                             (control.weight_relaxation < 1 || control.constant_cells > 0);
  if (std::isnan(control.initial)) control = {.initial = residual, .cfl = options_.cfl};
  control.first_order =
      control.first_order && space_.follows_plans() &&
      !SteadyControl::is_nearly_steady(residual, evaluate_anew(first_order_plan_, state_, work_));
  const double stored = control.residual;
  find_residual(control);
  if (has_converged)
    control.residual = stored;
  else
    control.constant_cells = 0;
  control.begin(norm_);
}

void SteadySolver::follow_mach(SteadyControl& control) {
  const Thermodynamics* gas = space_.problem.gas.get();
  if (gas == nullptr || !space_.problem.scheme.low_mach) return;
  // A wave of that pressure brings about so much speed, though it be still on its way.
  const int pressure = 1 + space_.mesh.dimension;
  const double stiffness = gas->about(survey().greatest).stiffness;
  double greatest =
      1 - (survey().least[pressure] + stiffness) / (survey().greatest[pressure] + stiffness);
  const Reading state(state_);
  for (int cell = 0; cell < space_.mesh.owned; ++cell) {
    const Components w = space_.physics.primitive(cell_state(state, space_.components, cell));
    greatest = max(greatest, gas->mach(w));
  }
  if (control.follow_mach(reduce(greatest, MPI_MAX))) space_.set_least_mach(control.least_mach);
}

SteadySolver::Outcome SteadySolver::iterate(SteadyControl& control) {
  const StepReport step =
      step_.take(control.first_order ? first_order_plan_ : plan_, residual_, control.cfl,
                 (1 - square(fair)) * control.goal(options_.residual));
  const Outcome outcome{step_.interrupted(), step.failed(), step_.linear_iterations};
  if (outcome.interrupted) return outcome;
  if (!control.judge(step)) {
    control.cfl = options_.cfl;
    check_formulas();
    throw RunError("the steady iteration found no step that helps, however short. " + advice());
  }
  if (outcome.rejected) return outcome;

  const double with_old_weights = step.residual * norm_;
  follow_mach(control);
  find_residual(control);
  if (!space_.follows_plans()) return outcome;
  if (!control.mach_is_settled) control.begin(norm_);
  const SteadyControl::Next next = control.steer(step, norm_, with_old_weights);
  if (next == SteadyControl::Next::first_order_cells) {
    calm_unstable_cells(control);
    find_residual(control);
  } else if (next != SteadyControl::Next::go_on) {
    begin_stage(control);
  }
  if (control.smeared && control.residual <= control.goal(options_.residual)) {
    control.smeared = false;
    begin_stage(control);
  }
  return outcome;
}

void SteadySolver::begin_stage(SteadyControl& control) {
  plan_.smears_shocks = control.smeared;
  find_residual(control);
  control.begin(norm_);
}

/// Held weights can make the scheme unstable in a few cells of a coarse mesh. Newton's method then
/// keeps failing there. The cells with a fair share of the most that it left fall to first order
/// for good.
void SteadySolver::calm_unstable_cells(SteadyControl& control) {
  double largest = 0;
  check(VecNorm(step_.unsolved(), NORM_INFINITY, &largest));
  std::vector<double>& fallen = plan_.first_order;
  fallen.resize(space_.mesh.owned);
  {
    const Reading unsolved(step_.unsolved());
    for (int i = 0; i < space_.mesh.owned * space_.components; ++i)
      if (abs(unsolved[i]) > fair * largest) fallen[i / space_.components] = 1;
  }
  control.constant_cells = reduce(std::int64_t{std::ranges::count(fallen, 1)}, MPI_SUM);
  evaluate_anew(plan_, weighed_, residual_);
}

double SteadySolver::fresh_residual() {
  Plan plan;
  return step_.evaluate(plan, state_, work_);
}

std::vector<double> SteadySolver::first_order_cells() const {
  return plan_.first_order.empty() ? std::vector<double>(space_.mesh.owned) : plan_.first_order;
}

std::string SteadySolver::worst_place() const {
  double largest = 0;
  int worst = 0;
  const Reading residual(residual_);
  for (int i = 0; i < space_.mesh.owned * space_.components; ++i)
    if (!(abs(residual[i]) <= largest)) {
      largest = std::isnan(residual[i]) ? HUGE_VAL : abs(residual[i]);
      worst = i / space_.components;
    }
  const Mesh& mesh = space_.mesh;
  std::string place = mesh.owned > 0 ? to_text(mesh.shape(worst).centroid(), mesh.dimension) : "";
  const bool is_mine = largest == reduce(largest, MPI_MAX);
  broadcast(place, static_cast<int>(reduce(std::int64_t{is_mine ? this_rank() : 0}, MPI_MAX)));
  return place;
}

std::string SteadySolver::advice() const {
  return fmt::format(
      "The residual is largest at {}. Look at the flow and the cells there. If the flow is "
      "unsteady, take steps in time; if not, start from a coarser mesh's answer as initial.file, "
      "lower time.cfl, or solve each step better with -- -sub_pc_type lu",
      worst_place());
}

}  // namespace rankine
