#pragma once

#include "math/expression.hpp"
#include "space/terms/registry.hpp"

namespace rankine {

/// Newton's stress with Stokes's hypothesis, and Fourier's conduction at a constant Prandtl number.
/// Tracers follow Fick's law at a constant Schmidt number. The variables are the viscosity, the
/// velocity and the temperature, and the tracers' amounts per mass. A mixture has its conductivity
/// in place of its first fraction. That and its viscosity are means over the volume.
class Viscosity final : public Diffusion {
 public:
  static TermType<Diffusion> type();

  /// `viscosities` are formulas in the temperature, one for each fluid.
  Viscosity(const Problem& problem, std::span<const Formula> viscosities, double prandtl,
            double schmidt);

  void variables(const PackSource& states, int packs, const PackTarget& values) const override;
  void chain_rule(const PackSource& states, int packs, const PackTarget& slopes) const override;
  void flux(const DiffusionPoints& points, const PackTarget& fluxes) const override;
  Pack hoop_stress(const DiffusionPoints& point) const override;
  Pack diffusivity(const PackComponents& state) const override;

 private:
  struct OfFluid {
    Formula viscosity;
    double constant;      ///< the viscosity, if it does not vary
    double conductivity;  ///< per viscosity
    mutable ExpressionTable table;

    /// Calls use(i, viscosity) for the pack at each i of `count` temperatures.
    template <class Use>
    void for_each_pack(const double* temperatures, int count, const Use& use) const;
  };

  void mix(const PackSource& states, int count, const PackTarget& values) const;

  const StateLayout layout_;
  std::shared_ptr<const Thermodynamics> gas_;
  std::vector<OfFluid> fluids_;
  int dimension_;
  double per_schmidt_;
  bool varies_ = false;  ///< with the temperature
};

}  // namespace rankine
