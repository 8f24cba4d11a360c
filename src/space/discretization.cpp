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
  FlushDenormals() { _mm_setcsr(saved_ | 0x8040); }
  FlushDenormals(const FlushDenormals&) = delete;
  FlushDenormals& operator=(const FlushDenormals&) = delete;
  ~FlushDenormals() { _mm_setcsr(saved_); }

 private:
  unsigned saved_ = _mm_getcsr();
#endif
};

}  // namespace

Discretization::Discretization(const Problem& the_problem, const Mesh& the_mesh)
    : problem(the_problem),
      mesh(the_mesh),
      law(*problem.law),
      measures(mesh.measure()),
      length_scale(problem.scheme.length_scale.value_or(measures.length())),
      boundaries(problem, mesh),
      surveyor_(problem, mesh, boundaries) {
  if (problem.source)
    source_.emplace(problem, mesh, problem.scheme.method == Method::finite_difference ? 1 : 3);
}

void Discretization::residual(double t, const double* state, double* rate) {
  const Phase phase(Phase::residual);
  [[maybe_unused]] const FlushDenormals flush;
  ++counters.residuals;
  boundaries.update(t);
  flux_balance(t, state, rate);
  if (source_)
    source_->add(
        t, state, [this](int cell, Components* states) { interior_states(cell, states); }, rate);
}

void Discretization::project(const Formula& formula, double t, double* state, bool checked) const {
  const int count = problem.scheme.method == Method::finite_difference
                        ? 1
                        : std::max(4, problem.scheme.order / 2 + 2);
  StateAverager average(law, mesh.dimension);
  collectively([&] {
    for (int cell = 0; cell < mesh.owned; ++cell) {
      const auto points = mesh.quadrature(cell, count);
      const Components u =
          checked ? average.checked(formula, points, t) : average(formula, points, t);
      std::copy_n(u.begin(), law.size, state + std::ptrdiff_t{cell} * law.size);
    }
  });
}

std::unique_ptr<Jacobian> Discretization::exact_jacobian() { return nullptr; }

bool Discretization::velocity_is_due(double t) {
  const double before = std::exchange(velocity_time_, t);
  return problem.velocity && (problem.velocity.uses_time ? t != before : std::isnan(before));
}

void Discretization::set_units(const Units& units) {
  units_ = units;
  constexpr double rounding = 32 * std::numeric_limits<double>::epsilon();
  for (int v = 0; v < law.size; ++v)
    tolerance_[v] = max(problem.scheme.skip * units.constant[v], rounding * units.size[v]);
  law.settings.unit = units.jump;
  law.settings.relative =
      !problem.scheme.value_scale && law.settings.characteristic && law.size > 1;
  for (double& unit : law.settings.unit) unit *= problem.scheme.value_scale ? 1 : widening_;
  if (law.settings.relative) law.settings.unit[0] /= units.size[0];
}

void Discretization::begin_step(const Survey& survey, bool cautious) {
  law.settings.global_speed = problem.scheme.speed.value_or(survey.fastest);
  law.settings.cautious = cautious;
}

}  // namespace rankine
