#include "space/turbulence/eddy_viscosity.hpp"

#include "space/averages.hpp"

namespace rankine {

EddyViscosity::EddyViscosity(const Problem& problem, std::shared_ptr<const Diffusion> laminar,
                             Numbers numbers)
    : Diffusion(*laminar),
      laminar_(std::move(laminar)),
      model_(*problem.turbulence),
      energy_(problem.physics().layout.pressure()),
      own_(size - 1),
      specific_heat_(problem.gas->specific_heat),
      numbers_(numbers) {}

void EddyViscosity::variables(const PackSource& states, int packs, const PackTarget& values) const {
  laminar_->variables(states, packs, values);
  std::copy_n(states.at(own_), packs * lanes, values.at(own_));
}

void EddyViscosity::flux(const DiffusionPoints& points, const PackTarget& fluxes) const {
  laminar_->flux(points, fluxes);
  // Scaled with the stress, the eddies' flux of heat would have the gas's own Prandtl number.
  const double excess = specific_heat_ * (1 / numbers_.prandtl - 1 / numbers_.turbulent_prandtl);
  for (int i = 0; i < points.packs * lanes; i += lanes) {
    const Pack viscosity = load(points.values.at(0) + i), amount = load(points.values.at(own_) + i);
    const Pack eddy = model_.eddy_viscosity(viscosity, amount), factor = 1.0 + eddy / viscosity;
    const auto add = [&](int v, const Pack& conductivity) {
      store(fluxes.at(v) + i,
            nmadd(conductivity, points.normal_slope(v, i), load(fluxes.at(v) + i)));
    };
    for (int v = 1; v <= energy_; ++v) store(fluxes.at(v) + i, factor * load(fluxes.at(v) + i));
    add(energy_, -excess * eddy);
    for (int v = energy_ + 1; v < own_; ++v) add(v, eddy / numbers_.turbulent_prandtl);
    store(fluxes.at(own_) + i,
          -model_.conductivity(viscosity, amount) * points.normal_slope(own_, i));
  }
}

Pack EddyViscosity::hoop_stress(const DiffusionPoints& point) const {
  const Pack viscosity = load(point.values.at(0));
  return laminar_->hoop_stress(point) *
         (1.0 + model_.eddy_viscosity(viscosity, load(point.values.at(own_))) / viscosity);
}

Pack EddyViscosity::diffusivity(const PackComponents& state) const {
  PackComponents values;
  laminar_->variables(by_component(state.data(), 1), 1, by_component(values.data(), 1));
  const Pack viscosity = values[0];
  const Pack of_flow = laminar_->diffusivity(state) *
                       (1.0 + model_.eddy_viscosity(viscosity, state[own_]) / viscosity);
  return select(viscosity > 0.0,
                max(model_.conductivity(viscosity, state[own_]) / state[0], of_flow), Pack(NAN));
}

double laminar_viscosity(const Problem& problem, const Components& state) {
  const PackComponents packs = broadcast_state(state, problem.diffusion->size);
  PackComponents values;
  problem.diffusion->variables(by_component(packs.data(), 1), 1, by_component(values.data(), 1));
  return values[0].get(0);
}

}  // namespace rankine
