#pragma once

#include "space/terms/registry.hpp"

namespace rankine {

/// Fick's law for a scalar: the flux is the diffusivity times minus the gradient.
class Diffusivity final : public Diffusion {
 public:
  static TermType<Diffusion> type() {
    return {.keys = {Key{.name = "diffusivity",
                         .kind = Kind::real,
                         .help = "a scalar law: adds its product with the Laplacian"}
                         .from(0)},
            .read = [](KeyReader& equation,
                       const Problem& problem) -> std::shared_ptr<const Diffusion> {
              if (!equation.has("diffusivity")) return nullptr;
              if (!problem.physics().layout.is_scalar() || problem.law->diffusion)
                equation.refuse(
                    "diffusivity",
                    "is for scalar laws that have none of their own. A gas takes name = "
                    "\"navier-stokes\" and a viscosity");
              const double value = equation.number("diffusivity");
              return value > 0 ? std::make_shared<Diffusivity>(value) : nullptr;
            }};
  }

  explicit Diffusivity(double value) : Diffusion(1), value_(value) {}

  void flux(const DiffusionPoints& points, const PackTarget& fluxes) const override {
    for (int i = 0; i < points.packs * lanes; i += lanes)
      store(fluxes.data + i, -value_ * points.normal_slope(0, i));
  }
  Pack diffusivity(const PackComponents& /*state*/) const override { return Pack(value_); }

 private:
  double value_;
};

}  // namespace rankine
