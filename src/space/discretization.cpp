#include "space/discretization.hpp"

#include <algorithm>
#include <limits>

#include "math/denormals.hpp"
#include "parallel/collective.hpp"
#include "parallel/exchange.hpp"
#include "space/jacobian.hpp"

namespace rankine {

Discretization::Discretization(const Problem& the_problem, const Mesh& the_mesh)
    : problem(the_problem),
      mesh(the_mesh),
      physics(problem.physics()),
      components(physics.layout.size),
      measures(mesh.measure()),
      length_scale(problem.scheme.length_scale.value_or(measures.length())),
      boundaries(problem, mesh, measures.smallest_width),
      sponges(problem, mesh, boundaries),
      cell_terms(problem, mesh),
      normal_velocity_(problem.velocity),
      surveyor_(problem, mesh, boundaries, cell_terms) {
  const SchemeOptions& scheme = problem.scheme;
  settings_.flux.kind = scheme.flux;
  settings_.reconstruction = {.characteristic = scheme.variables == Variables::characteristic &&
                                                problem.law->characteristics->has_waves(),
                              .positivity = scheme.positivity,
                              .cautious = physics.bounded(),
                              .sound_share = settings_.flux.is_hllc() ? tuning::carrying_sound : 1};
  for (const auto& term : problem.flux_terms)
    face_terms_.emplace_back([this, term](FaceBatch& faces) { faces.add(*term, settings_); });
  volume_terms_.emplace_back([this](double t, const double* state, double* rate) {
    cell_terms.add(
        t, state,
        [this](const CellTerms::Cells& cells, std::span<PackComponents> states) {
          interior_packs(cells, states);
        },
        rate);
  });
  volume_terms_.emplace_back(
      [this](double t, const double* state, double* rate) { sponges.add(t, state, rate); });
}

/// R = -(1 / volume) * sum over faces of area * flux + the mean of the cell terms.
void Discretization::residual(double t, const double* state, double* rate, Plan* plan) {
  const Phase phase(Phase::residual);
  [[maybe_unused]] const FlushDenormals flush;
  ++counters.residuals;
  const double start = processor_seconds();
  const Exchange::Traffic before = Exchange::traffic;
  boundaries.update(t);
  normal_velocity_.update(t);
  take(plan);
  settings_.flux.smears_shocks = plan != nullptr && plan->smears_shocks;

  const auto balance_fluxes = [&](int first_batch, int end_batch) {
    for (int batch = first_batch; batch < end_batch; ++batch) {
      FaceBatch& faces = reconstruct(batch);
      boundaries.apply(faces);
      for (const auto& add_flux : face_terms_) add_flux(faces);
      for (FluxObserver* observer : observers) observer->observe(faces);
      sum_into_cells(batch, rate);
    }
  };
  start_halo(state);
  balance_fluxes(0, inner_batches_);  // while the other ranks' cells travel
  finish_halo(state);
  balance_fluxes(inner_batches_, batches_);
  for (const auto& add_mean : volume_terms_) add_mean(t, state, rate);

  burden.seconds += processor_seconds() - start - (Exchange::traffic.seconds - before.seconds);
  burden.messages += Exchange::traffic.messages - before.messages;
  burden.bytes += Exchange::traffic.bytes - before.bytes;
}

void Discretization::interior_packs(const CellTerms::Cells& cells,
                                    std::span<PackComponents> states) {
  interior_.resize(std::max(interior_.size(), states.size()));
  for (int lane = 0; lane < lanes; ++lane) {
    interior_states(cells[lane], interior_.data());
    const std::size_t last = cell_terms.points(cells[lane]).size() - 1;
    for (std::size_t q = 0; q < states.size(); ++q)
      for (int v = 0; v < components; ++v)
        lane_of(states[q][v], lane) = interior_[std::min(q, last)][v];
  }
}

void Discretization::project(const Formula& formula, double t, double* state, bool checked) const {
  const int count = problem.scheme.method == Method::finite_difference
                        ? 1
                        : std::max(4, problem.scheme.order / 2 + 2);
  StateAverager average(physics, mesh.dimension);
  collectively([&] { average.project(formula, mesh, count, t, checked, state); });
}

std::unique_ptr<Jacobian> Discretization::exact_jacobian() { return nullptr; }

EpsilonOf Discretization::epsilon_of(const Reconstruction& reconstruction) const {
  const std::optional<double> given = problem.scheme.epsilon;
  const double papers = given.value_or(reconstruction.papers_epsilon) / square(length_scale);
  if (!problem.scheme.local_scales() && reconstruction.papers_epsilon > 0)
    return [papers](double width) { return papers * width; };
  const double local = given.value_or(reconstruction.local_epsilon);
  return [local](double /*width*/) { return local; };
}

void Discretization::set_scales(const Scales& scales) {
  scales_ = scales;
  constexpr double rounding = Tolerance::rounding;
  if (problem.scheme.local_scales()) {
    tolerance_.share = max(problem.scheme.skip * tuning::constant_share, rounding);
    return;
  }
  for (int v = 0; v < components; ++v)
    tolerance_.fixed[v] = max(problem.scheme.skip * scales.constant[v], rounding * scales.size[v]);
  settings_.reconstruction.value_scale = scales.jump;
}

void Discretization::begin_step(const Survey& survey, bool cautious) {
  const SchemeOptions& scheme = problem.scheme;
  ReconstructionSettings& settings = settings_.reconstruction;
  settings_.flux.global_speed = scheme.speed.value_or(survey.fastest);
  sponges.speed = survey.fastest;
  settings.cautious = cautious || physics.bounded();
  const LocalSizes& sizes = tolerance_.sizes = LocalSizes(physics.layout, survey);
  const double noise = settings_.noise =
      max(scheme.tuning.noise, scheme.order == 3 ? tuning::third_order_noise * sizes.range : 0);
  if (!scheme.local_scales()) return;
  settings.relative = settings.characteristic && physics.layout.has_density();
  for (int v = 0; v < components; ++v)
    settings.value_scale[v] = noise * (v >= flow_components          ? sizes.per_mass(v)
                                       : settings.relative && v == 0 ? 1
                                                                     : sizes.largest[v]);
}

}  // namespace rankine
