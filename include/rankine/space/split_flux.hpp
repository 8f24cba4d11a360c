#pragma once

// Internal: the flux of the conservative finite differences (Musa, Huang and Wang 2021, section 2).

#include "rankine/space/law_of.hpp"

namespace rankine {

/// (6) is f = speed / 2 (g+ - g-) with g = u +- f / speed, and each g is read from its upwind side.
/// Every stage is a long chain of dependent operations, so each runs over a batch of packs in turn.
template <class E>
[[gnu::flatten]] void LawOf<E>::split_flux(const SplitRow& row,
                                           const UpwindReconstruction& reconstruction) const {
  const E equation = equation_;
  const AlignedFrame<E> frame(Direction::along(row.axis));
  const PackSource states = row.state;
  const bool local = settings.flux == FluxKind::rusanov;
  const int below = reconstruction.radius, above = below + 1, width = 2 * below;
  const auto state = [&](std::ptrdiff_t pack, int j) {
    return frame.read(states, pack * lanes + j * states.item_stride);
  };
  const auto flux = [&](std::ptrdiff_t pack, int j) {
    return unrotated().read({row.flux[j], SplitRow::pitch}, pack * lanes);
  };

  const auto run = [&](int first, int count, const auto& waves_at) {
    std::array<Pack, batch> speed, slowness;
    std::array<decltype(waves_at(State{}, nullptr)), batch> waves;
    std::array<Pack, std::size_t{batch} * n> unit, values;
    std::array<Pack, std::size_t{batch} * n * 2 * (SplitRow::most_points - 2)> steps;
    std::array<int, batch> varying;
    int used = 0;
    for (int p = 0; p < count; ++p) {
      const std::ptrdiff_t pack = first + p;
      Pack fastest(max(local ? 0 : settings.global_speed, 1e-100));
      for (int j = 0; local && j < width + 2; ++j)
        fastest = max(fastest, load(row.flux[j] + n * SplitRow::pitch + pack * lanes));
      speed[p] = fastest;
      slowness[p] = 1.0 / fastest;
      if (all(row.constant[pack])) continue;
      State middle = state(pack, below), right = state(pack, above);
      RANKINE_UNROLL
      for (int v = 0; v < n; ++v) middle[v] = 0.5 * (middle[v] + right[v]);
      waves[used] = waves_at(middle, &unit[used * n]);
      varying[used++] = p;
    }

    for (int a = 0; a < used; ++a) {
      const std::ptrdiff_t pack = first + varying[a];
      Pack factor = slowness[varying[a]];
      Pack* own = &steps[a * n * 2 * width];
      auto basis = waves[a];
      State u = state(pack, 0), f = flux(pack, 0), up, down;
      const auto advance = [&](int j) {
        State next_u = state(pack, j + 1), next_f = flux(pack, j + 1);
        RANKINE_UNROLL
        for (int v = 0; v < n; ++v) {
          Pack du = next_u[v] - u[v], df = next_f[v] - f[v];
          up[v] = madd(factor, df, du);
          down[v] = msub(factor, df, du);
          u[v] = next_u[v];
          f[v] = next_f[v];
        }
      };
      const auto keep = [&](const State& step, int place) {
        unrotated().write(basis.amplitudes(step), {doubles(own + place), 2 * width * lanes});
      };
      advance(0);
      for (int j = 0; j < width; ++j) {
        keep(up, j);
        advance(j + 1);
        keep(down, 2 * width - 1 - j);
      }
    }
    reconstruction.jumps(steps.data(), unit.data(), used * n, values.data());

    for (int p = 0, a = 0; p < count; ++p) {
      const std::ptrdiff_t pack = first + p;
      State plus = moved(state(pack, below), slowness[p], flux(pack, below));
      State less = moved(state(pack, above), -slowness[p], flux(pack, above));
      State f = minus(plus, less);
      Pack kept(1.0);
      if (!all(row.constant[pack])) {
        State fan, correction = waves[a].change(item(&values[a * n], 1, 0));
        ++a;
        RANKINE_UNROLL
        for (int v = 0; v < n; ++v) fan[v] = 0.5 * (plus[v] + less[v]);
        // Up to CFL 1/2, a forward Euler step is a mean of the old state and of fan -+ correction
        // / 2. Lean toward the first-order flux until both are safe (Hu, Adams and Shu 2013).
        State lower = moved(fan, Pack(-0.5), correction), upper = moved(fan, Pack(0.5), correction);
        if (settings.positivity && !all(equation.safe(fan, lower) & equation.safe(fan, upper)))
          kept = min(safe_share(fan, lower), safe_share(fan, upper));
        f = moved(f, select(row.constant[pack], Pack(0.0), kept), correction);
      }
      RANKINE_UNROLL
      for (int v = 0; v < n; ++v) f[v] *= 0.5 * speed[p];
      frame.write(f, {row.out + pack * lanes, SplitRow::pitch});
      row.limited[pack] = kept < 1.0;
    }
  };
  const auto in_batches = [&](const auto& waves_at) {
    for (int first = 0; first < row.packs; first += batch)
      run(first, std::min(batch, row.packs - first), waves_at);
  };

  // The weights see g / 2, which is of the size of u.
  if constexpr (has_waves)
    if (settings.characteristic)
      return in_batches([&](const State& middle, Pack* unit) {
        std::fill_n(unit, n, 0.25 * wave_unit(middle[0]));
        return equation.waves(middle);
      });
  in_batches([&](const State& /*middle*/, Pack* unit) {
    for (int v = 0; v < n; ++v) unit[v] = Pack(0.25 / square(settings.unit[v]));
    return NoWaves{};
  });
}

}  // namespace rankine
