#pragma once

// Internal: BoxKernels for one equation.

#include "rankine/space/kernels/cell_row.hpp"
#include "rankine/space/kernels/split_flux.hpp"

namespace rankine::kernels {

template <class E>
class BoxKernelsOf final : public BoxKernels {
  static constexpr int n = E::size;
  using State = StateOf<E, Pack>;

 public:
  explicit BoxKernelsOf(E equation) : equation_(std::move(equation)) {}

  void reconstruct(const ReconstructionSettings& settings, const CellRow& row,
                   const BoxReconstruction& reconstruction) const override {
    const RowReconstruction<E> kernel{equation_, settings, row, reconstruction};
    if constexpr (IsMixture<E>)  // Only its waves keep an even pressure.
      kernel.run(WaveVariables<E>(equation_, settings));
    else
      with_variables(equation_, settings, [&](const auto& variables) { kernel.run(variables); });
  }

  [[gnu::flatten]] void point_flux(const PackSource& source, int axis,
                                   const double* normal_velocity, int packs,
                                   double* out) const override {
    const E equation = equation_;
    const AlignedFrame<E> frame{axis};
    const auto state = frame.columns(source);
    for (std::ptrdiff_t i = 0; i < std::ptrdiff_t{packs} * lanes; i += lanes) {
      Face<Pack> face = frame.face(load_if(normal_velocity, i));
      State u = state.read(i), f = equation.flux(u, face);
      RANKINE_UNROLL
      for (int v = 0; v < n; ++v) {
        store(out + i + v * row_pitch, u[v]);
        store(out + i + (n + v) * row_pitch, f[v]);
      }
      store(out + i + 2 * n * row_pitch, step_speed(equation, u, face));
    }
  }

  void split_flux(const ReconstructionSettings& settings, const FluxSettings& flux,
                  const SplitRow& row, double* out) const override {
    if constexpr (!IsMixture<E>)  // which has no finite differences
      with_variables(equation_, settings, [&](const auto& variables) {
        with_usual<2>(row.reconstruction->radius, [&](auto radius) {
          split_in(equation_, variables, radius, flux, settings.positivity, row, out);
        });
      });
  }

 private:
  E equation_;
};

}  // namespace rankine::kernels
