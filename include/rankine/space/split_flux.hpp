#pragma once

// Internal: the flux of the conservative finite differences (Musa, Huang and Wang 2021, section 2).

#include "rankine/space/law_of.hpp"

namespace rankine {

template <class E>
[[gnu::flatten]] Mask LawOf<E>::split_flux(const SplitStencil& stencil,
                                           const UpwindReconstruction& reconstruction,
                                           PackTarget out) const {
  AlignedFrame<E> frame(Direction::along(stencil.axis));
  const auto state = [&](int j) {
    return frame.read(stencil.state, j * stencil.state.item_stride);
  };
  const auto flux = [&](int j) { return frame.read({stencil.flux[j], stencil.flux_stride}); };

  Pack speed(max(settings.global_speed, 1e-100));
  if (settings.flux != FluxKind::lax_friedrichs) {
    speed = Pack(1e-100);
    for (int j = 0; j < 6; ++j) speed = max(speed, load(stencil.flux[j] + n * stencil.flux_stride));
  }
  Pack slowness = 1.0 / speed;

  // (6) is f = speed / 2 (g+ - g-) with g = u +- f / speed. Each g is read from its upwind side.
  State left = state(2), right = state(3);
  std::array<State, 2> upwind{moved(left, slowness, flux(2)), moved(right, -slowness, flux(3))};
  std::array<Pack, std::size_t{8} * n> steps;
  std::array<Pack, std::size_t{2} * n> unit, values;
  const auto reconstruct = [&](const auto& amplitudes) {
    RANKINE_UNROLL
    for (int side = 0; side < 2; ++side) {
      const auto split = [&](int j) {
        return side == 0 ? moved(state(j), slowness, flux(j))
                         : moved(state(5 - j), -slowness, flux(5 - j));
      };
      State previous = split(0);
      RANKINE_UNROLL
      for (int j = 1; j < 5; ++j) {
        State next = split(j), w = amplitudes(minus(next, previous));
        for (int v = 0; v < n; ++v) steps[(side * n + v) * 4 + j - 1] = w[v];
        previous = next;
      }
    }
    reconstruction.upper_faces(steps.data(), unit.data(), 2 * n, values.data());
    State w;
    for (int v = 0; v < n; ++v) w[v] = values[v] - values[n + v];
    return w;
  };

  // The weights see g / 2, which is of the size of u.
  const auto high_order_part = [&] {
    if constexpr (has_waves)
      if (settings.characteristic) {
        State middle;
        for (int v = 0; v < n; ++v) middle[v] = 0.5 * (left[v] + right[v]);
        unit.fill(0.25 * wave_unit(middle[0]));
        auto waves = equation_.waves(middle);
        return waves.change(reconstruct([&](const State& step) { return waves.amplitudes(step); }));
      }
    for (int v = 0; v < n; ++v) unit[v] = unit[n + v] = Pack(0.25 / square(settings.unit[v]));
    return reconstruct([](const State& step) { return step; });
  };

  State f = minus(upwind[0], upwind[1]);
  Pack kept(1.0);
  if (!all(stencil.constant)) {
    State correction = high_order_part();
    // Up to CFL 1/2, a forward Euler step is a mean of the old state and of fan -+ correction / 2.
    // Lean toward the first-order flux until both are safe (Hu, Adams and Shu 2013).
    if (settings.positivity) {
      State fan;
      for (int v = 0; v < n; ++v) fan[v] = 0.5 * (upwind[0][v] + upwind[1][v]);
      for (const double share : {-0.5, 0.5}) {
        State u = moved(fan, Pack(share), correction);
        const Mask safe = equation_.safe(fan, u);
        if (!all(safe)) kept = select(safe, kept, min(kept, equation_.safe_fraction(fan, u)));
      }
    }
    f = moved(f, select(stencil.constant, Pack(0.0), kept), correction);
  }
  for (int v = 0; v < n; ++v) f[v] *= 0.5 * speed;
  frame.write(f, out);
  return kept < 1.0;
}

}  // namespace rankine
