#include "time/steady/pseudo_step.hpp"

#include "parallel/collective.hpp"
#include "rankine/error.hpp"
#include "time/callback.hpp"

namespace rankine {
namespace {

/// A positive quantity keeps at least this share in a step, and a change that takes more is cut by
/// the same factor. It may rise without limit, as when a vacuum fills.
constexpr double least_kept = 2.0 / 3;
/// Below this Mach number the pressure takes its predicted change, and above it the energy.
constexpr double slow_mach = 0.6;
/// The step is itself only a guess. Thin cells and slow flows need so many iterations for that.
constexpr double linear_tolerance = 0.1;
constexpr int most_linear_iterations = 200;
/// Of the state, for differences: above the root of the rounding error, as the residual has its
/// own.
constexpr double difference_share = 1e-7;
/// Below this least Mach number of the flux, the differences are central and the factors complete.
constexpr double central_mach = 0.01;
/// Where a scalar's waves stand still, a cell's step takes this share of the fastest wave's speed.
constexpr double least_speed = 0.01;

/// A turbulence model's variable grows about so much from its far value, which its size is at
/// first.
constexpr double eddy_growth = 1000;

}  // namespace

PseudoStep::PseudoStep(Discretization& space, Vec state, std::function<bool()> keep_going)
    : closed_domain(space, state),
      space_(space),
      state_(state),
      jacobian_(first_order_jacobian(space, true)),
      rates_(packs_for(space.mesh.owned)) {
  for (Vector* vector : {&scales_, &shift_, &per_size_, &change_, &work_, &saved_})
    check(VecDuplicate(state, vector->out()));
  for (int cell = 0; cell < space.mesh.owned; ++cell) {
    double area = 0;
    for (const MeshFace& face : space.mesh.faces(cell)) area += norm(face.area);
    per_width_.push_back(area / (2 * space.mesh.volume(cell)));
  }
  set_up_solver(std::move(keep_going));

  // An entry of the scaled residual is the relative change in an explicit step of the cell's own.
  take_survey();
  if (std::isinf(survey.stable_step))
    throw InputError(space.problem.origin +
                     ": nothing moves at the start, so time.steady has no step to take");
  check(VecSet(scales_, 1));
  Plan plan;
  evaluate(plan, state_, change_);
  find_sizes(change_);
  check(VecPointwiseDivide(scales_, per_size_, shift_));
  if (space.problem.turbulence)
    check(VecStrideScale(scales_, space.components - 1, 1 / eddy_growth));
}

void PseudoStep::set_up_solver(std::function<bool()> keep_going) {
  PetscInt size = 0;
  check(VecGetLocalSize(state_, &size));
  check(MatCreateShell(PETSC_COMM_WORLD, size, size, PETSC_DETERMINE, PETSC_DETERMINE, this,
                       matrix_.out()));
  PetscErrorCode (*const product)(Mat, Vec, Vec) = [](Mat matrix, Vec change, Vec result) {
    return for_petsc([&] {
      PseudoStep* self = nullptr;
      check(MatShellGetContext(matrix, static_cast<void*>(&self)));
      self->multiply(change, result);
    });
  };
  check(MatShellSetOperation(matrix_, MATOP_MULT, reinterpret_cast<void (*)()>(product)));
  check(KSPCreate(PETSC_COMM_WORLD, ksp_.out()));
  check(KSPSetOperators(ksp_, matrix_, jacobian_->matrix));
  check(KSPSetPCSide(ksp_, PC_RIGHT));
  check(KSPGMRESSetRestart(ksp_, most_linear_iterations));
  check(KSPSetTolerances(ksp_, linear_tolerance, 0, PETSC_DEFAULT, most_linear_iterations));
  stop_.emplace(ksp_, std::move(keep_going));
  may_complete_factors_ = space_.mesh.dimension < 3 && !has_option("-pc_type") &&
                          !has_option("-sub_pc_type") && !has_option("-sub_pc_factor_levels");
  use_incomplete_factors(ksp_, space_.mesh);
  check(KSPSetFromOptions(ksp_));
}

/// The Jacobian of slow flow is near a saddle point, and on triangles its incomplete factors break
/// down. In 3D complete ones would take too much memory.
void PseudoStep::complete_factors() {
  PC preconditioner = nullptr;
  PetscInt count = 0;
  KSP* blocks = nullptr;
  check(KSPSetUp(ksp_));
  check(KSPGetPC(ksp_, &preconditioner));
  check((rank_count() == 1 ? PCBJacobiGetSubKSP : PCASMGetSubKSP)(preconditioner, &count, nullptr,
                                                                  &blocks));
  for (KSP block : std::span(blocks, count)) {
    check(KSPGetPC(block, &preconditioner));
    check(PCSetType(preconditioner, PCLU));
  }
}

/// Leaves each cell's rate in shift_.
void PseudoStep::take_survey() {
  survey = space_.survey(0, Reading(state_), rates_.data());
  space_.begin_step(survey, false);
  const Writing rates(shift_);
  for (int cell = 0; cell < space_.mesh.owned; ++cell)
    std::fill_n(rates + std::ptrdiff_t{cell} * space_.components, space_.components,
                max(doubles(rates_.data())[cell], least_speed * survey.fastest * per_width_[cell]));
}

/// A state or a tracer of zeros takes its size from its first change.
void PseudoStep::find_sizes(Vec residual) {
  Components sizes = space_.sizes().largest;
  const StateLayout& layout = space_.physics.layout;
  if (!layout.has_density() || layout.has_tracers()) {
    check(VecPointwiseDivide(work_, residual, scales_));
    check(VecPointwiseDivide(work_, work_, shift_));
    Components changes;
    check(VecStrideNormAll(work_, NORM_INFINITY, changes.data()));
    const double largest = std::ranges::max(changes);
    for (int v = 0; v < layout.size && !layout.has_density(); ++v)
      sizes[v] = max(sizes[v], largest);
    for (int v = layout.flow_size; v < layout.size; ++v) {
      const bool is_absent = survey.least[v] == 0 && survey.greatest[v] == 0 && changes[v] == 0;
      sizes[v] = is_absent ? sizes[0] : max(sizes[v], changes[v]);
    }
  }
  const Writing entries(per_size_);
  for (int i = 0; i < space_.mesh.owned * space_.components; ++i)
    entries[i] = 1 / sizes[i % space_.components];
}

/// The root mean square over the cells.
double PseudoStep::size_of(Vec values) const {
  double size = 0;
  check(VecNorm(values, NORM_2, &size));
  return size / std::sqrt(static_cast<double>(space_.mesh.cell_count));
}

void PseudoStep::find_residual(Plan& plan, Vec at, Vec result) {
  space_.residual(0, Reading(at), Writing(result), &plan);
  check(VecPointwiseMult(result, result, scales_));
  last_plan_ = at == state_ ? &plan : nullptr;
}

double PseudoStep::evaluate(Plan& plan, Vec at, Vec result) {
  find_residual(plan, at, result);
  return size_of(result);
}

void PseudoStep::linearise(double cfl) {
  const Phase phase(Phase::jacobian);
  find_sizes(residual_);
  check(VecScale(shift_, 1 / cfl));
  // An old preconditioner serves while the state stays near, and the steps stay Newton's.
  const Basis now{plan_, space_.settings().flux.least_mach, min(cfl, newton_cfl / square(fair)),
                  plan_->smears_shocks};
  if (std::exchange(basis_, now) != now || !(drift_ < square(fair))) {
    drift_ = 0;
    jacobian_->assemble(0, Reading(state_), 0);
    check(MatDiagonalSet(jacobian_->matrix, shift_, ADD_VALUES));
    check(MatDiagonalScale(jacobian_->matrix, scales_, nullptr));
  }
  check(VecPointwiseMult(shift_, shift_, scales_));
}

/// (1 / step - dR/du) change, scaled.
void PseudoStep::multiply(Vec change, Vec product) {
  double largest = 0;
  check(VecPointwiseMult(work_, change, per_size_));
  check(VecNorm(work_, NORM_INFINITY, &largest));
  // The damping for slow flow magnifies the rounding of the pressure. A step that rises above that
  // is no longer small beside the velocity, and needs central differences.
  const double mach = space_.settings().flux.least_mach;
  const bool is_central = mach < central_mach;
  const double share = is_central ? difference_share / std::sqrt(mach) : difference_share;
  double step = largest > 0 ? share / largest : 1;
  check(VecWAXPY(work_, step, change, state_));
  find_residual(*plan_, work_, product);
  if (is_central) {
    check(VecWAXPY(work_, -step, change, state_));
    find_residual(*plan_, work_, saved_);
    step *= 2;
  }
  check(VecAXPY(product, -1, is_central ? Vec(saved_) : residual_));
  check(VecPointwiseMult(work_, shift_, change));
  check(VecAYPX(product, -1 / step, work_));
}

/// Each cell takes as much of its change as keeps its positive quantities near their values.
void PseudoStep::apply_change(StepReport& step) {
  const Physics& physics = space_.physics;
  const StateLayout& layout = physics.layout;
  const Thermodynamics* gas = space_.problem.gas.get();
  const int size = space_.components;
  const Reading change(change_);
  const Writing state(state_);
  double least = 1, greatest = 0;
  for (std::ptrdiff_t cell = 0; cell < space_.mesh.owned; ++cell) {
    const Components old = cell_state(state, size, cell), before = physics.primitive(old);
    const bool is_slow = gas != nullptr && gas->mach(before) < slow_mach;
    // A liquid's pressure counts from the tension that it bears.
    const double stiffness = gas != nullptr ? gas->about(before).stiffness : 0;
    const auto amount = [&](const Components& w, int v) {
      return w[v] + (v == layout.pressure() ? stiffness : 0);
    };
    double share = 1;
    for (; share > difference_share; share *= least_kept) {
      Components u = old;
      for (int v = 0; v < size; ++v) u[v] += share * change[cell * size + v];
      // In slow gas the pressure changes as predicted. The energy would take the square of the
      // change in velocity from it, which is more than the flow's own pressures.
      for (int k = 1; is_slow && k <= layout.vector_size; ++k)
        u[layout.energy.value_or(0)] += u[0] * square(u[k] / u[0] - before[k]) / 2;
      const Components after = physics.primitive(u);
      bool sound = physics.admissible(u);
      for (int v = 0; v < size; ++v)
        if (layout.positive[v]) sound = sound && amount(after, v) > least_kept * amount(before, v);
      if (!sound) continue;
      for (int v = 0; v < size; ++v)
        if (layout.positive[v])
          greatest =
              max(greatest, abs(after[v] - before[v]) / max(amount(after, v), amount(before, v)));
      std::ranges::copy(u.first(size), state + cell * size);
      break;
    }
    least = min(least, share);
  }
  step.share = reduce(least, MPI_MIN);
  step.change = reduce(greatest, MPI_MAX);
}

/// Takes the change, or the first of its halves that leaves less of the backward Euler step
/// unsolved than there was. That rest stays in work_.
void PseudoStep::search_line(double norm, StepReport& step) {
  check(VecCopy(state_, saved_));
  for (int halvings = 0; std::ldexp(1.0, -halvings) > square(fair); ++halvings) {
    apply_change(step);
    step.halved = halvings > 0;
    closed_domain.restore(state_);
    step.residual = evaluate(*plan_, state_, work_) / norm;
    check(VecWAXPY(change_, -1, saved_, state_));
    {
      const Reading change(change_), shift(shift_);
      const Writing rest(work_);
      for (int i = 0; i < space_.mesh.owned * space_.components; ++i)
        rest[i] -= shift[i] * change[i];
    }
    step.unsolved = size_of(work_) / norm;
    if (!step.failed()) return;
    check(VecCopy(saved_, state_));
    last_plan_ = nullptr;
    check(VecScale(change_, 0.5));
  }
}

StepReport PseudoStep::take(Plan& plan, Vec residual, double cfl, double enough) {
  plan_ = &plan;
  residual_ = residual;
  // The Jacobian takes the fluxes of the last residual.
  if (last_plan_ != &plan) find_residual(plan, state_, work_);
  linearise(cfl);
  if (space_.settings().flux.least_mach < central_mach &&
      std::exchange(may_complete_factors_, false))
    complete_factors();
  const double root_of_cells = std::sqrt(static_cast<double>(space_.mesh.cell_count));
  const double norm = size_of(residual);
  if (!has_option("-ksp_atol"))
    check(KSPSetTolerances(ksp_, PETSC_DEFAULT, min(enough, fair * norm) * root_of_cells,
                           PETSC_DEFAULT, PETSC_DEFAULT));
  check(KSPSolve(ksp_, residual, change_));
  PetscInt iterations = 0;
  KSPConvergedReason reason = KSP_CONVERGED_ITERATING;
  StepReport step;
  check(KSPGetIterationNumber(ksp_, &iterations));
  check(KSPGetResidualNorm(ksp_, &step.left));
  check(KSPGetConvergedReason(ksp_, &reason));
  linear_iterations = static_cast<int>(iterations);
  step.left /= norm * root_of_cells;
  if (reason > 0 || reason == KSP_DIVERGED_ITS) search_line(norm, step);
  const bool went_well = !step.halved && step.unsolved < fair && step.change > 0;
  drift_ += went_well ? step.change : 1;
  take_survey();
  return step;
}

}  // namespace rankine
