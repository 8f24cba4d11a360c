#pragma once

// Internal: the flux of the conservative finite differences (Musa, Huang and Wang 2021, section 2).

#include "rankine/space/law_of.hpp"

namespace rankine {

/// (6) is f = speed / 2 (g+ - g-) with g = u +- f / speed, and each g is read from its upwind side.
/// Every stage is a long chain of dependent operations, so each runs over all the packs in turn.
template <class E>
[[gnu::flatten]] void LawOf<E>::split_flux(int axis, std::span<SplitStencil> stencils,
                                           const UpwindReconstruction& reconstruction) const {
  AlignedFrame<E> frame(Direction::along(axis));
  const auto state = [&](const SplitStencil& s, int j) {
    return frame.read(s.state, j * s.state.item_stride);
  };
  const auto flux = [&](const SplitStencil& s, int j) {
    return frame.read({s.flux[j], s.out.component_stride});
  };
  const auto split = [&](const SplitStencil& s, int j, const Pack& factor) {
    return moved(state(s, j), factor, flux(s, j));
  };

  const auto run = [&](const auto& waves_at) {
    constexpr std::size_t most = SplitStencil::batch, lines = std::size_t{2} * n;
    static_assert(most * lines <= UpwindReconstruction::most_lines);
    std::array<Pack, most> speed, slowness;
    std::array<decltype(waves_at(State{}, nullptr)), most> waves;
    std::array<Pack, most * lines> unit, values;
    std::array<Pack, 4 * most * lines> steps;
    std::array<const SplitStencil*, most> active;
    std::size_t count = 0;
    for (std::size_t p = 0; p < stencils.size(); ++p) {
      const SplitStencil& s = stencils[p];
      Pack fastest(1e-100);
      for (int j = 0; j < 6; ++j)
        fastest = max(fastest, load(s.flux[j] + n * s.out.component_stride));
      speed[p] =
          settings.flux == FluxKind::rusanov ? fastest : Pack(max(settings.global_speed, 1e-100));
      slowness[p] = 1.0 / speed[p];
      if (all(s.constant)) continue;
      State middle = state(s, 2), right = state(s, 3);
      RANKINE_UNROLL
      for (int v = 0; v < n; ++v) middle[v] = 0.5 * (middle[v] + right[v]);
      waves[count] = waves_at(middle, &unit[count * lines]);
      active[count++] = &s;
    }

    for (std::size_t a = 0; a < count; ++a) {
      const SplitStencil& s = *active[a];
      Pack factor = slowness[&s - stencils.data()];
      Pack* own = &steps[4 * a * lines];
      auto basis = waves[a];
      State u = state(s, 0), f = flux(s, 0);
      RANKINE_UNROLL
      for (int j = 0; j < 5; ++j) {
        State next_u = state(s, j + 1), next_f = flux(s, j + 1), up, down;
        RANKINE_UNROLL
        for (int v = 0; v < n; ++v) {
          Pack du = next_u[v] - u[v], df = next_f[v] - f[v];
          up[v] = madd(factor, df, du);
          down[v] = msub(factor, df, du);
          u[v] = next_u[v];
          f[v] = next_f[v];
        }
        if (j < 4) unrotated().write(basis.amplitudes(up), {doubles(own + j), 4 * lanes});
        if (j > 0)
          unrotated().write(basis.amplitudes(down), {doubles(own + 4 * n + 4 - j), 4 * lanes});
      }
    }
    reconstruction.upper_faces(steps.data(), unit.data(), static_cast<int>(count * lines),
                               values.data());

    for (std::size_t p = 0, a = 0; p < stencils.size(); ++p) {
      SplitStencil& s = stencils[p];
      State plus = split(s, 2, slowness[p]), less = split(s, 3, -slowness[p]),
            f = minus(plus, less);
      Pack kept(1.0);
      if (!all(s.constant)) {
        State w, fan;
        RANKINE_UNROLL
        for (int v = 0; v < n; ++v) {
          w[v] = values[a * lines + v] - values[a * lines + n + v];
          fan[v] = 0.5 * (plus[v] + less[v]);
        }
        State correction = waves[a++].change(w);
        // Up to CFL 1/2, a forward Euler step is a mean of the old state and of fan -+ correction
        // / 2. Lean toward the first-order flux until both are safe (Hu, Adams and Shu 2013).
        State below = moved(fan, Pack(-0.5), correction), above = moved(fan, Pack(0.5), correction);
        if (settings.positivity && !all(equation_.safe(fan, below) & equation_.safe(fan, above)))
          kept = min(safe_share(fan, below), safe_share(fan, above));
        f = moved(f, select(s.constant, Pack(0.0), kept), correction);
      }
      RANKINE_UNROLL
      for (int v = 0; v < n; ++v) f[v] *= 0.5 * speed[p];
      frame.write(f, s.out);
      s.limited = kept < 1.0;
    }
  };

  // The weights see g / 2, which is of the size of u.
  if constexpr (has_waves)
    if (settings.characteristic)
      return run([&](const State& middle, Pack* unit) {
        std::fill_n(unit, 2 * n, 0.25 * wave_unit(middle[0]));
        return equation_.waves(middle);
      });
  run([&](const State& /*middle*/, Pack* unit) {
    for (int v = 0; v < n; ++v) unit[v] = unit[n + v] = Pack(0.25 / square(settings.unit[v]));
    return NoWaves{};
  });
}

}  // namespace rankine
