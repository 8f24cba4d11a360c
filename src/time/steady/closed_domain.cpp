#include "time/steady/closed_domain.hpp"

#include "parallel/collective.hpp"
#include "rankine/error.hpp"
#include "time/callback.hpp"

namespace rankine {

ClosedDomain::ClosedDomain(Discretization& space, Vec state) : space_(space) {
  const Problem& problem = space_.problem;
  const auto any_boundary = [&](const auto& test) {
    return std::ranges::any_of(problem.boundaries,
                               [&](const Boundary& b) { return test(*b.condition); });
  };
  if (!space_.physics.layout.has_density() ||
      any_boundary([](const BoundaryCondition& condition) { return !condition.holds.closed(); }))
    return;
  Components has_source;
  for (int cell = 0; problem.source.uses_fields && cell < space_.mesh.owned; ++cell) {
    Components heavier = cell_state(Reading(state), space_.components, cell);
    for (double& component : heavier.first(space_.components)) component *= 1.1;
    const Components rate = space_.cell_terms.at(space_.mesh.shape(cell).centroid(), 0, heavier);
    for (int v = 0; v < space_.components; ++v)
      if (rate[v] != 0) has_source[v] = 1;
  }
  if (problem.turbulence) has_source[space_.components - 1] = 1;
  reduce(has_source, MPI_MAX);
  if (has_source[0] != 0) return;

  const Components totals = space.survey(0, Reading(state)).totals;
  mass_ = totals[0];
  for (int v = space_.flow_components; v < space_.components; ++v)
    if (has_source[v] == 0) tracers_.emplace(v, totals[v]);
  if (!problem.gas ||
      any_boundary([](const BoundaryCondition& condition) { return condition.holds.scalars; }))
    return;
  if (problem.cell_terms.empty())
    energy_ = totals[space_.physics.layout.energy.value_or(0)];
  else if (!problem.source)
    throw InputError(
        problem.origin +
        ": under gravity, a closed domain with no isothermal wall has many steady "
        "states, and time.steady cannot tell which this one reaches. Take steps in time");
}

bool ClosedDomain::is_off(const Components& totals) const {
  const auto differs = [](const std::optional<double>& wanted, double total) {
    return wanted && abs(total - *wanted) > tuning::constant_share * *wanted;
  };
  return differs(mass_, totals[0]) ||
         differs(energy_, totals[space_.physics.layout.energy.value_or(0)]);
}

void ClosedDomain::restore(Vec state) const {
  if (!mass_) return;
  const Components totals = space_.survey(0, Reading(state)).totals;
  const int energy = space_.physics.layout.energy.value_or(0);
  check(VecScale(state, *mass_ / totals[0]));
  if (energy_) check(VecStrideScale(state, energy, *energy_ / totals[energy] * totals[0] / *mass_));
  const Writing entries(state);
  for (const auto& [v, wanted] : tracers_)
    for (std::ptrdiff_t i = 0; i < std::ptrdiff_t{space_.mesh.owned} * space_.components;
         i += space_.components)
      entries[i + v] += (wanted / *mass_ - totals[v] / totals[0]) * entries[i];
}

}  // namespace rankine
