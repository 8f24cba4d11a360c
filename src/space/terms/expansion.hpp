#pragma once

// The term alpha div u of a mixture's fractions. Its mean over a cell is the mean of alpha times
// the net flux of volume, which keeps an even pressure (Johnsen and Colonius 2006), plus their
// covariance in the cell. Without that it would be of second order.

#include "rankine/space/state_layout.hpp"
#include "space/treatment/roughness.hpp"

namespace rankine {

/// Writes that covariance for the fraction of each fluid k >= 1 to out[k], for a pack of cells with
/// coordinates of their own. The `cell` gives, for a conserved component v, its mean(v), its
/// slope(v, k) along an axis of space, its change(v, j) along one of its own, and the bend(v, k, j)
/// along both. It also gives the coordinates' second moment(i, j), and in axisymmetric flow its
/// inverse_radius() and the radial(j) change along a coordinate.
template <int D, class Cell>
RANKINE_INLINE void find_covariances(const StateLayout& layout, const Pack& roughness,
                                     const Cell& cell, Pack* out) {
  const int fluids = layout.fluid_count();
  // A fraction's line must stay positive over the cell, so that none is taken where none is.
  Pack share = smoothness(roughness), rest(1.0), rest_span(0.0);
  const auto limit = [&](const Pack& mean, const Pack& span) {
    share = select(span > max(mean, Pack(0.0)), min(share, max(mean, Pack(0.0)) / span), share);
  };
  std::array<Pack, D> rest_change;
  rest_change.fill(Pack(0.0));
  for (int k = 1; k < fluids; ++k) {
    Pack span(0.0);
    for (int j = 0; j < D; ++j) {
      span += abs(cell.change(layout.fraction(k), j));
      rest_change[j] += cell.change(layout.fraction(k), j);
    }
    limit(cell.mean(layout.fraction(k)), span);
    rest -= cell.mean(layout.fraction(k));
    out[k] = Pack(0.0);
  }
  for (const Pack& change : rest_change) rest_span += abs(change);
  limit(rest, rest_span);
  if (!any(share > 0.0)) return;

  Pack volume = 1.0 / cell.mean(0);
  std::array<Pack, D> of_divergence;
  of_divergence.fill(Pack(0.0));
  for (int k = 0; k < D; ++k) {
    Pack u = cell.mean(1 + k) * volume, density_slope = cell.slope(0, k);
    Pack stretching = nmadd(u, density_slope, cell.slope(1 + k, k)) * volume;
    for (int j = 0; j < D; ++j) {
      Pack du = nmadd(u, cell.change(0, j), cell.change(1 + k, j)) * volume;
      of_divergence[j] += volume * (nmadd(u, cell.bend(0, k, j), cell.bend(1 + k, k, j)) -
                                    madd(stretching, cell.change(0, j), du * density_slope));
      if constexpr (requires { cell.inverse_radius(); })
        if (D == 2 && k == 1)
          of_divergence[j] +=
              cell.inverse_radius() * nmadd(u * cell.inverse_radius(), cell.radial(j), du);
    }
  }
  for (int k = 1; k < fluids; ++k) {
    for (int i = 0; i < D; ++i)
      for (int j = 0; j < D; ++j)
        out[k] =
            madd(cell.moment(i, j) * cell.change(layout.fraction(k), i), of_divergence[j], out[k]);
    out[k] = select(share > 0.0, share * out[k], Pack(0.0));
  }
}

}  // namespace rankine
