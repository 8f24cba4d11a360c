#pragma once

// The limiter. WENO weights need a smooth small stencil, and beside a corner or a smeared jump
// there is none. So each wave is also drawn toward the cell's mean until it makes no new extremum.

#include "rankine/space/packs.hpp"
#include "weno/local_scale.hpp"

namespace rankine {

/// The least and greatest of some changes from a cell's mean, and of zero.
struct Range {
  Pack least = Pack(0.0), greatest = Pack(0.0);

  RANKINE_INLINE void add(const Pack& change) {
    least = min(least, change);
    greatest = max(greatest, change);
  }
};

/// One field of a pack of cells, as changes from their means.
struct Wave {
  Range faces, neighbours;
  Pack spread = Pack(0.0);  ///< the mean square over the large stencil
};

/// The least of a cell's indicators over that of its large stencil. Both are summed over the
/// fields, in units of the squared noise. It is near 0 at the foot of a jump, which has a flat
/// side, and 0.1 or more at a smooth extremum.
RANKINE_INLINE Pack evenness(const Pack& least, const Pack& large) {
  return (least + 1.0) / (large + 1.0);
}

/// Writes the share that each wave keeps of its changes at the faces. `per_noise` is one over the
/// square of each wave's noise, and `noise` is that as a share of the state.
RANKINE_INLINE void find_shares(std::span<const Wave> waves, const Pack& even,
                                const Pack* per_noise, double noise, Pack* shares) {
  const int last = static_cast<int>(waves.size()) - 1;
  const auto size = [&](int v) { return per_noise[v] * waves[v].spread; };
  Pack strength = last == 0 ? size(0) : size(0) + size(last);  // Mirroring swaps those two.
  for (int v = 1; v < last; ++v) strength += size(v);
  Pack narrowing = madd(Pack(square(noise / strong_wave)), strength, Pack(1.0));
  Pack opening = bounds_opening * even * square(even);

  for (int v = 0; v <= last; ++v) {
    const auto& [faces, neighbours, spread] = waves[v];
    Pack slack = opening * sqrt(spread);
    Pack above = slack + neighbours.greatest, below = slack - neighbours.least;
    // The state inside the cell that balances a face value lies half as far on the other side of
    // the mean (Zhang and Shu 2010), and must fit too.
    Pack up = min(above, below + below), down = min(below, above + above);
    Mask upper = up * -faces.least < down * faces.greatest;
    Pack room = select(upper, up, down),
         wanted = narrowing * select(upper, faces.greatest, -faces.least);
    shares[v] = select(wanted > room, room / wanted, Pack(1.0));
  }
}

}  // namespace rankine
