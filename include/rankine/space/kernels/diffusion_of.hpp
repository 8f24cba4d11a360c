#pragma once

// Internal: Diffusion for an equation that has a diffusive flux of its own.

#include "rankine/space/diffusion.hpp"
#include "rankine/space/kernels/states.hpp"

namespace rankine::kernels {

template <class E>
concept Diffuses = requires(E equation, StateOf<E, Pack> u) {
  equation.diffusive_flux(u, u);
};

template <class E>
class DiffusionOf final : public Diffusion {
 public:
  explicit DiffusionOf(E equation) : Diffusion(E::size), equation_(std::move(equation)) {
    origin = "the equation's diffusivity";
  }

  void flux(const DiffusionPoints& points, const PackTarget& fluxes) const override {
    for (int i = 0; i < points.packs * lanes; i += lanes) {
      PackComponents u, slope;
      for (int v = 0; v < E::size; ++v) {
        u[v] = load(points.values.at(v) + i);
        slope[v] = points.normal_slope(v, i);
      }
      Direction direction = Direction::along(std::max(points.axis, 0));
      direction.axis = points.axis;
      for (int k = 0; k < 3; ++k)
        if (points.normals[k] != nullptr) direction.normal[k] = load(points.normals[k] + i);
      in_frame<E>(direction, [&](const auto& frame) {
        frame.write(equation_.diffusive_flux(seen_in(frame, view(u)), seen_in(frame, view(slope))),
                    frame.columns(fluxes), i);
      });
    }
  }
  Pack diffusivity(const PackComponents& state) const override {
    return Pack(equation_.diffusivity(Columns<E, const double>(view(state)).read()));
  }

 private:
  E equation_;
};

}  // namespace rankine::kernels
