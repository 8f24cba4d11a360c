#include "time/steady.hpp"
#include <fmt/format.h>
#include "parallel/collective.hpp"
#include "rankine/error.hpp"
#include "time/callback.hpp"
#include "time/formula_faults.hpp"
#include "time/krylov.hpp"

namespace rankine {

namespace {

constexpr double first_cfl = 3, most_cfl = 1e8, least_cfl = 1e-4;
/// The first-order start ends when its residual has fallen so far, or stalls for so many steps.
constexpr double start_fall = 1e-2;
constexpr int start_patience = 40;
/// Later, so many steps without progress call for the next remedy.
constexpr int patience = 20;
/// A positive quantity may fall by this factor in a step, and rise by twice as much.
constexpr double most_change = 1.5;
constexpr double linear_tolerance = 0.05;
constexpr int most_linear_iterations = 60;
/// A step fails if a cell takes less than `share` of its change, or GMRES leaves more than `left`
/// of the residual, or more than `unsolved` of the step stays. It succeeds if it beats all of the
/// second set.
struct StepQuality {
  double share, left, unsolved;
};
constexpr StepQuality poor{0.1, 0.7, 1}, good{0.3, 0.3, 0.65};
/// A fall of the residual to this share of its best is progress.
constexpr double progress_fall = 0.4;
/// Below this share of the first residual the flow has settled, so that old weights can serve. They
/// are fresh again if the residual leaves that range, and has grown by the second factor.
constexpr double settled_fall = 0.03, relapse = 10;
/// The weights are what keeps the residual up if it would be under this share with the old ones, so
/// many times, at steps that are so long as to be Newton's.
constexpr double old_weights_share = 0.3, newton_cfl = 100;
constexpr int weights_patience = 5;
/// The relaxation halves down to this, and then the weights freeze.
constexpr double least_relaxation = 0.25;
/// The high-order scheme starts with no longer steps than this.
constexpr double high_order_cfl = 20;
/// A residual so small is the rounding error.
constexpr double rounding = 2e-14;

}  // namespace

SteadySolver::SteadySolver(Discretization& space, const TimeOptions& options, Vec state,
                           std::function<bool()> keep_going)
    : space_(space),
      options_(options),
      state_(state),
      keep_going_(std::move(keep_going)),
      jacobian_(first_order_jacobian(space, true)),
      rates_(packs_for(space.mesh.owned)) {
  first_order_plan_.first_order.assign(space.mesh.owned, 1);
  for (Vector* vector :
       {&scales_, &residual_, &shift_, &per_size_, &weighed_, &change_, &work_, &saved_})
    check(VecDuplicate(state, vector->out()));
  for (int cell = 0; cell < space.mesh.owned; ++cell) {
    double area = 0;
    for (const MeshFace& face : space.mesh.faces(cell)) area += norm(face.area);
    per_width_.push_back(area / (2 * space.mesh.volume(cell)));
  }
  set_up_solver();

  // An entry of the scaled residual is the relative change in an explicit step of the cell's own.
  take_survey();
  if (std::isinf(survey.stable_step))
    throw InputError(space.problem.origin +
                     ": nothing moves at the start, so time.steady has no step to take");
  check(VecSet(scales_, 1));
  evaluate_anew(plan_, state_, residual_);
  find_sizes();
  check(VecPointwiseDivide(scales_, per_size_, shift_));

  find_invariants();
}

/// A closed domain has a steady state for each mass, and for each energy unless a wall sets the
/// temperature. Local steps conserve neither, so those of the start are restored after each.
void SteadySolver::find_invariants() {
  const Problem& problem = space_.problem;
  const auto any_boundary = [&](const auto& test) {
    return std::ranges::any_of(problem.boundaries,
                               [&](const Boundary& b) { return test(*b.condition); });
  };
  if (!space_.physics.layout.has_density() ||
      any_boundary([](const BoundaryCondition& condition) { return !condition.holds.closed(); }))
    return;
  bool sets_mass = false;
  for (int cell = 0; problem.source.uses_fields && cell < space_.mesh.owned; ++cell) {
    Components heavier = cell_state(Reading(state_), space_.components, cell);
    for (double& component : heavier) component *= 1.1;
    sets_mass =
        sets_mass || space_.cell_terms.at(space_.mesh.shape(cell).centroid(), 0, heavier)[0] != 0;
  }
  if (reduce(std::int64_t{sets_mass}, MPI_MAX) == 1) return;
  mass_ = survey.totals[0];
  if (!problem.gas ||
      any_boundary([](const BoundaryCondition& condition) { return condition.holds.scalars; }))
    return;
  if (problem.cell_terms.empty())
    energy_ = survey.totals[space_.components - 1];
  else if (!problem.source)
    throw InputError(
        problem.origin +
        ": under gravity, a closed domain with no isothermal wall has many steady "
        "states, and time.steady cannot tell which this one reaches. Take steps in time");
}

void SteadySolver::set_up_solver() {
  PetscInt size = 0;
  check(VecGetLocalSize(state_, &size));
  check(MatCreateShell(PETSC_COMM_WORLD, size, size, PETSC_DETERMINE, PETSC_DETERMINE, this,
                       matrix_.out()));
  PetscErrorCode (*const product)(Mat, Vec, Vec) = [](Mat matrix, Vec change, Vec result) {
    return for_petsc([&] {
      SteadySolver* self = nullptr;
      check(MatShellGetContext(matrix, static_cast<void*>(&self)));
      self->multiply(change, result);
    });
  };
  check(MatShellSetOperation(matrix_, MATOP_MULT, reinterpret_cast<void (*)()>(product)));
  check(KSPCreate(PETSC_COMM_WORLD, ksp_.out()));
  check(KSPSetOperators(ksp_, matrix_, jacobian_->matrix));
  check(KSPSetPCSide(ksp_, PC_RIGHT));
  check(KSPGMRESSetRestart(ksp_, most_linear_iterations));
  check(KSPSetTolerances(ksp_, linear_tolerance, 0, 1e5, most_linear_iterations));
  stop_.emplace(ksp_, keep_going_);
  PC preconditioner = nullptr;
  check(KSPGetPC(ksp_, &preconditioner));
  check(PCSetType(preconditioner, PCASM));
  default_option("-sub_pc_factor_levels", space_.mesh.dimension == 3 ? "0" : "2");
  default_option("-sub_pc_factor_mat_ordering_type", "rcm");
  check(KSPSetFromOptions(ksp_));
}

/// Leaves each cell's rate in shift_. Where a scalar's waves stand still, it takes a share of the
/// fastest wave's.
void SteadySolver::take_survey() {
  survey = space_.survey(0, Reading(state_), rates_.data());
  space_.begin_step(survey, false);
  const Writing rates(shift_);
  for (int cell = 0; cell < space_.mesh.owned; ++cell)
    std::fill_n(rates + std::ptrdiff_t{cell} * space_.components, space_.components,
                max(doubles(rates_.data())[cell], 0.01 * survey.fastest * per_width_[cell]));
}

/// A state of zeros takes its size from its first change.
void SteadySolver::find_sizes() {
  Components sizes = space_.sizes().largest;
  if (!space_.physics.layout.has_density()) {
    check(VecPointwiseDivide(work_, residual_, scales_));
    check(VecPointwiseDivide(work_, work_, shift_));
    double change = 0;
    check(VecNorm(work_, NORM_INFINITY, &change));
    for (double& size : sizes) size = max(size, change);
  }
  const Writing entries(per_size_);
  for (int i = 0; i < space_.mesh.owned * space_.components; ++i)
    entries[i] = 1 / sizes[i % space_.components];
}

/// The root mean square over the cells.
double SteadySolver::size_of(Vec values) const {
  double size = 0;
  check(VecNorm(values, NORM_2, &size));
  return size / std::sqrt(static_cast<double>(space_.mesh.cell_count));
}

/// Writes the scaled residual, and returns its size.
double SteadySolver::evaluate(Plan& plan, Vec at, Vec result) {
  space_.residual(0, Reading(at), Writing(result), &plan);
  check(VecPointwiseMult(result, result, scales_));
  return size_of(result);
}

/// The same, with all of the plan decided anew.
double SteadySolver::evaluate_anew(Plan& plan, Vec at, Vec result) {
  plan.packs.clear();
  return evaluate(plan, at, result);
}

void SteadySolver::observe() { evaluate(plan_, state_, work_); }

/// Of the scheme, and during the start of the first-order one too.
void SteadySolver::find_residual(SteadyProgress& progress) {
  const double weight_relaxation = progress.weight_relaxation;
  if (weight_relaxation == 1) {
    check(VecCopy(state_, weighed_));
  } else if (weight_relaxation > 0) {
    check(VecAXPBY(weighed_, weight_relaxation, 1 - weight_relaxation, state_));
    evaluate_anew(plan_, weighed_, residual_);
  }
  norm_ = progress.residual = weight_relaxation == 1 ? evaluate_anew(plan_, state_, residual_)
                                                     : evaluate(plan_, state_, residual_);
  solved_ = progress.first_order ? &first_order_plan_ : &plan_;
  if (progress.first_order) norm_ = evaluate_anew(first_order_plan_, state_, residual_);
}

void SteadySolver::start(SteadyProgress& progress) {
  take_survey();
  // A stored state may be steady, and yet hold another mass or energy than this case.
  const auto is_off = [](const std::optional<double>& wanted, double total) {
    return wanted && abs(total - *wanted) > 1e-11 * *wanted;
  };
  if (is_off(mass_, survey.totals[0]) || is_off(energy_, survey.totals[space_.components - 1])) {
    keep_invariants();
    take_survey();
    progress.reopen();
  }
  check(VecCopy(state_, weighed_));
  const double residual = evaluate_anew(plan_, state_, residual_);
  if (!std::isfinite(residual)) check_formulas(space_, 0, Reading(state_));
  const bool has_converged = converged(progress);
  if (std::isnan(progress.initial)) progress = {.initial = residual, .cfl = first_cfl};
  if (!space_.follows_plans()) progress.first_order = false;
  // A state that is nearly steady already would only be spoilt by the start.
  if (progress.first_order && residual < 0.1 * evaluate_anew(first_order_plan_, state_, work_))
    progress.first_order = false;
  const double stored = progress.residual;
  find_residual(progress);
  if (has_converged)
    progress.residual = stored;
  else
    progress.constant_cells = 0;
  progress.best = norm_;
}

bool SteadySolver::converged(const SteadyProgress& progress) const {
  return progress.residual <= max(options_.residual * progress.initial, rounding);
}

void SteadySolver::linearise(double cfl) {
  const Phase phase(Phase::jacobian);
  find_sizes();
  check(VecScale(shift_, 1 / cfl));
  jacobian_->assemble(0, Reading(state_), 0);
  check(MatDiagonalSet(jacobian_->matrix, shift_, ADD_VALUES));
  check(MatDiagonalScale(jacobian_->matrix, scales_, nullptr));
  check(VecPointwiseMult(shift_, shift_, scales_));
}

/// (1 / step - dR/du) change, scaled.
void SteadySolver::multiply(Vec change, Vec product) {
  double largest = 0;
  check(VecPointwiseMult(work_, change, per_size_));
  check(VecNorm(work_, NORM_INFINITY, &largest));
  const double step = largest > 0 ? 1e-7 / largest : 1;
  check(VecWAXPY(work_, step, change, state_));
  evaluate(*solved_, work_, product);
  check(VecAXPY(product, -1, residual_));
  check(VecPointwiseMult(work_, shift_, change));
  check(VecAYPX(product, -1 / step, work_));
}

/// Each cell takes as much of its change as keeps its positive quantities near their values.
/// Returns the least share.
double SteadySolver::apply_change() {
  const Physics& physics = space_.physics;
  const int size = space_.components;
  const Reading change(change_);
  const Writing state(state_);
  double least = 1;
  for (std::ptrdiff_t cell = 0; cell < space_.mesh.owned; ++cell) {
    const Components old = cell_state(state, size, cell), before = physics.primitive(old);
    double share = 1;
    for (; share > 1e-6; share *= 0.7) {
      Components u = old;
      for (int v = 0; v < size; ++v) u[v] += share * change[cell * size + v];
      const Components after = physics.primitive(u);
      bool sound = physics.admissible(u);
      for (int v = 0; v < size; ++v)
        if (physics.layout.positive[v])
          sound =
              sound && after[v] * most_change > before[v] && after[v] < 2 * most_change * before[v];
      if (!sound) continue;
      std::copy_n(u.begin(), size, state + cell * size);
      break;
    }
    least = min(least, share);
  }
  return reduce(least, MPI_MIN);
}

void SteadySolver::keep_invariants() {
  if (!mass_) return;
  const Components totals = space_.survey(0, Reading(state_)).totals;
  const int last = space_.components - 1;
  check(VecScale(state_, *mass_ / totals[0]));
  if (energy_) check(VecStrideScale(state_, last, *energy_ / totals[last] * totals[0] / *mass_));
}

/// Takes the change, or a half, a quarter or an eighth of it: the first that leaves less of the
/// backward Euler step unsolved than there was. That rest stays in work_.
SteadySolver::Step SteadySolver::search_line() {
  Step step;
  for (int halvings = 0; halvings < 4; ++halvings) {
    step.share = apply_change();
    step.halved = halvings > 0;
    keep_invariants();
    step.residual = evaluate(*solved_, state_, work_) / norm_;
    check(VecWAXPY(change_, -1, saved_, state_));
    {
      const Reading change(change_), shift(shift_);
      const Writing rest(work_);
      for (int i = 0; i < space_.mesh.owned * space_.components; ++i)
        rest[i] -= shift[i] * change[i];
    }
    step.unsolved = size_of(work_) / norm_;
    if (step.unsolved < 1) break;
    check(VecCopy(saved_, state_));
    check(VecScale(change_, 0.5));
  }
  return step;
}

SteadySolver::Outcome SteadySolver::iterate(SteadyProgress& progress) {
  linearise(progress.cfl);
  check(KSPSolve(ksp_, residual_, change_));
  PetscInt iterations = 0;
  double left = 0;
  KSPConvergedReason reason = KSP_CONVERGED_ITERATING;
  check(KSPGetIterationNumber(ksp_, &iterations));
  check(KSPGetResidualNorm(ksp_, &left));
  check(KSPGetConvergedReason(ksp_, &reason));
  left /= norm_ * std::sqrt(static_cast<double>(space_.mesh.cell_count));
  check(VecCopy(state_, saved_));
  const Step step = reason > 0 || reason == KSP_DIVERGED_ITS ? search_line() : Step{};
  const Outcome outcome{.interrupted = stop_->interrupted,
                        .rejected = !(step.unsolved < poor.unsolved),
                        .linear_iterations = static_cast<int>(iterations)};
  if (outcome.rejected) {
    take_survey();
    if (!outcome.interrupted) progress.cfl /= 4;
    if (progress.cfl >= least_cfl) return outcome;
    progress.cfl = first_cfl;
    check_formulas(space_, 0, Reading(state_));
    throw RunError("the steady iteration found no step that helps, however short");
  }
  const bool fails = step.halved || step.share < poor.share || left > poor.left;
  const bool succeeds =
      step.share > good.share && left < good.left && step.unsolved < good.unsolved;
  progress.cfl = min(most_cfl, progress.cfl * (fails ? 0.5 : succeeds ? 2 : 1));
  if (space_.follows_plans() && !progress.first_order && step.unsolved > 0.2 &&
      (reason == KSP_DIVERGED_ITS || (progress.weight_relaxation == 0 && idle_ > patience)) &&
      ++failures_ >= 3)
    calm_unstable_cells(progress);
  const double with_old_weights = step.residual * norm_;
  take_survey();
  find_residual(progress);
  if (space_.follows_plans()) steer(progress, with_old_weights);
  return outcome;
}

/// Held weights can make the scheme unstable in a few cells of a coarse mesh. Both GMRES and
/// Newton's method then keep failing there. Those cells fall to first order for good.
void SteadySolver::calm_unstable_cells(SteadyProgress& progress) {
  failures_ = 0;
  double largest = 0;
  check(VecNorm(work_, NORM_INFINITY, &largest));
  const double threshold = max(0.2 * largest, 3 * size_of(work_));
  const Reading unsolved(work_);
  std::vector<double>& fallen = plan_.first_order;
  fallen.resize(space_.mesh.owned);
  for (int i = 0; i < space_.mesh.owned * space_.components; ++i)
    if (abs(unsolved[i]) > threshold) fallen[i / space_.components] = 1;
  progress.constant_cells = reduce(std::int64_t{std::ranges::count(fallen, 1)}, MPI_SUM);
  if (progress.weight_relaxation == 0) evaluate_anew(plan_, weighed_, residual_);
}

/// Ends the start. Later, where the steps succeed and only the new weights undo their work, it lets
/// the weights lag more and more, and at last holds them.
void SteadySolver::steer(SteadyProgress& progress, double with_old_weights) {
  if (norm_ < progress_fall * progress.best) {
    progress.best = norm_;
    progress.stalled = failures_ = idle_ = 0;
  }
  const bool is_stuck = ++idle_ > patience && norm_ < settled_fall * progress.initial &&
                        progress.weight_relaxation > 0;
  if (progress.first_order) {
    if (norm_ > start_fall * progress.initial && ++progress.stalled <= start_patience) return;
    progress.first_order = false;
    progress.cfl = min(progress.cfl, high_order_cfl);
    find_residual(progress);
  } else if (progress.weight_relaxation < 1 &&
             norm_ > max(relapse * progress.best, settled_fall * progress.initial)) {
    progress.weight_relaxation = 1;
  } else if (is_stuck ||
             (progress.weight_relaxation > 0 && with_old_weights < old_weights_share * norm_ &&
              progress.cfl > newton_cfl && ++progress.stalled >= weights_patience)) {
    progress.weight_relaxation =
        progress.weight_relaxation > least_relaxation ? progress.weight_relaxation / 2 : 0;
  } else {
    return;
  }
  progress.best = norm_;
  progress.stalled = idle_ = 0;
}

}  // namespace rankine
