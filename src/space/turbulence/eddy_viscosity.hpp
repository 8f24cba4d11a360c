#pragma once

#include "space/problem.hpp"

namespace rankine {

/// Boussinesq's hypothesis: a model's eddy viscosity adds to the gas's own, and carries heat and
/// tracers at a constant Prandtl number. The variables are those of Viscosity, but that the model's
/// value is its amount per volume.
class EddyViscosity final : public Diffusion {
 public:
  struct Numbers {
    double prandtl, turbulent_prandtl;
  };
  EddyViscosity(const Problem& problem, std::shared_ptr<const Diffusion> laminar, Numbers numbers);

  void variables(const PackSource& states, int packs, const PackTarget& values) const override;
  void chain_rule(const PackSource& states, int packs, const PackTarget& slopes) const override {
    laminar_->chain_rule(states, packs, slopes);
  }
  void flux(const DiffusionPoints& points, const PackTarget& fluxes) const override;
  Pack hoop_stress(const DiffusionPoints& point) const override;
  Pack diffusivity(const PackComponents& state) const override;

 private:
  std::shared_ptr<const Diffusion> laminar_;
  const TurbulenceModel& model_;
  int energy_, own_;  ///< components
  double specific_heat_;
  Numbers numbers_;
};

/// The gas's own, at a conserved state.
double laminar_viscosity(const Problem& problem, const Components& state);
/// The model's variable for such a state, where a case gives none.
inline double far_eddy_variable(const Problem& problem, const Components& state) {
  return problem.turbulence->far_ratio * laminar_viscosity(problem, state) / state[0];
}

}  // namespace rankine
