#include "time/stepper.hpp"

#include <fmt/format.h>

#include <limits>

#include "parallel/mail.hpp"
#include "rankine/error.hpp"
#include "time/formula_faults.hpp"
#include "time/tableaux.hpp"

namespace rankine {
namespace {

constexpr double least_share = 1.0 / 4096, growth = 1.25;
/// A step is redone if wave speeds grow by more than this during it. Those of a velocity field
/// will grow on, so they are held closer.
constexpr double speed_growth = 3, velocity_growth = 1.3;

/// At CFL 1, a step is at most this share of the time scale of a source. The schemes of
/// third order then follow its exponentials to 0.1% in a step.
constexpr double source_share = 0.4;

}  // namespace

Stepper::Stepper(Discretization& space, TimeOptions& options)
    : space_(space),
      options_(options),
      fixed_step_(options.dt ? options.dt(space.measures.smallest_width) : 0) {
  check(VecCreate(PETSC_COMM_WORLD, state.out()));
  check(VecSetSizes(state, space.mesh.owned * space.components, PETSC_DETERMINE));
  check(VecSetBlockSize(state, space.components));
  check(VecSetType(state, VECSTANDARD));
  if (!options.steady) set_up_steps();
}

void Stepper::set_up_steps() {
  check(VecDuplicate(state, saved_.out()));
  if (const auto& corner = space_.problem.scheme.corner)
    corner_.emplace(space_.problem, space_.mesh, *corner);

  if (!options_.dt) forcing_.emplace(space_, options_.end, options_.cfl);

  check(TSCreate(PETSC_COMM_WORLD, ts_.out()));
  choose_tableau(ts_, options_.integrator);
  check(TSSetSolution(ts_, state));
  if (!options_.implicit())
    check(TSSetRHSFunction(
        ts_, nullptr,
        [](TS, PetscReal t, Vec u, Vec rate, void* context) {
          return for_petsc([&] { static_cast<Stepper*>(context)->find_rate(t, u, rate); });
        },
        this));
  TSAdapt adapt = nullptr;
  check(TSGetAdapt(ts_, &adapt));
  check(TSAdaptSetType(adapt, TSADAPTNONE));
  check(TSSetMaxTime(ts_, PETSC_MAX_REAL / 2));
  check(TSSetExactFinalTime(ts_, TS_EXACTFINALTIME_STEPOVER));
  check(TSSetErrorIfStepFails(ts_, PETSC_FALSE));
}

void Stepper::find_rate(double t, Vec at, Vec rate) {
  if (std::exchange(has_observed_rate_, false) && t == progress.time)
    return check(VecCopy(observed_rate_, rate));
  space_.residual(t, Reading(at), Writing(rate));
}

void Stepper::observe(FluxObserver& observer) {
  space_.observers.push_back(&observer);
  if (steady_) {
    steady_->observe();
  } else {
    if (observed_rate_ == nullptr) check(VecDuplicate(state, observed_rate_.out()));
    begin_step(progress.step_share < 1 && !newton_);
    space_.residual(progress.time, Reading(state), Writing(observed_rate_));
    has_observed_rate_ = true;
  }
  space_.observers.pop_back();
}

void Stepper::start() {
  has_observed_rate_ = false;
  survey = space_.survey(progress.time, Reading(state));
  if (!survey.diffuses) throw InputError(bad_diffusivity());
  space_.begin_step(survey, false);
  follow_state();
  if (data_range.empty()) data_range = {survey.least[0], survey.greatest[0]};
  const auto asks = [this] { return !keep_going || keep_going(); };
  if (options_.steady) {
    if (!steady_) steady_.emplace(space_, options_, state, asks);
    return steady_->start(steady);
  }
  if (options_.implicit() && !newton_) {
    const std::string lack = space_.lacks_exact_jacobian();
    if (options_.jacobian == JacobianKind::analytic && !lack.empty())
      throw InputError(fmt::format("{}: time.jacobian = \"analytic\" {}. Use \"matrix-free\"",
                                   space_.problem.origin, lack));
    // A first-order preconditioner is the cheaper way until the waves cross about ten cells a step.
    const bool is_stiff = usual_step() > 10 * survey.stable_step;
    if (!options_.jacobian)
      options_.jacobian =
          lack.empty() && is_stiff ? JacobianKind::analytic : JacobianKind::matrix_free;
    newton_.emplace(ts_, space_, options_, is_stiff, asks);
  }
  check(TSSetFromOptions(ts_));
  // Whatever the options say: PETSc would retry with a shorter step, and the clock would not know.
  check(TSSetMaxSNESFailures(ts_, 1));
}

/// The step must suit the new source, as it would after a restart.
void Stepper::follow_state() {
  if (!set_source) return;
  set_source(progress.time, Reading(state));
  if (space_.cell_terms.may_be_stiff()) survey = space_.survey(progress.time, Reading(state));
}

std::string Stepper::bad_diffusivity() const {
  return fmt::format("{} is negative or has no value somewhere at t = {:.9g}",
                     space_.problem.diffusion->origin, progress.time);
}

double Stepper::usual_step() const { return options_.dt ? fixed_step_ : cfl_step(survey); }

double Stepper::cfl_step(const Survey& of_state) const {
  const double step = options_.cfl * min(of_state.stable_step, source_share / of_state.stiffness);
  return options_.wave_cfl ? min(step, *options_.wave_cfl * of_state.wave_step) : step;
}

/// A step that is cut keeps the bounds of the usual one, and so has room to spare.
void Stepper::begin_step(bool cautious) {
  space_.begin_step(survey, cautious);
  space_.set_courant(usual_step() / survey.stable_step / ssp_coefficient(options_.integrator));
}

/// The survey of the new state, or nothing if a stage could not be solved. PETSc's adaptor may
/// end the step before `end_time`.
std::optional<Survey> Stepper::attempt(double dt, double& end_time, bool after_failure) {
  // Newton's method fails where faces flip between the central flux and WENO.
  const bool caution_helps = !newton_ || space_.problem.scheme.smooth == Smooth::central;
  begin_step(progress.step_share < 1 && caution_helps);
  if (newton_) newton_->begin_step(state, dt, after_failure);
  // PETSc's own explicit methods would start from the last rate of the failed step.
  if (after_failure && !newton_) check(TSRestartStep(ts_));
  check(TSSetTime(ts_, progress.time));
  check(TSSetTimeStep(ts_, dt));
  check(TSSetStepNumber(ts_, static_cast<PetscInt>(progress.steps)));
  check(TSSetConvergedReason(ts_, TS_CONVERGED_ITERATING));
  std::array<PetscInt, 4> work{};
  check(TSGetSNESIterations(ts_, &work[0]));
  check(TSGetKSPIterations(ts_, &work[1]));
  check(TSStep(ts_));
  check(TSGetSNESIterations(ts_, &work[2]));
  check(TSGetKSPIterations(ts_, &work[3]));
  progress.newton_iterations += work[2] - work[0];
  progress.linear_iterations += work[3] - work[1];
  TSConvergedReason reason = TS_CONVERGED_ITERATING;
  check(TSGetConvergedReason(ts_, &reason));
  if (reason < 0) return std::nullopt;
  TSAdapt adapt = nullptr;
  PetscBool is_fixed = PETSC_TRUE;
  check(TSGetAdapt(ts_, &adapt));
  check(PetscObjectTypeCompare(reinterpret_cast<PetscObject>(adapt), TSADAPTNONE, &is_fixed));
  if (is_fixed == PETSC_FALSE) {
    double reached = 0;
    check(TSGetTime(ts_, &reached));
    check(TSGetTimeStep(ts_, &adapted_step_));
    if (reached < progress.time + (1 - 1e-12) * dt) end_time = reached;
  }
  if (corner_) corner_->apply(Writing(state));
  return space_.survey(end_time, Reading(state));
}

bool Stepper::iterate() {
  for (;; ++progress.rejected_steps) {
    const SteadySolver::Outcome outcome = steady_->iterate(steady);
    progress.linear_iterations += outcome.linear_iterations;
    if (outcome.interrupted) return false;
    ++progress.newton_iterations;
    if (!outcome.rejected) break;
  }
  survey = steady_->survey();
  if (!survey.diffuses) throw RunError(bad_diffusivity());
  ++progress.steps;
  return true;
}

bool Stepper::step(double until) {
  if (steady_) return iterate();
  check(VecCopy(state, saved_));
  const double remaining = until - progress.time;
  double limit = std::min(usual_step(), adapted_step_);
  if (std::isinf(std::min(limit, remaining)))
    throw RunError("nothing moves, so the CFL number gives no step. Set time.end or time.dt");
  if (forcing_)
    if (const double wanted = std::min(limit, remaining),
        resolved = forcing_->resolved_step(progress.time, wanted);
        resolved < wanted)
      limit = resolved;
  for (bool after_failure = false;; after_failure = true) {
    double dt = progress.step_share * std::min(limit, remaining / progress.step_share);
    const bool arrives = dt > remaining * (1 - 1e-6);
    double end_time = arrives ? until : progress.time + dt;
    if (end_time > progress.time) dt = end_time - progress.time;  // or the clock's rounding adds up
    space_.boundaries.check_data(end_time);
    const std::optional<Survey> result = attempt(dt, end_time, after_failure);
    if (newton_ && newton_->interrupted()) {
      check(VecCopy(saved_, state));
      return false;
    }
    if (end_time > progress.time) dt = end_time - progress.time;
    const bool sound = result && result->admissible && end_time > progress.time;
    if (sound && !result->diffuses) {
      check(VecCopy(saved_, state));
      throw RunError(bad_diffusivity());
    }
    // Speeds that grow from nothing, as at an inflow, make a step too long only in hindsight.
    const double afterwards = sound && !options_.dt ? cfl_step(*result) : dt;
    if (sound &&
        dt <= (space_.problem.velocity.uses_time ? velocity_growth : speed_growth) * afterwards) {
      check_range(*result, dt);
      survey = *result;
      progress.time = end_time;
      progress.dt = dt;
      progress.step_share = std::min(1.0, growth * progress.step_share);
      ++progress.steps;
      follow_state();
      check(TSMonitor(ts_, static_cast<PetscInt>(progress.steps), end_time, state));
      return true;
    }
    ++progress.rejected_steps;
    if (sound) {
      limit = std::max(afterwards, dt / 8);
    } else {
      limit = std::min(limit, remaining / progress.step_share);
      progress.step_share /= 2;
    }
    const std::string fault = progress.step_share < least_share ? locate_fault(dt) : "";
    check(VecCopy(saved_, state));
    if (fault.empty()) continue;
    progress.step_share = 1;
    const std::string cause = formula_fault(space_, progress.time + dt, Reading(state));
    throw RunError(fmt::format(
        "{}step {} failed at t = {:.9g}, even with the step cut to {:.3g}: {}",
        cause.empty() ? "" : cause + ". So ", progress.steps + 1, progress.time, dt, fault));
  }
}

/// A shorter step would only hold the error at the threshold, so there is no second try.
void Stepper::check_range(const Survey& result, double dt) {
  const StateLayout& layout = space_.physics.layout;
  if (!layout.is_scalar() || !space_.cell_terms.empty() || space_.problem.has_sponge()) return;
  data_range.widen(result, dt);
  if (!data_range.is_far_from(result.least[0]) && !data_range.is_far_from(result.greatest[0]))
    return;
  const std::string place = first_cell(state, [&](const Components& u) {
    return data_range.is_far_from(space_.physics.primitive(u)[0]);
  });
  check(VecCopy(saved_, state));
  throw RunError(
      fmt::format("step {} diverged at t = {:.9g}: {}, though its data lie between {:.6g} and "
                  "{:.6g}. Take shorter steps",
                  progress.steps + 1, progress.time, place, data_range.least, data_range.greatest));
}

/// Describes the faulty cell with the least key. Empty if there is none.
std::string Stepper::first_cell(Vec values,
                                const std::function<bool(const Components&)>& is_faulty) const {
  const Mesh& mesh = space_.mesh;
  std::int64_t key = std::numeric_limits<std::int64_t>::max();
  std::string text;
  const Reading entries(values);
  for (int cell = 0; cell < mesh.owned; ++cell) {
    const Components u = cell_state(entries, space_.components, cell);
    if (!is_faulty(u) || mesh.key(cell) > key) continue;
    key = mesh.key(cell);
    text = fmt::format("{} in cell {} at {}",
                       describe_fault(space_.physics.layout, space_.physics.primitive(u)), key,
                       to_text(mesh.shape(cell).centroid(), mesh.dimension));
  }
  return earliest(key, text);
}

/// Later stages spread a fault to its neighbours, so a forward Euler step looks for its origin
/// first.
std::string Stepper::locate_fault(double dt) {
  Owned<Vec, VecDestroy> trial;
  check(VecDuplicate(state, trial.out()));
  space_.residual(progress.time + dt, Reading(saved_), Writing(trial));
  check(VecAYPX(trial, dt, saved_));
  for (Vec candidate : {Vec(trial), Vec(state)}) {
    std::string text =
        first_cell(candidate, [&](const Components& u) { return !space_.physics.admissible(u); });
    if (!text.empty()) return text;
  }
  return newton_ ? "Newton's method does not converge. Try time.jacobian, or an explicit integrator"
                 : "the step is too small to advance the time";
}

}  // namespace rankine
