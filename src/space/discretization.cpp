#include "space/discretization.hpp"

#include <algorithm>
#include <limits>

#include "parallel/collective.hpp"
#include "space/jacobian.hpp"

namespace rankine {
namespace {

/// The tails ahead of waves decay into denormal numbers, which cost some CPUs a hundred cycles
/// each.
class FlushDenormals {
#if defined(__SSE2__)
 public:
  FlushDenormals() { _mm_setcsr(saved_ | flush_to_zero | denormals_are_zero); }
  FlushDenormals(const FlushDenormals&) = delete;
  FlushDenormals& operator=(const FlushDenormals&) = delete;
  ~FlushDenormals() { _mm_setcsr(saved_); }

 private:
  static constexpr unsigned flush_to_zero = 0x8000, denormals_are_zero = 0x40;
  unsigned saved_ = _mm_getcsr();
#endif
};

}  // namespace

Discretization::Discretization(const Problem& the_problem, const Mesh& the_mesh)
    : problem(the_problem),
      mesh(the_mesh),
      physics(problem.physics()),
      components(physics.layout.size),
      measures(mesh.measure()),
      length_scale(problem.scheme.length_scale.value_or(measures.length())),
      boundaries(problem, mesh, measures.smallest_width),
      cell_terms(problem, mesh),
      normal_velocity_(problem.velocity),
      surveyor_(problem, mesh, boundaries) {
  const SchemeOptions& scheme = problem.scheme;
  settings_.flux.kind = scheme.flux;
  settings_.reconstruction = {.characteristic = scheme.variables == Variables::characteristic &&
                                                problem.law->characteristics->has_waves(),
                              .positivity = scheme.positivity,
                              .cautious = physics.bounded()};
}

/// R = -(1 / volume) * sum over faces of area * flux + the mean of the cell terms.
void Discretization::residual(double t, const double* state, double* rate) {
  const Phase phase(Phase::residual);
  [[maybe_unused]] const FlushDenormals flush;
  ++counters.residuals;
  boundaries.update(t);
  normal_velocity_.update(t);

  const auto balance_fluxes = [&](int first_batch, int end_batch) {
    for (int batch = first_batch; batch < end_batch; ++batch) {
      FaceBatch& faces = reconstruct(batch);
      boundaries.apply(faces);
      for (const auto& term : problem.flux_terms) faces.add(*term, settings_);
      for (FluxObserver* observer : observers) observer->observe(faces);
      sum_into_cells(batch, rate);
    }
  };
  start_halo(state);
  balance_fluxes(0, inner_batches_);  // while the other ranks' cells travel
  finish_halo(state);
  balance_fluxes(inner_batches_, batches_);

  cell_terms.add(
      t, state, [this](int cell, Components* states) { interior_states(cell, states); }, rate);
}

void Discretization::project(const Formula& formula, double t, double* state, bool checked) const {
  const int count = problem.scheme.method == Method::finite_difference
                        ? 1
                        : std::max(4, problem.scheme.order / 2 + 2);
  StateAverager average(physics, mesh.dimension);
  collectively([&] {
    for (int cell = 0; cell < mesh.owned; ++cell) {
      const auto points = mesh.quadrature(cell, count);
      const Components u =
          checked ? average.checked(formula, points, t) : average(formula, points, t);
      std::copy_n(u.begin(), components, state + std::ptrdiff_t{cell} * components);
    }
  });
}

std::unique_ptr<Jacobian> Discretization::exact_jacobian() { return nullptr; }

void Discretization::set_scales(const Scales& scales) {
  scales_ = scales;
  constexpr double rounding = 32 * std::numeric_limits<double>::epsilon();
  for (int v = 0; v < components; ++v)
    tolerance_[v] = max(problem.scheme.skip * scales.constant[v], rounding * scales.size[v]);
  ReconstructionSettings& settings = settings_.reconstruction;
  settings.value_scale = scales.jump;
  if (problem.scheme.value_scale) return;
  for (double& scale : settings.value_scale) scale *= widening_;
  settings.relative = settings.characteristic && physics.layout.has_density();
  if (settings.relative) settings.value_scale[0] /= scales.size[0];
}

void Discretization::begin_step(const Survey& survey, bool cautious) {
  settings_.flux.global_speed = problem.scheme.speed.value_or(survey.fastest);
  settings_.reconstruction.cautious = cautious || physics.bounded();
}

}  // namespace rankine
