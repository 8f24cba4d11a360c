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
  bool sets_mass = false;
  for (int cell = 0; problem.source.uses_fields && cell < space_.mesh.owned; ++cell) {
    Components heavier = cell_state(Reading(state), space_.components, cell);
    for (double& component : heavier) component *= 1.1;
    sets_mass =
        sets_mass || space_.cell_terms.at(space_.mesh.shape(cell).centroid(), 0, heavier)[0] != 0;
  }
  if (reduce(std::int64_t{sets_mass}, MPI_MAX) == 1) return;
  const Components totals = space.survey(0, Reading(state)).totals;
  mass_ = totals[0];
  if (!problem.gas ||
      any_boundary([](const BoundaryCondition& condition) { return condition.holds.scalars; }))
    return;
  if (problem.cell_terms.empty())
    energy_ = totals[space_.components - 1];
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
  return differs(mass_, totals[0]) || differs(energy_, totals[space_.components - 1]);
}

void ClosedDomain::restore(Vec state) const {
  if (!mass_) return;
  const Components totals = space_.survey(0, Reading(state)).totals;
  const int last = space_.components - 1;
  check(VecScale(state, *mass_ / totals[0]));
  if (energy_) check(VecStrideScale(state, last, *energy_ / totals[last] * totals[0] / *mass_));
}

}  // namespace rankine
