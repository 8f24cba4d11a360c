#pragma once

// Internal: the flux of the conservative finite differences (Musa, Huang and Wang 2021, section 2).

#include <algorithm>

#include "rankine/space/box_kernels.hpp"
#include "rankine/space/kernels/variables.hpp"

namespace rankine::kernels {

/// The splitting divides by the speed, so a state with no waves is given this one.
inline constexpr double least_splitting_speed = 1e-100;

/// Musa et al. (6) is f = speed / 2 (g+ - g-) with g = u +- f / speed, and each g is read from its
/// upwind side. Every stage is a long chain of dependent operations, so each runs over a batch of
/// packs in turn.
template <class E, class Variables, class Radius>
[[gnu::flatten, gnu::noinline]] void split_in(const E& the_equation, Variables variables,
                                              Radius radius, const FluxSettings& settings,
                                              bool positivity, const SplitRow& row,
                                              double* fluxes) {
  using State = StateOf<E, Pack>;
  constexpr int n = E::size;
  constexpr int batch = UpwindReconstruction::most_lines / (2 * n), sizes = Variables::sizes;
  // NOLINTNEXTLINE(performance-unnecessary-copy-initialization): no store can alias a copy
  const E equation = the_equation;
  const Columns<E, double> out({fluxes, row_pitch}, row.axis);
  const bool local = settings.kind == FluxKind::rusanov;
  const double least_speed = max(local ? 0 : settings.global_speed, least_splitting_speed);
  const int below = radius, above = below + 1, width = 2 * radius;
  const auto point = [&](std::ptrdiff_t pack, int j) { return row.points[j] + pack * lanes; };
  const auto state = [](const double* at, int v) { return load(at + v * row_pitch); };
  const auto flux = [](const double* at, int v) { return load(at + (n + v) * row_pitch); };

  // What the two quartics add to g+ - g- of the nearest points.
  const auto linear_correction = [&](std::ptrdiff_t pack, const Pack& inverse) {
    State correction;
    RANKINE_UNROLL
    for (int v = 0; v < n; ++v) {
      const auto jump = [&](int j) {
        return state(point(pack, 3 + j), v) - state(point(pack, 2 - j), v);
      };
      const auto sum = [&](int j) {
        return flux(point(pack, 3 + j), v) + flux(point(pack, 2 - j), v);
      };
      Pack near = sum(0);
      Pack central = madd(Pack(-8.0 / 30), sum(1) - near, (1.0 / 30) * (sum(2) - near));
      correction[v] =
          madd(inverse, central,
               madd(Pack(2.0 / 3), jump(0), madd(Pack(1.0 / 6), jump(1), (-1.0 / 30) * jump(2))));
    }
    return correction;
  };

  struct Varying {
    typename Variables::Waves waves;
    std::array<Pack, sizes> size, scale;
    int place;
  };
  std::array<Varying, batch> faces;
  std::array<Pack, batch> speed, inverse_speed, roughness;
  std::array<Pack, std::size_t{batch} * n * 2> values;
  std::array<Pack, std::size_t{batch} * n * 2 * (SplitRow::most_points - 2)> steps;
  for (int first = 0; first < row.packs; first += batch) {
    const int count = std::min(batch, row.packs - first);
    int used = 0;
    for (int p = 0; p < count; ++p) {
      Pack fastest(least_speed);
      if (local)
        for (int j = 0; j < width + 2; ++j)
          fastest = max(fastest, load(point(first + p, j) + 2 * n * row_pitch));
      speed[p] = fastest;
      inverse_speed[p] = 1.0 / fastest;
      if (!any(row.treatments[first + p].is(Treatment::weighted))) continue;
      roughness[used] = row.roughness[first + p];
      State middle;
      RANKINE_UNROLL
      for (int v = 0; v < n; ++v)
        middle[v] = 0.5 * (state(point(first + p, below), v) + state(point(first + p, above), v));
      Varying& face = faces[used++];
      face.place = p;
      face.waves = variables.waves(middle);
      // The weights see g / 2, which is of the size of u, in multiples of 2 U.
      for (int v = 0; v < sizes; ++v) {
        face.size[v] = 4.0 * variables.size(middle, v);
        face.scale[v] = 0.25 * variables.inverse_size(middle, v);
      }
    }

    for (int a = 0; a < used; ++a) {
      const Varying& face = faces[a];
      auto waves = face.waves;
      auto scale = face.scale;
      Pack inverse = inverse_speed[face.place];
      Pack* own = &steps[a * n * 2 * width];
      const auto keep = [&](const State& step, int place) RANKINE_INLINED {
        State amplitudes = waves.amplitudes(step);
        RANKINE_UNROLL
        for (int v = 0; v < n; ++v) own[v * width + place] = amplitudes[v];
      };
#pragma GCC unroll 5
      for (int j = 0; j <= width; ++j) {
        const double *from = point(first + face.place, j), *to = point(first + face.place, j + 1);
        State up, down;
        RANKINE_UNROLL
        for (int v = 0; v < n; ++v) {
          Pack du = scale[v % sizes] * (state(to, v) - state(from, v));
          Pack df = flux(to, v) - flux(from, v), factor = scale[v % sizes] * inverse;
          up[v] = madd(factor, df, du);
          down[v] = msub(factor, df, du);
        }
        if (j < width) keep(up, j);
        if (j > 0) keep(down, (n + 1) * width - j);
      }
    }
    row.reconstruction->upper_values(steps.data(), roughness.data(), 2 * used * n, values.data());

    for (int p = 0, a = 0; p < count; ++p) {
      const double *left = point(first + p, below), *right = point(first + p, above);
      State f, fan;
      RANKINE_UNROLL
      for (int v = 0; v < n; ++v) {
        Pack more = madd(inverse_speed[p], flux(left, v), state(left, v));
        Pack less = nmadd(inverse_speed[p], flux(right, v), state(right, v));
        f[v] = more - less;
        fan[v] = more + less;
      }
      const Treatments& treatments = row.treatments[first + p];
      Mask linear = treatments.is(Treatment::linear), weighted = treatments.is(Treatment::weighted);
      Mask corrected = linear | weighted, limited(false);
      if (any(corrected)) {
        State correction;
        if (!any(weighted)) {
          correction = linear_correction(first + p, inverse_speed[p]);
        } else {
          RANKINE_UNROLL
          for (int v = 0; v < n; ++v)
            correction[v] =
                faces[a].size[v % sizes] * (values[2 * a * n + v] - values[(2 * a + 1) * n + v]);
          correction = faces[a++].waves.change(correction);
          if (any(linear)) {
            State plain = linear_correction(first + p, inverse_speed[p]);
            for (int v = 0; v < n; ++v) correction[v] = select(linear, plain[v], correction[v]);
          }
        }
        for (Pack& component : fan) component *= 0.5;
        // Up to CFL 1/2, a forward Euler step is a mean of the old state and of fan -+ correction
        // / 2. Lean toward the first-order flux until both are safe (Hu, Adams and Shu 2013).
        State lower = moved(fan, Pack(-0.5), correction), upper = moved(fan, Pack(0.5), correction);
        Pack kept(1.0);
        if (positivity && !all(equation.safe(fan, lower) & equation.safe(fan, upper)))
            [[unlikely]] {
          kept = min(safe_share(equation, fan, lower), safe_share(equation, fan, upper));
          limited = corrected & (kept < 1.0);
        }
        f = moved(f, select(corrected, kept, Pack(0.0)), correction);
      }
      Pack factor = select(treatments.is(Treatment::elsewhere), Pack(0.0), 0.5 * speed[p]);
      RANKINE_UNROLL
      for (int v = 0; v < n; ++v) f[v] *= factor;
      out.write(f, std::ptrdiff_t{first + p} * lanes);
      row.limited[first + p] = limited;
    }
  }
}

}  // namespace rankine::kernels
