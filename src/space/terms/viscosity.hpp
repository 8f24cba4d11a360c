#pragma once

#include "math/expression.hpp"
#include "space/terms/registry.hpp"

namespace rankine {

/// Newton's stress with Stokes's hypothesis, and Fourier's conduction at a constant Prandtl number.
/// The variables are the viscosity, the velocity and the temperature.
class Viscosity final : public Diffusion {
 public:
  static TermType<Diffusion> type();

  /// `viscosity` is a formula in the temperature.
  Viscosity(Formula viscosity, double prandtl, const Gas& gas, int dimension);

  void variables(const PackSource& states, int packs, const PackTarget& values) const override;
  void chain_rule(const PackSource& states, int packs, const PackTarget& slopes) const override;
  void flux(const DiffusionPoints& points, const PackTarget& fluxes) const override;
  Pack hoop_stress(const DiffusionPoints& point) const override;
  Pack diffusivity(const PackComponents& state) const override;

 private:
  Formula viscosity_;
  double constant_;  ///< the viscosity, if it does not vary
  mutable ExpressionTable table_;
  int dimension_;
  double per_energy_;    ///< temperature per internal energy
  double conductivity_;  ///< per viscosity
};

}  // namespace rankine
